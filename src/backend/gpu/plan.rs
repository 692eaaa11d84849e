//! Chooses the shader for a scan, how many cells each thread owns, and what it reads.

use std::collections::BTreeSet;

use super::records::{self, CHUNK_ENTRIES, Entry, Record};
use super::source::{self, ShaderSource};
use crate::backend::Job;
use crate::backend::blend::Blend;
use crate::backend::f32_inputs::{self, Finish, Noise, Pair};
use crate::formula::{Formula, Tape};
use crate::grid::Grid;
use crate::model::Kind;
use crate::model::rule::Rule;
use crate::problem::Objective;

/// Axes in one uniform buffer of 16 KB.
pub(super) const MAX_AXES: usize = 512;
/// Cells that a thread of `reduce.wgsl` takes.
pub(super) const REDUCE_RUN: usize = 16;
/// The largest group whose recursion is written out: 78 nodes, and 13 registers for each value of a.
const MAX_SMALL_GROUP: usize = 12;
/// With more values of p_rand than this, a thread takes one a, so that a tile wastes few threads at its ends.
const LONG_NOISE_AXIS: usize = 4096;

/// A parameter along which each thread owns a run of cells.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub points: usize,
    pub length: usize,
}

impl Run {
    const NONE: Self = Self { points: 1, length: 1 };

    /// Equal runs of at most `longest`.
    fn new(points: usize, longest: usize) -> Self {
        Self { points, length: points.div_ceil(points.div_ceil(longest.max(1))) }
    }

    pub(super) fn count(&self) -> usize {
        self.points.div_ceil(self.length)
    }
}

pub(super) struct ShaderPlan {
    pub evaluate: String,
    pub reduce: String,
    pub a_run: Run,
    pub noise: Run,
    pub chunks: Vec<Entry>,
    /// Each parameter's values, as its shader wants them.
    pub parameters: Vec<Vec<Entry>>,
    pub finish: Finish,
    pub largest_counts: [f32; 2],
}

/// What differs between the shaders.
struct Kernel {
    source: ShaderSource,
    files: Vec<&'static str>,
    a_run: Run,
    noise: Run,
    records: Vec<Record>,
    /// A blended parameter, whose entries are the weights of its two ends.
    blended: Option<(usize, Vec<Entry>)>,
}

impl ShaderPlan {
    pub(super) fn new(job: Job, is_software: bool) -> Self {
        let Job { problem, grid, keep } = job;
        let (pairs, finish) = f32_inputs::pairs(problem);
        let count = problem.model.parameters.len();
        let tile = || ShaderSource::new().whole("MAX_AXES", MAX_AXES);
        let largest_group = problem.nodes.lattices.iter().map(|lattice| lattice.size()).max().unwrap_or(1);
        let source = tile()
            .whole("CHUNK_ENTRIES", CHUNK_ENTRIES)
            .whole("PARAMETERS", count)
            .whole("LARGEST_GROUP", largest_group)
            .whole("ERROR_PLACES", if let Kind::Rule(_) = problem.model.kind { 1 } else { largest_group + 1 })
            .flag("LIKELIHOOD", problem.objective == Objective::Likelihood)
            .float("DOUBTFUL", f32_inputs::DOUBTFUL);
        let kernel = match &problem.model.kind {
            Kind::Rule(rule) => rule_kernel(job, rule, &pairs, source, is_software),
            Kind::Formula(formula) => formula_kernel(job, formula, source, is_software),
            Kind::Study(_) => unreachable!("a study is scanned in f64"),
        };
        let entry = |parameter: usize, value: f64| match &problem.model.kind {
            Kind::Rule(rule) => rule_entry(rule, parameter, value, problem.data.option_count()),
            _ => source::number(value),
        };
        let entries = |parameter: usize| match &kernel.blended {
            Some((blended, weights)) if *blended == parameter => weights.clone(),
            _ => grid.values_of(parameter).iter().map(|&value| entry(parameter, value)).collect(),
        };
        let reduce = tile()
            .whole("REDUCE_RUN", REDUCE_RUN)
            .whole("FIRST_TABLE", if keep.reduces_every_cell() { count } else { 0 });
        let reduce = reduce.whole("SUMMED_AXES", keep.ln_weights.len());
        let (a_run, noise) = (kernel.a_run, kernel.noise);
        let source = kernel.source.whole("A_RUN", a_run.length).whole("NOISE_RUN", noise.length);
        let chunks = records::pack(&kernel.records, a_run.length, finish.constant);
        let source = source.flag("CHUNKED", chunks.len() > CHUNK_ENTRIES);
        let files = [&[source::TILE, source::CELLS, source::PRODUCTS], &kernel.files[..]].concat();
        Self {
            evaluate: source.whole("THREAD_CELLS", a_run.length * noise.length).with_files(&files),
            reduce: reduce.flag("MINIMA", !keep.minima.is_empty()).with_files(&[source::TILE, source::REDUCE]),
            a_run,
            noise,
            chunks,
            parameters: (0..count).map(entries).collect(),
            finish,
            largest_counts: f32_inputs::largest_counts(problem),
        }
    }

    pub(super) fn chunk_count(&self) -> usize {
        self.chunks.len() / CHUNK_ENTRIES
    }
}

fn rule_entry(rule: &Rule, parameter: usize, value: f64, options: usize) -> Entry {
    if parameter == rule.p_rand {
        let noise = Noise::new(value, options);
        [noise.p_rand, noise.offset, noise.log2_scale, 0.0]
    } else if parameter == rule.k {
        f32_inputs::split_both(value, 0.0)
    } else if parameter == rule.a_x || parameter == rule.a_y {
        [f32_inputs::finite(value); 4]
    } else {
        [value.log2() as f32; 4]
    }
}

fn formula_kernel(job: Job, formula: &Formula, source: ShaderSource, is_software: bool) -> Kernel {
    let (problem, nodes) = (job.problem, &job.problem.nodes);
    let kernel = |source, files: &[_], noise, records, blended| {
        let files = [&[source::WIDE, source::FORMULA], files].concat();
        Kernel { source, files, a_run: Run::NONE, noise, records, blended }
    };
    if !nodes.lattices.is_empty() {
        let source = source.whole("START_ENTRIES", 2 + formula.covariates.len()).formula(&Tape::new(formula), None);
        let start = |node: usize| nodes.inputs(node).iter().copied().map(source::number).collect();
        let records = records::groups(problem, start, &[]);
        return kernel(source, &[source::GROUPS, source::FORMULA_GROUPS], Run::NONE, records, None);
    }
    let (tape, noise, blended) = match Blend::of(job, formula) {
        Some(Blend { parameter, tape, weights }) => {
            let entries = Vec::from_iter(weights.iter().map(|&[low, high]| [low, high, 0.0, 0.0]));
            (tape, Run::new(entries.len(), if is_software { 32 } else { 8 }), Some((parameter, entries)))
        }
        None => (Tape::new(formula), Run::NONE, None),
    };
    // The host evaluates in f64 what depends on the data alone. That saves the work, and decides `n_x == n_y` where
    // f32 could not.
    let (given, columns): (Vec<_>, Vec<_>) =
        tape.data_columns((0..nodes.list.len()).map(|node| nodes.inputs(node))).into_iter().unzip();
    // An array may not be empty.
    let entries = given.len().max(1);
    let start = |node: usize| {
        let inputs = columns.iter().map(|column| source::number(column[node]));
        inputs.chain(std::iter::repeat([0.0; 4])).take(entries).collect()
    };
    let source = source.whole("START_ENTRIES", entries).whole("BLENDED", blended.as_ref().map_or(0, |it| it.0));
    let records = records::formula_choices(problem, start);
    kernel(source.formula(&tape, Some(&given)), &[source::FORMULA_CHOICES], noise, records, blended)
}

fn rule_kernel(
    Job { problem, grid, .. }: Job,
    rule: &Rule,
    pairs: &[Pair],
    source: ShaderSource,
    is_software: bool,
) -> Kernel {
    // The most cells whose sums a thread holds. A software adapter pays dearly for each read of the data and each
    // logarithm, and spills registers cheaply.
    let thread_cells = if is_software { 32 } else { 16 };
    let p_rand = grid.values_of(rule.p_rand);
    let zeros = p_rand.iter().filter(|&&p_rand| p_rand == 0.0).count();
    let source = source
        .whole("A_X", rule.a_x)
        .whole("A_Y", rule.a_y)
        .whole("S", rule.s)
        .whole("K", rule.k)
        .whole("P_RAND", rule.p_rand)
        .whole("FIRST_TYPE", rule.first_type)
        .flag("NOISY", zeros < p_rand.len())
        .float("MAX_EVIDENCE", f32_inputs::MAX_EVIDENCE)
        .float("MAX_TYPED_EVIDENCE", f32_inputs::MAX_TYPED_EVIDENCE)
        .float("MAX_A_SPREAD", f32_inputs::MAX_A_BITS.exp2())
        .float("SATURATED", f32_inputs::SATURATED);
    let noise = |longest| Run::new(p_rand.len(), longest);
    let a_run =
        |longest| Run::new(grid.values_of(rule.a_y).len(), if p_rand.len() > LONG_NOISE_AXIS { 1 } else { longest });
    let kernel = |source, files: &[_], a_run, noise, records| Kernel {
        source,
        files: [&[source::RULE], files].concat(),
        a_run,
        noise,
        records,
        blended: None,
    };

    if !problem.nodes.lattices.is_empty() {
        let sizes: BTreeSet<usize> =
            problem.data.conditions.iter().filter_map(|condition| condition.group_size).collect();
        let small = if sizes.last() <= Some(&MAX_SMALL_GROUP) { Vec::from_iter(sizes) } else { Vec::new() };
        let source = source
            .whole("START_ENTRIES", 2)
            .whole("SMALL_GROUP", small.last().copied().unwrap_or(0))
            .whole("OBSERVED_SIZES", small.iter().map(|size| 1 << size).sum())
            .float("LEAST_TRUSTED", f32_inputs::LEAST_TRUSTED);
        let files = [source::WIDE, source::GROUPS, source::SMALL_GROUPS, source::RULE_GROUPS];
        kernel(
            source,
            &files,
            // Four recursions at once spill registers on some cards.
            a_run(if small.is_empty() {
                1
            } else if is_software {
                4
            } else {
                2
            }),
            noise(1),
            records::groups(problem, |node| records::rule_start(problem, node), &small),
        )
    } else if problem.data.option_count() > 2 {
        kernel(
            source.whole("OPTIONS", problem.data.option_count()),
            &[source::OPTIONS],
            a_run(1),
            noise(1),
            records::options(problem),
        )
    } else if problem.objective == Objective::Rmse {
        // A thread's sums do not depend on p_rand, so a long run of p_rand costs no registers.
        kernel(source, &[source::SHARES], a_run(thread_cells / 2), noise(64), records::shares(problem, pairs))
    } else {
        let noisy = p_rand.iter().filter(|&&p_rand| p_rand > 0.0).map(|&p_rand| Noise::new(p_rand, 2).bits());
        let noiseless = (zeros > 0).then(|| factor_bits(grid, rule));
        let stretch = (f32_inputs::HEADROOM / noisy.chain(noiseless).fold(1.0, f32::max)) as usize;
        let stretch = stretch.max(2);
        let source = source.whole("STRETCH", stretch).whole("ZERO_NOISES", zeros).flag("SHORT_RUNS", !is_software);
        let records =
            records::choices(problem, pairs, rule.is_symmetric(), if is_software { usize::MAX } else { stretch });
        let noise = noise(thread_cells);
        let a_run = a_run((thread_cells / noise.length).min(thread_cells / 2));
        kernel(source, &[source::CHOICES], a_run, noise, records)
    }
}

/// The most binary orders of magnitude between 1 and a probability's factor: what is left of the probability once its
/// whole power of two is taken out.
fn factor_bits(grid: &Grid, rule: &Rule) -> f32 {
    let ends =
        |parameter| [f64::min, f64::max].map(|pick| grid.values_of(parameter).iter().fold(1.0, |end, &a| pick(end, a)));
    let ([x_low, x_high], [y_low, y_high]) = (ends(rule.a_x), ends(rule.a_y));
    let spread = if rule.is_symmetric() { x_high.max(1.0 / x_low) } else { x_high.max(y_high) / x_low.min(y_low) };
    (spread * 8.0).log2() as f32
}
