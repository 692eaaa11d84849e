//! The distribution of a group's final split, when its animals choose one after another.

use super::logs;

/// Lets one more animal choose. `ln_split[m]` is ln P(m of the animals so far are at x), starting
/// from `[0.0]`; `log_choice(m)` is `[ln P_x, ln P_y]` for the animal that sees that split.
pub(crate) fn add_animal(ln_split: &mut Vec<f64>, log_choice: impl Fn(usize) -> [f64; 2]) {
    let mut from_below = f64::NEG_INFINITY;
    for (at_x, ln_p) in ln_split.iter_mut().enumerate() {
        let [to_x, to_y] = log_choice(at_x).map(|ln_choice| *ln_p + ln_choice);
        *ln_p = logs::add(from_below, to_y);
        from_below = to_x;
    }
    ln_split.push(from_below);
}

/// The same on the probabilities themselves, which may underflow. `split` has room for one more than `choices`.
#[inline]
pub(crate) fn add_animal_linearly(split: &mut [f64], choices: impl ExactSizeIterator<Item = [f64; 2]>) {
    let (last, mut from_below) = (choices.len(), 0.0);
    for (p, [p_x, p_y]) in split[..last].iter_mut().zip(choices) {
        (*p, from_below) = (*p * p_y + from_below, *p * p_x);
    }
    split[last] = from_below;
}
