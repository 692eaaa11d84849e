//! Guesses the options that would read a table, from its headers and first values. A guess is only ever suggested.

mod profile;

use profile::Profile;

use super::ReadOptions;
use super::choice::USUAL_CODES;
use super::headers::Headers;
use super::number::same_code;
use crate::data::row::Row;

/// Wider tables are left to their owners.
const MAX_COLUMNS: usize = 200;

const CHOSE: [&str; 14] = [
    "choice",
    "choices",
    "chose",
    "chosen",
    "choose",
    "pick",
    "picked",
    "went",
    "selected",
    "selection",
    "decision",
    "response",
    "me",
    "focal",
];
const PLACES: [&str; 12] =
    ["side", "arm", "option", "feeder", "patch", "colour", "color", "direction", "location", "exit", "turn", "branch"];
const TRIALS: [&str; 10] = ["trial", "session", "run", "replicate", "rep", "group", "flock", "shoal", "colony", "bout"];
const TIMES: [&str; 12] =
    ["t", "time", "timestamp", "order", "rank", "seconds", "sec", "secs", "latency", "frame", "arrival", "position"];
const ANIMALS: [&str; 11] =
    ["id", "individual", "animal", "subject", "fish", "bird", "ant", "name", "tag", "ring", "who"];
const SHARES: [&str; 7] = ["p", "prop", "proportion", "share", "fraction", "percent", "preference"];
/// The words for x and for y in the headers of a pair of columns.
const OPPOSITES: [[&str; 2]; 13] = [
    ["x", "y"],
    ["left", "right"],
    ["l", "r"],
    ["large", "small"],
    ["larger", "smaller"],
    ["big", "small"],
    ["more", "fewer"],
    ["more", "less"],
    ["a", "b"],
    ["1", "2"],
    ["top", "bottom"],
    ["near", "far"],
    ["upper", "lower"],
];

/// Columns for x and for y, with the word that marks each.
type Pair<'a> = ([&'a Profile; 2], [&'a str; 2]);

struct Guesser<'a> {
    headers: &'a Headers<'a>,
    profiles: Vec<Profile>,
}

/// The user's options with what they may lack, the likeliest first.
pub(super) fn options(headers: &Headers, sample: &[Row]) -> Vec<ReadOptions> {
    let columns = 0..headers.names.len().min(MAX_COLUMNS);
    let guesser =
        Guesser { headers, profiles: columns.filter_map(|column| Profile::of(headers, column, sample)).collect() };
    let with_choice = guesser.choices().into_iter().flat_map(|choice| {
        [guesser.others(choice), guesser.trials(choice), guesser.out_of(choice), guesser.log(choice)]
    });
    let (counts, rest) = (guesser.counts(), [guesser.shares(), guesser.groups()]);
    [counts].into_iter().chain(with_choice).chain(rest).flatten().collect()
}

impl Guesser<'_> {
    fn of_role(&self, role: &str) -> Option<&Profile> {
        let column = self.headers.role(role).ok()??;
        self.profiles.iter().find(|profile| profile.column == column)
    }

    /// The user's options, with these roles where no column fills them yet.
    fn with(&self, roles: &[(&str, &str)]) -> ReadOptions {
        let lacking = roles.iter().filter(|(role, _)| !self.headers.has(role));
        lacking.fold(self.headers.options.clone(), |options, (role, header)| options.column(role, header))
    }

    /// The same with a column of choices, and its codes unless they are the usual ones.
    fn with_choice(&self, roles: &[(&str, &str)], choice: &Profile, codes: &[String]) -> ReadOptions {
        let options = self.with(&[roles, &[("choice", &choice.header)]].concat());
        let is_usual = |pair: &[&str; 2]| codes.iter().all(|code| pair.iter().any(|usual| same_code(usual, code)));
        if options.choices.is_empty() && !USUAL_CODES.iter().any(is_usual) { options.choices(codes) } else { options }
    }

    /// The columns that may hold the choices.
    fn choices(&self) -> Vec<&Profile> {
        if let Some(known) = self.of_role("choice") {
            return vec![known];
        }
        let coded = || self.profiles.iter().filter(|profile| !profile.codes.is_empty());
        let is_text = |profile: &&Profile| profile.greatest.is_none();
        let placed = coded().filter(|profile| profile.says(&PLACES));
        let sided = coded().filter(is_text).filter(|profile| {
            OPPOSITES[1..3].iter().any(|pair| profile.codes.iter().all(|code| pair.contains(&&*code.to_lowercase())))
        });
        coded().filter(|profile| profile.says(&CHOSE)).chain(placed).chain(sided).collect()
    }

    /// Pairs of columns of numbers whose headers differ by opposite words, or by the start of two `codes`.
    fn pairs<'a>(&'a self, codes: &[String]) -> Vec<Pair<'a>> {
        let numeric = || self.profiles.iter().filter(|profile| profile.greatest.is_some());
        let all = numeric().flat_map(|x| numeric().filter_map(move |y| Some(([x, y], x.contrast(y)?))));
        all.filter(|(_, words)| OPPOSITES.contains(words) || name_sides(codes, *words)).collect()
    }

    /// The columns of the animals at each side.
    fn seen(&self, codes: &[String]) -> Option<Pair<'_>> {
        let known =
            self.of_role("n_x").zip(self.of_role("n_y")).map(|(x, y)| ([x, y], x.contrast(y).unwrap_or(["x", "y"])));
        known.or_else(|| self.pairs(codes).into_iter().find(|([x, _], _)| !x.says(&CHOSE)))
    }

    fn trials(&self, choice: &Profile) -> Option<ReadOptions> {
        let ([x, y], words) = self.seen(&choice.codes).filter(|_| choice.codes.len() <= 2)?;
        let (roles, mut codes) = ([("n_x", &*x.header), ("n_y", &*y.header)], choice.codes.clone());
        let is_side = |it: &&Profile| it.column != choice.column && it.codes == codes && it.says(&words[..1]);
        if let Some(side) = self.profiles.iter().find(is_side).filter(|side| side.greatest.is_none()) {
            return Some(self.with(&roles).chose_x_when(&choice.header, &side.header));
        }
        if name_sides(&codes, [words[1], words[0]]) {
            codes.reverse();
        }
        Some(self.with_choice(&roles, choice, &codes))
    }

    /// A header such as `of3` gives one side's count out of a fixed total.
    fn out_of(&self, choice: &Profile) -> Option<ReadOptions> {
        let (count, total) = self.profiles.iter().find_map(|profile| match &profile.words[..] {
            [.., of, total] if of == "of" && profile.greatest? <= total.parse().ok()? => Some((profile, total)),
            _ => None,
        })?;
        let is_name = count.header.chars().all(|c| c.is_alphanumeric() || c == '_');
        let rest =
            if is_name { format!("{total} - {}", count.header) } else { format!("{total} - `{}`", count.header) };
        Some(self.with_choice(&[("n_x", &count.header), ("n_y", &rest)], choice, &choice.codes))
    }

    /// Numbered columns, such as `p1`, `p2` and `p3`, with values like the choices.
    fn others(&self, choice: &Profile) -> Option<ReadOptions> {
        let is_like = |it: &&Profile| {
            it.column != choice.column && !it.codes.is_empty() && it.greatest.is_some() == choice.greatest.is_some()
        };
        let is_numbered = |a: &Profile, b: &Profile| {
            a.contrast(b).is_some_and(|words| words.iter().all(|it| it.parse::<u8>().is_ok()))
        };
        let like = Vec::from_iter(self.profiles.iter().filter(is_like).filter(|it| !it.says(&["n", "num", "count"])));
        let mut others = like.clone();
        others.retain(|a| like.iter().any(|b| is_numbered(a, b)));
        if !self.headers.options.others.is_empty() {
            let named = Vec::from_iter(self.headers.options.others.iter().flat_map(|it| self.headers.matching(it)));
            others = self.profiles.iter().filter(|profile| named.contains(&profile.column)).collect();
        }
        let mut codes = choice.codes.clone();
        for code in others.iter().flat_map(|other| &other.codes) {
            codes.extend((!codes.iter().any(|known| same_code(known, code))).then(|| code.clone()));
        }
        codes.sort_by(|a, b| super::labels::label_order(a, b));
        let is_nobody = |code: &mut String| ["0", "-", "none"].contains(&code.as_str()) && !choice.codes.contains(code);
        let nobody = Vec::from_iter(codes.extract_if(.., is_nobody));
        let headers = Vec::from_iter(others.iter().map(|other| &other.header));
        let options = self.with_choice(&[], choice, &codes).others(&headers);
        (!others.is_empty()).then(|| nobody.iter().fold(options, |options, code| options.missing(code)))
    }

    fn log(&self, choice: &Profile) -> Option<ReadOptions> {
        let free = || self.profiles.iter().filter(|profile| profile.column != choice.column);
        let trial = Vec::from_iter(free().filter(|it| it.says(&TRIALS) && !it.says(&["size"]) && !it.says(&TIMES)));
        let rest = || free().filter(|it| trial.iter().all(|trial| trial.column != it.column));
        let time =
            rest().find(|it| it.has_clock).or_else(|| rest().find(|it| it.says(&TIMES) && it.greatest.is_some()));
        let date = rest().find(|it| it.has_date && time.is_some_and(|time| time.has_clock && !time.has_date));
        let mut options = self.with_choice(&[], choice, &choice.codes);
        if options.sequence.is_empty() {
            let whole_file = (trial.is_empty() && time.is_some()).then_some("file");
            options = options.sequence(&Vec::from_iter(trial.iter().map(|it| it.header.as_str()).chain(whole_file)));
            options.file_column |= whole_file.is_some();
        }
        let order = Vec::from_iter(date.into_iter().chain(time).map(|it| it.header.as_str())).join(",");
        options.order = options.order.or((!order.is_empty()).then_some(order));
        options.individual = options.individual.or(rest().find(|it| it.says(&ANIMALS)).map(|it| it.header.clone()));
        (!options.sequence.is_empty()).then_some(options)
    }

    fn counts(&self) -> Option<ReadOptions> {
        let ([x, y], words) = self.seen(&[])?;
        let is_outcome =
            |([other, _], others): &Pair| other.column != x.column && other.says(&CHOSE) && *others == words;
        let ([chose_x, chose_y], _) = self.pairs(&[]).into_iter().find(is_outcome)?;
        let roles = [("n_x", x), ("n_y", y), ("chose_x", chose_x), ("chose_y", chose_y)];
        Some(self.with(&roles.map(|(role, profile)| (role, profile.header.as_str()))))
    }

    fn shares(&self) -> Option<ReadOptions> {
        let ([x, y], words) = self.seen(&[])?;
        let is_share =
            |it: &&Profile| !it.is_whole && (it.says(&SHARES) || it.says(&words[..1])) && !it.says(&words[1..]);
        let share = self.profiles.iter().filter(|it| it.column != x.column).find(is_share)?;
        Some(self.with(&[("n_x", &x.header), ("n_y", &y.header), ("p_x", &share.header)]))
    }

    /// A group's size and one side, or the two sides.
    fn groups(&self) -> Option<ReadOptions> {
        let is_count = |it: &&Profile| {
            it.is_whole && (it.says(&["size"]) || !(it.says(&TRIALS) || it.says(&ANIMALS) || it.says(&["day"])))
        };
        let counts = Vec::from_iter(self.profiles.iter().filter(is_count));
        let size = counts.iter().find(|it| it.says(&["size", "total"]));
        let pair = self.pairs(&[]).into_iter().map(|(pair, _)| pair).find(|pair| pair.iter().all(is_count));
        let roles = match (pair, size, &counts[..]) {
            (Some([x, y]), ..) | (_, None, &[x, y]) => [("went_x", x), ("went_y", y)],
            (_, Some(size), _) => {
                [("group_size", *size), ("went_x", *counts.iter().find(|it| it.column != size.column)?)]
            }
            _ => return None,
        };
        let has_other_outcome =
            self.headers.has("n_x") || !self.choices().is_empty() && pair.is_some_and(|[x, _]| !x.says(&CHOSE));
        (!has_other_outcome).then(|| self.with(&roles.map(|(role, profile)| (role, profile.header.as_str()))))
    }
}

/// Whether two codes are these words, or their starts, as `R` and `B` are of `red` and `blue`.
fn name_sides(codes: &[String], words: [&str; 2]) -> bool {
    let names =
        |(code, word): (&String, &str)| word.starts_with(&code.to_lowercase()) || code.to_lowercase().starts_with(word);
    codes.len() == 2 && codes.iter().zip(words).all(names)
}
