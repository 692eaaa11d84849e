//! `shoalscan merge`.

/// Join shards into one result
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`merge` is not built yet")
}
