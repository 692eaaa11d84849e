//! The mechanistic formulas against a fish that takes one step at a time, as Figs. S3 and S4 describe it.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{assert_near, number};
use crate::common::json;

const STEPS: usize = 400_000;
/// The slowest chain here switches about once in 20 steps, which gives a standard error of 0.0035.
const TOLERANCE: f64 = 0.014;
const CONDITIONS: [[usize; 2]; 8] = [[0, 0], [1, 0], [2, 0], [1, 1], [1, 2], [3, 1], [5, 2], [10, 4]];

/// `step` takes the fish's side (0 is x) and the counts, and gives its next side.
fn check(flags: &str, step: impl Fn(usize, [usize; 2], &mut ChaCha8Rng) -> usize) {
    let at = CONDITIONS.map(|[n_x, n_y]| format!("--at {n_x},{n_y}")).join(" ");
    let predicted = json(&format!("predict {flags} {at}"));
    let random = &mut ChaCha8Rng::seed_from_u64(2012);
    for (index, counts) in CONDITIONS.into_iter().enumerate() {
        let (mut side, mut at_x) = (0, 0);
        for _ in 0..STEPS {
            side = step(side, counts, random);
            at_x += usize::from(side == 0);
        }
        assert_near(at_x as f64 / STEPS as f64, number(&predicted["predictions"][index]["p_x"]), TOLERANCE);
    }
}

/// Goes through the other fish one by one, each followed with the chance for its side.
fn follow_one(counts: [usize; 2], chance: impl Fn(usize) -> f64, random: &mut ChaCha8Rng) -> usize {
    let mut draw: f64 = random.random();
    let mut others = (0..2).flat_map(|side| std::iter::repeat_n(side, counts[side]));
    let followed = others.find(|&side| {
        draw -= chance(side);
        draw < 0.0
    });
    followed.unwrap_or_else(|| random.random_range(0..2))
}

#[test]
fn follow() {
    check("--model follow -p p_follow=0.3", |_, counts, random| {
        let others = (counts[0] + counts[1]) as f64;
        follow_one(counts, |_| if others * 0.3 < 1.0 { 0.3 } else { 1.0 / others }, random)
    });
}

#[test]
fn follow_near() {
    for (close, far, none) in [(0.71, 0.005, 0.1), (0.2, 0.1, 0.3)] {
        let flags = format!("--model follow-near -p p_close={close} -p p_far={far} -p p_none={none}");
        check(&flags, |here, counts, random| {
            let following = counts[here] as f64 * close + counts[1 - here] as f64 * far;
            let scale = if following > 1.0 - none { (1.0 - none) / following } else { 1.0 };
            follow_one(counts, |side| scale * if side == here { close } else { far }, random)
        });
    }
}

#[test]
fn same_side() {
    check("--model same-side -p p_change=0.28 -p p_random=0.34", |here, counts, random| {
        let follows = match counts[here] {
            0 => false,
            1 => !random.random_bool(0.28),
            _ => !random.random_bool(0.28) || !random.random_bool(0.34),
        };
        if follows { here } else { random.random_range(0..2) }
    });
}
