//! Several files as one table.

use super::Layout;
use super::ReadOptions;
use super::headers::{FILE, Headers, normalised};
use super::ignored::{has_meaning, suggests_tally};
use super::quote::{shown, suggest};
use super::row::{Kind, Row};
use super::source::DataSource;
use super::table::Table;
use crate::formula::mentions;
use crate::output::resolved;
use crate::text::short_file_names;
use crate::{Error, Result};

/// Whether the options, or `by`, ask for the column of file names.
pub(super) fn names_file(options: &ReadOptions, by: Option<&str>) -> bool {
    let named = options.sequence.iter().chain(&options.individual).chain(&options.cluster).chain(&options.factors);
    let named = named.chain(options.filters.iter().map(|filter| &filter.header)).map(String::as_str);
    named.chain(by).any(|name| normalised(name) == FILE) || options.columns.iter().any(|(_, text)| mentions(text, FILE))
}

/// Each source's value in that column: its name, with only as many folders as make the names differ.
pub(super) fn file_names(sources: &[DataSource]) -> Result<Vec<String>> {
    let mut paths = Vec::from_iter(sources.iter().filter_map(DataSource::path).map(|path| (resolved(path), path)));
    paths.sort();
    if let Some(pair) = paths.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let problem = "is given twice, so its rows would count twice; give each file once";
        return Err(Error::Usage(format!("{} {problem}", pair[1].1.display())));
    }
    Ok(short_file_names(&Vec::from_iter(sources.iter().map(DataSource::name))))
}

/// How one file's rows become rows of the whole table.
pub(super) struct Alignment {
    /// Where each of the first file's columns stands in this one; none if they all stand as they do there.
    from: Option<Vec<Option<usize>>>,
    /// This file's headers, in the first one's order.
    pub headers: Vec<String>,
    file: Option<(usize, String)>,
}

impl Alignment {
    pub(super) fn of_first(headers: &Headers, name: String) -> Self {
        Self { from: None, headers: headers.names.clone(), file: headers.file.map(|column| (column, name)) }
    }

    /// `used` are the columns that `table` must have.
    pub(super) fn new(headers: &Headers, layout: Layout, used: &[usize], table: &Table, name: String) -> Result<Self> {
        let plain = ReadOptions::default();
        let own = Headers::new(&table.headers, &plain, table.origin.place(table.header_line));
        let first = &headers.names[..headers.file.unwrap_or(headers.names.len())];
        let mut from = Vec::new();
        for (column, header) in first.iter().enumerate() {
            from.push(match own.named(header, "") {
                Ok(found) => Some(found),
                Err(_) if !used.contains(&column) => None,
                Err(repeated @ Error::Data(_)) => return Err(repeated),
                Err(_) => {
                    return Err(own.error(format!(
                        "there is no column {}, as there is in {}; give every file the same headers; {}",
                        shown(header),
                        headers.place,
                        suggest(header, &table.headers)
                    )));
                }
            });
        }
        let matters = |header: &&String| {
            let is_replicas = headers.options.tallies() && normalised(header).starts_with("replicas");
            (has_meaning(header, layout) || suggests_tally(header) || is_replicas)
                && headers.matching(header).is_empty()
                && headers.assigned(header).is_none()
        };
        if let Some(extra) = table.headers.iter().find(matters) {
            return Err(own.error(format!(
                "the column {} would be ignored, as {} has none; add it to every file, or rename it",
                shown(extra),
                headers.place
            )));
        }
        let spelt = from.iter().map(|column| column.map_or_else(String::new, |it| table.headers[it].clone()));
        let (spelt, file) = (spelt.collect(), headers.file.map(|column| (column, name)));
        let is_same = from.iter().enumerate().all(|(column, from)| *from == Some(column));
        Ok(Self { from: (!is_same).then_some(from), headers: spelt, file })
    }

    pub(super) fn apply(&self, row: &mut Row) {
        if let Some(from) = &self.from {
            row.rearrange(from);
        }
        if let Some((column, name)) = &self.file {
            row.set(*column, name, Kind::Quoted);
        }
    }
}
