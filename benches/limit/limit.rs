//! The processor's arithmetic limit: f32 operations a second on all cores, with nothing else to do.
//! `benches/run limit` compiles it for this machine's own instructions.

use std::hint::black_box;
use std::time::Instant;

/// Twelve 512-bit vectors: enough independent work to fill every pipeline.
const LANES: usize = 192;
const ROUNDS: usize = 50_000_000;

fn rate(step: impl Fn(f32, f32) -> f32 + Sync) -> f64 {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let started = Instant::now();
    std::thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(|| {
                let (mut values, one) = (black_box([1.0; LANES]), black_box(1.0));
                for _ in 0..ROUNDS {
                    values.iter_mut().for_each(|value| *value = step(*value, one));
                }
                black_box(values);
            });
        }
    });
    (threads * LANES * ROUNDS) as f64 / started.elapsed().as_secs_f64()
}

fn main() {
    println!("{} {}", rate(|value, one| value * one), rate(|value, one| one / value));
}
