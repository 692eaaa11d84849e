//! `shoalscan predict`.

/// Print a model's probabilities
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`predict` is not built yet")
}
