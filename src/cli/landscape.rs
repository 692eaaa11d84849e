//! `shoalscan landscape`.

/// Map the objective over one or two parameters
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`landscape` is not built yet")
}
