// The rule for more than two options, a cell to a thread. The twin of `cpu/options.rs`.
// A record has two entries for each option: its count and the others'; then its distances
// from the largest and the smallest count, its observed count or share, and its weight.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= tile.threads {
        return;
    }
    let place = place_of(thread.x);
    let row = row_of(place);
    let a_xy = a_xy_of(place, 0u);
    let noise = noise_of(place, 0u);
    let slope = one_plus_k(row) * row.log2_s;

    var sum = 0.0;
    var record = 0u;
    for (; record < u32(chunk[0].x); record++) {
        let at = 1u + 2u * OPTIONS * record;
        var logs: array<f32, OPTIONS>;
        var least = 1e30;
        for (var option = 0u; option < OPTIONS; option++) { // unroll
            logs[option] = exponent(row, chunk[at + 2u * option]);
            least = min(least, logs[option]);
        }
        // P(good) of Eq. 1, as a factor and a power of two.
        var good: array<vec2<f32>, OPTIONS>;
        var all_good = 0.0;
        for (var option = 0u; option < OPTIONS; option++) { // unroll
            let behind = slope * chunk[at + 2u * option + 1u].xy;
            let log2_power = select(logs[option], max(behind.x, behind.y) + SATURATED, least > SATURATED);
            let power = scaled(log2_power, top_of(vec2(min(least, SATURATED))));
            good[option] = vec2(1.0 / (power.one + a_xy.x * power.power), -power.shift);
            all_good += good[option].x * power_of_two(good[option].y);
        }
        for (var option = 0u; option < OPTIONS; option++) { // unroll
            let observed = chunk[at + 2u * option + 1u].zw;
            let factor = good[option].x / all_good;
            let p = noise.x / f32(OPTIONS) + (1.0 - noise.x) * factor * power_of_two(good[option].y);
            if LIKELIHOOD {
                let wide = select(vec2(p, 0.0), vec2(factor, good[option].y), noise.x == 0.0);
                sum -= observed.x * LN_2 * log2_scaled(wide.x, wide.y);
            } else {
                sum += observed.y * (p - observed.x) * (p - observed.x);
            }
        }
    }
    add_part(place, 0u, 0u, sum, is_supported(row, a_xy, noise));
    prove_finished(record == u32(chunk[0].x));
}
