// The rule for small groups in plain floats, up to four values of a to a thread, with the whole
// recursion in registers. The twin of `fill` in `cpu/groups.rs`. From one node to the next the
// powers of Eq. 1 change by a constant factor, so a record needs only two exponentials.
// Every record has a row for each group size whose bit is set in OBSERVED_SIZES. SMALL_GROUP is the
// largest such size, or 0 if the groups are too large for this file.

struct Quick {
    // Negative where something overflowed or underflowed, and `score_groups` must take over.
    parts: vec4<f32>,
    finished: bool,
}

fn score_small_groups(chooser: Chooser) -> Quick {
    if SMALL_GROUP == 0u {
        return Quick(vec4(-1.0), true);
    }
    var a_y: vec4<f32>;
    for (var a_step = 0u; a_step < 4u; a_step++) { // unroll
        a_y[a_step] = a_xy_of(chooser.place, a_step).y;
    }
    let a_x = select(vec4(a_xy_of(chooser.place, 0u).x), a_y, A_X == A_Y);
    let row = chooser.row;
    let k = row.k_top + row.k_rest;
    let reach = f32(SMALL_GROUP) * abs(row.log2_s) * max(abs(k), 1.0);
    // The factors for one more animal at y, and for one that moves from y to x.
    let one_more = exp2(clamp(vec2(k, -1.0) * row.log2_s, vec2(-120.0), vec2(120.0)));
    let one_across = exp2(clamp(vec2(-1.0, 1.0) * one_plus_k(row) * row.log2_s, vec2(-120.0), vec2(120.0)));

    var parts = vec4(0.0);
    var least = vec4(1.0);
    var farthest = 0.0;
    var at = 1u;
    var record = 0u;
    for (; record < u32(chunk[0].x); record++) {
        let start = start_of(chooser, at + 1u);
        at += 1u + START_ENTRIES;
        let both = exponents(row, counts_after(start, vec2(0.0)), start.typed);
        farthest = max(farthest, max(abs(both.x), abs(both.y)) + reach);
        let in_range = farthest < SATURATED;
        var first_powers = exp2(select(vec2(0.0), both, in_range));
        var split: array<vec4<f32>, SMALL_GROUP + 1u>;
        split[0] = vec4(1.0);
        for (var chosen = 0u; chosen < SMALL_GROUP; chosen++) { // unroll
            var powers = first_powers;
            var from_below = vec4(0.0);
            for (var at_x = 0u; at_x <= chosen; at_x++) { // unroll
                let u = 1.0 + a_x * powers.x;
                let v = 1.0 + a_y * powers.y;
                let part = select(1.0, 1.0 - chooser.p_rand, NOISY) / (u + v);
                let noise = select(0.0, chooser.p_rand / 2.0, NOISY);
                let to_x = split[at_x] * (v * part + noise);
                split[at_x] = split[at_x] * (u * part + noise) + from_below;
                from_below = to_x;
                powers *= one_across;
            }
            split[chosen + 1u] = from_below;
            first_powers *= one_more;
            if ((OBSERVED_SIZES >> (chosen + 1u)) & 1u) == 1u {
                const size = chosen + 1u;
                for (var bin = 0u; bin <= chosen + 1u; bin++) { // unroll
                    let seen = chunk[at + 1u + bin / 4u][bin % 4u];
                    if LIKELIHOOD {
                        let p = split[bin] + f32(seen == 0.0);
                        parts -= (seen * LN_2) * log2(p);
                        least = min(least, p);
                    } else {
                        parts += chunk[at].y * (split[bin] - seen) * (split[bin] - seen);
                    }
                }
                at += 2u + size / 4u;
            }
        }
    }
    // Overflow is predicted from the inputs, because WGSL does not say what value an overflow gives.
    let largest_exponent = farthest + log2(max(max(a_x, a_y), vec4(1.0)));
    let sound = select(vec4(-1.0), max(parts, vec4(0.0)), least > vec4(LEAST_TRUSTED));
    let no_overflow = select(vec4(-1.0), sound, largest_exponent < vec4(96.0));
    return Quick(select(vec4(-1.0), no_overflow, farthest < SATURATED), record == u32(chunk[0].x));
}
