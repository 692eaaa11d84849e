//! Reads a table in one pass: as data, as data split by a column, as a design, or to show how it is understood.

use super::account::Account;
use super::columns::{ColumnRoles, NoSuchColumn, Outcome};
use super::headers::{self, Headers};
use super::joined::{self, Alignment};
use super::layout::{self, Purpose};
use super::ledger::{Keep, Ledger};
use super::number::same_code;
use super::pass::Pass;
use super::quote::word;
use super::regroup::Pooling;
use super::row::Row;
use super::row_list::{RowList, Rows};
use super::table::{self, Table};
use super::totals::Split;
use super::{Data, KnownLevels, Observations, ReadOptions, guess, ignored};
use crate::spelling::{command, either, together};
use crate::{Error, Result};

/// The conditions of a planned experiment.
pub(crate) struct DesignFile {
    /// Its counts add up to each condition's trials or groups; without `counted`, to its number of rows.
    pub conditions: Observations,
    /// Whether the file gives the numbers of trials, in a column for that or by its outcomes.
    pub counted: bool,
}

/// What a table is read for.
#[derive(Clone, Copy)]
struct Request<'a> {
    purpose: Purpose,
    by: Option<&'a str>,
    keep: Option<Keep>,
    no_such_column: NoSuchColumn<'a>,
}

impl Request<'_> {
    const PLAIN: Request<'static> = Request {
        purpose: Purpose::Data,
        by: None,
        keep: None,
        no_such_column: &|name, lack| Error::Usage(format!("the model uses `{name}`, which {lack}")),
    };
}

struct Read {
    split: Split,
    pooling: Pooling,
    /// Whether the file gives its numbers of trials.
    counted: bool,
    ledger: Option<Ledger>,
    list: Option<RowList>,
    labels: Vec<String>,
}

pub(crate) fn read(data: Data) -> Result<Observations> {
    Ok(read_tables(data, Request::PLAIN)?.split.all)
}

/// Without `by`, the split has no parts.
pub(crate) fn read_split(data: Data, by: Option<&str>, no_such_column: NoSuchColumn) -> Result<Split> {
    Ok(read_tables(data, Request { by, no_such_column, ..Request::PLAIN })?.split)
}

pub(crate) fn read_design(mut data: Data, no_such_column: NoSuchColumn) -> Result<DesignFile> {
    data.options.keep_row_shares = false;
    let read = read_tables(data, Request { purpose: Purpose::Design, no_such_column, ..Request::PLAIN })?;
    Ok(DesignFile { conditions: read.split.all, counted: read.counted })
}

/// Every row that shows a condition, with its outcome if it has one.
pub(crate) fn read_rows(mut data: Data, levels: KnownLevels, no_such_column: NoSuchColumn) -> Result<Rows> {
    data.options.list_rows = Some(levels);
    let read = read_tables(data, Request { purpose: Purpose::Design, no_such_column, ..Request::PLAIN })?;
    Ok(read.list.expect("it was asked for").located(read.split.all, &read.pooling, read.labels))
}

/// With `whole`, the account keeps every row that is fitted, and else the first few.
pub(crate) fn read_account(data: Data, whole: bool) -> Result<Account> {
    let keep = Some(if whole { Keep::All } else { Keep::First });
    let Read { split, pooling, ledger, .. } = read_tables(data, Request { keep, ..Request::PLAIN })?;
    Ok(Account::new(split.all, pooling, ledger.expect("it was asked for")))
}

fn read_tables(Data { sources, mut options }: Data, request: Request) -> Result<Read> {
    headers::check_roles(&options)?;
    options.check()?;
    options.file_column = sources.len() > 1 || joined::names_file(&options, request.by);
    let paths =
        Vec::from_iter(sources.iter().map(|it| it.path().map_or_else(|| it.name(), |it| it.display().to_string())));
    let mut files = joined::file_names(&sources)?.into_iter().zip(sources);
    let (name, first) = files.next().ok_or_else(|| Error::Usage("there are no data; name a file".to_owned()))?;
    let (options, sheet) = (&options, options.sheet.as_deref());
    let is_header = |names: &[String]| layout::is_header(&Headers::new(names, options, String::new()), request.purpose);
    let read = |mut table: Table| {
        let (options, sample) = (&without_absent_columns(options, &table.headers), table.sample());
        let headers = headers_of(&table, options, &sample);
        let Some(columns) = roles(&headers, request)? else {
            let guess = (request.purpose == Purpose::Data).then(|| guessed_command(&table, options, &sample, &paths));
            return Err(layout::unknown_layout(&headers, request.purpose, guess.flatten()));
        };
        let mut pass = Pass::new(&headers, &columns, request.by)?;
        pass.doubts = ignored::doubts(&headers, &columns, &sample);
        pass.ledger = request.keep.map(|keep| Ledger::new(&headers, &columns, keep));
        take_rows(&mut pass, table, &Alignment::of_first(&headers, name))?;
        for (name, source) in files {
            let take = |table: Table| {
                let alignment = Alignment::new(&headers, columns.layout, &pass.used, &table, name)?;
                take_rows(&mut pass, table, &alignment)
            };
            table::with_table(source, sheet, &is_header, Box::new(take))?;
        }
        let counted = columns.weight.is_some()
            || matches!(columns.outcome, Outcome::Counts(_))
            || headers.has("choice")
            || headers.has("went_x");
        let (mut split, ledger, list) = pass.finish()?;
        let pooling = Pooling::apply(options, &mut split.all, split.parts.iter_mut().map(|(_, part)| part))?;
        Ok(Read { split, pooling, counted, ledger, list, labels: columns.labels })
    };
    table::with_table(first, sheet, &is_header, Box::new(read))
}

/// The options, less the columns that a design may lack and does.
fn without_absent_columns(given: &ReadOptions, names: &[String]) -> ReadOptions {
    let (present, mut options) = (Headers::new(names, given, String::new()), given.clone());
    let is_read = |name: &String| !given.optional.contains(name) || !present.matching(name).is_empty();
    options.covariates.retain(is_read);
    options.factors.retain(is_read);
    if given.list_rows.is_some() {
        // The options that read a fit's data then also serve rows that have yet to be observed.
        const OF_OUTCOMES: [&str; 8] = ["choice", "chosex", "chosey", "px", "wentx", "wenty", "trials", "groups"];
        let is_there = |name: &String| !present.matching(name).is_empty();
        let of_outcome = |role: &str| OF_OUTCOMES.contains(&&headers::normalised(role)[..]);
        options.columns.retain(|(role, text)| text.is_empty() || !of_outcome(role) || present.has(role));
        options.chose_x_when.take_if(|(a, b)| !(is_there(a) && is_there(b)));
        options.cluster.take_if(|name| !is_there(name));
    }
    options
}

/// The options that the user names are all the options, unless the choices show that the file has more.
fn headers_of<'a>(table: &Table, options: &'a ReadOptions, sample: &[Row]) -> Headers<'a> {
    let mut headers = Headers::new(&table.headers, options, table.origin.place(table.header_line));
    let (named, own) = (headers.option_roles(), headers.own_option_roles());
    let is_chosen = |(label, _): &(&str, &str)| {
        let choice = headers.role("choice").ok().flatten();
        choice.is_some_and(|column| sample.iter().any(|row| same_code(row.cell(column), label)))
    };
    headers.adds_own_options =
        if options.choices.is_empty() { own.iter().any(is_chosen) } else { options.choices.len() > named.len() };
    headers
}

/// None if the columns match no layout.
fn roles(headers: &Headers, request: Request) -> Result<Option<ColumnRoles>> {
    for (role, _) in &headers.options.columns {
        headers.role(role)?;
    }
    if let Some((a, b)) = &headers.options.chose_x_when {
        [a, b].iter().try_for_each(|side| headers.named(side, crate::spelling::CHOSE_X_WHEN).map(drop))?;
    }
    let layout = layout::recognise(headers, request.purpose)?;
    layout.map(|layout| ColumnRoles::new(headers, layout, request.purpose, request.no_such_column)).transpose()
}

fn take_rows(pass: &mut Pass, mut table: Table, alignment: &Alignment) -> Result<()> {
    pass.start_file(table.origin.clone(), table.header_line, &alignment.headers, table.point_is_usual);
    let mut row = Row::default();
    while table.next(&mut row)? {
        alignment.apply(&mut row);
        pass.take(&mut row)?;
    }
    pass.end_file()
}

/// A whole command with the first guess at the missing options under which the table's first rows can be read.
fn guessed_command(table: &Table, options: &ReadOptions, sample: &[Row], paths: &[String]) -> Option<String> {
    let works = |guess: &ReadOptions| {
        guess.check()?;
        let headers = headers_of(table, guess, sample);
        let Some(columns) = roles(&headers, Request::PLAIN)? else { return Ok(false) };
        let (mut pass, alignment) = (Pass::new(&headers, &columns, None)?, Alignment::of_first(&headers, "1".into()));
        pass.start_file(table.origin.clone(), table.header_line, &alignment.headers, table.point_is_usual);
        for mut row in sample.iter().cloned() {
            alignment.apply(&mut row);
            pass.take(&mut row)?;
        }
        Ok::<_, Error>(true)
    };
    let plain = ReadOptions { covariates: Vec::new(), factors: Vec::new(), ..options.clone() };
    let guesses = guess::options(&headers_of(table, &plain, sample), sample);
    let spelt = together(&guesses.into_iter().find(|guess| works(guess).unwrap_or(false))?.spelt());
    let files = Vec::from_iter(paths.iter().map(|path| word(path))).join(" ");
    Some(either(format!("{} {files} {spelt}", command("data")), spelt))
}
