//! A mixture of Student's distributions, which learns the shape of weighted places.

use std::f64::consts::{PI, SQRT_2};

use nalgebra::{DMatrix, DVector};
use statrs::function::erf::erfc_inv;
use statrs::function::gamma::ln_gamma;

/// The tails are then heavier than any target's, which fall exponentially, so that no weight is without limit.
const DEGREES: usize = 6;
/// A fit neglects what has little mass, and the few places drawn there would get huge weights. So this share of each
/// component's places come from a *halo*, a wider copy.
const HALO: f64 = 0.25;

/// How many times a component's variance its halo has.
fn halo_width(axes: usize) -> f64 {
    1.0 + 32.0 / axes.max(4) as f64
}

#[derive(Clone)]
pub(super) struct Component {
    pub share: f64,
    /// Whether it keeps its share and its shape, to cover what the others may lose sight of.
    pub is_guard: bool,
    centre: DVector<f64>,
    scale: DMatrix<f64>,
    /// The lower Cholesky factor of the scale, and the transpose of its inverse.
    root: DMatrix<f64>,
    whitening: DMatrix<f64>,
    /// The density at the centre.
    pub peak: f64,
}

impl Component {
    pub(super) fn new(share: f64, centre: &[f64], scale: DMatrix<f64>) -> Option<Self> {
        let (axes, degrees) = (centre.len(), DEGREES as f64);
        let root = scale.clone().cholesky()?.l();
        let whitening = root.solve_lower_triangular(&DMatrix::identity(axes, axes))?.transpose();
        let ln_ratio = ln_gamma(degrees.midpoint(axes as f64)) - ln_gamma(degrees / 2.0);
        let ln_volume = (0..axes).map(|at| (root[(at, at)] * (degrees * PI).sqrt()).ln());
        let (peak, centre) = ((ln_ratio - ln_volume.sum::<f64>()).exp(), DVector::from_column_slice(centre));
        peak.is_normal().then_some(Self { share, is_guard: false, centre, scale, root, whitening, peak })
    }

    /// The square of Mahalanobis's distance.
    pub(super) fn distance(&self, place: &[f64]) -> f64 {
        let rows = self.whitening.as_slice().chunks_exact(place.len()).enumerate();
        let along = |(axis, row): (usize, &[f64])| {
            let terms = row[..=axis].iter().zip(place).zip(self.centre.as_slice());
            terms.map(|((factor, x), centre)| factor * (x - centre)).sum::<f64>().powi(2)
        };
        rows.map(along).sum()
    }

    /// Its part of the mixture's density at this `distance`, if it had no halo.
    fn part(&self, distance: f64) -> f64 {
        let (base, twice) = (DEGREES as f64 / (DEGREES as f64 + distance), DEGREES + self.centre.len());
        let odd = if twice % 2 == 1 { base.sqrt() } else { 1.0 };
        (0..twice / 2).fold(self.share * self.peak * odd, |power, _| power * base)
    }

    /// The place that these uniform deviates stand for: one for its distance, then one for each axis.
    fn place(&self, uniforms: &[f64], width: f64) -> Vec<f64> {
        let (mut place, stretch) =
            (self.centre.as_slice().to_vec(), (width * DEGREES as f64 / chi_square(uniforms[0])).sqrt());
        for (column, uniform) in self.root.as_slice().chunks_exact(place.len()).zip(&uniforms[1..]) {
            let deviate = -SQRT_2 * erfc_inv(2.0 * uniform) * stretch;
            place.iter_mut().zip(column).for_each(|(x, factor)| *x += factor * deviate);
        }
        place
    }

    /// Its fit to places, each with its own part of their weight and its distance. It stays near its present shape
    /// unless many of them are its own.
    fn refitted<'a>(&self, places: impl Iterator<Item = (&'a [f64], f64, f64)>) -> Option<Self> {
        let axes = self.centre.len();
        let (mut first, mut second, mut offset) = (vec![0.0; axes], vec![0.0; axes * axes], vec![0.0; axes]);
        let (mut total, mut squares, mut pulls) = (0.0, 0.0, 0.0);
        for (place, weight, distance) in places.filter(|&(_, weight, _)| weight > 1e-7) {
            let pull = weight * (DEGREES + axes) as f64 / (DEGREES as f64 + distance);
            (total, squares, pulls) = (total + weight, squares + weight * weight, pulls + pull);
            offset
                .iter_mut()
                .zip(place.iter().zip(self.centre.as_slice()))
                .for_each(|(out, (x, centre))| *out = x - centre);
            for ((first, row), own) in first.iter_mut().zip(second.chunks_exact_mut(axes)).zip(&offset) {
                *first += pull * own;
                row.iter_mut().zip(&offset).for_each(|(sum, other)| *sum += pull * own * other);
            }
        }
        let effective = total * total / squares;
        let trust = effective / (effective + 2.0 * axes as f64);
        let (shift, second) = (DVector::from_vec(first) / pulls, DMatrix::from_vec(axes, axes, second));
        let scale = (second - pulls * &shift * shift.transpose()) * (trust / total) + &self.scale * (1.0 - trust);
        Self::new(total, (&self.centre + shift * trust).as_slice(), scale)
    }
}

/// The value that χ² with six [`DEGREES`] exceeds with this chance, which is e^−h·(1 + h + h²/2) at 2h.
fn chi_square(chance: f64) -> f64 {
    let ln_chance = chance.ln();
    let mut half = (-6.0 * ln_chance).cbrt() - ln_chance;
    for _ in 0..4 {
        let excess = half + half * half / 2.0;
        half += (excess.ln_1p() - half - ln_chance) * (1.0 + excess) / (half * half / 2.0);
    }
    2.0 * half
}

/// The shares sum to 1.
#[derive(Clone)]
pub(super) struct Mixture(pub Vec<Component>);

impl Mixture {
    pub(super) fn density(&self, place: &[f64]) -> f64 {
        let width = halo_width(place.len());
        let halo = HALO / width.sqrt().powi(place.len() as i32);
        let part = |component: &Component| {
            let distance = component.distance(place);
            (1.0 - HALO) * component.part(distance) + halo * component.part(distance / width)
        };
        self.0.iter().map(part).sum()
    }

    /// The place that `uniforms` stand for. They are two more than the axes, and the first picks the component.
    pub(super) fn place(&self, uniforms: &[f64]) -> Vec<f64> {
        let mut left = uniforms[0];
        let picked = self.0.iter().find(|component| {
            left -= component.share;
            left < 0.0
        });
        let picked = picked.unwrap_or(&self.0[0]);
        picked.place(&uniforms[1..], if -left < HALO * picked.share { halo_width(picked.centre.len()) } else { 1.0 })
    }

    /// Gives the components that are no guards what share the guards leave, and keeps only the `most` largest.
    pub(super) fn balance(&mut self, most: usize) {
        /// Of that share, this much is spread evenly, so that a small component is still drawn from.
        const EVEN: f64 = 0.1;
        self.0.sort_by(|a, b| b.is_guard.cmp(&a.is_guard).then(b.share.total_cmp(&a.share)));
        let guards = self.0.partition_point(|component| component.is_guard);
        self.0.truncate(guards + most);
        let (guards, others) = self.0.split_at_mut(guards);
        let [guarded, total] =
            [&*guards, &*others].map(|some| some.iter().map(|component| component.share).sum::<f64>());
        let even = EVEN / others.len() as f64;
        others.iter_mut().for_each(|it| it.share = (1.0 - guarded) * ((1.0 - EVEN) * it.share / total + even));
        guards.iter_mut().filter(|_| others.is_empty()).for_each(|guard| guard.share /= guarded);
    }

    /// One step of expectation and maximisation, on places whose weights sum to 1 (Cappé and others 2008).
    pub(super) fn learn(&mut self, places: &[(&[f64], f64)]) {
        /// A component with less of the weight is dropped.
        const LEAST_SHARE: f64 = 5e-4;
        let (count, mut parts) = (self.0.len(), Vec::with_capacity(places.len() * self.0.len()));
        for &(place, weight) in places {
            let first = parts.len();
            parts.extend(self.0.iter().map(|it| it.distance(place)).zip(&self.0).map(|(far, it)| (it.part(far), far)));
            let density: f64 = parts[first..].iter().map(|part| part.0).sum();
            parts[first..].iter_mut().for_each(|part| part.0 *= weight / density);
        }
        let refit = |(at, component): (usize, &Component)| {
            let own = places.iter().zip(parts[at..].iter().step_by(count));
            let own = own.map(|(&(place, _), &(weight, distance))| (place, weight, distance));
            if component.is_guard {
                Some(component.clone())
            } else {
                component.refitted(own).filter(|it| it.share >= LEAST_SHARE)
            }
        };
        self.0 = self.0.iter().enumerate().filter_map(refit).collect();
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ChiSquared, ContinuousCDF};

    #[test]
    fn chi_square_inverts_its_distribution() {
        for chance in [6e-8, 1e-4, 0.03, 0.3, 0.6, 0.9, 0.999, 1.0 - 6e-8] {
            let below = ChiSquared::new(super::DEGREES as f64).unwrap().cdf(super::chi_square(chance));
            assert!((below - (1.0 - chance)).abs() < 1e-6 * chance.min(1.0 - chance), "{below} at {chance}");
        }
    }
}
