// A thread's cells, the chunk of data that it scores them on, and where their sums go.

const LN_2 = 0.6931472;

// One dispatch takes one chunk. Its first entry is a header: the number of records, whether
// it is the first chunk, whether the last, and its part of `tile.constant`.
@group(0) @binding(4) var<uniform> chunk: array<vec4<f32>, CHUNK_ENTRIES>;
@group(0) @binding(5) var<storage, read> parameter_values: array<vec4<f32>>;

// A thread's line, counted from the tile's first, and the starts of its runs.
struct Place {
    line: u32,
    a_step: u32,
    noise: u32,
}

fn place_of(thread: u32) -> Place {
    return Place(
        advance(tile.line, thread),
        step_of(tile.a_run, thread) * A_RUN,
        step_of(tile.noise_run, thread) * NOISE_RUN,
    );
}

fn line_value(place: Place, parameter: u32) -> vec4<f32> {
    return parameter_values[axes[parameter].start + step_of(axes[parameter], place.line)];
}

// Keeps the compiler from regrouping a sum whose order matters.
fn sealed(value: f32) -> f32 {
    return bitcast<f32>(bitcast<u32>(value) | tile.zero);
}

// Adds this chunk's part to one of the thread's cells; the last chunk turns the sum into the objective.
fn add_part(place: Place, a_step: u32, noise: u32, part: f32, trusted: bool) {
    let offset = place.line * tile.line_cells + (place.a_step + a_step) * tile.noises + place.noise + noise - tile.skipped;
    let owned = (place.a_step + a_step < tile.a_points) & (place.noise + noise < tile.noises) & (offset < tile.cells);
    var earlier = 0.0;
    if CHUNKED {
        earlier = select(values[min(offset, tile.cells - 1u)], 0.0, chunk[0].y != 0.0);
    }
    let sum = earlier + max(part, 0.0);
    let last = chunk[0].z != 0.0;
    let value = select(sum, sqrt(max(sum + tile.constant, 0.0) / tile.divisor), last & !LIKELIHOOD);
    let sound = trusted & (earlier >= 0.0) & (sum < 1e37) & (value >= select(0.0, tile.trusted_above, last));
    if owned {
        values[offset] = select(DOUBTFUL, value, sound);
    }
}
