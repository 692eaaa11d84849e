//! The public library.

mod calls;
mod context;
mod problem;
mod sources;

use shoalscan::{Columns, Context, Data, FitOptions, ModelOptions};

const ANTS: &str = "data/simulated-ants.csv";
const STICKLEBACKS: &str = "data/simulated-sticklebacks.csv";

/// With a = k = 1 the odds of x are s, so the best s is `to_x`/`to_y`.
fn odds(to_x: u32, to_y: u32) -> Columns {
    Columns::new().with("n_x", [1]).with("n_y", [0]).with("chose_x", [to_x]).with("chose_y", [to_y])
}

fn logistic() -> ModelOptions {
    ModelOptions::named("eq3").param("a=1").unwrap().param("k=1").unwrap()
}

fn best_s(data: Data, context: &Context) -> shoalscan::Result<f64> {
    Ok(shoalscan::fit(data, &logistic(), &FitOptions::default(), context)?.best().parameter("s").unwrap())
}

/// Options from their JSON.
fn options<T: serde::de::DeserializeOwned>(json: serde_json::Value) -> T {
    serde_json::from_value(json).unwrap()
}
