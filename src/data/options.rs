//! What a user can say about how to read a table.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::missing::{MissingCodes, is_missing};
use super::number::{plain_number, same_code};
use super::quote::{shown, word};
use super::time::{DateOrder, Window};
use super::{DecimalMark, Filter, MAX_OPTIONS};
use crate::spelling::{
    BINS, CHOICES, CHOSE_X_WHEN, CLUSTER, COLUMN, DATES, DECIMAL, INDIVIDUAL, LAST, MISSING, ORDER, OTHERS, SEQUENCE,
    SHEET, SYMMETRIZE, WHERE, WINDOW,
};
use crate::{Error, Result};

/// The levels that a fit has values for, by their column.
pub(crate) type KnownLevels = BTreeMap<String, Vec<String>>;

/// How to read a data file. The default suits a file with the standard headers and codes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
#[must_use]
pub struct ReadOptions {
    /// Roles, each with the header of its column or an expression; an empty header leaves the role unfilled.
    pub(crate) columns: Vec<(String, String)>,
    pub(crate) filters: Vec<Filter>,
    pub(crate) choices: Vec<String>,
    pub(crate) chose_x_when: Option<(String, String)>,
    pub(crate) missing: MissingCodes,
    pub(crate) sheet: Option<String>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) symmetrize: bool,
    pub(crate) bins: Option<usize>,
    pub(crate) others: Vec<String>,
    pub(crate) sequence: Vec<String>,
    pub(crate) order: Option<String>,
    pub(crate) window: Option<Window>,
    pub(crate) last: Option<usize>,
    pub(crate) individual: Option<String>,
    pub(crate) dates: Option<DateOrder>,
    /// Add the column that names each row's file.
    pub(crate) file_column: bool,
    /// Numeric columns that become part of each condition.
    pub(crate) covariates: Vec<String>,
    /// The same for columns of text.
    pub(crate) factors: Vec<String>,
    /// Those of either kind that a design may lack.
    pub(crate) optional: Vec<String>,
    /// Whether none of those columns can name a side, so that they stay as they are when the sides are swapped.
    pub(crate) columns_are_sideless: bool,
    /// The column that names each row's animal, for resampling whole animals.
    pub(crate) cluster: Option<String>,
    /// Keep each row's share, for resampling them.
    pub(crate) keep_row_shares: bool,
    /// List the rows for a fit with these levels to predict. They then need no outcome, and no animal.
    pub(crate) list_rows: Option<KnownLevels>,
}

impl ReadOptions {
    /// The fewest and the most [`Self::bins`].
    pub const BINS: RangeInclusive<usize> = 2..=1000;

    /// Takes a role, such as `n_x`, from the column called `header`. Text that is no header is an expression over the
    /// row, such as `3 - left`. An empty header leaves the role unfilled.
    pub fn column(mut self, role: &str, header: &str) -> Self {
        self.columns.push((role.trim().to_owned(), header.trim().to_owned()));
        self
    }

    /// Keeps only the rows that pass a test such as `study=Social`, `site!=A,B` or `trial>3`.
    ///
    /// # Errors
    /// [`Error::Usage`](crate::Error::Usage) if `test` has none of these forms.
    pub fn filter(mut self, test: &str) -> Result<Self> {
        self.filters.push(test.parse()?);
        Ok(self)
    }

    /// The values in the choice column that mean x and y, or each named option in turn.
    pub fn choices(mut self, codes: &[impl AsRef<str>]) -> Self {
        self.choices = trimmed(codes);
        self
    }

    /// Counts a row as a choice of x where these two columns agree, and of y where they differ.
    pub fn chose_x_when(mut self, header: &str, other_header: &str) -> Self {
        self.chose_x_when = Some((header.trim().to_owned(), other_header.trim().to_owned()));
        self
    }

    /// Adds a code for "no value".
    pub fn missing(mut self, code: &str) -> Self {
        self.missing.0.push((code.trim().to_owned(), plain_number(code.trim())));
        self
    }

    /// Chooses a workbook's sheet or a file within a .zip, by its name or by its number from 1.
    pub fn sheet(mut self, sheet: &str) -> Self {
        self.sheet = Some(sheet.to_owned());
        self
    }

    /// Says which mark starts the decimals, for a file that leaves it in doubt.
    pub fn decimal(mut self, mark: DecimalMark) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// Pools each condition with its mirror image, as [`Observations::symmetrized`](crate::Observations::symmetrized) does.
    pub fn symmetrize(mut self) -> Self {
        self.symmetrize = true;
        self
    }

    /// Pools real-valued counts, as [`Observations::binned`](crate::Observations::binned) does.
    pub fn bins(mut self, bins: usize) -> Self {
        self.bins = Some(bins);
        self
    }

    /// Names the column that says which animal each row is of, so that tests and the bootstrap take animals whole.
    pub fn cluster(mut self, header: &str) -> Self {
        self.cluster = Some(header.trim().to_owned());
        self
    }

    /// Takes the counts from columns that list other animals' choices, in the codes of the choice column.
    pub fn others(mut self, headers: &[impl AsRef<str>]) -> Self {
        self.others = trimmed(headers);
        self
    }

    /// Reads a log: rows that agree in these columns are one trial, and each sees the choices made earlier in it.
    pub fn sequence(mut self, headers: &[impl AsRef<str>]) -> Self {
        self.sequence = trimmed(headers);
        self
    }

    /// Names the column with the time or rank within a trial, or two as `DATE,TIME`. Without it the file's order holds.
    pub fn order(mut self, header: &str) -> Self {
        self.order = Some(header.trim().to_owned());
        self
    }

    /// Lets a choice see only those at most this long before: a number in the unit of [`Self::order`], which for
    /// clock times and dates is seconds, or a time such as `0:01:30`.
    ///
    /// # Errors
    /// [`Error::Usage`](crate::Error::Usage) unless `length` is such a number or time, and above 0.
    pub fn window(mut self, length: &str) -> Result<Self> {
        self.window = Some(length.parse()?);
        Ok(self)
    }

    /// Lets a choice see only this many of the latest.
    pub fn last(mut self, choices: usize) -> Self {
        self.last = Some(choices);
        self
    }

    /// Names the column that says who chose, so that no animal counts its own earlier choices.
    pub fn individual(mut self, header: &str) -> Self {
        self.individual = Some(header.trim().to_owned());
        self
    }

    /// Says how dates such as 03/04/2024 are written.
    pub fn dates(mut self, order: DateOrder) -> Self {
        self.dates = Some(order);
        self
    }

    /// Whether the counts are a tally of other choices.
    pub(super) fn tallies(&self) -> bool {
        !(self.others.is_empty() && self.sequence.is_empty())
    }

    /// Refuses options that contradict one another, or would have no effect.
    pub(super) fn check(&self) -> Result<()> {
        let refuse = |problem: String| Err(Error::Usage(problem));
        let codes = &self.choices;
        let is_unfit = |&at: &usize| {
            codes[..at].iter().any(|code| same_code(code, &codes[at])) || is_missing(&codes[at], &self.missing)
        };
        if let Some(code) = (0..codes.len()).find(is_unfit).map(|at| shown(&codes[at])) {
            return refuse(format!(
                "in {CHOICES}, {code} is repeated or means \"no value\"; give each option its own code"
            ));
        }
        let of_sequence =
            [(ORDER, self.order.is_some()), (LAST, self.last.is_some()), (INDIVIDUAL, self.individual.is_some())];
        let of_order = [(WINDOW, self.window.is_some()), (DATES, self.dates.is_some())];
        if let Some((option, _)) =
            of_sequence.iter().chain(&of_order).find(|(_, given)| *given && self.sequence.is_empty())
        {
            return refuse(format!(
                "{option} belongs to a log of choices; add `{}` with the columns that tell its trials apart, or \
                 `{}` if each file is one trial",
                SEQUENCE.with("HEADER"),
                SEQUENCE.with("file")
            ));
        }
        if let Some((option, _)) = of_order.iter().find(|(_, given)| *given && self.order.is_none()) {
            return refuse(format!("{option} needs the time of each choice; add `{}`", ORDER.with("HEADER")));
        }
        if !self.others.is_empty() && !self.sequence.is_empty() {
            return refuse(format!("{OTHERS} and {SEQUENCE} both say what each animal saw; keep one"));
        }
        if self.tallies() && self.chose_x_when.is_some() {
            return refuse(format!(
                "{CHOSE_X_WHEN} does not say where the other animals were; give the codes of the sides with {CHOICES}"
            ));
        }
        if self.tallies() && codes.len() > MAX_OPTIONS {
            return refuse(format!("{CHOICES} has {} codes, and the limit is {MAX_OPTIONS} options", codes.len()));
        }
        if self.last == Some(0) {
            return refuse(format!("{LAST} must be 1 or more"));
        }
        Ok(())
    }

    /// The options as a user would give them.
    pub(super) fn spelt(&self) -> Vec<String> {
        let list = |items: &[String]| (!items.is_empty()).then(|| items.join(","));
        let single = [
            (OTHERS, list(&self.others)),
            (SEQUENCE, list(&self.sequence)),
            (ORDER, self.order.clone()),
            (WINDOW, self.window.as_ref().map(|window| window.text.clone())),
            (LAST, self.last.map(|last| last.to_string())),
            (INDIVIDUAL, self.individual.clone()),
            (DATES, self.dates.map(|order| format!("{order:?}").to_lowercase())),
            (CHOICES, list(&self.choices)),
            (CHOSE_X_WHEN, self.chose_x_when.as_ref().map(|(a, b)| format!("{a}={b}"))),
            (SHEET, self.sheet.clone()),
            (DECIMAL, self.decimal.map(|mark| format!("{mark:?}").to_lowercase())),
            (CLUSTER, self.cluster.clone()),
            (BINS, self.bins.map(|bins| bins.to_string())),
        ];
        let header = |text: &str| if text.is_empty() { String::new() } else { word(text) };
        let columns = COLUMN.entries(self.columns.iter().map(|(role, text)| (word(role), header(text))));
        let mut spelt = Vec::from_iter((!self.columns.is_empty()).then_some(columns));
        spelt.extend(single.into_iter().filter_map(|(option, value)| Some(option.with(word(&value?)))));
        spelt.extend(MISSING.with_each(&Vec::from_iter(self.missing.0.iter().map(|(code, _)| word(code)))));
        spelt.extend(WHERE.with_each(&Vec::from_iter(self.filters.iter().map(|filter| word(&filter.text)))));
        spelt.extend(self.symmetrize.then(|| SYMMETRIZE.on()));
        spelt
    }
}

fn trimmed(texts: &[impl AsRef<str>]) -> Vec<String> {
    texts.iter().map(|text| text.as_ref().trim().to_owned()).collect()
}

/// [`ReadOptions`] as serialised: the arguments of its methods.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    columns: Vec<(String, String)>,
    #[serde(rename = "where")]
    filters: Vec<String>,
    choices: Vec<String>,
    chose_x_when: Option<(String, String)>,
    missing: Vec<String>,
    sheet: Option<String>,
    decimal: Option<DecimalMark>,
    symmetrize: bool,
    bins: Option<usize>,
    cluster: Option<String>,
    others: Vec<String>,
    sequence: Vec<String>,
    order: Option<String>,
    window: Option<String>,
    last: Option<usize>,
    individual: Option<String>,
    dates: Option<DateOrder>,
}

impl From<ReadOptions> for Written {
    fn from(options: ReadOptions) -> Self {
        Self {
            columns: options.columns,
            filters: options.filters.into_iter().map(|filter| filter.text).collect(),
            choices: options.choices,
            chose_x_when: options.chose_x_when,
            missing: options.missing.0.into_iter().map(|(code, _)| code).collect(),
            sheet: options.sheet,
            decimal: options.decimal,
            symmetrize: options.symmetrize,
            bins: options.bins,
            cluster: options.cluster,
            others: options.others,
            sequence: options.sequence,
            order: options.order,
            window: options.window.map(|window| window.text),
            last: options.last,
            individual: options.individual,
            dates: options.dates,
        }
    }
}

impl TryFrom<Written> for ReadOptions {
    type Error = Error;

    fn try_from(written: Written) -> Result<Self> {
        let Written { sheet, decimal, symmetrize, bins, last, dates, .. } = written;
        let mut options = Self { sheet, decimal, symmetrize, bins, last, dates, ..Self::default() };
        options = options.choices(&written.choices).others(&written.others).sequence(&written.sequence);
        options = written.columns.iter().fold(options, |options, (role, header)| options.column(role, header));
        options = written.chose_x_when.iter().fold(options, |options, (a, b)| options.chose_x_when(a, b));
        options = written.missing.iter().fold(options, |options, code| options.missing(code));
        options = written.cluster.iter().fold(options, |options, header| options.cluster(header));
        options = written.order.iter().fold(options, |options, header| options.order(header));
        options = written.individual.iter().fold(options, |options, header| options.individual(header));
        options = written.window.iter().try_fold(options, |options, length| options.window(length))?;
        written.filters.iter().try_fold(options, |options, test| options.filter(test))
    }
}
