//! Chooses among a workbook's sheets, or the files of a .zip.

use super::Origin;
use super::shape::Evidence;
use crate::data::quote::{shown, suggest};
use crate::spelling::SHEET;
use crate::{Error, Result};

pub(super) fn same_name(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

/// The one with this name, or else with this number from 1.
pub(super) fn named(names: &[String], wanted: &str, noun: &str, origin: &Origin) -> Result<String> {
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    names.iter().find(|name| same_name(name, wanted)).or_else(by_number).cloned().ok_or_else(|| {
        Error::Usage(format!("{} has no {noun} {}; {}", origin.name, shown(wanted), suggest(wanted, names)))
    })
}

/// The one that has a layout; failing that, the likeliest, whose columns an error can then list.
pub(super) fn likeliest(tables: Vec<(String, Evidence)>, nouns: &str, origin: &Origin) -> Result<Option<String>> {
    let recognised = Vec::from_iter(tables.iter().filter(|(_, found)| found.recognised).map(|(name, _)| shown(name)));
    if recognised.len() > 1 {
        let listed = recognised.join(", ");
        return Err(origin.error(format!("several {nouns} hold data: {listed}; choose one with {SHEET}")));
    }
    Ok(tables.into_iter().rev().max_by_key(|(_, evidence)| *evidence).map(|(name, _)| name))
}
