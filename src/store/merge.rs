//! Joins shard files into the whole scan.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::stored::{self, StoredGrid};
use super::{FileKind, ScanIdentity};
use crate::output::has_extension;
use crate::scan::{ScanState, Shard, list_numbers};
use crate::{Error, Result};

/// Files that are shards of one scan.
struct Family<'a> {
    identity: ScanIdentity,
    grid: StoredGrid,
    count: u32,
    files: BTreeMap<u32, Vec<&'a Path>>,
}

impl Family<'_> {
    /// How this differs from `other`, as a phrase such as "another grid"; none if they are the same.
    fn difference(&self, other: &Self) -> Option<String> {
        let split = || (self.count != other.count).then(|| format!("a split into {}, not {}", self.count, other.count));
        let grid = || (!self.grid.matches(&other.grid)).then(|| "another grid".to_owned());
        self.identity.difference(&other.identity).or_else(split).or_else(grid)
    }
}

/// Whether `path` holds this shard of this scan, whole.
pub(crate) fn finished_shard(path: &Path, identity: &ScanIdentity, shard: Shard) -> bool {
    stored::read(FileKind::Shard, path).is_ok_and(|found| found.shard == shard && found.identity == *identity)
}

/// The finished scan. Only one shard is in memory at a time, so each file is read twice.
pub(crate) fn merge(paths: &[PathBuf]) -> Result<ScanState> {
    let files = paths.iter().map(|path| shards_in(path)).collect::<Result<Vec<_>>>()?.concat();
    let ordered = in_order(&files)?;
    let load = |path: &Path, whole: Option<&ScanState>| {
        let stored = stored::read(FileKind::Shard, path)?;
        let task = whole.map_or_else(|| stored.task(path), |whole| Ok(whole.task.clone()))?;
        let state = stored.into_state(task, FileKind::Shard, path)?;
        let follows = |whole: &ScanState| {
            whole.reduction.cells.end == state.reduction.cells.start && whole.plan.keep == state.plan.keep
        };
        if state.remaining().is_empty() && whole.is_none_or(follows) {
            Ok(state)
        } else {
            Err(FileKind::Shard.damaged(path, "corrupt", "it does not hold its part of the scan"))
        }
    };
    let mut whole = load(ordered[0], None)?;
    for path in &ordered[1..] {
        let state = load(path, Some(&whole))?;
        if state.done() > 0 {
            whole.backend = state.backend;
        }
        whole.reduction.append(state.reduction);
        whole.seconds += state.seconds;
        whole.resumed += state.resumed;
        whole.warn(state.warnings);
    }
    whole.shard = Shard::WHOLE;
    Ok(whole)
}

/// A file itself, or the `.shard` files of a folder.
fn shards_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(Error::io("read", path))?;
    // macOS leaves a `._NAME` beside each file on a network share.
    let is_hidden = |file: &Path| file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    files.retain(|file| has_extension(file, "shard") && !is_hidden(file));
    files.sort();
    if files.is_empty() {
        return Err(Error::Data(format!(
            "{} holds no file that ends in .shard; name the shards' files",
            path.display()
        )));
    }
    Ok(files)
}

/// One file for each shard, from the first; or all that is wrong with the set.
fn in_order(paths: &[PathBuf]) -> Result<Vec<&Path>> {
    let mut faults = Vec::new();
    let mut families: Vec<Family> = Vec::new();
    for path in paths {
        match stored::read(FileKind::Shard, path) {
            Err(error) => faults.push(error.to_string()),
            Ok(found) => {
                let new = Family {
                    identity: found.identity,
                    grid: found.grid,
                    count: found.shard.count,
                    files: BTreeMap::new(),
                };
                let known = families.iter().position(|family| new.difference(family).is_none());
                let at = known.unwrap_or(families.len());
                families.extend(known.is_none().then_some(new));
                families[at].files.entry(found.shard.index).or_default().push(path);
            }
        }
    }
    // The scan that most files belong to is taken for the one that was meant.
    families.sort_by_key(|family| std::cmp::Reverse(family.files.len()));
    if let Some((meant, foreign)) = families.split_first() {
        for family in foreign {
            let difference = family.difference(meant).unwrap_or_default();
            let fault = |path: &&Path| format!("{} is foreign: it is of {difference}; leave it out", path.display());
            faults.extend(family.files.values().flatten().map(fault));
        }
        faults.extend(gaps_and_repeats(meant));
        if faults.is_empty() {
            return Ok(meant.files.values().map(|files| files[0]).collect());
        }
    }
    Err(Error::Data(format!("cannot merge these files:\n  {}", faults.join("\n  "))))
}

fn gaps_and_repeats(family: &Family) -> Vec<String> {
    let count = family.count;
    let mut faults = Vec::new();
    for (index, files) in family.files.iter().filter(|(_, files)| files.len() > 1) {
        let names: Vec<String> = files.iter().map(|path| path.display().to_string()).collect();
        faults.push(format!("shard {index}/{count} is repeated, in {}; keep one", names.join(" and ")));
    }
    let missing: Vec<u32> = (1..=count).filter(|index| !family.files.contains_key(index)).collect();
    match missing[..] {
        [] => {}
        [index] => faults.push(format!("shard {index}/{count} is missing; run it, and add its file")),
        _ => faults
            .push(format!("shards {} of {count} are missing; run them, and add their files", list_numbers(&missing))),
    }
    faults
}
