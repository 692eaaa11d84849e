//! The scale on which each parameter is searched.

use crate::grid::Space;
use crate::model::{Model, Range, Setting, Spacing};
use crate::problem::Problem;

/// A range is wide if its ends differ by this factor, or if it is this many times the size at which a value matters.
const WIDE_RATIO: f64 = 100.0;
/// A logarithmic range that spans more than e to this power is crowded towards 1, within about e to the second.
const WIDE_LOG_SPAN: f64 = 30.0;
const USUAL_LOG_SIZE: f64 = 7.0;
/// The size at which the rule's k matters.
const USUAL_K: f64 = 0.1;

/// The same ends as `space`, with a logarithmic scale where one suits. A range of one value is fixed.
pub(crate) fn natural_space(model: &Model, space: &Space) -> Space {
    let mut natural = space.natural(model);
    for (setting, parameter) in natural.settings.iter_mut().zip(&model.parameters) {
        let Setting::Free(Range { low, high, spacing, .. }) = *setting else { continue };
        let unbounded = parameter.natural_bounds[1].is_infinite();
        if low == high {
            *setting = Setting::Fixed(low);
        } else if spacing == Spacing::Linear && unbounded && low > 0.0 && high >= WIDE_RATIO * low {
            *setting = Setting::Free(Range::new(low, high, Spacing::Log));
        }
    }
    natural
}

/// [`natural_space`] with each wide range crowded towards the sizes that matter, so that widening loses no fit.
pub(crate) fn search_space(problem: &Problem, space: &Space) -> Space {
    // A formula's parameter may multiply its largest input, so values far below 1 can matter.
    let size = if problem.model.rule().is_some() { USUAL_K } else { 0.5 / problem.nodes.largest_input.max(1.0) };
    let mut search = natural_space(&problem.model, space);
    for (parameter, spacing) in added_spacings(&problem.model) {
        if let Setting::Free(range @ Range { spacing: Spacing::Linear, .. }) = &mut search.settings[parameter] {
            range.spacing = spacing;
        }
    }
    for setting in &mut search.settings {
        let Setting::Free(range) = setting else { continue };
        let farthest = range.high.max(-range.low);
        let nearest = 0_f64.clamp(range.low, range.high).abs();
        match range.spacing {
            Spacing::Linear if farthest > WIDE_RATIO * nearest.max(size) => range.spacing = Spacing::AroundZero(size),
            Spacing::Log if range.high.ln() - range.low.ln() > WIDE_LOG_SPAN => {
                range.spacing = Spacing::Reliability(USUAL_LOG_SIZE);
            }
            _ => {}
        }
    }
    search
}

/// The spacing of each parameter that a study's terms add.
fn added_spacings(model: &Model) -> Vec<(usize, Spacing)> {
    let mut spacings = Vec::new();
    for link in model.map().iter().flat_map(|map| &map.links) {
        spacings
            .extend(link.positions().filter(|&at| model.is_added(at)).map(|at| (at, Spacing::AroundZero(link.size))));
        spacings
            .extend(link.slopes.iter().map(|slope| (slope.position, Spacing::AroundZero(link.size / slope.half_span))));
        spacings.extend(link.spread.map(|(spread, _)| (spread, Spacing::Variance(link.size))));
    }
    spacings
}
