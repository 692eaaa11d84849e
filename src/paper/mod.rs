//! The paper's figures and claims, made with the fitting and plotting that every command uses.

mod bands;
mod claims;
mod figures;
mod folder;
mod mechanisms;
mod page;
mod sources;
mod theory;

pub use claims::Claim;
pub(crate) use folder::Folder;
pub(crate) use sources::{Set, Sources};

use std::sync::Arc;

use crate::backend::Backend;

/// What every figure and claim is computed from.
pub(crate) struct Study {
    pub sources: Sources,
    pub backend: Arc<Backend>,
    /// The draws of simulated data on which a claim is judged. Figures show the first.
    pub runs: usize,
}
