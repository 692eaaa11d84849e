// Probabilities that cannot underflow. The twin of `Wide` in `cpu/groups.rs`.

// mantissa * 2^exponent, with a bound on its relative error where the model has one to give.
struct Wide {
    mantissa: f32,
    exponent: f32,
    error: f32,
}

struct Choice {
    x: Wide,
    y: Wide,
    trusted: bool,
}

fn wide(factor: f32, shift: f32, error: f32) -> Wide {
    return Wide(mantissa_of(factor), exponent_of(factor) + shift, error);
}

fn times(a: Wide, b: Wide) -> Wide {
    return Wide(a.mantissa * b.mantissa, a.exponent + b.exponent, min(a.error + b.error + a.error * b.error, 1e15));
}

fn plus(a: Wide, b: Wide) -> Wide {
    let top = max(a.exponent, b.exponent);
    let parts = vec2(a.mantissa * power_of_two(a.exponent - top), b.mantissa * power_of_two(b.exponent - top));
    let sum = parts.x + parts.y;
    return wide(sum, top, dot(parts, vec2(a.error, b.error)) / sum);
}

const UNTRUSTED = 1e30;
// The share of a likelihood, or the part of an RMSE, that a model's errors may take: half the tolerance.
const ALLOWED = 5e-5;

// What a relative `error` in the probability of `seen` trials may cost, less what the tolerance allows for each.
fn excess_in_likelihood(error: f32, seen: f32) -> f32 {
    return select(UNTRUSTED, seen * (error - 3e-7), (seen == 0.0) | (error < 0.01));
}

// An outcome's part of the objective; then what the model's errors may cost in it, less what the tolerance allows.
// A cell is trusted if those costs sum to at most 0. `seen` is a count, or for RMSE a share with this `weight`.
fn term(mass: Wide, seen: f32, weight: f32) -> vec2<f32> {
    if LIKELIHOOD {
        let surprise = -LN_2 * (mass.exponent + log2(mass.mantissa));
        return vec2(seen * surprise, excess_in_likelihood(mass.error, seen) - ALLOWED * seen * surprise);
    }
    let p = mass.mantissa * power_of_two(mass.exponent);
    return vec2(weight * (p - seen) * (p - seen), select(UNTRUSTED, 0.0, p * mass.error < ALLOWED));
}
