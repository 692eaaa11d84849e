//! The data file, and the flags that say how to read it.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::{patterns, r};
use crate::{Data, DateOrder, DecimalMark, ReadOptions, Result};

#[derive(Clone, clap::Args)]
pub(super) struct DataArgs {
    /// The data: text with a header row (.csv, .tsv), a workbook (.xlsx, .xls, .ods), or either packed (.gz, .zip); -
    /// for standard input. Several files are one table
    #[arg(value_name = "DATA", required = true, value_hint = clap::ValueHint::FilePath, help_heading = None::<&str>)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    pub table: TableArgs,
    #[arg(skip)]
    expanded: OnceLock<Vec<PathBuf>>,
}

/// How to read a table, of data or of a design.
#[derive(Clone, Default, clap::Args)]
pub(super) struct TableArgs {
    /// Take a role from a column with another name (n_x=large_num), or compute it ('n_y=3 - left'); repeatable
    ///
    /// The roles are n_x and n_y, with choice (a row for each trial), chose_x and chose_y (counts) or p_x (shares);
    /// n_LABEL for each named option, with choice; or went_x and either group_size or went_y, with replicas_x,
    /// replicas_y, type_x, type_y and groups where needed. `trials` says how many equal choices a row stands for. `ROLE=` leaves a role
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
    /// A workbook's sheet or a file in a .zip, by name or number [default: the one that holds data]
    #[arg(long, value_name = "NAME", help_heading = "Data")]
    sheet: Option<String>,
    /// The decimal mark, where numbers such as 1,234 leave it in doubt
    #[arg(long, value_enum, value_name = "MARK", help_heading = "Data")]
    decimal: Option<DecimalMark>,
    /// The column that names each animal: for --vary, and to test, resample and hold out animals whole
    #[arg(long, value_name = "HEADER", help_heading = "Data")]
    cluster: Option<String>,
    /// Pool each condition with its mirror image, for a model that favours neither side
    #[arg(long, help_heading = "Data")]
    symmetrize: bool,
    /// Pool real-valued counts into N log-spaced bands of n_x + n_y, and N steps across each
    #[arg(long, value_name = "N", value_parser = bin_count(), help_heading = "Data")]
    bins: Option<u16>,
    /// Tally the counts from columns that list other animals' choices
    #[arg(long, value_name = "H1,H2,…", value_delimiter = ',', help_heading = LOGS)]
    others: Vec<String>,
    /// Rows that agree in these columns are one trial, and each sees the choices made earlier in it
    #[arg(long, value_name = "H1,…", value_delimiter = ',', help_heading = LOGS)]
    sequence: Vec<String>,
    /// The time or rank within a trial, or two columns as DATE,TIME [default: the file's order]
    #[arg(long, value_name = "HEADER", help_heading = LOGS)]
    order: Option<String>,
    /// See only choices at most T earlier, in the unit of --order (seconds for clock times)
    #[arg(long, value_name = "T", allow_negative_numbers = true, help_heading = LOGS)]
    window: Option<String>,
    /// See only the last N choices
    #[arg(long, value_name = "N", help_heading = LOGS)]
    last: Option<usize>,
    /// Who chose, so that no animal counts its own earlier choices
    #[arg(long, value_name = "HEADER", help_heading = LOGS)]
    individual: Option<String>,
    /// How dates such as 03/04/2024 are written
    #[arg(long, value_enum, value_name = "ORDER", help_heading = LOGS)]
    dates: Option<DateOrder>,
}

const LOGS: &str = "Logs of who chose what";

fn bin_count() -> clap::builder::RangedI64ValueParser<u16> {
    let (fewest, most) = ReadOptions::BINS.into_inner();
    clap::value_parser!(u16).range(fewest as i64..=most as i64)
}

pub(super) fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (left, right) = text.split_once('=').ok_or("it needs two names with = between them")?;
    Ok((left.to_owned(), right.to_owned()))
}

impl TableArgs {
    pub(super) fn names_animals(&self) -> bool {
        self.cluster.is_some()
    }

    pub(super) fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::default().others(&self.others).sequence(&self.sequence);
        options = self.order.iter().fold(options, |options, header| options.order(header));
        options = self.individual.iter().fold(options, |options, header| options.individual(header));
        options = self.window.iter().try_fold(options, |options, length| options.window(length))?;
        options = self.last.into_iter().fold(options, ReadOptions::last);
        options = self.dates.into_iter().fold(options, ReadOptions::dates);
        options = self.sheet.iter().fold(options, |options, sheet| options.sheet(sheet));
        options = self.cluster.iter().fold(options, |options, header| options.cluster(header));
        options = self.decimal.into_iter().fold(options, ReadOptions::decimal);
        options = self.bins.map(usize::from).into_iter().fold(options, ReadOptions::bins);
        if self.symmetrize {
            options = options.symmetrize();
        }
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
    pub(super) fn data(&self) -> Result<Data<'static>> {
        let files = self.files();
        let data = if r::is_frame(files[0]) { r::frame_or_file(files[0])? } else { Data::paths(files) };
        Ok(data.read_with(self.table.options()?))
    }

    pub(super) fn files(&self) -> Vec<&Path> {
        self.expanded.get_or_init(|| patterns::expanded(&self.paths)).iter().map(PathBuf::as_path).collect()
    }

    /// What a figure names as its source.
    pub(super) fn name(&self) -> String {
        let files = self.files();
        if r::is_frame(files[0]) {
            return "a data frame".to_owned();
        }
        let more = if files.len() > 1 { format!(" and {} more", files.len() - 1) } else { String::new() };
        format!("{}{more}", files[0].file_name().unwrap_or(files[0].as_os_str()).display())
    }
}
