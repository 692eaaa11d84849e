//! `shoalscan devices`.

/// List the processors that can run scans
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`devices` is not built yet")
}
