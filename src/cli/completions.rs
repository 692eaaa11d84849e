//! `shoalscan completions`.

/// Print a completion script for a shell
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`completions` is not built yet")
}
