//! `shoalscan power`.

/// Say how well a planned experiment would pin the parameters down
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("`power` is not built yet")
}
