//! `shoalscan devices`.

use serde_json::json;

use super::backend_args::limit_threads;
use super::terminal;
use crate::backend::{Backend, BackendKind, speed};
use crate::report::json::FORMAT;
use crate::text;

const EXAMPLES: &str = "Examples:
  shoalscan devices
  shoalscan devices --benchmark";

/// List the processors that can run scans
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Measure each one on three simulated scans, for about half a second each
    #[arg(long)]
    benchmark: bool,
    /// List only the GPUs whose names contain TEXT
    #[arg(long, value_name = "TEXT")]
    adapter: Option<String>,
    /// Use at most N cores [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    limit_threads(args.threads)?;
    let wanted = args.adapter.unwrap_or_default().to_lowercase();
    let adapters = Backend::adapters();
    let mut devices = vec![(BackendKind::Cpu, Backend::open(BackendKind::Cpu, None)?.info().name, false)];
    let gpus = adapters.iter().filter(|(name, _)| name.to_lowercase().contains(&wanted));
    devices.extend(gpus.map(|(name, software)| (BackendKind::Gpu, name.clone(), *software)));
    devices.push((BackendKind::Reference, Backend::open(BackendKind::Reference, None)?.info().name, false));

    let mut rows = vec![vec!["backend".to_owned(), "device".to_owned()]];
    rows[0].extend(speed::SCANS.iter().filter(|_| args.benchmark).map(|scan| scan.name.to_owned()));
    let mut listed = Vec::new();
    let progress = terminal::progress_bar("devices");
    for (done, (kind, name, software)) in (0..).zip(&devices) {
        let mut entry = json!({"kind": kind, "name": name, "software": software});
        let label = if *software { format!("{name}, in software") } else { name.clone() };
        let mut row = vec![entry["kind"].as_str().unwrap_or_default().to_owned(), label];
        if args.benchmark {
            progress(done, devices.len() as u64);
            let backend = Backend::open(*kind, Some(name))?;
            for scan in speed::SCANS {
                let rate = scan.cells_per_second(&backend)?;
                entry["cells_per_second"][scan.name] = json!(rate);
                row.push(text::significant(rate / 1e6, 3));
            }
        }
        rows.push(row);
        listed.push(entry);
    }
    drop(progress);

    if args.json {
        return terminal::print_json(&json!({"format": FORMAT, "devices": listed}));
    }
    let mut report = text::table(&rows);
    if args.benchmark {
        report += "\nMillions of cells a second on simulated data, without start-up.\n";
    }
    if adapters.is_empty() {
        report += &format!("\nNote: {}.\n", crate::backend::NO_ADAPTER);
    }
    terminal::print(&report)
}
