//! Every cell's value, written to a NumPy or CSV file as the tiles arrive.

use std::io::Write;
use std::path::Path;

use crate::grid::Grid;
use crate::output::{OutputFile, csv_header, has_extension};
use crate::parallel;
use crate::spelling::{GRID, TOP, command};
use crate::{Error, Result, text};

/// Cells formatted at once, which bounds the memory whatever the size of a tile.
const BATCH: usize = 1 << 17;
/// Cells that one thread formats at once.
const RUN: usize = 1 << 12;
/// A value's usual length in CSV: 17 digits, a point and a line feed.
const VALUE_BYTES: f64 = 19.0;

/// A `--grid` file being written.
pub(crate) struct GridFile {
    output: OutputFile,
    /// For CSV, each axis's values as text with their comma; none for NumPy.
    labels: Option<Vec<Vec<String>>>,
    /// What comes before the values, until it is written.
    header: Vec<u8>,
    written: u64,
}

impl GridFile {
    /// Opens the file, unless the disk could not hold it.
    pub(crate) fn create(path: &Path, grid: &Grid, inputs: &[&Path]) -> Result<Self> {
        let (header, labels, cell_bytes) = if has_extension(path, "npy") {
            (npy_header(grid), None, size_of::<f64>() as f64)
        } else if has_extension(path, "csv") {
            let text = |values: &[f64]| values.iter().map(|value| format!("{value:?},")).collect();
            let labels: Vec<Vec<String>> = grid.axes.iter().map(|axis| text(&axis.values)).collect();
            let mean =
                |labels: &Vec<String>| labels.iter().map(String::len).sum::<usize>() as f64 / labels.len() as f64;
            let cell_bytes = labels.iter().map(mean).sum::<f64>() + VALUE_BYTES;
            (csv_header(grid.axes.iter().map(|axis| axis.name.as_str())).into_bytes(), Some(labels), cell_bytes)
        } else {
            return Err(Error::Usage(format!("{GRID} writes FILE.npy or FILE.csv; rename {}", path.display())));
        };
        let output = OutputFile::create(path, inputs)?;
        output.remove_leftovers();
        let needed = (cell_bytes * grid.cells() as f64) as u64 + header.len() as u64;
        if let Some(room) = output.room().filter(|&room| room < needed) {
            return Err(Error::Failed(format!(
                "{} would take {}, and its disk has {} of free space; \
                 give the axes fewer points, or keep less with {TOP} or `{}`",
                path.display(),
                text::bytes(needed),
                text::bytes(room),
                command("landscape")
            )));
        }
        Ok(Self { output, labels, header, written: 0 })
    }

    /// Adds the values of the next cells.
    pub(crate) fn append(&mut self, grid: &Grid, values: &[f64]) -> Result<()> {
        for batch in values.chunks(BATCH) {
            let runs = Vec::from_iter(batch.chunks(RUN).enumerate());
            let encode = |&(run, values): &(usize, &[f64])| match &self.labels {
                Some(labels) => csv_rows(grid, labels, self.written + (run * RUN) as u64, values),
                None => values.iter().flat_map(|value| value.to_le_bytes()).collect(),
            };
            let runs: Vec<Vec<u8>> = parallel::map(&runs, encode);
            for bytes in std::iter::once(std::mem::take(&mut self.header)).chain(runs) {
                self.output.write_all(&bytes).map_err(Error::io("write", self.output.path()))?;
            }
            self.written += batch.len() as u64;
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.output.finish()
    }
}

fn csv_rows(grid: &Grid, labels: &[Vec<String>], first: u64, values: &[f64]) -> Vec<u8> {
    let mut rows = Vec::new();
    for (cell, value) in (first..).zip(values) {
        for (axis, labels) in grid.axes.iter().zip(labels) {
            rows.extend_from_slice(labels[axis.step(cell)].as_bytes());
        }
        // Writing to memory cannot fail.
        let _ = writeln!(rows, "{value:?}");
    }
    rows
}

/// Version 1.0 of `numpy.lib.format`: the magic, a length, and a dictionary padded to 64 bytes.
fn npy_header(grid: &Grid) -> Vec<u8> {
    const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
    let shape: String = grid.axes.iter().map(|axis| format!("{}, ", axis.values.len())).collect();
    let dictionary = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}");
    let before = MAGIC.len() + size_of::<u16>();
    let length = (before + dictionary.len() + 1).next_multiple_of(64) - before;
    [MAGIC, &(length as u16).to_le_bytes(), format!("{dictionary:0$}\n", length - 1).as_bytes()].concat()
}
