//! Walks a range of the rule's grid in batches. A *unit* is one (s, k, a) with all its p_rand;
//! a batch has a unit in each lane.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::batch::{Batch, Lanes, Noises};
use super::chunks::{ChunkedData, LARGE_CHUNK, SMALL_CHUNK};
use super::math::{BIAS, splat, take_apart, to_float, vectorized};
use super::rule::{Counts, Direct, Row, WIDEST};
use super::sink::Sink;
use super::table::{Forms, Table};
use super::{Kernel, Prepared};
use crate::backend::Job;
use crate::backend::f32_inputs::{self, MAX_A_BITS, MAX_EVIDENCE, MAX_TYPED_EVIDENCE};
use crate::model::rule::Rule;
use crate::problem::Objective;

/// The most values of p_rand in one batch, which bounds its memory.
const MAX_NOISES: u64 = 4096;
/// Powers are *moderate* if u and v stay within so many binary orders of magnitude of 1 without a scale.
const MODERATE_BITS: f32 = 60.0;

/// What all threads share in a scan of the rule.
pub(super) struct RuleScan {
    data: ChunkedData,
    counts: Counts,
    noises: Noises,
    forms: Forms,
    largest_counts: [f32; 2],
    largest_side: f32,
    a_xy: [Column; 2],
    /// log₂ s, the two parts of k, and log₂ s of each type of replica.
    row: Vec<Column>,
    units_per_row: u64,
}

/// A parameter's values, as they follow one another from unit to unit.
struct Column {
    values: Vec<f32>,
    stride: u64,
}

impl Column {
    #[inline(always)]
    fn lanes<S: Simd>(&self, simd: S, first: u64, same: bool) -> S::f32s {
        let (mut step, mut within) = ((first / self.stride % self.values.len() as u64) as usize, first % self.stride);
        if same || within + S::f32s::LEN as u64 <= self.stride {
            splat(simd, self.values[step])
        } else if let Some(run) = self.values.get(step..step + S::f32s::LEN).filter(|_| self.stride == 1) {
            S::f32s::from_slice(simd, run)
        } else {
            let mut lanes = splat(simd, 0.0);
            for lane in lanes.as_mut_slice() {
                *lane = self.values[step];
                within += 1;
                if within == self.stride {
                    (within, step) = (0, if step + 1 == self.values.len() { 0 } else { step + 1 });
                }
            }
            lanes
        }
    }
}

impl RuleScan {
    pub(super) fn new(Job { problem, grid, .. }: Job, rule: &Rule) -> Self {
        let noises = Noises::new(grid.values_of(rule.p_rand), problem.data.option_count());
        let units_per_row = (rule.a_x..=rule.a_y).map(|parameter| grid.values_of(parameter).len() as u64).product();
        let large =
            problem.objective == Objective::Likelihood && (noises.are_blocked() || units_per_row > WIDEST as u64 / 2);
        let data = ChunkedData::new(problem, if large { LARGE_CHUNK } else { SMALL_CHUNK });
        let column = |parameter: usize, convert: fn(f64) -> f32| Column {
            values: grid.values_of(parameter).iter().copied().map(convert).collect(),
            stride: grid.axis_of(parameter).map_or(1 << 62, |axis| grid.axes[axis].stride / noises.values.len() as u64),
        };
        let log2 = |s: f64| s.log2() as f32;
        let mut row = vec![
            column(rule.s, log2),
            column(rule.k, |k| f32_inputs::split(k)[0]),
            column(rule.k, |k| f32_inputs::split(k)[1]),
        ];
        row.extend((rule.first_type..problem.model.parameters.len()).map(|parameter| column(parameter, log2)));

        let is_likelihood = data.objective == Objective::Likelihood;
        let has_quotients = is_likelihood && !data.grouped && data.options == 2;
        let forms = Forms {
            common_scale: !has_quotients || noises.are_blocked(),
            scaled: is_likelihood && data.grouped && noises.zeros > 0,
            quotients: noises.distinct_alone().filter(|_| has_quotients).collect(),
            is_symmetric: rule.is_symmetric(),
        };
        let counts = Counts::new(problem, &data.nodes);
        Self {
            largest_side: counts.largest(),
            counts,
            forms,
            largest_counts: f32_inputs::largest_counts(problem),
            a_xy: [column(rule.a_x, f32_inputs::finite), column(rule.a_y, f32_inputs::finite)],
            units_per_row,
            row,
            noises,
            data,
        }
    }

    /// Whether to compute a row's powers once, in a table. A batch then cannot span rows, so a row
    /// must fill more than half of the lanes.
    fn uses_table(&self, lanes: usize) -> bool {
        self.units_per_row * 2 > lanes as u64
    }
}

impl<S: Simd> Prepared<S> for RuleScan {
    fn batch(&self) -> (u64, u64) {
        let (steps, noises) = (self.data.steps() as u64, (self.noises.values.len() as u64).min(MAX_NOISES));
        let shared = if self.uses_table(S::f32s::LEN) { 5 } else { 40 };
        let per_noise = if self.data.objective == Objective::Rmse && !self.data.grouped { 0 } else { 3 * steps };
        (S::f32s::LEN as u64 * noises, shared * steps + noises * (per_noise + 20))
    }

    fn kernel(&self, simd: S) -> Box<dyn Kernel + '_> {
        let zero = splat(simd, 0.0);
        Box::new(RuleKernel {
            simd,
            scan: self,
            row: Row { log2_s: zero, k_top: zero, k_rest: zero, log2_s_of_type: vec![zero; self.row.len() - 3] },
            table: self.uses_table(S::f32s::LEN).then(|| Table::new(simd, &self.data, &self.counts, &self.forms)),
            tabled_row: None,
            batch: Batch::new(simd, &self.data, &self.noises),
            values: Vec::new(),
            others: Vec::new(),
        })
    }
}

struct RuleKernel<'a, S: Simd> {
    simd: S,
    scan: &'a RuleScan,
    row: Row<S>,
    table: Option<Table<S>>,
    tabled_row: Option<u64>,
    batch: Batch<'a, S>,
    values: Vec<S::f32s>,
    /// The values of the lanes that are not moderate, in a batch that has both kinds.
    others: Vec<S::f32s>,
}

impl<S: Simd> Kernel for RuleKernel<'_, S> {
    fn evaluate(&mut self, cells: Range<u64>, sink: &mut Sink) {
        let (scan, lanes) = (self.scan, S::f32s::LEN as u64);
        let per_unit = scan.noises.values.len() as u64;
        let tabled = self.table.is_some();
        let mut cell = cells.start;
        while cell < cells.end {
            let (unit, first_noise) = (cell / per_unit, cell % per_unit);
            let noises = (per_unit - first_noise).min(cells.end - cell).min(MAX_NOISES);
            let mut units = if noises == per_unit { lanes.min((cells.end - cell) / per_unit) } else { 1 };
            if tabled {
                units = units.min(scan.units_per_row - unit % scan.units_per_row);
            }
            self.evaluate_batch(unit, first_noise as usize..(first_noise + noises) as usize, tabled);
            sink.take(self.simd, cell, units as usize, &self.values);
            cell += units * noises;
        }
    }
}

impl<S: Simd> RuleKernel<'_, S> {
    fn evaluate_batch(&mut self, unit: u64, noises: Range<usize>, tabled: bool) {
        let (simd, scan, row) = (self.simd, self.scan, &mut self.row);
        vectorized!(simd, {
            let this_row = Some(unit / scan.units_per_row).filter(|_| tabled);
            if this_row.is_none() || this_row != self.tabled_row {
                let parts =
                    [&mut row.log2_s, &mut row.k_top, &mut row.k_rest].into_iter().chain(&mut row.log2_s_of_type);
                for (part, column) in parts.zip(&scan.row) {
                    *part = column.lanes(simd, unit, tabled);
                }
                if let Some(table) = &mut self.table {
                    table.fill(simd, row, &scan.counts, &scan.data);
                    self.tabled_row = this_row;
                }
            }
            let a_xy = [scan.a_xy[0].lanes(simd, unit, false), scan.a_xy[1].lanes(simd, unit, false)];
            let a_spread = a_xy[0].max(a_xy[1]).max(1.0) / a_xy[0].min(a_xy[1]).min(1.0);
            let reach = row.k_top.abs().max(1.0);
            let mut supported = a_spread.simd_le(MAX_A_BITS.exp2())
                & (row.log2_s.abs().max(1e-9) * reach * scan.largest_counts[0]).simd_le(MAX_EVIDENCE);
            let mut typed = splat(simd, 0.0);
            for log2_s in &row.log2_s_of_type {
                typed = typed.max(log2_s.abs() * scan.largest_counts[1]);
            }
            supported &= (typed * reach).simd_le(MAX_TYPED_EVIDENCE);
            self.values.resize(noises.len(), a_spread);
            let spread = a_spread * (4 * scan.data.options) as f32;
            let bits = to_float::<S>(take_apart::<S>(spread).1) + (1.0 - BIAS);
            let mut lanes = Lanes { a_xy, a_spread, bits, quotients: &[], supported, noises };
            if let Some(table) = &self.table {
                lanes.quotients = &table.quotients;
                return self.batch.evaluate(table.powers(simd), &lanes, &mut self.values);
            }

            // Each lane decides for itself, so that its value does not depend on its neighbours.
            let evidence = row.log2_s.abs().mul_add(scan.largest_side, typed) * reach.max(-row.k_top + 1.0);
            let is_moderate =
                (evidence + bits).simd_le(MODERATE_BITS) & S::mask32s::splat(simd, scan.data.options == 2);
            let (general, counts) = (Direct::<S, false> { row, counts: &scan.counts, first: 0 }, &scan.counts);
            if !is_moderate.any_true() {
                return self.batch.evaluate(general, &lanes, &mut self.values);
            }
            self.others.resize(if is_moderate.all_true() { 0 } else { self.values.len() }, bits);
            if !self.others.is_empty() {
                self.batch.evaluate(general, &lanes, &mut self.others);
            }
            (lanes.bits, lanes.supported) = ((evidence + bits).min(MODERATE_BITS), supported & is_moderate);
            self.batch.evaluate(Direct::<S, true> { row, counts, first: 0 }, &lanes, &mut self.values);
            for (value, other) in self.values.iter_mut().zip(&self.others) {
                *value = is_moderate.select(*value, *other);
            }
        });
    }
}
