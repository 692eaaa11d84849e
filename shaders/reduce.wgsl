// Reduces a tile's values to the least of each block, and to minima along axes.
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
