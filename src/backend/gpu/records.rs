//! The data as the records that each shader describes, packed into chunks of one dispatch each.

use crate::backend::f32_inputs::{self, Pair};
use crate::problem::{Objective, Problem};

pub(super) type Entry = [f32; 4];

/// 32 KB, half the uniform buffer that WebGPU promises. It also keeps each f32 sum short.
pub(super) const CHUNK_ENTRIES: usize = 2048;
/// Loop iterations that one thread may spend on a chunk; lavapipe stops at 65,535.
const LOOP_BUDGET: usize = 48_000;

pub(super) struct Record {
    entries: Vec<Entry>,
    /// Loop iterations that it costs beyond one for each entry.
    loops: usize,
}

impl From<Vec<Entry>> for Record {
    fn from(entries: Vec<Entry>) -> Self {
        Self { entries, loops: 0 }
    }
}

/// Chunks of about equal size, one after another, each with the header of `cells.wgsl`.
/// A thread may go through the records `passes` times.
pub(super) fn pack(records: &[Record], passes: usize, constant: f32) -> Vec<Entry> {
    let total: usize = records.iter().map(|record| record.entries.len()).sum();
    let even_share = total.div_ceil(total.div_ceil(CHUNK_ENTRIES - 1).max(1));
    let mut chunks: Vec<Vec<Entry>> = vec![vec![[0.0; 4]]];
    let mut loops = 0;
    for Record { entries, loops: more } in records {
        let used = chunks[chunks.len() - 1].len();
        loops += more * passes;
        if used > 1 && (used > even_share || used + entries.len() > CHUNK_ENTRIES || loops > LOOP_BUDGET) {
            chunks.push(vec![[0.0; 4]]);
            loops = more * passes;
        }
        let last = chunks.len() - 1;
        chunks[last][0][0] += 1.0;
        chunks[last].extend(entries);
    }
    let count = chunks.len();
    for (at, chunk) in chunks.iter_mut().enumerate() {
        chunk[0] = [chunk[0][0], f32::from(at == 0), f32::from(at + 1 == count), constant / count as f32];
        chunk.resize(CHUNK_ENTRIES, [0.0; 4]);
    }
    chunks.concat()
}

fn counts(problem: &Problem, pair: &Pair, side: usize) -> Entry {
    let sides = problem.nodes.list[pair.node].sides;
    f32_inputs::split_both(sides[side].plain, sides[1 - side].plain)
}

/// For `choices.wgsl`.
pub(super) fn choices(problem: &Problem, pairs: &[Pair], symmetric: bool, longest_run: usize) -> Vec<Record> {
    const LONGEST_RUN: usize = 255;
    let term =
        |pair: &Pair, side: usize| (pair.counts[side] as f32, !symmetric && side == 1, counts(problem, pair, side));
    let mut terms: Vec<_> =
        pairs.iter().flat_map(|pair| [term(pair, 0), term(pair, 1)]).filter(|term| term.0 > 0.0).collect();
    terms.sort_by_key(|&(count, chose_y, _)| (count.to_bits(), chose_y));
    let runs = terms.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).flat_map(|run| run.chunks(longest_run.min(LONGEST_RUN)));
    let record = |run: &[(f32, bool, Entry)]| {
        let header = [run[0].0, run.len() as f32, f32::from(run[0].1), 0.0];
        Record::from(Vec::from_iter(std::iter::once(header).chain(run.iter().map(|term| term.2))))
    };
    runs.map(record).collect()
}

/// For `shares.wgsl`.
pub(super) fn shares(problem: &Problem, pairs: &[Pair]) -> Vec<Record> {
    pairs
        .iter()
        .map(|pair| vec![counts(problem, pair, 0), [pair.share as f32, pair.weight.sqrt() as f32, 0.0, 0.0]].into())
        .collect()
}

/// A condition's counts for the likelihood, or its shares for RMSE; and 1 if it has any, else 0.
fn observed(problem: &Problem, condition: usize) -> (Vec<f32>, f32) {
    let counts = &problem.data.counts[problem.data.outcomes(condition)];
    let trials: f64 = counts.iter().sum();
    let unit = if problem.objective == Objective::Rmse && trials > 0.0 { trials } else { 1.0 };
    (counts.iter().map(|count| (count / unit) as f32).collect(), f32::from(trials > 0.0))
}

/// For `options.wgsl`.
pub(super) fn options(problem: &Problem) -> Vec<Record> {
    let record = |(at, condition): (usize, &crate::data::Condition)| {
        let (seen, weight) = observed(problem, at);
        let rivals = f32_inputs::rivals(&condition.seen).zip(seen);
        Vec::from_iter(rivals.flat_map(|(rival, seen)| [rival.counts, [rival.gaps[0], rival.gaps[1], seen, weight]]))
            .into()
    };
    problem.data.conditions.iter().enumerate().map(record).collect()
}

/// For `formula_choices.wgsl`. Both outcomes miss their shares by the same amount, so each has half the weight.
pub(super) fn formula_choices(problem: &Problem, start: impl Fn(usize) -> Vec<Entry>) -> Vec<Record> {
    let record = |node: usize| {
        let (seen, weight) = observed(problem, node);
        [start(node), vec![[seen[0], seen[1], weight / 2.0, 0.0]]].concat().into()
    };
    (0..problem.nodes.list.len()).map(record).collect()
}

/// The two entries that describe a group's first node to `rule_groups.wgsl`.
pub(super) fn rule_start(problem: &Problem, node: usize) -> Vec<Entry> {
    let [x, y] = problem.nodes.list[node].sides.map(|side| {
        let top = f32_inputs::split(side.plain.round())[0];
        let (kind, count) = side.typed.unwrap_or((0, 0.0));
        [top, f32_inputs::finite(side.plain - f64::from(top)), kind as f32, f32_inputs::finite(count)]
    });
    vec![[x[0], x[1], y[0], y[1]], [x[2], y[2], x[3], y[3]]]
}

/// For `groups.wgsl`. Every record gets a row for each of `common_sizes`, observed or not.
pub(super) fn groups(problem: &Problem, start: impl Fn(usize) -> Vec<Entry>, common_sizes: &[usize]) -> Vec<Record> {
    /// The most rows in one record: this many of the largest group fit in a chunk, and in `LOOP_BUDGET`.
    const MOST_ROWS: usize = 14;
    let record = |node: usize, rows: &[(usize, (Vec<f32>, f32))]| {
        let mut entries = vec![[rows.len() as f32, 0.0, 0.0, 0.0]];
        entries.extend(start(node));
        for (size, (bins, weight)) in rows {
            entries.push([*size as f32, *weight, 0.0, 0.0]);
            entries.extend(bins.chunks(4).map(|four| std::array::from_fn(|at| four.get(at).copied().unwrap_or(0.0))));
        }
        let size = rows[rows.len() - 1].0;
        Record { loops: size * (size + 5) / 2 + rows.iter().map(|(size, _)| size + 4).sum::<usize>() + 2, entries }
    };
    let mut records = Vec::new();
    for lattice in &problem.nodes.lattices {
        let mut rows: Vec<_> =
            lattice.conditions.iter().map(|&(size, condition)| (size, observed(problem, condition))).collect();
        let missing = common_sizes.iter().filter(|&&size| lattice.conditions.iter().all(|&(other, _)| other != size));
        rows.extend(missing.map(|&size| (size, (vec![0.0; size + 1], 0.0))));
        rows.sort_by_key(|(size, _)| *size);
        records.extend(rows.chunks(MOST_ROWS).map(|rows| record(lattice.row(0)[0] as usize, rows)));
    }
    records
}
