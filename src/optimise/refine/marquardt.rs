//! Levenberg and Marquardt's method within the unit cube, bent to follow curved ridges.

use nalgebra::{DMatrix, DVector};

use super::secants::Secants;
use super::slopes::Derivatives;
use super::surface::{Probe, Surface};
use crate::problem::Objective;
use crate::vector::{self, wide};

const MAX_ITERATIONS: usize = 300;
/// The longest step, as a fraction of a range. Longer ones tend to land on a plateau.
const MAX_STEP: f64 = 0.25;
/// The least damping, in log-likelihood over a whole range.
const LEAST_DAMPING: f64 = 1e-7;

/// Descends from `here`. It also says whether the last steps met undefined values.
pub(super) fn descend(surface: &Surface, mut here: Probe) -> (Probe, bool) {
    let mut damping = surface.unit(here.loss);
    let (mut small_gains, mut met_wall) = (0, false);
    let mut secants = Secants::default();
    for _ in 0..MAX_ITERATIONS {
        let (mut derivatives, mut undefined) = (surface.derivatives(&here), false);
        if surface.problem.is_by_animal() {
            secants.correct(&mut derivatives.curvature, &here.position, &derivatives.gradient);
        }
        let next = improve(surface, &here, &derivatives, &mut damping, &mut undefined);
        let Some(next) = next else { return (here, met_wall || undefined) };
        small_gains = if here.loss - next.loss < surface.tolerance(here.loss) { small_gains + 1 } else { 0 };
        (here, met_wall) = (next, undefined);
        if small_gains == 2 {
            break;
        }
    }
    (here, met_wall)
}

/// One step downhill, if any is worth taking.
fn improve(
    surface: &Surface,
    here: &Probe,
    derivatives: &Derivatives,
    damping: &mut f64,
    undefined: &mut bool,
) -> Option<Probe> {
    let least = LEAST_DAMPING * surface.unit(here.loss);
    let mut may_relax = true;
    while damping.is_finite() {
        let Some(step) = bounded_step(&derivatives.curvature, &derivatives.gradient, *damping, &here.position)
            .filter(|step| step.amax() <= MAX_STEP)
        else {
            (*damping, may_relax) = (*damping * 3.0, false);
            continue;
        };
        let bend = step.dot(&(&derivatives.curvature * &step));
        let promised = -derivatives.gradient.dot(&step) - bend / 2.0;
        if promised <= surface.tolerance(here.loss) {
            if !may_relax || *damping <= least {
                return None;
            }
            *damping = (*damping / 30.0).max(least);
            continue;
        }
        let kept = |trial: &Probe| (here.loss - trial.loss) / promised;
        let mut trial = surface.probe(&here.position + &step);
        if trial.loss.is_infinite() {
            *undefined = true;
        } else if kept(&trial) < 0.75 && step.len() > 1 && !surface.problem.is_by_animal() {
            trial = back_to_ridge(surface, derivatives, here, trial, *damping);
        } else if kept(&trial) > 1.4 {
            trial = extend(surface, here, trial);
        }
        // Damping as large as the curvature along the step would halve it.
        let halving = bend / step.norm_squared();
        match kept(&trial) {
            0.75.. => *damping = (*damping / 5.0).max(least),
            0.25.. => {}
            _ => *damping = (*damping * 3.0).max(halving),
        }
        if trial.loss < here.loss {
            return Some(trial);
        }
        may_relax = false;
    }
    None
}

/// Takes back the part of a step's effect that the slopes did not foresee (geodesic acceleration).
fn back_to_ridge(surface: &Surface, derivatives: &Derivatives, here: &Probe, trial: Probe, damping: f64) -> Probe {
    let columns = || derivatives.jacobian.as_slice().chunks_exact(here.ln_p.len());
    let mut surprise = Vec::from_iter(trial.ln_p.iter().zip(&here.ln_p).map(|(after, before)| after - before));
    if surface.problem.objective == Objective::Rmse {
        surprise.iter_mut().for_each(|change| *change = change.exp_m1());
    }
    wide!({
        for (column, (to, from)) in columns().zip(trial.position.iter().zip(&here.position)) {
            let step = to - from;
            for (surprise, slope) in surprise.iter_mut().zip(column) {
                *surprise -= slope * step;
            }
        }
        for (surprise, weight) in surprise.iter_mut().zip(derivatives.weights.as_slice()) {
            *surprise = if surprise.abs() < f64::INFINITY { *surprise * weight } else { 0.0 };
        }
    });
    let pull = DVector::from_iterator(here.position.len(), columns().map(|column| vector::dot(column, &surprise)));
    let correction = bounded_step(&derivatives.curvature, &pull, damping, &trial.position);
    let corrected = correction.map(|correction| surface.probe(&trial.position + correction));
    corrected.filter(|corrected| corrected.loss < trial.loss).unwrap_or(trial)
}

/// Doubles a step for as long as that pays: the surface is flatter than the expected curvature says.
fn extend(surface: &Surface, here: &Probe, mut trial: Probe) -> Probe {
    while (&trial.position - &here.position).amax() < MAX_STEP {
        let further = surface.probe(2.0 * &trial.position - &here.position);
        if further.loss >= trial.loss {
            break;
        }
        trial = further;
    }
    trial
}

/// The step from `position` to the minimum of a damped quadratic within the cube, by active sets.
fn bounded_step(
    curvature: &DMatrix<f64>,
    gradient: &DVector<f64>,
    damping: f64,
    position: &DVector<f64>,
) -> Option<DVector<f64>> {
    let axes = position.len();
    let mut damped = curvature.clone();
    (0..axes).for_each(|axis| damped[(axis, axis)] += damping + 1e-13 * curvature[(axis, axis)]);
    let wall = |axis: usize, direction: f64| if direction < 0.0 { -position[axis] } else { 1.0 - position[axis] };
    let mut held: Vec<bool> = (0..axes).map(|axis| wall(axis, -gradient[axis]) == 0.0).collect();
    let mut step = DVector::zeros(axes);
    for _ in 0..4 * axes {
        let mut system = damped.clone();
        let mut downhill = -(gradient + &damped * &step);
        for axis in (0..axes).filter(|&axis| held[axis]) {
            system.fill_row(axis, 0.0);
            system.fill_column(axis, 0.0);
            (system[(axis, axis)], downhill[axis]) = (1.0, 0.0);
        }
        let direction = system.cholesky()?.solve(&downhill);
        let room = |axis: usize| (wall(axis, direction[axis]) - step[axis]) / direction[axis];
        let moving = (0..axes).filter(|&axis| direction[axis] != 0.0);
        match moving.map(|axis| (room(axis), axis)).min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((room, axis)) if room < 1.0 => {
                step += room * &direction;
                (step[axis], held[axis]) = (wall(axis, direction[axis]), true);
            }
            _ => {
                step += direction;
                let slope = gradient + &damped * &step;
                match (0..axes).find(|&axis| held[axis] && step[axis] != wall(axis, -slope[axis])) {
                    Some(axis) => held[axis] = false,
                    None => break,
                }
            }
        }
    }
    step.iter().all(|step| step.is_finite()).then_some(step)
}
