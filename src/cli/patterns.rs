//! Names such as `*.csv`, which the shells of Windows pass on as they are.

use std::path::PathBuf;

/// The paths, with each pattern that names no file replaced by the files that it matches, if any.
pub(super) fn expanded(paths: &[PathBuf]) -> Vec<PathBuf> {
    let options = glob::MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let matches = |path: &PathBuf| {
        let pattern = path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists())?;
        // Brackets are ordinary in names there.
        let found = glob::glob_with(&pattern.replace('[', "[[]"), options).ok()?.collect::<Result<Vec<_>, _>>();
        found.ok().filter(|found| !found.is_empty())
    };
    paths.iter().flat_map(|path| matches(path).unwrap_or_else(|| vec![path.clone()])).collect()
}
