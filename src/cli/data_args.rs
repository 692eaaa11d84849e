//! The data file, and the flags that say how to read it.

use std::path::PathBuf;

use crate::Result;
use crate::data::{self, DecimalMark, Observations, ReadOptions, Split};
use crate::warning::Warning;

#[derive(Clone, clap::Args)]
pub(super) struct DataArgs {
    /// The data: text with a header row (.csv, .tsv, .gz) or a workbook (.xlsx, .xls, .ods); - for standard input
    #[arg(value_name = "DATA", value_hint = clap::ValueHint::FilePath, help_heading = None::<&str>)]
    pub path: PathBuf,
    #[command(flatten)]
    pub table: TableArgs,
}

/// How to read a table, of data or of a design.
#[derive(Clone, Default, clap::Args)]
pub(super) struct TableArgs {
    /// Take a role from a column with another name (n_x=large_num); repeatable
    ///
    /// The roles are n_x and n_y, with choice (a row for each trial), chose_x and chose_y (counts) or p_x (shares);
    /// n_LABEL for each named option, with choice; or group_size and went_x, with replicas_x, replicas_y, type_x,
    /// type_y and groups where needed. `trials` says how many equal choices a row stands for. `ROLE=` leaves a role
    /// unfilled.
    #[arg(long, value_name = "ROLE=HEADER", value_parser = pair, help_heading = "Data")]
    column: Vec<(String, String)>,
    /// Keep the rows that match: study=Social, 'site!=A,B', 'trial>3' (also <, <=, >=); repeatable
    #[arg(long = "where", value_name = "HEADER=VALUE", help_heading = "Data")]
    filters: Vec<String>,
    /// The values in the choice column that mean x and y [default: x,y or 1,0 or true,false]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, help_heading = "Data")]
    choices: Option<String>,
    /// Count a row as a choice of x where two columns name the same side (choice=large_side)
    #[arg(long, value_name = "HEADER=HEADER", value_parser = pair, conflicts_with = "choices", help_heading = "Data")]
    chose_x_when: Option<(String, String)>,
    /// One more code for "no value" (empty, NA and NaN always are); repeatable
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true, help_heading = "Data")]
    missing: Vec<String>,
    /// A workbook's sheet, by name or number [default: the one that holds data]
    #[arg(long, value_name = "NAME", help_heading = "Data")]
    sheet: Option<String>,
    /// The decimal mark, where numbers such as 1,234 leave it in doubt
    #[arg(long, value_enum, value_name = "MARK", help_heading = "Data")]
    decimal: Option<DecimalMark>,
    /// Pool each condition with its mirror image, for a model that favours neither side
    #[arg(long, help_heading = "Data")]
    symmetrize: bool,
    /// Pool real-valued counts into N log-spaced bands of n_x + n_y, and N steps across each
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..=1000), help_heading = "Data")]
    bins: Option<u16>,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (left, right) = text.split_once('=').ok_or("it needs two names with = between them")?;
    Ok((left.to_owned(), right.to_owned()))
}

impl TableArgs {
    pub(super) fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions {
            sheet: self.sheet.clone(),
            decimal: self.decimal,
            symmetrize: self.symmetrize,
            bins: self.bins.map(usize::from),
            ..ReadOptions::default()
        };
        options = self.column.iter().fold(options, |options, (role, header)| options.column(role, header));
        options = self.missing.iter().fold(options, |options, code| options.missing(code));
        if let Some(codes) = &self.choices {
            options = options.choices(&codes.split(',').collect::<Vec<_>>());
        }
        if let Some((header, other_header)) = &self.chose_x_when {
            options = options.chose_x_when(header, other_header);
        }
        self.filters.iter().try_fold(options, |options, test| options.filter(test))
    }
}

impl DataArgs {
    /// What the flags ask for. A command may add covariates or a cluster column.
    pub(super) fn options(&self) -> Result<ReadOptions> {
        self.table.options()
    }

    pub(super) fn read(&self, options: &ReadOptions) -> Result<Observations> {
        data::read(&self.path, options)
    }

    pub(super) fn read_by(&self, options: &ReadOptions, header: &str) -> Result<Split> {
        data::read_by(&self.path, options, header)
    }
}

/// What the user should know about how the data were read.
pub(super) fn warnings(data: &Observations) -> Vec<Warning> {
    data.warnings.clone()
}
