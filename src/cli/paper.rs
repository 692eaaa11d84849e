//! `shoalscan paper`.

/// Recompute the paper's figures and claims
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`paper` is not built yet")
}
