//! Says which column holds what, and refuses flags and headers that would be silently without effect.

use super::headers::{Headers, normalised};
use super::layout::{Purpose, recognise};
use super::quote::{shown, suggest, word};
use super::{Layout, MAX_OPTIONS};
use crate::spelling::{CHOICES, CHOSE_X_WHEN, CLUSTER, COLUMN, flag_word};
use crate::{Error, Result};

/// Headers that suggest that a row stands for several trials.
const TALLY_HEADERS: [&str; 8] = ["n", "count", "counts", "freq", "frequency", "trials", "n_trials", "n_groups"];

/// Makes the error for a model's column that the table lacks, from its name and a clause that says so.
pub(crate) type NoSuchColumn<'a> = &'a dyn Fn(&str, &str) -> Error;

/// Where a row says what the animals did.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Choice(usize),
    /// x was chosen where the two agree.
    Sides([usize; 2]),
    Counts([usize; 2]),
    Share(usize),
    WentX(usize),
    /// A design has none.
    Planned,
}

/// The columns that are used.
pub(super) struct ColumnRoles {
    pub layout: Layout,
    /// The labels of named options.
    pub labels: Vec<String>,
    /// The animals or replicas at each option; a side without a column has no replicas.
    pub seen: Vec<Option<usize>>,
    pub group_size: Option<usize>,
    pub types: [Option<usize>; 2],
    pub outcome: Outcome,
    /// How many trials or groups a row stands for.
    pub weight: Option<usize>,
    pub covariates: Vec<usize>,
    pub factors: Vec<usize>,
    pub cluster: Option<usize>,
}

impl ColumnRoles {
    pub(super) fn new(headers: &Headers, purpose: Purpose, no_such_column: NoSuchColumn) -> Result<Self> {
        let options = headers.options;
        for (role, _) in &options.columns {
            headers.role(role)?;
        }
        let sides = options.chose_x_when.as_ref().map(|(a, b)| [a, b].map(|side| headers.named(side, CHOSE_X_WHEN)));
        let sides = sides.map(|[a, b]| Ok::<_, Error>([a?, b?])).transpose()?;
        let layout = recognise(headers, purpose)?;
        let mut used = Vec::new();
        let mut role = |role: &str| {
            let column = headers.role(role)?;
            used.extend(column.map(|column| (normalised(role), role.to_owned(), column)));
            Ok::<_, Error>(column)
        };
        let named = if layout == Layout::Options { headers.option_roles() } else { Vec::new() };
        if named.len() > MAX_OPTIONS {
            return Err(headers.error(format!(
                "{} columns look like options, and the limit is {MAX_OPTIONS}; leave one out with `{}`",
                named.len(),
                COLUMN.entry("n_LABEL", "")
            )));
        }
        let (seen, group_size, types) = match layout {
            Layout::Groups => (
                vec![role("replicas_x")?, role("replicas_y")?],
                role("group_size")?,
                [role("type_x")?, role("type_y")?],
            ),
            Layout::Options => (named.iter().map(|(_, name)| role(name)).collect::<Result<_>>()?, None, [None; 2]),
            _ => (vec![role("n_x")?, role("n_y")?], None, [None; 2]),
        };
        let outcome = match (layout, sides) {
            (Layout::Groups, _) => role("went_x")?.map(Outcome::WentX),
            (Layout::Counts, _) => role("chose_x")?.zip(role("chose_y")?).map(|(x, y)| Outcome::Counts([x, y])),
            (Layout::Shares, _) => role("p_x")?.map(Outcome::Share),
            (_, Some(sides)) => Some(Outcome::Sides(sides)),
            (_, None) => role("choice")?.map(Outcome::Choice),
        };
        let outcome = outcome.filter(|outcome| purpose == Purpose::Data || matches!(outcome, Outcome::Counts(_)));
        let weight = match (layout, outcome) {
            (Layout::Groups, None) if !headers.has("groups") => role("trials")?,
            (Layout::Groups, _) => role("groups")?,
            (_, None) => role("trials")?,
            // In data, a column called `trials` may be a serial number, so it is a weight only if the user says so.
            (Layout::Trials | Layout::Options, _) if headers.assigned("trials").is_some() => role("trials")?,
            _ => None,
        };
        let covariate = |name: &String| {
            if headers.matching(name).is_empty() {
                let (file, known) = (&headers.place, suggest(name, headers.names));
                return Err(no_such_column(name, &format!("is no column of {file}; {known}")));
            }
            headers.named(name, "the model")
        };
        let columns = Self {
            layout,
            labels: named.iter().map(|(label, _)| (*label).to_owned()).collect(),
            seen,
            group_size,
            types,
            outcome: outcome.unwrap_or(Outcome::Planned),
            weight,
            covariates: options.covariates.iter().map(covariate).collect::<Result<_>>()?,
            factors: options.factors.iter().map(covariate).collect::<Result<_>>()?,
            cluster: options.cluster.as_ref().map(|name| headers.named(name, CLUSTER)).transpose()?,
        };
        columns.check_flags(headers, &used)?;
        if layout == Layout::Groups {
            columns.check_replicas(headers)?;
        }
        Ok(columns)
    }

    /// `used` has each role that was filled: its normalised name, its name and its column.
    fn check_flags(&self, headers: &Headers, used: &[(String, String, usize)]) -> Result<()> {
        let options = headers.options;
        let refuse = |problem: String| Err(Error::Usage(format!("{}: {problem}", headers.place)));
        let filled = used.iter().map(|(_, role, _)| role.as_str()).collect::<Vec<_>>().join(", ");
        for (at, (_, role, column)) in used.iter().enumerate() {
            if let Some((_, other, _)) = used[..at].iter().find(|(.., earlier)| earlier == column) {
                let header = shown(&headers.names[*column]);
                return refuse(format!(
                    "the column {header} would be both `{other}` and `{role}`; check the {COLUMN} {}s",
                    flag_word()
                ));
            }
        }
        let is_idle = |(role, header): &&(String, String)| {
            !header.is_empty() && used.iter().all(|(name, ..)| *name != normalised(role))
        };
        if let Some((role, _)) = options.columns.iter().find(is_idle) {
            return refuse(format!(
                "the file is read as {filled}, so `{}` has no effect; leave it out",
                COLUMN.entry(role, "…")
            ));
        }
        let (codes, option_count) = (options.choices.len(), self.seen.len());
        match self.outcome {
            Outcome::Planned => Ok(()),
            Outcome::Choice(_) if codes == 0 || codes == option_count => Ok(()),
            Outcome::Choice(_) => {
                refuse(format!("{CHOICES} needs {option_count} codes, one for each option, but has {codes}"))
            }
            _ if codes > 0 => refuse(format!("the file is read as {filled}, so {CHOICES} has no effect; leave it out")),
            Outcome::Sides([a, b]) if a == b => refuse(format!("{CHOSE_X_WHEN} needs two different columns")),
            Outcome::Sides(_) if option_count == 2 => Ok(()),
            _ if options.chose_x_when.is_some() => {
                refuse(format!("{CHOSE_X_WHEN} needs rows of single choices between two options"))
            }
            _ => Ok(()),
        }
    }

    /// These roles are optional, so a header that nearly names one would silently mean "no replicas".
    fn check_replicas(&self, headers: &Headers) -> Result<()> {
        for (side, letter) in ["x", "y"].into_iter().enumerate() {
            let (count, kind) = (format!("replicas_{letter}"), format!("type_{letter}"));
            let count_names = ["replica", "n", "n_replicas"].map(|name| format!("{name}_{letter}"));
            let kind_names = ["types", "replica_type", "replicas_type"].map(|name| format!("{name}_{letter}"));
            for (role, column, names) in [(&count, self.seen[side], count_names), (&kind, self.types[side], kind_names)]
            {
                let near = names.iter().flat_map(|name| headers.matching(name)).next();
                if let (None, None, Some(near)) = (column, headers.assigned(role), near) {
                    let header = &headers.names[near];
                    return Err(headers.error(format!(
                        "there is no column `{role}`, but there is {}; add `{}` if that is it, or `{}` if not",
                        shown(header),
                        COLUMN.entry(role, word(header)),
                        COLUMN.entry(role, "")
                    )));
                }
            }
            if self.types[side].is_some() && self.seen[side].is_none() {
                return Err(headers.error(format!(
                    "`{kind}` gives the replicas' type, but no column gives their number; add a column `{count}`, or `{}`", COLUMN.entry(&count, "HEADER")
                )));
            }
        }
        Ok(())
    }

    /// A warning about an ignored column that may say how many trials each row stands for.
    pub(super) fn ignored_tally(&self, headers: &Headers) -> Option<String> {
        let role = if self.layout == Layout::Groups { "groups" } else { "trials" };
        if self.weight.is_some()
            || headers.assigned(role).is_some()
            || matches!(self.outcome, Outcome::Counts(_) | Outcome::Share(_))
        {
            return None;
        }
        let mut tallies = TALLY_HEADERS.iter().flat_map(|name| headers.matching(name));
        let is_free = |column: &usize| {
            !self.covariates.contains(column)
                && !self.factors.contains(column)
                && !self.seen.contains(&Some(*column))
                && self.group_size != Some(*column)
        };
        let header = &headers.names[tallies.find(is_free)?];
        Some(format!(
            "each row counts once, and the column {} is ignored; add `{}` if it says how many {role} a row \
             stands for, or `{}` if not",
            shown(header),
            COLUMN.entry(role, word(header)),
            COLUMN.entry(role, "")
        ))
    }
}
