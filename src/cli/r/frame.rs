//! Data frames on standard input. They come as columns, so that nothing has to be guessed as it is of a file.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use serde::Deserialize;

use crate::{Columns, Data, Error, Result};

type Frames = BTreeMap<PathBuf, Columns>;

#[derive(Deserialize)]
struct Column {
    header: String,
    #[serde(flatten)]
    values: Values,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Values {
    Numbers(Vec<Option<f64>>),
    Text(Vec<Option<String>>),
}

/// Whether `path` stands for a data frame, as `<data>` does.
pub(in crate::cli) fn is_frame(path: &Path) -> bool {
    super::is_caller() && path.to_str().is_some_and(|name| name.starts_with('<') && name.ends_with('>'))
}

/// The data frame that `path` stands for, or else that file.
pub(in crate::cli) fn frame_or_file(path: &Path) -> Result<Data<'static>> {
    static FRAMES: LazyLock<serde_json::Result<Frames>> = LazyLock::new(read_frames);
    if !is_frame(path) {
        return Ok(Data::path(path));
    }
    let lacking =
        |why: &dyn Display| Error::Data(format!("standard input has no data frame {}: {why}", path.display()));
    let frames = FRAMES.as_ref().map_err(|why| lacking(why))?;
    frames.get(path).map(Data::columns).ok_or_else(|| lacking(&"no key has that name"))
}

fn read_frames() -> serde_json::Result<Frames> {
    let sent: BTreeMap<PathBuf, Vec<Column>> = serde_json::from_reader(BufReader::new(io::stdin().lock()))?;
    let add = |columns: Columns, Column { header, values }| match values {
        Values::Numbers(numbers) => columns.with(&header, numbers),
        Values::Text(texts) => columns.with(&header, texts),
    };
    Ok(sent.into_iter().map(|(name, columns)| (name, columns.into_iter().fold(Columns::new(), add))).collect())
}
