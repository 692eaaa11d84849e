//! The library's options, from the JSON that Python makes of its arguments.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use shoalscan::{Assumptions, BackendKind, Context, SavedFit, Spelling};

use crate::error::{RefusedOption, UsageError, exception};

/// The JSON has a key for each of the library's structs that the call takes.
pub(crate) struct Request(Value);

#[derive(Deserialize)]
struct Hardware {
    #[serde(default)]
    backend: BackendKind,
    adapter: Option<String>,
    threads: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum EarlierFit {
    Path(PathBuf),
    Json(String),
}

impl Request {
    pub(crate) fn new(json: &str) -> PyResult<Self> {
        serde_json::from_str(json).map(Self).map_err(|why| UsageError::new_err(why.to_string()))
    }

    /// None if it is absent. A fault is raised with its path, from which Python knows the argument.
    pub(crate) fn optional<T: DeserializeOwned>(&self, key: &str) -> PyResult<Option<T>> {
        self.0.get(key).map(|part| parse(key, part)).transpose()
    }

    pub(crate) fn part<T: DeserializeOwned>(&self, key: &str) -> PyResult<T> {
        parse(key, self.0.get(key).unwrap_or(&Value::Object(serde_json::Map::new())))
    }

    pub(crate) fn context(&self) -> PyResult<Context> {
        let Hardware { backend, adapter, threads } = self.part("hardware")?;
        let context = threads.into_iter().fold(Context::default().backend(backend), Context::threads);
        Ok(adapter.iter().fold(context, |context, text| context.adapter(text)))
    }

    pub(crate) fn assumptions(&self) -> PyResult<Assumptions> {
        let mut assumptions: Assumptions = self.part("model")?;
        let read = |earlier| match earlier {
            EarlierFit::Path(path) => SavedFit::read(path),
            EarlierFit::Json(json) => SavedFit::from_json(&json),
        };
        let from = self.optional("from")?.map(|earlier| Spelling::Keywords.scope(|| read(earlier)));
        assumptions.from = from.transpose().map_err(exception)?;
        Ok(assumptions)
    }
}

fn parse<T: DeserializeOwned>(key: &str, part: &Value) -> PyResult<T> {
    let parsed = Spelling::Keywords.scope(|| serde_path_to_error::deserialize(part));
    parsed.map_err(|fault| RefusedOption::new_err((format!("{key}.{}", fault.path()), fault.inner().to_string())))
}
