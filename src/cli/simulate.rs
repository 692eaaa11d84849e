//! `shoalscan simulate`.

/// Draw a data file from a model
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`simulate` is not built yet")
}
