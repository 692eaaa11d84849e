//! Says which column holds what, and refuses flags and headers that would be silently without effect.

use super::headers::{Headers, normalised};
use super::layout::{Purpose, sums_sides};
use super::quote::{shown, suggest, word};
use super::{Layout, MAX_OPTIONS};
use crate::spelling::{CHOICES, CHOSE_X_WHEN, CLUSTER, COLUMN, INDIVIDUAL, ORDER, OTHERS, SEQUENCE, flag_word};
use crate::{Error, Result};

/// What stands before `_x` and `_y` in headers that nearly name the replicas' number, and their type.
pub(super) const NEAR_REPLICAS: [[&str; 3]; 2] =
    [["replica", "n", "n_replicas"], ["types", "replica_type", "replicas_type"]];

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

impl Outcome {
    pub(super) fn columns(&self) -> &[usize] {
        match self {
            Self::Choice(column) | Self::Share(column) | Self::WentX(column) => std::slice::from_ref(column),
            Self::Sides(pair) | Self::Counts(pair) => pair,
            Self::Planned => &[],
        }
    }
}

/// The columns of a log.
#[derive(Default)]
pub(super) struct LogColumns {
    pub trial: Vec<usize>,
    /// None for the file's order; two for a date and a time.
    pub order: Vec<usize>,
    pub individual: Option<usize>,
}

/// The columns that are used.
pub(super) struct ColumnRoles {
    pub layout: Layout,
    /// The labels of named options.
    pub labels: Vec<String>,
    /// The animals or replicas at each option; a side without a column has no replicas.
    pub seen: Vec<Option<usize>>,
    /// The columns whose sum is a group's size: its own, or those of the two sides.
    pub group_size: Vec<usize>,
    pub types: [Option<usize>; 2],
    pub outcome: Outcome,
    /// How many trials or groups a row stands for.
    pub weight: Option<usize>,
    /// Other animals' choices, which add to `seen`.
    pub others: Vec<usize>,
    pub log: LogColumns,
    pub covariates: Vec<usize>,
    pub factors: Vec<usize>,
    pub cluster: Option<usize>,
    /// Each role that is filled, and its column.
    pub filled: Vec<(String, usize)>,
}

impl ColumnRoles {
    pub(super) fn new(
        headers: &Headers,
        layout: Layout,
        purpose: Purpose,
        no_such_column: NoSuchColumn,
    ) -> Result<Self> {
        let options = headers.options;
        let sides = options.chose_x_when.as_ref().map(|(a, b)| [a, b].map(|side| headers.named(side, CHOSE_X_WHEN)));
        let sides = sides.map(|[a, b]| Ok::<_, Error>([a?, b?])).transpose()?;
        let mut filled: Vec<(String, usize)> = Vec::new();
        let mut role = |role: &str| {
            let column = headers.role(role)?;
            let is_new = filled.iter().all(|(known, _)| known != role);
            filled.extend(column.filter(|_| is_new).map(|column| (role.to_owned(), column)));
            Ok::<_, Error>(column)
        };
        let (labels, seen_roles) = seen_roles(headers, layout)?;
        let seen = seen_roles.iter().map(|name| role(name)).collect::<Result<_>>()?;
        let (group_size, types) = match layout {
            Layout::Groups if sums_sides(headers) => {
                ([role("went_x")?, role("went_y")?], [role("type_x")?, role("type_y")?])
            }
            Layout::Groups => ([role("group_size")?, None], [role("type_x")?, role("type_y")?]),
            _ => ([None; 2], [None; 2]),
        };
        let outcome = match (layout, sides) {
            (Layout::Groups, _) => role("went_x")?.map(Outcome::WentX),
            (Layout::Counts, _) => role("chose_x")?.zip(role("chose_y")?).map(|(x, y)| Outcome::Counts([x, y])),
            (Layout::Shares, _) => role("p_x")?.map(Outcome::Share),
            (_, Some(sides)) => Some(Outcome::Sides(sides)),
            (_, None) => role("choice")?.map(Outcome::Choice),
        };
        let is_read = purpose == Purpose::Data || options.tallies() || options.list_rows.is_some();
        let outcome = outcome.filter(|outcome| is_read || matches!(outcome, Outcome::Counts(_)));
        let weight = match (layout, outcome) {
            (Layout::Groups, None) if !headers.has("groups") => role("trials")?,
            (Layout::Groups, _) => role("groups")?,
            (_, None) => role("trials")?,
            // In data, a column called `trials` may be a serial number, so it is a weight only if the user says so.
            (Layout::Trials | Layout::Options, _) if headers.is_given("trials") && options.sequence.is_empty() => {
                role("trials")?
            }
            _ => None,
        };
        let covariate = |name: &String| {
            if headers.matching(name).is_empty() {
                let (file, known) = (&headers.place, suggest(name, &headers.names));
                return Err(no_such_column(name, &format!("is no column of {file}; {known}")));
            }
            headers.named(name, "the model")
        };
        let columns = Self {
            layout,
            labels,
            seen,
            group_size: group_size.into_iter().flatten().collect(),
            types,
            outcome: outcome.unwrap_or(Outcome::Planned),
            weight,
            others: options.others.iter().map(|name| headers.named(name, OTHERS)).collect::<Result<_>>()?,
            log: LogColumns::new(headers)?,
            covariates: options.covariates.iter().map(covariate).collect::<Result<_>>()?,
            factors: options.factors.iter().map(covariate).collect::<Result<_>>()?,
            cluster: options.cluster.as_ref().map(|name| headers.named(name, CLUSTER)).transpose()?,
            filled,
        };
        columns.check_distinct(headers)?;
        columns.check_flags(headers)?;
        if layout == Layout::Groups {
            columns.check_replicas(headers)?;
        }
        Ok(columns)
    }

    /// The columns of numbers that count animals or trials, or give shares.
    pub(super) fn amounts(&self) -> Vec<usize> {
        let outcome =
            if let Outcome::Choice(_) | Outcome::Sides(_) = self.outcome { &[] } else { self.outcome.columns() };
        self.seen.iter().flatten().chain(&self.group_size).chain(&self.weight).chain(outcome).copied().collect()
    }

    /// The columns in which a row needs a value. A replica needs no type, and an animal in a log no name.
    pub(super) fn required(&self) -> Vec<usize> {
        let given = self.seen.iter().flatten().chain(&self.group_size).chain(&self.weight).chain(&self.cluster);
        let given = given.chain(self.outcome.columns()).chain(&self.covariates).chain(&self.factors);
        given.chain(&self.log.trial).chain(&self.log.order).copied().collect()
    }

    /// Those of them that say what was seen, and so are all that a prediction needs.
    pub(super) fn of_condition(&self) -> impl Iterator<Item = usize> {
        self.seen.iter().flatten().chain(&self.group_size).chain(&self.covariates).chain(&self.factors).copied()
    }

    /// Every column that is read.
    pub(super) fn all(&self) -> Vec<usize> {
        let optional = self.types.iter().flatten().chain(&self.others).chain(&self.log.individual);
        optional.copied().chain(self.required()).collect()
    }

    /// What each column is used for, as a role or an option.
    pub(super) fn uses(&self) -> Vec<(String, usize)> {
        let sides = if let Outcome::Sides(sides) = &self.outcome { &sides[..] } else { &[] };
        let listed = [
            (CHOSE_X_WHEN, sides),
            (OTHERS, &self.others),
            (SEQUENCE, &self.log.trial),
            (ORDER, &self.log.order),
            (INDIVIDUAL, self.log.individual.as_slice()),
            (CLUSTER, self.cluster.as_slice()),
        ];
        let listed =
            listed.iter().flat_map(|(option, columns)| columns.iter().map(|&it| (option.0.replace('-', "_"), it)));
        self.filled.iter().cloned().chain(listed).collect()
    }

    fn check_distinct(&self, headers: &Headers) -> Result<()> {
        let mut uses = self.uses();
        // Trials and animals may well be clusters too, and one constant may fill two roles.
        let may_repeat = |role: &str| [CLUSTER.0, "chose_x_when"].contains(&role);
        uses.retain(|(role, column)| !may_repeat(role) && headers.expression(*column).is_none());
        for (at, (role, column)) in uses.iter().enumerate() {
            if let Some((other, _)) = uses[..at].iter().find(|(_, earlier)| earlier == column) {
                let (place, header) = (&headers.place, shown(headers.name(*column)));
                return Err(Error::Usage(if other == role {
                    format!("{place}: the column {header} is listed twice for `{role}`; keep one")
                } else {
                    format!(
                        "{place}: the column {header} would be both `{other}` and `{role}`; check the {COLUMN} {}s",
                        flag_word()
                    )
                }));
            }
        }
        Ok(())
    }

    fn check_flags(&self, headers: &Headers) -> Result<()> {
        let options = headers.options;
        let refuse = |problem: String| Err(Error::Usage(format!("{}: {problem}", headers.place)));
        let filled = Vec::from_iter(self.filled.iter().map(|(role, _)| role.as_str())).join(", ");
        let is_idle = |(role, header): &&(String, String)| {
            !header.is_empty() && self.filled.iter().all(|(name, _)| normalised(name) != normalised(role))
        };
        if let Some((role, _)) = options.columns.iter().find(is_idle) {
            let flag = COLUMN.entry(role, "…");
            return refuse(if options.tallies() {
                let option = if options.others.is_empty() { SEQUENCE } else { OTHERS };
                let replicas = seen_roles(headers, self.layout)?.1.join(", ");
                format!(
                    "with {option} the counts are a tally of single choices, so `{flag}` has no effect; leave it \
                     out. Animals that were there beforehand take the roles {replicas}"
                )
            } else {
                format!("the file is read as {filled}, so `{flag}` has no effect; leave it out")
            });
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
            let [count_names, kind_names] = NEAR_REPLICAS.map(|names| names.map(|name| format!("{name}_{letter}")));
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
}

impl LogColumns {
    fn new(headers: &Headers) -> Result<Self> {
        let options = headers.options;
        let order = match options.order.as_deref() {
            Some(both) if let (Some((date, time)), []) = (both.split_once(','), &headers.matching(both)[..]) => {
                vec![date.trim(), time.trim()]
            }
            one => Vec::from_iter(one),
        };
        Ok(Self {
            trial: options.sequence.iter().map(|name| headers.named(name, SEQUENCE)).collect::<Result<_>>()?,
            order: order.iter().map(|name| headers.named(name, ORDER)).collect::<Result<_>>()?,
            individual: options.individual.as_ref().map(|name| headers.named(name, INDIVIDUAL)).transpose()?,
        })
    }
}

/// The labels of named options, and for each option the role that says how many are there.
fn seen_roles(headers: &Headers, layout: Layout) -> Result<(Vec<String>, Vec<String>)> {
    let (codes, sides) = (&headers.options.choices, ["x", "y"]);
    match layout {
        Layout::Options if headers.options.tallies() => {
            // Headers and parameters' names lose a sign.
            let label =
                |code: &String| code.strip_prefix('-').map_or_else(|| code.clone(), |rest| format!("minus{rest}"));
            let labels = Vec::from_iter(codes.iter().map(label));
            let roles = labels.iter().map(|label| format!("replicas_{label}")).collect();
            Ok((labels, roles))
        }
        Layout::Options => {
            let named = headers.option_roles();
            if named.len() > MAX_OPTIONS {
                return Err(headers.error(format!(
                    "{} columns look like options, and the limit is {MAX_OPTIONS}; leave one out with `{}`",
                    named.len(),
                    COLUMN.entry("n_LABEL", "")
                )));
            }
            Ok(named.into_iter().map(|(label, role)| (label.to_owned(), role.to_owned())).unzip())
        }
        _ if layout == Layout::Groups || headers.options.tallies() => {
            let role = |at: usize| {
                let by_code = codes.get(at).map(|code| format!("replicas_{code}")).filter(|role| headers.has(role));
                by_code.filter(|_| layout != Layout::Groups).unwrap_or_else(|| format!("replicas_{}", sides[at]))
            };
            Ok((Vec::new(), vec![role(0), role(1)]))
        }
        _ => Ok((Vec::new(), sides.map(|side| format!("n_{side}")).into())),
    }
}
