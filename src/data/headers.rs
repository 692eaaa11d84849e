//! Finds columns by role or by name, however their headers are spelt.

use super::ReadOptions;
use super::expression::Expression;
use super::quote::{shown, suggest, word};
use crate::spelling::COLUMN;
use crate::{Error, Result};

/// The column that names each row's file.
pub(super) const FILE: &str = "file";
/// Every role but the named options' `n_LABEL` and `replicas_LABEL`.
pub(super) const ROLES: [&str; 15] = [
    "n_x",
    "n_y",
    "choice",
    "chose_x",
    "chose_y",
    "p_x",
    "group_size",
    "went_x",
    "went_y",
    "replicas_x",
    "replicas_y",
    "type_x",
    "type_y",
    "groups",
    "trials",
];
/// What follows `n_` in columns that count something other than the animals at an option.
pub(super) const NOT_OPTIONS: [&str; 6] = ["total", "sum", "all", "trials", "groups", "choices"];

/// Option labels recognised straight after `n`, as in `nleft`. Only these, or `notes` would name an option.
const USUAL_LABELS: [&str; 16] = [
    "x", "y", "z", "left", "right", "mid", "middle", "centre", "center", "top", "bottom", "near", "far", "large",
    "small", "straight",
];

/// A header without its case, spaces and joining marks: `N_X`, `nx` and `n.x` are one name.
pub(super) fn normalised(header: &str) -> String {
    let kept = |c: &char| !c.is_whitespace() && !matches!(c, '_' | '.' | '-' | '\'');
    let name: String = header.chars().filter(kept).flat_map(char::to_lowercase).collect();
    if matches!(name.as_str(), "px%" | "px(%)" | "px[%]") { "px".to_owned() } else { name }
}

/// The LABEL of `n_LABEL`, `n.LABEL`, `nLabel` or `n0`.
pub(super) fn option_label(header: &str) -> Option<&str> {
    let rest = header.strip_prefix(['n', 'N'])?;
    let is_word =
        rest.starts_with(char::is_uppercase) && (header.starts_with('n') || rest.contains(char::is_lowercase));
    let is_bare = is_word
        || rest.starts_with(|c: char| c.is_ascii_digit())
        || USUAL_LABELS.iter().any(|label| label.eq_ignore_ascii_case(rest));
    let label = rest.strip_prefix(['_', '.', ' ', '-']).or(is_bare.then_some(rest))?.trim();
    (!label.is_empty()).then_some(label)
}

/// Refuses `--column` flags that name no role, or one role twice.
pub(super) fn check_roles(options: &ReadOptions) -> Result<()> {
    for (at, (role, _)) in options.columns.iter().enumerate() {
        let name = normalised(role);
        let is_named = option_label(role).is_some() || (options.tallies() && name.starts_with("replicas"));
        if !ROLES.iter().any(|known| normalised(known) == name) && !is_named {
            return Err(Error::Usage(format!(
                "{COLUMN} takes ROLE=HEADER, and {} is no role; {}, and n_LABEL for a named option",
                shown(role),
                crate::text::suggest(role, &ROLES)
            )));
        }
        if options.columns[..at].iter().any(|(earlier, _)| normalised(earlier) == name) {
            return Err(Error::Usage(format!("{COLUMN} gives the role {} twice; keep one", shown(role))));
        }
    }
    Ok(())
}

/// A table's headers, with the user's `--column` flags.
pub(super) struct Headers<'a> {
    /// The table's own, then [`FILE`] if it is added.
    pub names: Vec<String>,
    /// The column that was added for the files' names.
    pub file: Option<usize>,
    /// Their columns follow those of `names`.
    pub expressions: Vec<Expression>,
    pub options: &'a ReadOptions,
    /// The file and line, for messages.
    pub place: String,
    /// Whether the file's own `n_LABEL` columns are options beside two or more that the user names.
    pub adds_own_options: bool,
    normalised: Vec<String>,
}

impl<'a> Headers<'a> {
    pub(super) fn new(names: &[String], options: &'a ReadOptions, place: String) -> Self {
        let (mut names, mut normalised) = (names.to_vec(), Vec::from_iter(names.iter().map(|name| normalised(name))));
        let file = (options.file_column && !normalised.iter().any(|name| name == FILE)).then(|| {
            names.push(FILE.to_owned());
            normalised.push(FILE.to_owned());
            names.len() - 1
        });
        let mut headers =
            Self { names, file, expressions: Vec::new(), options, place, adds_own_options: false, normalised };
        for (_, text) in &options.columns {
            // `total - left` is a difference, although it is also a loose spelling of the header `total_left`.
            let is_header =
                headers.names.contains(text) || !(headers.matching(text).is_empty() || text.contains(" - "));
            if !is_header && headers.computed(text).is_none() {
                let expression = Expression::new(text, |name| headers.input(name));
                headers.expressions.extend(expression);
            }
        }
        headers
    }

    /// The column for a name in an expression: a header, or else a role that is filled already.
    fn input(&self, name: &str) -> Option<usize> {
        if self.matching(name).is_empty() { self.role(name).ok()? } else { self.named(name, COLUMN).ok() }
    }

    fn computed(&self, text: &str) -> Option<usize> {
        Some(self.names.len() + self.expressions.iter().position(|known| known.text() == text)?)
    }

    pub(super) fn expression(&self, column: usize) -> Option<&Expression> {
        self.expressions.get(column.checked_sub(self.names.len())?)
    }

    /// A column's header, or its expression.
    pub(super) fn name(&self, column: usize) -> &str {
        self.expression(column).map_or_else(|| &self.names[column][..], Expression::text)
    }

    /// The table's columns that these are, or are computed from.
    pub(super) fn sources(&self, columns: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let of = |column| self.expression(column).map_or(vec![column], |it| self.sources(it.inputs()));
        let mut sources = Vec::from_iter(columns.into_iter().flat_map(of));
        sources.sort_unstable();
        sources.dedup();
        sources
    }

    /// The header that `--column` gives for a role; empty if it leaves the role unfilled.
    pub(super) fn assigned(&self, role: &str) -> Option<&'a str> {
        let role = normalised(role);
        self.options.columns.iter().find(|(given, _)| normalised(given) == role).map(|(_, header)| header.as_str())
    }

    pub(super) fn has(&self, role: &str) -> bool {
        let name = self.assigned(role).unwrap_or(role);
        !self.matching(name).is_empty() || self.computed(name).is_some()
    }

    /// Whether `--column` fills a role.
    pub(super) fn is_given(&self, role: &str) -> bool {
        self.assigned(role).is_some_and(|header| !header.is_empty())
    }

    /// The column that fills a role, if any does.
    pub(super) fn role(&self, role: &str) -> Result<Option<usize>> {
        match self.assigned(role) {
            Some("") => Ok(None),
            Some(text) if let Some(column) = self.computed(text) => Ok(Some(column)),
            Some(text) => self.named(text, COLUMN).map(Some).map_err(|no_header| self.no_expression(text, no_header)),
            None => self.only(&self.matching(role)),
        }
    }

    /// Why `text` is no expression, if it was meant as one.
    fn no_expression(&self, text: &str, no_header: Error) -> Error {
        let is_meant = text.contains(['+', '*', '/', '(', '<', '>', '=', '^']) || text.contains(" - ");
        let unknown = |name: &String| self.matching(name).len() != 1 && !self.is_given(name);
        match Expression::names(text) {
            Ok(names) if is_meant || !names.iter().all(unknown) => {
                let name = names.iter().find(|name| unknown(name)).or(names.iter().find(|name| !self.has(name)));
                name.and_then(|name| self.named(name, shown(text)).err()).unwrap_or(no_header)
            }
            Err(error) if is_meant => Error::Usage(format!("{no_header}\nIt is no expression either: {error}")),
            _ => no_header,
        }
    }

    /// The column that the user named in `option`. An exact spelling tells apart headers that are otherwise one name.
    pub(super) fn named(&self, header: &str, option: impl std::fmt::Display) -> Result<usize> {
        let alike = self.matching(header);
        let exact: Vec<usize> = (0..self.names.len()).filter(|&column| self.names[column] == header).collect();
        self.only(if exact.is_empty() { &alike } else { &exact })?.ok_or_else(|| {
            let known = suggest(header, &self.names);
            Error::Usage(format!("{}: there is no column {} for {option}; {known}", self.place, shown(header)))
        })
    }

    /// The columns with this name, however spelt.
    pub(super) fn matching(&self, name: &str) -> Vec<usize> {
        let name = normalised(name);
        (0..self.names.len()).filter(|&column| !name.is_empty() && self.normalised[column] == name).collect()
    }

    /// The label and role of each named option: those that `--column` gives, then the file's own, in its order.
    pub(super) fn option_roles(&self) -> Vec<(&str, &str)> {
        let given = self.options.columns.iter().filter(|(_, header)| !header.is_empty());
        let mut roles = Vec::from_iter(given.filter_map(|(role, _)| Some((option_label(role)?, role.as_str()))));
        if roles.len() < 2 || self.adds_own_options {
            roles.extend(self.own_option_roles());
        }
        roles
    }

    /// The same for the columns that look like options, and have no other use.
    pub(super) fn own_option_roles(&self) -> Vec<(&str, &str)> {
        let options = self.options;
        let other_uses = options.covariates.iter().chain(&options.factors).chain(&options.cluster);
        let taken: Vec<String> = options
            .columns
            .iter()
            .flat_map(|(role, header)| [role, header])
            .chain(other_uses)
            .map(|name| normalised(name))
            .collect();
        let own = self.names.iter().zip(&self.normalised).filter(|(_, name)| {
            !taken.contains(name) && !name.strip_prefix('n').is_some_and(|label| NOT_OPTIONS.contains(&label))
        });
        own.filter_map(|(header, _)| Some((option_label(header)?, header.as_str()))).collect()
    }

    /// `--column` flags for roles that no column fills, each with a free header that resembles it, if there is one.
    pub(super) fn column_flags(&self, roles: &[&str]) -> String {
        let mut free: Vec<usize> = (0..self.names.len()).collect();
        free.retain(|&column| {
            !ROLES.iter().any(|role| self.matching(self.assigned(role).unwrap_or(role)).contains(&column))
        });
        let entry = |role: &&str| {
            let likeness = |&column: &usize| strsim::jaro(&normalised(role), &self.normalised[column]);
            let same_side = |column: &usize| {
                ['x', 'y'].iter().all(|&side| !role.ends_with(side) || self.normalised[*column].ends_with(side))
            };
            let nearest = free.iter().copied().filter(same_side).max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
            let header = nearest.filter(|column| likeness(column) > 0.75).map(|column| word(&self.names[column]));
            (role.to_string(), header.unwrap_or_else(|| "HEADER".to_owned()))
        };
        COLUMN.entries(roles.iter().map(entry))
    }

    pub(super) fn error(&self, problem: impl std::fmt::Display) -> Error {
        Error::Data(format!("{}: {problem}", self.place))
    }

    fn only(&self, columns: &[usize]) -> Result<Option<usize>> {
        match *columns {
            [first, second, ..] => Err(self.error(format!(
                "the header is repeated: column {} is {} and column {} is {}; rename or delete one",
                first + 1,
                shown(&self.names[first]),
                second + 1,
                shown(&self.names[second])
            ))),
            _ => Ok(columns.first().copied()),
        }
    }
}
