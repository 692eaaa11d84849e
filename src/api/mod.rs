//! The public calls, a file for each: options and a [`Context`] in, a typed result out.

mod anova;
mod assumptions;
mod compare;
mod context;
mod data;
mod design;
mod estimate;
mod fit;
mod grid_job;
mod landscape;
mod listings;
mod model;
#[cfg(feature = "figures")]
mod paper;
mod planning;
mod posterior;
mod power;
mod predict;
mod predict_rows;
mod scan;
mod shards;
mod simulate;
mod submit;

pub use anova::anova;
pub use assumptions::Assumptions;
pub use compare::{CompareOptions, compare};
pub use context::Context;
pub use data::{DataOptions, Reading, data};
pub use design::Design;
pub use estimate::Estimate;
pub use fit::{BootstrapInterval, IntervalEnd, ProfileInterval, fit};
pub use grid_job::CheckpointOptions;
pub use landscape::{Landscape, LandscapeOptions, landscape};
pub use listings::{Catalogue, check_devices, devices, models};
pub use model::ModelOptions;
#[cfg(feature = "figures")]
pub use paper::{Paper, PaperOptions, paper};
pub use planning::{DesignOptions, DesignTables, design};
pub use posterior::posterior;
pub use power::{PowerOptions, power};
pub use predict::{Counts, PredictOptions, predict};
pub use predict_rows::predict_rows;
pub use scan::{Scan, ScanOptions, scan};
pub use shards::{Merged, ScannedShard, ShardedJob, merge, scan_shard};
pub use simulate::{PairLayout, SimulateOptions, Simulation, simulate};
pub use submit::{SubmitOptions, prepare_submission};

/// Gives a result the JSON that its command prints, and the text if there is one.
macro_rules! presented {
    ($result:ty, json: $json:expr $(, text: $text:expr)?) => {
        impl $result {
            /// Everything that its command prints with `--json`.
            pub fn to_json(&self) -> String {
                ($json)(self).to_string()
            }
        }

        impl serde::Serialize for $result {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                ($json)(self).serialize(serializer)
            }
        }

        $(
            /// What its command prints, without the warnings.
            impl std::fmt::Display for $result {
                fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                    out.write_str(&($text)(self))
                }
            }
        )?
    };
}
use presented;
