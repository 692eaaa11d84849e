// The rule's likelihood for single choices between two options. The twin of `cpu/choices.rs`.
// A record is a run of terms with one count: (count, terms, whether they chose y), then each
// term's counts at the chosen option and at the other. The run takes one logarithm.
// With SHORT_RUNS no run is longer than STRETCH, so `powers` needs no registers.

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
    var noises: array<vec3<f32>, NOISE_RUN>;
    for (var noise = 0u; noise < NOISE_RUN; noise++) { // unroll
        noises[noise] = noise_of(place, noise);
    }

    var sums: array<f32, THREAD_CELLS>;
    var products: array<f32, THREAD_CELLS>;
    var powers: array<f32, THREAD_CELLS>;
    var at = 1u;
    var record = 0u;
    for (; record < u32(chunk[0].x); record++) {
        let run = chunk[at];
        at++;
        let end = at + u32(run.y);
        var shifts = 0.0;
        for (var cell = 0u; cell < THREAD_CELLS; cell++) { // unroll
            products[cell] = 1.0;
            powers[cell] = 0.0;
        }
        loop {
            // STRETCH is small enough that so many terms cannot overflow or underflow a product.
            for (let stop = min(at + STRETCH, end); at < stop; at++) {
                let both = exponents(row, chunk[at], vec2(0.0));
                let here = scaled(both.x, top_of(both));
                let there = scaled(both.y, top_of(both));
                shifts += there.shift;
                for (var a_step = 0u; a_step < A_RUN; a_step++) { // unroll
                    let factor = factors(here, there, select(a_xy[a_step], a_xy[a_step].yx, run.z != 0.0)).x;
                    let p = factor * there.weight;
                    for (var noise = 0u; noise < NOISE_RUN; noise++) { // unroll
                        // Without noise P may underflow, so its power of two is kept apart in `shifts`.
                        let noiseless = (noise < ZERO_NOISES) & (noises[noise].y == 0.0);
                        products[a_step * NOISE_RUN + noise] *= select(p + noises[noise].y, factor, noiseless);
                    }
                }
            }
            if SHORT_RUNS | (at == end) {
                break;
            }
            for (var cell = 0u; cell < THREAD_CELLS; cell++) { // unroll
                powers[cell] += exponent_of(products[cell]);
                products[cell] = mantissa_of(products[cell]);
            }
        }
        for (var cell = 0u; cell < THREAD_CELLS; cell++) { // unroll
            let noise = noises[cell % NOISE_RUN];
            let whole = sealed(powers[cell] + exponent_of(products[cell]) + select(run.y * noise.z, shifts, noise.y == 0.0));
            sums[cell] -= run.x * (whole + log2(mantissa_of(products[cell])));
        }
    }
    for (var cell = 0u; cell < THREAD_CELLS; cell++) { // unroll
        // Read again, by an index that the compiler cannot see through, rather than held in registers all along.
        let supported = is_supported(row, a_xy[cell / NOISE_RUN], noise_of(place, cell % NOISE_RUN + tile.zero));
        add_part(place, cell / NOISE_RUN, cell % NOISE_RUN, sums[cell] * LN_2, supported);
    }
    prove_finished(record == u32(chunk[0].x));
}
