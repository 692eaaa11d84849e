//! Breaks conditions down into the distinct two-way choices that a model must evaluate.

use rustc_hash::FxHashMap;

use crate::data::{Condition, Observations};
use crate::formula::Covariate;
use crate::model::Model;
use crate::model::rule::{Side, SideKey};
use crate::model::sights::Sights;
use crate::spelling::WHERE;
use crate::text::suggest;
use crate::{Error, Result};

/// The most steps in all the groups' recursions together, which bounds their memory.
const MAX_LATTICE_STEPS: usize = 10_000_000;

/// What one choosing animal sees at x and at y.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub sides: [Side; 2],
}

/// The recursion shared by all groups that start from the same replicas.
#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    /// Row r has the nodes after r animals have chosen, by how many of them are at x.
    nodes: Vec<u32>,
    /// The group sizes that were observed, ascending, each with its condition.
    pub conditions: Vec<(usize, usize)>,
}

impl Lattice {
    pub(crate) fn row(&self, chosen: usize) -> &[u32] {
        &self.nodes[chosen * (chosen + 1) / 2..][..chosen + 1]
    }

    pub(crate) fn all_nodes(&self) -> Vec<usize> {
        self.nodes.iter().map(|&node| node as usize).collect()
    }

    /// The largest group.
    pub(crate) fn size(&self) -> usize {
        self.conditions.last().map_or(0, |&(size, _)| size)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Nodes {
    /// Without lattices, one for each condition, in order. With more than two options, a formula has one for each
    /// outcome, at which that option comes first, and the rule has none.
    pub list: Vec<Node>,
    /// Empty unless the data are of groups.
    pub lattices: Vec<Lattice>,
    /// For each node: n_x, n_y, the formula's covariates, and the counts at any further options.
    inputs: Vec<f64>,
    input_count: usize,
    /// The largest size of any of those inputs.
    pub largest_input: f64,
    /// For the rule, what is seen at each node; with more than two options, in each condition.
    pub(super) sights: Sights,
}

impl Nodes {
    pub(super) fn new(data: &Observations, model: &Model) -> Result<Self> {
        let columns = covariate_columns(data, model)?;
        let mut nodes = Self { input_count: data.option_count() + columns.len(), ..Self::default() };
        if data.conditions.iter().any(|condition| condition.group_size.is_some()) {
            nodes.add_lattices(data, &columns)?;
        } else if data.option_count() == 2 {
            for condition in &data.conditions {
                nodes.push(condition, [0, 0], &columns);
            }
        } else if model.core_formula().is_some() {
            for condition in &data.conditions {
                let mut turned = condition.clone();
                for _ in &condition.seen {
                    nodes.push(&turned, [0, 0], &columns);
                    turned.seen.rotate_left(1);
                }
            }
        }
        nodes.largest_input = nodes.inputs.iter().fold(0.0, |largest, input| input.abs().max(largest));
        nodes.sights = match (model.rule(), data.option_count()) {
            (None, _) => Sights::default(),
            (_, 2) => Sights::of_pairs(nodes.list.iter().map(|node| node.sides)),
            (_, options) => Sights::of_many(options, data.conditions.iter().map(|condition| &condition.seen[..])),
        };
        Ok(nodes)
    }

    /// The steps in all the groups' recursions.
    pub(crate) fn steps(&self) -> usize {
        self.lattices.iter().map(|lattice| lattice.size() * (lattice.size() + 1) / 2).sum()
    }

    /// A formula's inputs at a node.
    pub(crate) fn inputs(&self, node: usize) -> &[f64] {
        &self.inputs[node * self.input_count..][..self.input_count]
    }

    fn push(&mut self, condition: &Condition, arrived: [usize; 2], columns: &[Column]) -> u32 {
        let sides = sides(condition, arrived);
        self.inputs.extend(sides.iter().map(Side::total));
        self.inputs.extend(columns.iter().map(|column| match *column {
            Column::Number(covariate) => condition.covariates[covariate],
            Column::IsLevel(factor, level) => f64::from(Some(condition.levels[factor]) == level),
        }));
        self.inputs.extend(&condition.seen[2..]);
        self.list.push(Node { sides });
        self.list.len() as u32 - 1
    }

    fn add_lattices(&mut self, data: &Observations, columns: &[Column]) -> Result<()> {
        let mut by_start = FxHashMap::default();
        for (index, condition) in data.conditions.iter().enumerate() {
            let size = condition.group_size.unwrap_or(1);
            let known = by_start.entry(key(condition, [0, 0])).or_insert(self.lattices.len());
            // The kernels take each size once, so a condition that is listed twice starts another lattice.
            if self.lattices.get(*known).is_some_and(|lattice| lattice.conditions.iter().any(|seen| seen.0 == size)) {
                *known = self.lattices.len();
            }
            let lattice = *known;
            if lattice == self.lattices.len() {
                self.lattices.push(Lattice { nodes: Vec::new(), conditions: Vec::new() });
            }
            self.lattices[lattice].conditions.push((size, index));
        }
        self.lattices.iter_mut().for_each(|lattice| lattice.conditions.sort_unstable());
        let steps = self.steps();
        if steps > MAX_LATTICE_STEPS {
            return Err(Error::Data(format!(
                "these groups need {steps} steps of recursion for one evaluation, and the limit is \
                 {MAX_LATTICE_STEPS}; round the replica counts, or select fewer rows with {WHERE}"
            )));
        }
        let mut known = FxHashMap::default();
        for lattice in 0..self.lattices.len() {
            let condition = &data.conditions[self.lattices[lattice].conditions[0].1];
            for chosen in 0..self.lattices[lattice].size() {
                for at_x in 0..=chosen {
                    let arrived = [at_x, chosen - at_x];
                    let node = known.entry(key(condition, arrived));
                    let node = *node.or_insert_with(|| self.push(condition, arrived, columns));
                    self.lattices[lattice].nodes.push(node);
                }
            }
        }
        Ok(())
    }
}

/// Where a condition holds one of a formula's covariates.
enum Column {
    Number(usize),
    /// A factor, and the level that gives 1, if the data have it.
    IsLevel(usize, Option<usize>),
}

fn covariate_columns(data: &Observations, model: &Model) -> Result<Vec<Column>> {
    let names = &data.names;
    let find = |Covariate { column, equals }: &Covariate| {
        let found = match equals {
            None => names.covariates.iter().position(|known| known == column).map(Column::Number),
            Some(text) => names.factor(column).map(|at| Column::IsLevel(at, names.factors[at].position(text))),
        };
        let known = || suggest(column, &names.covariates);
        found.ok_or_else(|| {
            Error::Usage(format!("the formula uses the column `{column}`, which was not read; {}", known()))
        })
    };
    model.formula_columns().iter().map(find).collect()
}

fn sides(condition: &Condition, arrived: [usize; 2]) -> [Side; 2] {
    [0, 1].map(|side| {
        let typed = condition.types[side].map(|kind| (kind, condition.seen[side]));
        let untyped = if typed.is_some() { 0.0 } else { condition.seen[side] };
        Side { plain: untyped + arrived[side] as f64, typed }
    })
}

/// Equal for two nodes that no model can tell apart.
fn key(condition: &Condition, arrived: [usize; 2]) -> ([SideKey; 2], Vec<u64>) {
    let columns = condition.covariates.iter().map(|value| value.to_bits());
    (
        sides(condition, arrived).map(Side::key),
        columns.chain(condition.levels.iter().map(|&level| level as u64)).collect(),
    )
}
