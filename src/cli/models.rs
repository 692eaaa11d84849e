//! `shoalscan models`.

/// List the built-in models
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`models` is not built yet")
}
