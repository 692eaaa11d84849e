//! `shoalscan fit`.

/// Fit a model, and say how sure the fit is
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`fit` is not built yet")
}
