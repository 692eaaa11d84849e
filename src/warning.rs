//! Things the user should know about a result that is nevertheless given.

use serde::{Deserialize, Serialize};

/// A caveat on a result, in plain words and with its mend.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// What sort of caveat this is.
    pub kind: WarningKind,
    /// The cause and the mend.
    pub message: String,
}

/// The sorts of [`Warning`]. JSON has them in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WarningKind {
    /// Rows with a missing value were left out.
    SkippedRows,
    /// Something in the data file may not mean what it was read as.
    SuspectData,
    /// The GPU failed, and the CPU finished the work.
    GpuFailed,
    /// The data cannot pin a parameter down.
    NotIdentifiable,
    /// A search range, and not the data, sets the best fit or an end of an interval.
    AtEdge,
    /// The data vary more than independent choices would.
    Overdispersed,
    /// The model misses the data by more than chance explains.
    PoorFit,
    /// An interval may cover the true value less often than its level says.
    UnreliableInterval,
    /// A search by pairs ended in different places from different starts.
    StartsDisagree,
    /// A test was left out, because the data break its assumptions.
    NotTested,
    /// The animals favour one option whatever the others do, which the model leaves out.
    SidePreference,
    /// Following cannot be told from a preference that a group shares.
    Confounded,
    /// The animals differ from one another, and the fit pools them.
    AnimalsDiffer,
    /// A long scan ran on the CPU, although the machine has a GPU.
    GpuUnused,
    /// A conclusion changes under wider or narrower priors.
    PriorMatters,
    /// An integral has a larger numerical error than usual.
    Imprecise,
}

impl WarningKind {
    /// 0 for the kind that most undermines a result.
    pub(crate) fn rank(self) -> u8 {
        match self {
            Self::SuspectData => 0,
            Self::Confounded => 1,
            Self::SidePreference => 2,
            Self::AnimalsDiffer => 3,
            Self::PoorFit | Self::Overdispersed => 4,
            Self::NotIdentifiable | Self::PriorMatters | Self::Imprecise => 5,
            Self::AtEdge => 6,
            Self::UnreliableInterval | Self::NotTested => 7,
            Self::StartsDisagree | Self::SkippedRows | Self::GpuFailed | Self::GpuUnused => 8,
        }
    }
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }
}
