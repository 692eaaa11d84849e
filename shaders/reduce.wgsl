// Reduces a tile's values to the least of each block, to minima along axes, and to a weighted sum for each block.
// The twin of `cpu/sink.rs`. A workgroup takes a block; neighbouring threads read neighbouring cells.

// Lower values get higher keys, so that a cleared buffer means "none yet". A doubtful cell
// gets the highest, which makes the host fetch its block.
fn key_of(value: f32) -> u32 {
    return select(0xffffffffu, 0x7fffffffu - (bitcast<u32>(value) & 0x7fffffffu), value >= 0.0);
}

fn offer(entry: u32, key: u32) {
    if key > atomicLoad(&summary[entry]) {
        atomicMax(&summary[entry], key);
    }
}

@group(0) @binding(5) var<storage, read> parameter_values: array<vec4<f32>>;

// A sum of weight * e^-value, as a multiple of e^-least. The least is that of value - ln weight.
struct Sum {
    least: f32,
    multiple: f32,
}

const NO_TERM = 1e38;
var<workgroup> sums: array<Sum, WORKGROUP>;

fn added(a: Sum, b: Sum) -> Sum {
    let least = min(a.least, b.least);
    let scales = exp(max(vec2(least - a.least, least - b.least), vec2(-80.0)));
    return Sum(least, a.multiple * scales.x + b.multiple * scales.y);
}

// The host adds a doubtful cell's term.
fn term_of(offset: u32) -> Sum {
    let value = values[min(offset, tile.cells - 1u)];
    var ln_weight = 0.0;
    for (var summed = 0u; summed < SUMMED_AXES; summed++) { // unroll
        let axis = axes[FIRST_TABLE + 2u * tile.tables + summed];
        ln_weight += parameter_values[axis.start + step_of(axis, offset)].x;
    }
    let counts = (offset < tile.cells) & (value >= 0.0);
    return Sum(select(NO_TERM, value - ln_weight, counts), f32(counts));
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) block: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    let first = block.x * WORKGROUP * REDUCE_RUN + thread;
    var keys: array<u32, REDUCE_RUN>;
    var best = 0u;
    for (var step = 0u; step < REDUCE_RUN; step++) { // unroll
        let offset = first + step * WORKGROUP;
        keys[step] = select(0u, key_of(values[min(offset, tile.cells - 1u)]), offset < tile.cells);
        best = max(best, keys[step]);
    }
    offer(1u + block.x, best);

    if SUMMED_AXES > 0u {
        var sum = Sum(NO_TERM, 0.0);
        for (var step = 0u; step < REDUCE_RUN; step++) {
            sum = added(sum, term_of(first + step * WORKGROUP));
        }
        sums[thread] = sum;
        workgroupBarrier();
        if thread == 0u {
            for (var other = 1u; other < WORKGROUP; other++) {
                sum = added(sum, sums[other]);
            }
            atomicStore(&summary[tile.first_sum + 2u * block.x], bitcast<u32>(sum.least));
            atomicStore(&summary[tile.first_sum + 2u * block.x + 1u], bitcast<u32>(sum.multiple));
        }
    }

    var table = 0u;
    for (; MINIMA && table < tile.tables; table++) {
        let slow = axes[FIRST_TABLE + 2u * table];
        let fast = axes[FIRST_TABLE + 2u * table + 1u];
        var entry = slow.start;
        var pending = 0u;
        for (var step = 0u; step < REDUCE_RUN; step++) {
            let offset = first + step * WORKGROUP;
            let next = slow.start + step_of(slow, offset) * fast.length + step_of(fast, offset);
            if next != entry {
                offer(entry, pending);
                entry = next;
                pending = 0u;
            }
            pending = max(pending, select(keys[step], 0u, keys[step] == 0xffffffffu));
        }
        offer(entry, pending);
    }
    prove_finished(table == tile.tables);
}
