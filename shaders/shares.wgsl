// The rule's squared error for two options. The twin of `squares` in `cpu/choices.rs`.
// It is A + 2 * p_rand * B + p_rand^2 * C, so three sums serve a whole run of p_rand.
// A record is a node's counts, then its observed share and the root of its weight.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= tile.threads {
        return;
    }
    let place = place_of(thread.x);
    let row = row_of(place);
    var a_xy: array<vec2<f32>, A_RUN>;
    for (var a_step = 0u; a_step < A_RUN; a_step++) { // unroll
        a_xy[a_step] = a_xy_of(place, a_step);
    }

    var sums: array<vec3<f32>, A_RUN>;
    var record = 0u;
    for (; record < u32(chunk[0].x); record++) {
        let both = exponents(row, chunk[1u + 2u * record], vec2(0.0));
        let observed = chunk[2u + 2u * record].xy;
        let top = top_of(both);
        let one = power_of_two(-top);
        let powers = exp2(max(both - top, vec2(-126.0)));
        for (var a_step = 0u; a_step < A_RUN; a_step++) { // unroll
            let uv = one + a_xy[a_step] * powers;
            let p_x = uv.y / (uv.x + uv.y);
            let miss = (p_x - observed.x) * observed.y;
            let pull = select(0.0, (0.5 - p_x) * observed.y, NOISY);
            sums[a_step] += vec3(miss * miss, miss * pull, pull * pull);
        }
    }
    for (var noise = 0u; noise < NOISE_RUN; noise++) {
        let p_rand = max(noise_of(place, noise).x, 0.0);
        for (var a_step = 0u; a_step < A_RUN; a_step++) { // unroll
            let positive = sums[a_step].x + p_rand * p_rand * sums[a_step].z;
            let sum = positive + 2.0 * p_rand * sums[a_step].y;
            // Near a perfect fit the terms cancel, and the root magnifies what rounding leaves.
            let trusted = sum + chunk[0].w >= 4e-3 * positive;
            add_part(place, a_step, noise, sum, trusted & is_supported(row, a_xy[a_step], vec3(0.0)));
        }
    }
    prove_finished(record == u32(chunk[0].x));
}
