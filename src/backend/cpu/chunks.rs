//! The data, arranged once for a scan: in chunks whose probabilities stay in the cache.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ladders::Terms;
use crate::backend::f32_inputs::{self, Finish, Pair};
use crate::problem::{Lattice, Objective, Problem};

/// Nodes in a chunk whose probabilities are read once: 32 KB of AVX-512 vectors, for the L1 cache.
pub(super) const SMALL_CHUNK: usize = 256;
/// Nodes in a chunk that is read for many values of p_rand, or stores no probability. It saves rungs and logarithms.
pub(super) const LARGE_CHUNK: usize = 1024;

/// A run of nodes, and how to score their outcomes. An outcome's probability lies in a *slot*:
/// x then y for each node, or each option in turn, or each observed row of each walk.
#[derive(Default)]
pub(super) struct Chunk {
    /// Into [`ChunkedData::nodes`]; with more than two options, into the outcomes.
    pub nodes: Range<usize>,
    pub walks: Vec<Walk>,
    pub slots: usize,
    pub terms: Terms,
    /// For single choices between two options, the same for all the choices at each node.
    pub trials: Terms,
    pub bins: Vec<Bin>,
    /// Each slot's count, where the slots are choices.
    pub counts: Vec<f32>,
}

/// The recursion over one lattice (the nodes that a group can pass through), by position within its chunk.
pub(super) struct Walk {
    /// Where each row's nodes start; they lie side by side.
    pub rows: Vec<usize>,
    /// The observed group sizes, ascending.
    pub sizes: Vec<usize>,
}

/// One term of the squared error: (root_weight·P − target)².
pub(super) struct Bin {
    pub slot: u32,
    pub root_weight: f32,
    pub target: f32,
    /// What is squared at P = ½.
    pub miss_by_chance: f32,
}

impl Bin {
    fn new(slot: u32, share: f64, weight: f64) -> Self {
        let [root_weight, target, miss_by_chance] = [1.0, share, 0.5 - share].map(|it| (it * weight.sqrt()) as f32);
        Self { slot, root_weight, target, miss_by_chance }
    }
}

pub(super) struct ChunkedData {
    /// The problem's nodes in the order of the chunks; groups may repeat some.
    pub nodes: Vec<usize>,
    pub chunks: Vec<Chunk>,
    pub objective: Objective,
    pub options: usize,
    pub grouped: bool,
    pub finish: Finish,
}

impl ChunkedData {
    pub(super) fn new(problem: &Problem, chunk_nodes: usize) -> Self {
        let (pairs, finish) = f32_inputs::pairs(problem);
        let mut data = Self {
            nodes: Vec::new(),
            chunks: Vec::new(),
            objective: problem.objective,
            options: problem.data.option_count(),
            grouped: !problem.nodes.lattices.is_empty(),
            finish,
        };
        if data.grouped {
            data.add_groups(problem);
        } else if data.options > 2 {
            data.add_options(problem, chunk_nodes);
        } else {
            data.add_pairs(pairs, chunk_nodes);
        }
        data
    }

    /// The most slots that a chunk needs for its choices, or for its outcomes.
    pub(super) fn most_slots(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.slots.max(2 * chunk.nodes.len())).max().unwrap_or(0)
    }

    /// Steps of recursion, or else outcomes, in one evaluation.
    pub(super) fn steps(&self) -> usize {
        let walks = self.chunks.iter().flat_map(|chunk| &chunk.walks).map(|walk| walk.rows.len().pow(2) / 2);
        self.chunks.iter().map(|chunk| chunk.slots).chain(walks).sum()
    }

    fn add_pairs(&mut self, mut pairs: Vec<Pair>, chunk_nodes: usize) {
        // Sorting puts equal counts in the same chunk, where they share one rung.
        let order = |pair: &Pair| [f64::max, f64::min].map(|pick| pick(pair.counts[0], pair.counts[1]).to_bits());
        pairs.sort_by_key(order);
        for pairs in pairs.chunks(chunk_nodes) {
            let first = self.nodes.len();
            self.nodes.extend(pairs.iter().map(|pair| pair.node));
            let counts: Vec<f64> = pairs.iter().flat_map(|pair| pair.counts).collect();
            self.chunks.push(Chunk {
                bins: (0..).zip(pairs).map(|(at, pair)| Bin::new(2 * at, pair.share, pair.weight)).collect(),
                trials: Terms::new(&Vec::from_iter(pairs.iter().map(|pair| (pair.counts[0] + pair.counts[1]) as f32))),
                ..Chunk::new(first..self.nodes.len(), &[&counts])
            });
        }
    }

    fn add_options(&mut self, problem: &Problem, chunk_nodes: usize) {
        let per_chunk = 2 * chunk_nodes / self.options * self.options;
        for (first, counts) in (0..).step_by(per_chunk).zip(problem.data.counts.chunks(per_chunk)) {
            self.chunks.push(Chunk::new(first..first + counts.len(), &Vec::from_iter(counts.chunks(self.options))));
        }
    }

    fn add_groups(&mut self, problem: &Problem) {
        let mut rest = &problem.nodes.lattices[..];
        while !rest.is_empty() {
            let (mut nodes, mut slots, mut taken) = (FxHashSet::<u32>::default(), 0, 0);
            while let Some(lattice) = rest.get(taken).filter(|_| nodes.len().max(slots / 2) < SMALL_CHUNK) {
                nodes.extend((0..lattice.size()).flat_map(|chosen| lattice.row(chosen)));
                slots += lattice.conditions.iter().map(|(size, _)| size + 1).sum::<usize>();
                taken += 1;
            }
            self.add_lattices(problem, &rest[..taken], nodes.into_iter().collect());
            rest = &rest[taken..];
        }
    }

    fn add_lattices(&mut self, problem: &Problem, lattices: &[Lattice], mut nodes: Vec<u32>) {
        // A row's nodes must be adjacent. This order usually makes them so; if not, the row gets its own copies.
        nodes.sort_by_cached_key(|&node| {
            let [x, y] = problem.nodes.list[node as usize].sides;
            let covariates =
                Vec::from_iter(problem.nodes.inputs(node as usize)[2..].iter().map(|value| value.to_bits()));
            let fractions = [x, y].map(|side| (side.plain.fract() * 1e6).round() as u64);
            (
                x.key().1,
                y.key().1,
                covariates,
                fractions,
                (x.plain as u64).wrapping_add(y.plain as u64),
                x.plain as u64,
                node,
            )
        });
        let positions: FxHashMap<u32, usize> = nodes.iter().copied().zip(0..).collect();
        let mut start_of = |row: &[u32]| {
            if nodes[positions[&row[0]]..].starts_with(row) {
                return positions[&row[0]];
            }
            nodes.extend(row);
            nodes.len() - row.len()
        };
        let walk = |lattice: &Lattice| Walk {
            rows: (0..lattice.size()).map(|chosen| start_of(lattice.row(chosen))).collect(),
            sizes: lattice.conditions.iter().map(|&(size, _)| size).collect(),
        };
        let walks = lattices.iter().map(walk).collect();
        let conditions = lattices.iter().flat_map(|lattice| &lattice.conditions);
        let histograms = Vec::from_iter(conditions.map(|&(_, at)| &problem.data.counts[problem.data.outcomes(at)]));
        let first = self.nodes.len();
        self.nodes.extend(nodes.into_iter().map(|node| node as usize));
        self.chunks.push(Chunk { walks, ..Chunk::new(first..self.nodes.len(), &histograms) });
    }
}

impl Chunk {
    /// A chunk whose slots are the bins of `histograms`, one after another.
    fn new(nodes: Range<usize>, histograms: &[&[f64]]) -> Self {
        let counts: Vec<f32> = histograms.concat().into_iter().map(|count| count as f32).collect();
        let mut bins = Vec::new();
        let mut slots = 0..;
        for histogram in histograms {
            let trials: f64 = histogram.iter().sum();
            for (count, slot) in histogram.iter().zip(slots.by_ref()) {
                bins.extend((trials > 0.0).then(|| Bin::new(slot, count / trials, 1.0)));
            }
        }
        Self { nodes, slots: counts.len(), terms: Terms::new(&counts), bins, counts, ..Self::default() }
    }
}
