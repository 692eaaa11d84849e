//! Writes and prints the result of `scan`, `landscape` or `merge`.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::figure_args::FigureFiles;
use super::{outputs, terminal};
use crate::{Landscape, OutputFile, Result, Scan, ScannedShard};

/// Where a result goes. It is printed even if a file fails, so that the work is not lost.
pub(super) struct Results {
    out: Option<OutputFile>,
    figure: Option<FigureFiles>,
    json: bool,
}

impl Results {
    pub(super) fn open(out: Option<&Path>, figure: Option<FigureFiles>, json: bool, inputs: &[&Path]) -> Result<Self> {
        Ok(Self { out: outputs::open(out, inputs, &["json", "csv"])?, figure, json })
    }

    pub(super) fn shard(self, shard: &ScannedShard) -> anyhow::Result<()> {
        terminal::warn(shard.warnings());
        let mut text = shard.to_string();
        if let Some(out) = self.out {
            text += &format!("Saved in {}; `shoalscan merge` joins the shards\n", out.path().display());
            shard.save(out)?;
        }
        if self.json { terminal::print_result(shard, true) } else { terminal::print(&text) }
    }

    pub(super) fn cells(self, scan: &Scan) -> anyhow::Result<()> {
        terminal::warn(scan.warnings());
        let written = match self.out {
            Some(out) if out.has_extension("csv") => out.finish_by(|out| scan.write_csv(out)),
            out => outputs::save_json(out, scan),
        };
        terminal::print_result(scan, self.json)?;
        Ok(written?)
    }

    /// `data` is what a figure names as its source.
    pub(super) fn landscape(self, landscape: &Landscape, data: Option<String>) -> anyhow::Result<()> {
        terminal::warn(landscape.warnings());
        let in_terminal = self.out.is_none() && self.figure.is_none() && !self.json;
        let written = match self.out {
            Some(out) if !out.has_extension("json") => out.finish_by(|out| landscape.write_csv(out)),
            out => outputs::save_json(out, landscape),
        };
        let drawn = self.figure.map_or(Ok(()), |file| {
            file.write(data.iter().fold(landscape.figure(), |figure, data| figure.of_data(data)))
        });
        terminal::print_result(landscape, self.json)?;
        if in_terminal {
            terminal::print(&format!("\n{}", landscape.sketch(wants_colour())))?;
        }
        Ok(written.and(drawn)?)
    }
}

fn wants_colour() -> bool {
    io::stdout().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|set| set.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}
