//! Reads the model and its best values back from the JSON of a fit.

use std::io::{BufReader, Read};
use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::model::{Entry, ParameterSpec, Range, Setting, Spacing};
use crate::spelling::either;
use crate::{Error, Result};

/// The version of the JSON that can be read.
const FORMAT: u64 = 1;

/// The model and the best values in the JSON of a fit or a scan. Of a comparison, those of its best model.
#[derive(Clone, Debug, Deserialize)]
pub struct SavedFit {
    pub(crate) model: String,
    formula: Option<String>,
    best: Best,
    #[serde(default)]
    axes: Vec<Axis>,
}

#[derive(Clone, Debug, Deserialize)]
struct Best {
    params: Map<String, Value>,
}

#[derive(Clone, Debug, Deserialize)]
struct Axis {
    name: String,
    values: Vec<f64>,
}

impl SavedFit {
    /// Reads the JSON from a file.
    ///
    /// # Errors
    /// [`Error::Io`], or [`Error::Data`] if the file holds something else.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = std::fs::File::open(path).map_err(Error::io("read", path))?;
        // Windows PowerShell saves redirected output as UTF-16.
        let text = encoding_rs_io::DecodeReaderBytesBuilder::new().strip_bom(true).build(file);
        Self::parse(&path.display().to_string(), &mut BufReader::new(text))
    }

    /// The same from text, such as that of [`Fit::to_json`](crate::Fit::to_json).
    pub fn from_json(json: &str) -> Result<Self> {
        Self::parse("the saved fit", &mut json.as_bytes())
    }

    fn parse(name: &str, text: &mut dyn Read) -> Result<Self> {
        let bad = |why: String| {
            let mend = either("save one with `shoalscan fit DATA --json > fit.json`", "save a fit's `to_json()`");
            Error::Data(format!("{name} is not the JSON of one fit: {why}; {mend}"))
        };
        let json: Value = serde_json::from_reader(text).map_err(|why| bad(why.to_string()))?;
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
        self.formula.as_deref().filter(|_| Entry::named(&self.model).is_err())
    }

    pub(crate) fn values(&self) -> Vec<(String, f64)> {
        self.best.params.iter().filter_map(|(name, value)| Some((name.clone(), value.as_f64()?))).collect()
    }

    /// The ranges that were searched.
    pub(crate) fn ranges(&self) -> Vec<ParameterSpec> {
        let range = |axis: &Axis| {
            let (&low, &high) = (axis.values.first()?, axis.values.last()?);
            let setting = Setting::Free(Range::new(low, high, Spacing::Linear));
            (low < high).then(|| ParameterSpec::new(&axis.name, setting))
        };
        self.axes.iter().filter_map(range).collect()
    }
}
