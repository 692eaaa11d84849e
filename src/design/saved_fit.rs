//! Reads the model and its best values back from the JSON of a fit.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::model::{ParameterSpec, Range, Setting, Spacing};
use crate::{Error, Result};

/// The version of the JSON that can be read.
const FORMAT: u64 = 1;

/// What `fit --json` or `scan --json` said of the model.
#[derive(Debug, Deserialize)]
pub(crate) struct SavedFit {
    pub model: String,
    formula: Option<String>,
    best: Best,
    #[serde(default)]
    axes: Vec<Axis>,
}

#[derive(Debug, Deserialize)]
struct Best {
    params: Map<String, Value>,
}

#[derive(Debug, Deserialize)]
struct Axis {
    name: String,
    values: Vec<f64>,
}

impl SavedFit {
    /// Of the JSON of `compare`, it takes the best model.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let bad = |why: String| {
            let mend = "save one with `shoalscan fit DATA --json > fit.json`";
            Error::Data(format!("{} is not the JSON of one fit: {why}; {mend}", path.display()))
        };
        let file = std::fs::File::open(path).map_err(Error::io("read", path))?;
        // Windows PowerShell saves redirected output as UTF-16.
        let text = encoding_rs_io::DecodeReaderBytesBuilder::new().strip_bom(true).build(file);
        let json: Value = serde_json::from_reader(std::io::BufReader::new(text)).map_err(|why| bad(why.to_string()))?;
        match json["format"].as_u64() {
            Some(FORMAT) => {}
            Some(other) => return Err(bad(format!("its format is {other}, and this version reads {FORMAT}"))),
            None => return Err(bad("it has no `format`".into())),
        }
        let fit = Self::deserialize(json["models"].get(0).unwrap_or(&json)).map_err(|why| bad(why.to_string()))?;
        match fit.best.params.iter().find(|(_, value)| !value.is_number()) {
            Some((name, _)) => Err(bad(format!("`{name}` is not a number"))),
            None => Ok(fit),
        }
    }

    /// The text of a user's own formula; none for a built-in model.
    pub(crate) fn own_formula(&self) -> Option<&str> {
        self.formula.as_deref().filter(|_| self.model.starts_with("formula"))
    }

    pub(crate) fn values(&self) -> Vec<(String, f64)> {
        self.best.params.iter().filter_map(|(name, value)| Some((name.clone(), value.as_f64()?))).collect()
    }

    /// The ranges that were searched.
    pub(crate) fn ranges(&self) -> Vec<ParameterSpec> {
        let range = |axis: &Axis| {
            let (&low, &high) = (axis.values.first()?, axis.values.last()?);
            let setting = Setting::Free(Range::new(low, high, Spacing::Linear));
            (low < high).then(|| ParameterSpec { name: axis.name.clone(), setting })
        };
        self.axes.iter().filter_map(range).collect()
    }
}
