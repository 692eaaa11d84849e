//! Profile intervals for what is no parameter of the search: differences between levels, and values at 0 of a slope.

use super::threshold::Thresholds;
use super::tracer::Tracer;
use super::{Difference, End, Profile};
use crate::model::{Link, Range, Scale, Spacing};
use crate::optimise::{Contrast, Point, Surface};
use crate::parallel;
use crate::progress::{Stage, Steps};

/// With more levels, each is compared with the first only.
const ALL_PAIRS: usize = 4;
/// A parameter within this fraction of an end of its range is pressed against it.
const PRESSED: f64 = 1e-6;
/// Stands in for an infinite end on a scale, such as ln ln s at s = 1.
const FAR: f64 = 40.0;

/// Two levels of one parameter.
pub(super) struct Pair<'a> {
    pub link: &'a Link,
    /// The later level's position, then the earlier one's.
    pub positions: [usize; 2],
    pub name: String,
}

impl<'a> Pair<'a> {
    /// All those in which at least one level is free.
    pub(super) fn all(surface: &Surface<'a>) -> Vec<Self> {
        let (model, mut pairs) = (&surface.problem.model, Vec::new());
        for link in model.map().iter().flat_map(|map| &map.links) {
            let earlier = link.positions().take(if link.positions().len() > ALL_PAIRS { 1 } else { ALL_PAIRS });
            for positions in
                earlier.flat_map(|earlier| (earlier + 1..link.positions().end).map(move |later| [later, earlier]))
            {
                let [later, earlier] = positions.map(|position| &model.parameters[position].name);
                let sign = if link.difference_scale() == Scale::Log { '/' } else { '-' };
                if positions.iter().any(|&position| surface.range_of(position).is_some()) {
                    pairs.push(Self { link, positions, name: format!("{later} {sign} {earlier}") });
                }
            }
        }
        pairs
    }

    fn contrast(&self) -> Contrast {
        let (scale, [later, earlier]) = (self.link.difference_scale(), self.positions);
        Contrast { terms: vec![(later, scale, 1.0), (earlier, scale, -1.0)], constant: 0.0 }
    }

    /// Their ratio, or their difference.
    pub(super) fn value(&self, parameters: &[f64]) -> f64 {
        self.link.difference_scale().unwarp(self.contrast().value(parameters))
    }
}

/// A finished search and its profiles.
#[derive(Clone, Copy)]
pub(super) struct Around<'a> {
    pub surface: &'a Surface<'a>,
    pub best: &'a Point,
    pub landmarks: &'a [Point],
    pub thresholds: &'a Thresholds<'a>,
}

impl Around<'_> {
    /// `all_equal` gives the best objective with every level of a link alike, if that is known.
    pub(super) fn differences(&self, all_equal: &(dyn Fn(&Link) -> Option<f64> + Sync)) -> Vec<Difference> {
        let difference = |pair @ Pair { link, positions, .. }: &Pair| {
            let contrast = pair.contrast().led_by(usize::from(self.surface.range_of(positions[0]).is_none()));
            let ([low, high], ends) = self.interval(&contrast, link.size);
            let equal = self.held_at_zero(&contrast).map(|held| all_equal(link).map_or(held, |all| all.min(held)));
            let test = equal.map(|held| self.thresholds.test(positions, 1, [self.best.value, held]));
            let (effect, scale) = (link.effect.as_ref(), link.difference_scale());
            Difference {
                name: pair.name.clone(),
                parameter: link.parameter.name.clone(),
                levels: positions
                    .map(|at| effect.map_or_else(String::new, |effect| effect.levels[at - link.first].clone())),
                is_ratio: scale == Scale::Log,
                estimate: pair.value(&self.best.parameters),
                low: scale.unwarp(low),
                high: scale.unwarp(high),
                p_value: test.and_then(|(_, p_value)| p_value),
                ends,
                contrast: pair.contrast(),
            }
        };
        let pairs = Pair::all(self.surface);
        if pairs.is_empty() {
            return Vec::new();
        }
        Steps::begin(Stage::Terms, pairs.len() as u64).map(pairs.len(), |at| difference(&pairs[at]))
    }

    /// The best objective with two levels equal; none if their ranges do not meet.
    fn held_at_zero(&self, contrast: &Contrast) -> Option<f64> {
        let [low, high] = self.limits(contrast);
        let (held, best) = (self.surface.holding_contrast(contrast, 0.0), &self.best.parameters);
        let from_level = |&(level, ..): &(usize, Scale, f64)| {
            let mut start = best.clone();
            contrast.terms.iter().for_each(|term| start[term.0] = best[level]);
            held.descend(&start).value
        };
        (low <= 0.0 && 0.0 <= high).then(|| contrast.terms.iter().map(from_level).fold(f64::INFINITY, f64::min))
    }

    /// Turns the profile of each value that the search held at a centre into that of its value at 0.
    pub(super) fn move_to_zero(&self, profiles: &mut [Profile]) {
        let model = &self.surface.problem.model;
        let with_link = |profile: &Profile| model.link_at(profile.parameter).filter(|link| link.is_centred());
        let mut centred =
            Vec::from_iter(profiles.iter_mut().filter_map(|profile| Some((with_link(profile)?, profile))));
        if centred.is_empty() {
            return;
        }
        let steps = Steps::begin(Stage::Intervals, centred.len() as u64);
        parallel::for_each_mut(&mut centred, |(link, profile)| {
            let (scale, rise) = (link.parameter.scale, link.rise_to_centre(&self.best.parameters));
            let slopes = link
                .slopes
                .iter()
                .filter(|slope| slope.centre != 0.0)
                .map(|it| (it.position, Scale::Linear, -it.centre));
            let contrast = Contrast { terms: slopes.chain([(profile.parameter, scale, 1.0)]).collect(), constant: 0.0 };
            let free_slope = contrast.terms.iter().position(|term| self.surface.range_of(term.0).is_some());
            let mut ends = [profile.low, profile.high].map(|end| scale.warp(end));
            match free_slope.filter(|&term| term + 1 < contrast.terms.len()) {
                None => ends = ends.map(|end| end - rise),
                // A value at the limit of its scale stays there whatever the slope, which is then unknown.
                Some(_) if ends.iter().any(|end| end.is_infinite()) => {
                    ends = [f64::NEG_INFINITY, f64::INFINITY];
                    [profile.low_end, profile.high_end] =
                        scale.limits().map(|it| if it.is_finite() { End::Bound } else { End::Edge });
                }
                Some(term) => {
                    (ends, [profile.low_end, profile.high_end]) = self.interval(&contrast.led_by(term), link.size)
                }
            }
            [profile.low, profile.high] = ends.map(|end| scale.unwarp(end).clamp(f64::MIN, f64::MAX));
            steps.advance(1);
        });
    }

    /// The least and the greatest value of a contrast within the ranges.
    fn limits(&self, contrast: &Contrast) -> [f64; 2] {
        contrast.terms.iter().fold([contrast.constant; 2], |[low, high], &(at, scale, weight)| {
            let ends = self.surface.range_of(at).map_or([self.best.parameters[at]; 2], |range| [range.low, range.high]);
            let [a, b] = ends
                .map(|end| scale.warp(end))
                .map(|end| weight * if end.is_finite() { end } else { FAR.copysign(end) });
            [low + a.min(b), high + a.max(b)]
        })
    }

    /// `size` is a change that starts to matter. An end is an edge also where a term's own range has ended.
    fn interval(&self, contrast: &Contrast, size: f64) -> ([f64; 2], [End; 2]) {
        let estimate = contrast.value(&self.best.parameters);
        let centred = Contrast { constant: -estimate, ..contrast.clone() };
        let [low, high] = self.limits(&centred);
        let range = Range::new(low.min(0.0), high.max(0.0), Spacing::AroundZero(size));
        let thresholds = contrast.terms.iter().map(|term| self.thresholds.of(term.0, self.best.value));
        let threshold = thresholds.fold(f64::NEG_INFINITY, f64::max);
        let end = |upward: bool| {
            let tracer =
                Tracer { surface: self.surface, contrast: centred.clone(), range, upward, best: self.best, threshold };
            let (point, end) = tracer.trace(tracer.outermost(self.landmarks), &[], &[], &mut Vec::new());
            let is_cut = contrast.terms.iter().any(|term| self.is_at_edge(term.0, point.parameters[term.0]));
            (contrast.value(&point.parameters), if is_cut { End::Edge } else { end })
        };
        let [low, high] = [false, true].map(end);
        ([low.0.min(estimate), high.0.max(estimate)], [low.1, high.1])
    }

    fn is_at_edge(&self, parameter: usize, value: f64) -> bool {
        let bounds = self.surface.problem.model.parameters[parameter].natural_bounds;
        self.surface.range_of(parameter).is_some_and(|range| {
            let fraction = range.fraction(value);
            (fraction < PRESSED && range.low != bounds[0]) || (fraction > 1.0 - PRESSED && range.high != bounds[1])
        })
    }
}
