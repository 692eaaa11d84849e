//! Reads the model and its best values back from the JSON of a fit.

use std::collections::BTreeMap;
use std::io::{BufReader, Read};
use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::model::{Deviates, Entry, Model, ParameterSpec, Range, Setting, Spacing, Terms};
use crate::spelling::{VARY, either};
use crate::text::suggest;
use crate::{Error, Result};

/// The version of the JSON that can be read.
const FORMAT: u64 = 1;

/// The model and the best values in the JSON of a fit or a scan. Of a comparison, those of its best model.
#[derive(Clone, Debug, Deserialize)]
pub struct SavedFit {
    pub(crate) model: String,
    formula: Option<String>,
    weight_formula: Option<String>,
    #[serde(default)]
    pub(crate) study: SavedStudy,
    individuals: Option<Vec<Individual>>,
    best: Best,
    /// The points at which the profile intervals end.
    #[serde(default)]
    interval_ends: Vec<Best>,
    #[serde(default)]
    axes: Vec<Axis>,
}

#[derive(Clone, Debug, Deserialize)]
struct Best {
    params: Map<String, Value>,
    /// Values at the centres of their slopes. Far from the data, those at 0 can lose all their digits.
    #[serde(default)]
    centred: BTreeMap<String, f64>,
}

#[derive(Clone, Debug, Default, Deserialize)]
pub(crate) struct SavedStudy {
    pub terms: Terms,
    pub options: Vec<String>,
    pub levels: BTreeMap<String, Vec<String>>,
    pub centres: BTreeMap<String, f64>,
    declarations: Vec<ParameterSpec>,
}

#[derive(Clone, Debug, Deserialize)]
struct Individual {
    id: String,
    deviates: BTreeMap<String, f64>,
}

impl Individual {
    fn deviates(&self, model: &Model) -> Result<Deviates> {
        let mut deviates = Deviates::default();
        for (deviate, link) in deviates.iter_mut().zip(model.map().into_iter().flat_map(|map| map.varied_links())) {
            let name = &link.parameter.name;
            let lacking =
                || Error::Usage(format!("the fit has no `{name}` of each animal; fit again with {}", VARY.with(name)));
            *deviate = *self.deviates.get(name).ok_or_else(lacking)?;
        }
        Ok(deviates)
    }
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

    /// The text of a user's own formula, and whether it is of a weight; none for a built-in model.
    pub(crate) fn own_formula(&self) -> Option<(&str, bool)> {
        let text = self.weight_formula.as_deref().or(self.formula.as_deref());
        text.filter(|_| Entry::named(&self.model).is_err()).map(|text| (text, self.weight_formula.is_some()))
    }

    /// Those that have slopes are at 0, or else `centred`.
    pub(crate) fn values(&self, centred: bool) -> Vec<(String, f64)> {
        let value =
            |name: &String, value: &Value| self.best.centred.get(name).filter(|_| centred).copied().or(value.as_f64());
        self.best.params.iter().filter_map(|(name, at_zero)| Some((name.clone(), value(name, at_zero)?))).collect()
    }

    /// The same fit at each of the other values that its data allow.
    pub(crate) fn at_other_values(&self) -> impl Iterator<Item = Self> {
        let whole = self.interval_ends.iter().filter(|end| end.params.values().all(Value::is_number));
        whole.map(|end| Self { best: end.clone(), ..self.clone() })
    }

    /// One animal's deviates, for the parameters that vary in `model`.
    pub(crate) fn animal(&self, id: &str, model: &Model) -> Result<Deviates> {
        let individuals = self.individuals.as_deref().unwrap_or_default();
        let individual = individuals.iter().find(|individual| individual.id == id.trim()).ok_or_else(|| {
            let known = Vec::from_iter(individuals.iter().map(|individual| &individual.id));
            Error::Usage(format!("the fit has no animal `{id}`; {}", suggest(id, &known)))
        })?;
        individual.deviates(model)
    }

    /// Those of every animal, by its name.
    pub(crate) fn animals(&self, model: &Model) -> Result<BTreeMap<&str, Deviates>> {
        self.individuals.iter().flatten().map(|it| Ok((&it.id[..], it.deviates(model)?))).collect()
    }

    /// The ranges that were searched.
    pub(crate) fn ranges(&self) -> Vec<ParameterSpec> {
        let range = |axis: &Axis| {
            let (&low, &high) = (axis.values.first()?, axis.values.last()?);
            let setting = Setting::Free(Range::new(low, high, Spacing::Linear));
            (low < high).then(|| ParameterSpec::new(&axis.name, setting))
        };
        if self.study.terms.is_empty() {
            self.axes.iter().filter_map(range).collect()
        } else {
            self.study.declarations.clone()
        }
    }
}
