// A formula's objective for single choices. The twin of `cpu/formula.rs`.
// A record is the steps that the host worked out from the data; then the counts or shares of x and y, and a weight.
// With two RESULTS, they are the ends of the axis BLENDED, and a thread's run of cells are weighted means of them.

// An outcome's probabilities at the two ends, as multiples of 2^exponent.
struct Ends {
    parts: vec2<f32>,
    exponent: f32,
    // The relative error of any mean of them in which no weight is below `least_weight`.
    error: f32,
}

fn ends_of(low: Wide, high: Wide, least_weight: f32) -> Ends {
    let top = max(low.exponent, high.exponent);
    let parts = vec2(low.mantissa * power_of_two(low.exponent - top), high.mantissa * power_of_two(high.exponent - top));
    let errors = vec2(low.error, high.error) * min(parts / least_weight, vec2(1.0));
    return Ends(parts, top, errors.x + errors.y + 2.0 * ULP);
}

// The first part of `term`, for a mean.
fn term_between(ends: Ends, weights: vec2<f32>, seen: f32, weight: f32) -> f32 {
    return term(Wide(dot(ends.parts, weights), ends.exponent, 0.0), seen, weight).x;
}

// What a mean's error may cost, apart from the share of its value that the tolerance allows. Errors in P itself are
// largest at an end, so RMSE needs only theirs.
fn excess_between(ends: Ends, seen: f32) -> f32 {
    return select(0.0, excess_in_likelihood(ends.error, seen), LIKELIHOOD);
}

fn weights_of(place: Place, cell: u32) -> vec2<f32> {
    return parameter_values[axes[BLENDED].start + min(place.noise + cell, tile.noises - 1u)].xy;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= tile.threads {
        return;
    }
    let place = place_of(thread.x);
    let chooser = chooser_of(place);
    var weights: array<vec2<f32>, NOISE_RUN>;
    var least_weight = 1.0;
    for (var cell = 0u; cell < NOISE_RUN; cell++) { // unroll
        let own = weights_of(place, cell);
        // The ends have sums of their own.
        weights[cell] = select(own, vec2(0.5), own.x * own.y == 0.0);
        least_weight = min(least_weight, min(weights[cell].x, weights[cell].y));
    }

    var at_low = vec2(0.0);
    var at_high = vec2(0.0);
    var between: array<f32, NOISE_RUN>;
    var excess = 0.0;
    var defined = true;
    var record = 0u;
    for (; record < u32(chunk[0].x); record++) {
        let at = 1u + record * (START_ENTRIES + 1u);
        let results = formula(start_of(chooser, at).inputs, chooser.parameters);
        let seen = chunk[at + START_ENTRIES];
        let low = results[0];
        let high = results[RESULTS - 1u];
        defined = defined & low.trusted & high.trusted;
        at_low += term(low.x, seen.x, seen.z) + term(low.y, seen.y, seen.z);
        if RESULTS > 1u {
            at_high += term(high.x, seen.x, seen.z) + term(high.y, seen.y, seen.z);
            let x = ends_of(low.x, high.x, least_weight);
            let y = ends_of(low.y, high.y, least_weight);
            excess += excess_between(x, seen.x) + excess_between(y, seen.y);
            for (var cell = 0u; cell < NOISE_RUN; cell++) { // unroll
                between[cell] += term_between(x, weights[cell], seen.x, seen.z) + term_between(y, weights[cell], seen.y, seen.z);
            }
        }
    }
    for (var cell = 0u; cell < NOISE_RUN; cell++) { // unroll
        let own = weights_of(place, cell);
        let mean = vec2(between[cell], select(max(at_low.y, at_high.y), excess - ALLOWED * between[cell], LIKELIHOOD));
        let sum = select(select(mean, at_high, own.x == 0.0), at_low, (own.y == 0.0) | (RESULTS == 1u));
        add_part(place, 0u, cell, sum.x, defined & (sum.y <= 0.0));
    }
    prove_finished(record == u32(chunk[0].x));
}
