//! `shoalscan completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, terminal};

const EXAMPLES: &str = "\
Examples:
  shoalscan completions bash > ~/.local/share/bash-completion/completions/shoalscan
  shoalscan completions zsh > ~/.zfunc/_shoalscan    # with ~/.zfunc in $fpath
  shoalscan completions fish > ~/.config/fish/completions/shoalscan.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The shell that will load the script
    shell: Shell,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    // The generator panics if it cannot write, as into a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "shoalscan", &mut script);
    terminal::print(&String::from_utf8_lossy(&script))
}
