//! The flags that choose where the work runs.

use anyhow::Context;

use crate::backend::{Backend, BackendKind};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Hardware")]
pub(super) struct BackendArgs {
    /// Where to evaluate the grid
    #[arg(long, value_enum, default_value_t)]
    pub backend: BackendKind,
    /// Use the GPU whose name contains TEXT (see `shoalscan devices`)
    #[arg(long, value_name = "TEXT")]
    pub adapter: Option<String>,
    /// Use at most N cores [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
}

impl BackendArgs {
    /// Call once, before any parallel work.
    pub(super) fn open(&self) -> anyhow::Result<Backend> {
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global().context("cannot start the threads; lower --threads")?;
        }
        Ok(Backend::open(self.backend, self.adapter.as_deref())?)
    }
}
