// The powers s^-(n_x - k*n_y) of Eq. 1, scaled by powers of two so that they never overflow.
// The twin of `cpu/rule.rs`.

struct Row {
    log2_s: f32,
    k_top: f32,
    k_rest: f32,
    // Whether s and k are within the limits of f32.
    supported: bool,
}

// u or v on a scale of its own: (one + a * power) * 2^shift.
struct Scaled {
    one: f32,
    power: f32,
    shift: f32,
    // 2^shift, or 0.
    weight: f32,
}

fn row_of(place: Place) -> Row {
    let log2_s = line_value(place, S).x;
    let k = line_value(place, K);
    let reach = max(abs(k.x), 1.0);
    var supported = max(abs(log2_s), 1e-9) * reach <= MAX_EVIDENCE / tile.largest_count;
    for (var kind = FIRST_TYPE; kind < PARAMETERS; kind++) {
        supported = supported & (abs(line_value(place, kind).x) * reach <= MAX_TYPED_EVIDENCE / max(tile.largest_typed_count, 1e-9));
    }
    return Row(log2_s, k.x, k.y, supported);
}

// a_x and a_y of one of the thread's cells.
fn a_xy_of(place: Place, a_step: u32) -> vec2<f32> {
    let last = parameter_values[axes[A_Y].start + min(place.a_step + a_step, tile.a_points - 1u)].x;
    return vec2(select(line_value(place, A_X).x, last, A_X == A_Y), last);
}

// The ratio of the largest of 1, a_x and a_y to the least.
fn a_spread(a_xy: vec2<f32>) -> f32 {
    return max(max(a_xy.x, a_xy.y), 1.0) / max(min(min(a_xy.x, a_xy.y), 1.0), 1e-18);
}

// p_rand (or DOUBTFUL), then the offset and log2 of the scale in P = scale * (P_rule + offset).
fn noise_of(place: Place, noise: u32) -> vec3<f32> {
    return parameter_values[axes[P_RAND].start + min(place.noise + noise, tile.noises - 1u)].xyz;
}

fn is_supported(row: Row, a_xy: vec2<f32>, noise: vec3<f32>) -> bool {
    return row.supported & (a_spread(a_xy) <= MAX_A_SPREAD) & (noise.x >= 0.0);
}

// log2 of s^-(here - k * there). Each count is its top 12 bits and the rest, so the tops multiply exactly.
fn exponent(row: Row, counts: vec4<f32>) -> f32 {
    let top = sealed(row.k_top * counts.z - counts.x);
    let rest = sealed(row.k_rest * (counts.z + counts.w) + (row.k_top * counts.w - counts.y));
    return (top + rest) * row.log2_s;
}

fn one_plus_k(row: Row) -> f32 {
    return sealed(row.k_top + 1.0) + row.k_rest;
}

// The exponents at x and at y. `typed` is the evidence of typed replicas there.
fn exponents(row: Row, counts: vec4<f32>, typed: vec2<f32>) -> vec2<f32> {
    var both = vec2(exponent(row, counts), exponent(row, counts.zwxy));
    var lead = (sealed(counts.z - counts.x) + sealed(counts.w - counts.y)) * row.log2_s;
    if FIRST_TYPE < PARAMETERS {
        both += (row.k_top + row.k_rest) * typed.yx - typed;
        lead += typed.y - typed.x;
    }
    // Two large exponents have lost their difference to rounding, so take it from the counts (Eq. S30).
    let difference = lead * one_plus_k(row);
    return select(both, max(vec2(difference, -difference), vec2(0.0)) + SATURATED, min(both.x, both.y) > SATURATED);
}

// The whole exponent that puts the larger of u and v near 1.
fn top_of(both: vec2<f32>) -> f32 {
    return max(round(max(both.x, both.y)), 0.0);
}

fn scaled(log2_power: f32, top: f32) -> Scaled {
    let own = max(round(log2_power), 0.0);
    return Scaled(power_of_two(-own), exp2(max(log2_power - own, -126.0)), own - top, power_of_two(own - top));
}

// P_x and P_y without noise, as factors: P_x is the first times 2^y.shift, and P_y the second times 2^x.shift.
fn factors(x: Scaled, y: Scaled, a_xy: vec2<f32>) -> vec2<f32> {
    let u = x.one + a_xy.x * x.power;
    let v = y.one + a_xy.y * y.power;
    return vec2(v, u) * (1.0 / (u * x.weight + v * y.weight));
}
