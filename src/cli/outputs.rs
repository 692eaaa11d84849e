//! What the commands' output files share.

use std::path::Path;

use super::terminal::{Printable, option};
use crate::{Error, OutputFile, Result};

/// Refuses two flags that name the same output.
pub(super) fn distinct(outputs: &[(&str, Option<&Path>)]) -> Result<()> {
    let named: Vec<(&str, &Path)> = outputs.iter().filter_map(|&(flag, path)| Some((flag, path?))).collect();
    for (at, (flag, path)) in named.iter().enumerate() {
        if let Some((earlier, _)) = named[..at].iter().find(|(_, other)| OutputFile::are_same(other, path)) {
            let (path, earlier, flag) = (path.display(), option(earlier), option(flag));
            return Err(Error::Usage(format!("{earlier} and {flag} both name {path}; give each its own file")));
        }
    }
    Ok(())
}

pub(super) fn open(path: Option<&Path>, inputs: &[&Path], formats: &[&str]) -> Result<Option<OutputFile>> {
    path.map(|path| OutputFile::create_as(path, inputs, formats)).transpose()
}

pub(super) fn save_json(file: Option<OutputFile>, result: &impl Printable) -> Result<()> {
    file.map_or(Ok(()), |file| file.finish_with(result.json_line().as_bytes()))
}
