//! Reads a comma-separated file of counts, shares or groups.

use std::path::Path;

use super::{Condition, Layout, Names, Observations};
use crate::{Error, Result};

/// How to read a data file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Numeric columns that become part of each condition, for a formula.
    pub covariates: Vec<String>,
    /// The column that names each row's animal, for resampling whole animals.
    pub cluster: Option<String>,
    /// Keep each row's share, for resampling them.
    pub keep_row_shares: bool,
}

pub(crate) fn read(path: &Path, _options: &ReadOptions) -> Result<Observations> {
    let bad = |error: csv::Error| Error::Data(format!("{}: {error}", path.display()));
    let mut reader = csv::Reader::from_path(path).map_err(bad)?;
    let layout = match reader.headers().map_err(bad)?.iter().collect::<Vec<_>>()[..] {
        ["n_x", "n_y", "chose_x", "chose_y"] => Layout::Counts,
        ["n_x", "n_y", "p_x"] => Layout::Shares,
        ["group_size", "replicas_x", "replicas_y", "went_x", "groups"] => Layout::Groups,
        _ => return Err(Error::Data(format!("{}: unknown layout", path.display()))),
    };
    let mut pooled: Vec<(Condition, Vec<f64>)> = Vec::new();
    for row in reader.deserialize() {
        let row: Vec<f64> = row.map_err(bad)?;
        let (condition, counts) = match layout {
            Layout::Groups => {
                let group_size = Some(row[0] as usize);
                let condition = Condition { group_size, ..Condition::pair(row[1], row[2]) };
                (condition, vec![(row[3] as usize, row[4])])
            }
            Layout::Shares => (Condition::pair(row[0], row[1]), vec![(0, row[2]), (1, 1.0 - row[2])]),
            _ => (Condition::pair(row[0], row[1]), vec![(0, row[2]), (1, row[3])]),
        };
        let at = pooled.iter().position(|(known, _)| *known == condition).unwrap_or_else(|| {
            pooled.push((condition.clone(), vec![0.0; condition.outcome_count()]));
            pooled.len() - 1
        });
        counts.into_iter().for_each(|(outcome, count)| pooled[at].1[outcome] += count);
    }
    let (conditions, counts): (Vec<_>, Vec<_>) = pooled.into_iter().unzip();
    Ok(Observations::design(layout, Names::default(), conditions).with_counts(counts.concat()))
}
