//! The data, arranged once for a scan: in chunks whose probabilities stay in the cache.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::products::Terms;
use crate::backend::single::{self, Finish, Pair, Rival};
use crate::problem::{Objective, Problem};

/// Nodes in a chunk whose probabilities are read once: 32 KB of AVX-512 vectors, for the L1 cache.
pub(super) const SMALL_CHUNK: usize = 256;
/// Nodes in a chunk that is read for many values of p_rand, where fewer logarithms repay the L2 cache.
pub(super) const LARGE_CHUNK: usize = 1024;

/// A run of nodes, and how to score their outcomes. An outcome's probability lies in a *slot*:
/// x then y for each node, or each option in turn, or each observed row of each walk.
#[derive(Default)]
pub(super) struct Chunk {
    /// Into [`Plan::nodes`], or [`Plan::rivals`].
    pub nodes: Range<usize>,
    pub walks: Vec<Walk>,
    pub slots: usize,
    pub terms: Terms,
    pub bins: Vec<Bin>,
    /// Each slot's count, where the slots are choices.
    pub counts: Vec<f32>,
}

/// A lattice, with its nodes numbered within its chunk.
pub(super) struct Walk {
    pub nodes: Vec<u32>,
    /// The observed group sizes, ascending.
    pub sizes: Vec<usize>,
}

/// One term of the squared error.
pub(super) struct Bin {
    pub slot: u32,
    pub share: f32,
    pub root_weight: f32,
}

pub(super) struct Plan {
    /// The problem's nodes in the order of the chunks; groups may repeat some.
    pub nodes: Vec<usize>,
    pub rivals: Vec<Rival>,
    pub chunks: Vec<Chunk>,
    pub objective: Objective,
    pub options: usize,
    pub grouped: bool,
    pub finish: Finish,
}

impl Plan {
    pub(super) fn new(problem: &Problem, chunk_nodes: usize) -> Self {
        let (pairs, finish) = single::pairs(problem);
        let mut plan = Self {
            nodes: Vec::new(),
            rivals: Vec::new(),
            chunks: Vec::new(),
            objective: problem.objective,
            options: problem.data.option_count(),
            grouped: !problem.nodes.lattices.is_empty(),
            finish,
        };
        if plan.grouped {
            plan.add_groups(problem);
        } else if plan.options > 2 {
            plan.add_options(problem, chunk_nodes);
        } else {
            plan.add_pairs(pairs, chunk_nodes);
        }
        plan
    }

    /// The most slots that a chunk needs for its choices, or for its outcomes.
    pub(super) fn most_slots(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.slots.max(2 * chunk.nodes.len())).max().unwrap_or(0)
    }

    /// Steps of recursion, or else outcomes, in one evaluation.
    pub(super) fn steps(&self) -> usize {
        self.chunks
            .iter()
            .map(|chunk| chunk.slots + chunk.walks.iter().map(|walk| walk.nodes.len()).sum::<usize>())
            .sum()
    }

    fn add_pairs(&mut self, mut pairs: Vec<Pair>, chunk_nodes: usize) {
        // Like counts in one chunk share their logarithms.
        let order = |pair: &Pair| [f64::max, f64::min].map(|pick| pick(pair.counts[0], pair.counts[1]).to_bits());
        pairs.sort_by_key(order);
        for pairs in pairs.chunks(chunk_nodes) {
            let first = self.nodes.len();
            self.nodes.extend(pairs.iter().map(|pair| pair.node));
            let counts: Vec<f64> = pairs.iter().flat_map(|pair| pair.counts).collect();
            let bin = |(at, pair): (u32, &Pair)| Bin {
                slot: 2 * at,
                share: pair.share as f32,
                root_weight: pair.weight.sqrt() as f32,
            };
            self.chunks.push(Chunk {
                bins: (0..).zip(pairs).map(bin).collect(),
                ..Chunk::new(first..self.nodes.len(), &[&counts])
            });
        }
    }

    fn add_options(&mut self, problem: &Problem, chunk_nodes: usize) {
        let data = &problem.data;
        let per_chunk = 2 * chunk_nodes / self.options;
        for (conditions, counts) in data.conditions.chunks(per_chunk).zip(data.counts.chunks(per_chunk * self.options))
        {
            let first = self.rivals.len();
            self.rivals.extend(conditions.iter().flat_map(|condition| single::rivals(&condition.seen)));
            self.chunks.push(Chunk::new(first..self.rivals.len(), &Vec::from_iter(counts.chunks(self.options))));
        }
    }

    fn add_groups(&mut self, problem: &Problem) {
        let mut lattices = problem.nodes.lattices.iter().peekable();
        while lattices.peek().is_some() {
            let first = self.nodes.len();
            let mut numbers = FxHashMap::default();
            let (mut walks, mut histograms, mut slots) = (Vec::new(), Vec::new(), 0);
            while let Some(lattice) = lattices.next_if(|_| numbers.len().max(slots / 2) < SMALL_CHUNK) {
                let mut number = |node: &u32| {
                    *numbers.entry(*node).or_insert_with(|| {
                        self.nodes.push(*node as usize);
                        (self.nodes.len() - first - 1) as u32
                    })
                };
                let nodes = (0..lattice.size()).flat_map(|chosen| lattice.row(chosen)).map(&mut number).collect();
                walks.push(Walk { nodes, sizes: lattice.conditions.iter().map(|&(size, _)| size).collect() });
                for &(size, condition) in &lattice.conditions {
                    histograms.push(&problem.data.counts[problem.data.outcomes(condition)]);
                    slots += size + 1;
                }
            }
            self.chunks.push(Chunk { walks, ..Chunk::new(first..self.nodes.len(), &histograms) });
        }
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
                bins.extend((trials > 0.0).then(|| Bin { slot, share: (count / trials) as f32, root_weight: 1.0 }));
            }
        }
        Self { nodes, walks: Vec::new(), slots: counts.len(), terms: Terms::new(&counts), bins, counts }
    }
}
