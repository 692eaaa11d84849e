//! `shoalscan compare`.

/// Fit several models and rank them
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`compare` is not built yet")
}
