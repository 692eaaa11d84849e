// What every scan shader knows of its tile, and how it proves that it finished.
// Names in capitals that no file declares are constants that `source.rs` writes for each scan.
// Conditions join with & and |: each && is a branch, and SwiftShader takes minutes to compile hundreds.

// A counter that moves on by one every `stride` offsets. Cell indices pass 2^32, so a tile's
// offsets are counted from its start, where the host gives each counter's state.
struct Axis {
    until_next: u32,
    stride: u32,
    first: u32,
    length: u32,
    // Where this axis's entries start in `parameter_values`, or its table in `summary`.
    @size(16) start: u32,
}

// A *line* is all the cells that differ only in a_y (or a, if the sides share it) and in p_rand. A thread owns a run of
// values of each of the two.
struct Tile {
    threads: u32,
    cells: u32,
    // The cells of the first line that come before the tile, and those of a whole line; both modulo 2^32.
    skipped: u32,
    line_cells: u32,
    a_points: u32,
    noises: u32,
    tables: u32,
    // Always 0, but the compiler cannot know that, so it cannot optimise away what uses it.
    zero: u32,
    proof_loops: u32,
    constant: f32,
    divisor: f32,
    trusted_above: f32,
    largest_count: f32,
    largest_typed_count: f32,
    // Where the blocks' sums start in `summary`.
    @size(8) first_sum: u32,
    line: Axis,
    a_run: Axis,
    noise_run: Axis,
}

@group(0) @binding(0) var<uniform> tile: Tile;
// One for each parameter, counting lines; then, counting cells, two for each table of minima and one for each summed axis.
@group(0) @binding(1) var<uniform> axes: array<Axis, MAX_AXES>;
@group(0) @binding(2) var<storage, read_write> values: array<f32>;
// The threads that finished, then each block's least value, the tables of minima, and two words for each block's sum.
@group(0) @binding(3) var<storage, read_write> summary: array<atomic<u32>>;

fn advance(axis: Axis, offset: u32) -> u32 {
    return select(1u + (offset - axis.until_next) / axis.stride, 0u, offset < axis.until_next);
}

fn step_of(axis: Axis, offset: u32) -> u32 {
    return (axis.first + advance(axis, offset)) % axis.length;
}

// Lavapipe cuts all of a shader's loops short once they have used up a shared budget. A last
// loop that runs to its end shows that none before it was cut.
fn prove_finished(work_done: bool) {
    var loops = 0u;
    var witness = tile.zero;
    for (; loops < tile.proof_loops; loops++) {
        witness = witness * 3u + (witness >> 7u);
    }
    if work_done & (loops + witness == tile.proof_loops) {
        atomicAdd(&summary[0], 1u);
    }
}
