//! `shoalscan submit`.

/// Run one scan as a Slurm job array
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`submit` is not built yet")
}
