//! Tests between fits of nested models.

use super::presented;
use crate::Result;
use crate::report::study::anova as report;
use crate::study::{self, Anova, RecordedFit};

/// Orders fits by their free parameters, and tests each against the one before where the likelihood ratio has a known law.
///
/// # Errors
/// [`Error::Usage`](crate::Error::Usage) unless there are two or more, all by likelihood and to the same data.
pub fn anova(fits: &[RecordedFit]) -> Result<Anova> {
    study::anova(fits)
}

presented!(Anova, json: report::json, text: report::text);
