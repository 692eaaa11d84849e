//! Writes and prints the result of `scan`, `landscape` or `merge`.

use std::io::{self, IsTerminal};
use std::path::Path;

use crate::cli::terminal;
use crate::landscape::{self, LandscapeView};
use crate::output::{OutputFile, has_extension};
use crate::plot::{self, FigureFile};
use crate::report::scan as report;
use crate::scan::{Goal, ScanState, rank_in_f64};
use crate::store::{FileKind, encode};
use crate::{Error, Result};

/// Where a result goes.
pub(in crate::cli) struct Results {
    out: Option<OutputFile>,
    figure: Option<FigureFile>,
    json: bool,
}

impl Results {
    pub(in crate::cli) fn open(out: Option<&Path>, plot: Option<&Path>, json: bool, inputs: &[&Path]) -> Result<Self> {
        Ok(Self {
            out: out.map(|path| OutputFile::create_as(path, inputs, &["json", "csv"])).transpose()?,
            figure: plot.map(|path| FigureFile::create(path, inputs)).transpose()?,
            json,
        })
    }

    pub(super) fn deliver_shard(self, part: &ScanState) -> anyhow::Result<()> {
        terminal::warn(&part.warnings);
        let mut text = report::summary(part);
        if let Some(out) = self.out {
            text += &format!("Saved in {}; `shoalscan merge` joins the shards\n", out.path().display());
            out.finish_with(&encode(FileKind::Shard, part)?)?;
        }
        if self.json { terminal::print_json(&report::shard_json(part)) } else { terminal::print(&text) }
    }

    /// `data` is the file that a figure names as its source.
    pub(in crate::cli) fn deliver(self, whole: &ScanState, data: Option<&Path>) -> anyhow::Result<()> {
        terminal::warn(&whole.warnings);
        match &whole.task.goal {
            Goal::Top(top) => self.deliver_cells(whole, *top),
            Goal::Landscape(request) => self.deliver_landscape(whole, request, data),
        }
    }

    // In both, the result is printed even if a file fails, so that the work is not lost.
    fn deliver_cells(self, whole: &ScanState, top: usize) -> anyhow::Result<()> {
        let cells = rank_in_f64(&whole.task.problem, &whole.plan.grid, &whole.reduction.best, top)?;
        let json = || report::cells::json(whole, &cells);
        let written = match self.out {
            Some(out) if has_extension(out.path(), "csv") => {
                out.finish_with(report::cells::csv(whole, &cells).as_bytes())
            }
            Some(out) => out.finish_with_json(&json()),
            None => Ok(()),
        };
        if self.json { terminal::print_json(&json()) } else { terminal::print(&report::cells::text(whole, &cells)) }?;
        Ok(written?)
    }

    fn deliver_landscape(self, whole: &ScanState, request: &LandscapeView, data: Option<&Path>) -> anyhow::Result<()> {
        let landscape = landscape::finish(whole, request, &terminal::progress_bar("panels"))?;
        let json = || report::landscape::json(whole, &landscape);
        let in_terminal = self.out.is_none() && self.figure.is_none();
        let written = match self.out {
            Some(out) if has_extension(out.path(), "json") => out.finish_with_json(&json()),
            Some(mut out) => {
                let rows = report::landscape::write_csv(&landscape, &mut out).map_err(Error::io("write", out.path()));
                rows.and_then(|()| out.finish())
            }
            None => Ok(()),
        };
        let drawn = self.figure.map_or(Ok(()), |file| match (plot::landscape(&landscape), data) {
            (figure, Some(data)) => file.write(&figure.note(format!("Data: {}", data.display()))),
            (figure, None) => file.write(&figure),
        });
        if self.json {
            terminal::print_json(&json())?;
        } else {
            terminal::print(&report::landscape::text(whole, &landscape))?;
            if in_terminal {
                terminal::print(&format!("\n{}", plot::landscape_as_text(&landscape, wants_colour())))?;
            }
        }
        Ok(written.and(drawn)?)
    }
}

fn wants_colour() -> bool {
    io::stdout().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|set| set.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}
