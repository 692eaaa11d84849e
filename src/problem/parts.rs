//! Sorts the conditions into parts, in each of which the core model has one set of parameter values.

use rustc_hash::FxHashMap;

use super::Nodes;
use crate::data::{Condition, Observations};
use crate::model::{Link, Model, Place};
use crate::text::suggest;
use crate::{Error, Result};

/// Conditions that agree in every column that a study's map uses. A model without terms has one part.
#[derive(Debug, Default)]
pub(crate) struct Part {
    /// One for each link of the map.
    pub places: Vec<Place>,
    pub conditions: Vec<usize>,
    /// For groups, the lattices of those conditions, and all their nodes, ascending.
    pub(super) lattices: Vec<usize>,
    pub(super) nodes: Vec<usize>,
}

pub(super) fn parts(data: &Observations, model: &Model, nodes: &Nodes) -> Result<Vec<Part>> {
    let links = model.map().map_or(&[][..], |map| &map.links);
    let (mut parts, mut known, mut part_of) = (Vec::<Part>::new(), FxHashMap::default(), Vec::new());
    for (index, condition) in data.conditions.iter().enumerate() {
        let places = links.iter().map(|link| place(link, data, condition)).collect::<Result<Vec<_>>>()?;
        let key = places.iter().flat_map(|it| it.distances.iter().map(|it| it.to_bits()).chain([it.level as u64]));
        let part = *known.entry(Vec::from_iter(key)).or_insert(parts.len());
        if part == parts.len() {
            parts.push(Part { places, ..Part::default() });
        }
        parts[part].conditions.push(index);
        part_of.push(part);
    }
    let mut listed = vec![false; nodes.list.len()];
    for (index, lattice) in nodes.lattices.iter().enumerate() {
        let part = &mut parts[part_of[lattice.conditions[0].1]];
        part.lattices.push(index);
        part.nodes.extend(lattice.all_nodes().into_iter().filter(|&node| !std::mem::replace(&mut listed[node], true)));
    }
    parts.iter_mut().for_each(|part| part.nodes.sort_unstable());
    Ok(parts)
}

/// Levels and columns are found by name, as these need not be the data that the map was made for.
fn place(link: &Link, data: &Observations, condition: &Condition) -> Result<Place> {
    let lacking = |column: &str| {
        Error::Usage(format!("`{}` depends on the column `{column}`, which is missing", link.parameter.name))
    };
    let mut place = Place::default();
    if let Some(effect) = &link.effect {
        let column = &effect.column;
        let (_, level) = data.names.levels_in(condition).find(|it| it.0 == column).ok_or_else(|| lacking(column))?;
        let unknown =
            || Error::Usage(format!("there is no value for {column} = {level}; {}", suggest(level, &effect.levels)));
        place.level = effect.position(level).ok_or_else(unknown)?;
    }
    for slope in &link.slopes {
        let at = data
            .names
            .covariates
            .iter()
            .position(|name| *name == slope.column)
            .ok_or_else(|| lacking(&slope.column))?;
        place.distances.push(condition.covariates[at] - slope.centre);
    }
    Ok(place)
}
