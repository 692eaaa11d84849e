//! The five data sets: simulated at the paper's values, unless a file replaces them.

use std::path::Path;

use serde::Serialize;

use super::theory;
use crate::data::{self, Data, Layout, Observations, ReadOptions};
use crate::design::{Experiment, Published};
use crate::model::Model;
use crate::spelling::OptionName;
use crate::warning::Warning;
use crate::{Error, Result};

/// Replicas to which Fig. S7b gives the reliability of a real fish.
const ORDINARY_REPLICAS: [&str; 2] = ["s_medium", "s_plain"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Set {
    Zebrafish,
    Ants,
    Sticklebacks,
    Predator,
    ReplicaTypes,
}

impl Set {
    pub(super) const ALL: [Self; 5] =
        [Self::Zebrafish, Self::Ants, Self::Sticklebacks, Self::Predator, Self::ReplicaTypes];

    /// The name of its built-in design, and of its option.
    pub(super) fn name(self) -> &'static str {
        ["zebrafish", "ants", "sticklebacks", "predator", "replica-types"][self as usize]
    }
}

/// What a figure or a claim rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
pub(super) enum Basis {
    Model,
    Simulated,
    PartlySimulated,
    Supplied,
}

impl From<Basis> for &str {
    fn from(basis: Basis) -> Self {
        match basis {
            Basis::Model => "model",
            Basis::Simulated => "simulated data",
            Basis::PartlySimulated => "partly simulated data",
            Basis::Supplied => "supplied data",
        }
    }
}

impl Basis {
    pub(super) fn name(self) -> &'static str {
        self.into()
    }

    pub(super) fn is_simulated(self) -> bool {
        matches!(self, Self::Simulated | Self::PartlySimulated)
    }
}

#[derive(Clone)]
struct DataSet {
    data: Observations,
    /// The file's name; none for simulated data.
    file: Option<String>,
}

pub(crate) struct Sources {
    /// In the order of [`Set::ALL`].
    list: Vec<DataSet>,
    pub(super) seed: u64,
}

impl Sources {
    /// Reads `files`, and simulates the sets that have none.
    pub(crate) fn new(files: &[(Set, &Path)], seed: u64) -> Result<Self> {
        let source = |set: Set| match files.iter().find(|(given, _)| *given == set) {
            Some((_, path)) => read(set, path),
            None => simulated(set, seed),
        };
        Ok(Self { list: Set::ALL.into_iter().map(source).collect::<Result<_>>()?, seed })
    }

    /// The same, with the simulated sets as the seed that is `later` more would give them.
    pub(super) fn redrawn(&self, later: usize) -> Result<Self> {
        let seed = self.seed.wrapping_add(later as u64);
        let source =
            |(set, known): (Set, &DataSet)| if known.file.is_some() { Ok(known.clone()) } else { simulated(set, seed) };
        Ok(Self { list: Set::ALL.into_iter().zip(&self.list).map(source).collect::<Result<_>>()?, seed })
    }

    /// What the user should know about how the files were read.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.list.iter().flat_map(|source| source.data.warnings.clone()).collect()
    }

    pub(super) fn data(&self, set: Set) -> &Observations {
        &self.list[set as usize].data
    }

    /// The data, with the paper's model and values. The stickleback sets have values for `k` = 1, 0.5 and 0.
    pub(super) fn published(&self, set: Set, k: Option<f64>) -> Result<Experiment> {
        let design = Published::named(set.name())?;
        Experiment::new(self.data(set).clone(), Model::named(design.model)?, &[], &values(design, k))
    }

    /// The data, with another model.
    pub(super) fn under(&self, set: Set, model: &str, values: &[(&str, f64)]) -> Result<Experiment> {
        theory::on(self.data(set).clone(), model, values)
    }

    pub(super) fn basis(&self, sets: &[Set]) -> Basis {
        match sets.iter().filter(|&&set| self.list[set as usize].file.is_none()).count() {
            _ if sets.is_empty() => Basis::Model,
            0 => Basis::Supplied,
            simulated if simulated == sets.len() => Basis::Simulated,
            _ => Basis::PartlySimulated,
        }
    }

    /// Sentences that say where each of these sets came from.
    pub(super) fn origins(&self, sets: &[Set]) -> Vec<String> {
        let file = |set: &Set| self.list[*set as usize].file.as_ref();
        let simulated: Vec<&str> = sets.iter().filter(|set| file(set).is_none()).map(|set| set.name()).collect();
        let simulated = (!simulated.is_empty()).then(|| {
            let (names, seed) = (simulated.join(", "), self.seed);
            format!("Simulated data ({names}): drawn at the paper's values with the seed {seed}, and not measured.")
        });
        let supplied = sets.iter().filter_map(|set| Some(format!("Supplied data ({}): {}.", set.name(), file(set)?)));
        simulated.into_iter().chain(supplied).collect()
    }
}

fn simulated(set: Set, seed: u64) -> Result<DataSet> {
    Ok(DataSet { data: Experiment::published(set.name())?.simulate(seed, 0), file: None })
}

fn values(design: &Published, k: Option<f64>) -> Vec<(String, f64)> {
    let mut values = design.values(k);
    let s = values.iter().find(|(name, _)| name == "s").map_or(f64::NAN, |(_, s)| *s);
    values.extend(ORDINARY_REPLICAS.map(|name| (name.to_owned(), s)));
    values
}

fn read(set: Set, path: &Path) -> Result<DataSet> {
    let mut data =
        data::read(Data::path(path).read_with(ReadOptions { keep_row_shares: true, ..ReadOptions::default() }))?;
    let option = OptionName(set.name());
    if let Some(mend) = unsuited(set, &data)? {
        return Err(Error::Data(format!("{} does not suit {option}: {mend}", path.display())));
    }
    data.warnings.iter_mut().for_each(|warning| warning.message.insert_str(0, &format!("{option}: ")));
    let name = path.file_name().filter(|&name| name != "-");
    Ok(DataSet { data, file: Some(name.map_or("standard input".into(), |name| name.to_string_lossy().into_owned())) })
}

/// Why these data cannot stand for `set`, and what to do about it.
fn unsuited(set: Set, data: &Observations) -> Result<Option<String>> {
    let known = values(Published::named(set.name())?, None);
    let known: Vec<&str> = known.iter().filter_map(|(name, _)| name.strip_prefix("s_")).collect();
    let unknown = data.names.replica_types.iter().find(|kind| !known.contains(&kind.as_str()));
    let (of_groups, wants_groups) = (data.layout == Layout::Groups, !matches!(set, Set::Zebrafish | Set::Ants));
    let tried = |(condition, trials): (&data::Condition, f64)| trials > 0.0 && condition.seen[0] != condition.seen[1];
    let uneven = data.conditions.iter().zip(data.trials_by_condition()).any(tried);
    Ok(Some(match unknown {
        _ if wants_groups && !of_groups => "it needs the final splits of groups, in `group_size` and `went_x`".into(),
        _ if !wants_groups && (of_groups || data.option_count() != 2) => {
            "it needs single animals' choices between two options, in `n_x` and `n_y` with `choice`, \
             `chose_x` and `chose_y`, or `p_x`"
                .into()
        }
        _ if data.trials() <= 0.0 => "every count in it is 0".into(),
        _ if !wants_groups && !uneven => "it needs some choices between counts that differ".into(),
        Some(kind) if set == Set::ReplicaTypes => {
            format!("the paper has no replica of type `{kind}`; its types are {}", known.join(", "))
        }
        Some(kind) => {
            format!("it has replicas of type `{kind}`; give those rows to {}", OptionName(Set::ReplicaTypes.name()))
        }
        None => return Ok(None),
    }))
}
