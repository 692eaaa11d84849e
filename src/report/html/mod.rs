//! Pages that stand alone in one file, with no script and nothing to fetch.

mod fit;
mod origin;
mod page;

pub(crate) use fit::fit_report;
pub(crate) use origin::Origin;
pub(crate) use page::{CITATION, Page};
