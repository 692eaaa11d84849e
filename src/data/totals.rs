//! The rows that are fitted, pooled all together and apart for each value of a column.

use super::columns::ColumnRoles;
use super::entry::Entry;
use super::labels::Labels;
use super::pool::{Pool, RowLabels};
use super::{Layout, Names, Observations, ReadOptions};
use crate::spelling::BY;

/// The most distinct values in the column that splits the data.
const MAX_PARTS: usize = 1000;

/// A file's rows all together, and apart for each value of a column.
pub(crate) struct Split {
    pub all: Observations,
    /// In order of their labels. Each names only the replica types that it has.
    pub parts: Vec<(String, Observations)>,
}

pub(super) struct Totals<'a> {
    columns: &'a ColumnRoles,
    options: &'a ReadOptions,
    pub all: Pool,
    part_labels: Labels,
    parts: Vec<Pool>,
}

impl<'a> Totals<'a> {
    pub(super) fn new(columns: &'a ColumnRoles, options: &'a ReadOptions) -> Self {
        let part_labels = Labels::new(&format!("values for {BY}"), MAX_PARTS);
        Self { columns, options, all: empty_pool(columns, options), part_labels, parts: Vec::new() }
    }

    /// Adds a row, or says which limit it would pass.
    pub(super) fn add(&mut self, entry: &Entry, labels: RowLabels) -> Result<(), String> {
        self.pools(labels.part)?.try_for_each(|pool| pool.add(entry, labels))
    }

    /// Counts a row that lacks a value.
    pub(super) fn skip(&mut self, part: Option<&str>) -> Result<(), String> {
        self.pools(part)?.for_each(|pool| pool.skipped += 1);
        Ok(())
    }

    fn pools(&mut self, part: Option<&str>) -> Result<impl Iterator<Item = &mut Pool>, String> {
        let part = part.map(|label| self.part_labels.number(label)).transpose()?;
        if part == Some(self.parts.len()) {
            self.parts.push(empty_pool(self.columns, self.options));
        }
        Ok(std::iter::once(&mut self.all).chain(part.map(|part| &mut self.parts[part])))
    }

    pub(super) fn doubts(&self) -> impl Iterator<Item = String> {
        self.all.doubts().chain(self.part_labels.doubt())
    }

    pub(super) fn finish(self) -> Split {
        let (layout, covariates) = (self.columns.layout, self.options.covariates.clone());
        let names = Names { options: self.columns.labels.clone(), covariates, ..Names::default() };
        let (labels, places) = self.part_labels.sorted();
        let mut pools = Vec::from_iter(places.into_iter().zip(self.parts).filter(|(_, pool)| !pool.is_empty()));
        pools.sort_by_key(|(place, _)| *place);
        let parts = pools.into_iter().map(|(place, pool)| (labels[place].clone(), pool.finish(layout, names.clone())));
        Split { parts: parts.collect(), all: self.all.finish(layout, names) }
    }
}

fn empty_pool(columns: &ColumnRoles, options: &ReadOptions) -> Pool {
    Pool::new(columns.seen.len(), &options.factors, options.keep_row_shares && columns.layout == Layout::Shares)
}
