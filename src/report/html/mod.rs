//! Pages that stand alone in one file, with no script and nothing to fetch.

mod fit;
mod page;
mod posterior;
mod provenance;

pub(crate) use fit::fit_report;
pub(crate) use page::Page;
pub(crate) use posterior::posterior_report;
pub use provenance::Provenance;
