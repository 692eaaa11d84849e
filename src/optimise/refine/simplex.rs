//! Nelder and Mead's simplex within the unit cube, for formulas with kinks or undefined regions.

use nalgebra::DVector;

use super::surface::{Probe, Surface};

/// The first simplex's size, as a fraction of each range.
const FIRST_SIZE: f64 = 0.02;
const ITERATIONS_PER_AXIS: usize = 150;

pub(super) fn descend(surface: &Surface, start: Probe) -> Probe {
    let axes = start.position.len();
    let corner = |axis: usize| {
        let mut position = start.position.clone();
        position[axis] += FIRST_SIZE.copysign(0.5 - position[axis]);
        surface.probe(position)
    };
    let mut corners: Vec<Probe> = std::iter::once(start.clone()).chain((0..axes).map(corner)).collect();
    for _ in 0..ITERATIONS_PER_AXIS * axes {
        corners.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        let (best, worst) = (&corners[0], &corners[axes]);
        if worst.loss - best.loss <= surface.tolerance(best.loss) {
            break;
        }
        let centre = corners[..axes].iter().fold(DVector::zeros(axes), |sum, corner| sum + &corner.position);
        let centre = centre / axes as f64;
        let beyond = |factor: f64| surface.probe(&centre + factor * (&centre - &worst.position));
        let reflected = beyond(1.0);
        let replacement = if reflected.loss < best.loss {
            Some(beyond(2.0)).filter(|expanded| expanded.loss < reflected.loss).or(Some(reflected))
        } else if reflected.loss < corners[axes - 1].loss {
            Some(reflected)
        } else {
            let contracted = beyond(if reflected.loss < worst.loss { 0.5 } else { -0.5 });
            Some(contracted).filter(|contracted| contracted.loss < worst.loss.min(reflected.loss))
        };
        match replacement {
            Some(replacement) => corners[axes] = replacement,
            None => {
                for index in 1..=axes {
                    corners[index] = surface.probe((&corners[0].position + &corners[index].position) / 2.0);
                }
            }
        }
    }
    corners.into_iter().min_by(|a, b| a.loss.total_cmp(&b.loss)).unwrap_or(start)
}
