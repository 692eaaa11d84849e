// A matrix product that keeps only each column's least entry. The twin of `cpu/best_rows.rs`.
// A thread takes four rows of weights and a slab of the table, four rows at a time.

struct Shape {
    columns: u32,
    weight_quads: u32,
    table_quads: u32,
    quads_per_slab: u32,
}

struct Best {
    products: vec4<f32>,
    rows: vec4<u32>,
    // Loop iterations done, by which the host knows that the thread finished.
    @size(16) steps: u32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
// Each entry holds one column of four rows (a quad). Ordered by quad, then by column.
@group(0) @binding(1) var<storage, read> table: array<vec4<f32>>;
// Ordered by column, then by quad, so that neighbouring threads read neighbouring entries.
@group(0) @binding(2) var<storage, read> weights: array<vec4<f32>>;
@group(0) @binding(3) var<storage, read_write> results: array<Best>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= shape.weight_quads {
        return;
    }
    var best = Best(vec4(3e38), vec4(0u), 0u);
    let first = thread.y * shape.quads_per_slab;
    for (var quad = first; quad < min(first + shape.quads_per_slab, shape.table_quads); quad++) {
        var sums = array<vec4<f32>, 4>();
        for (var column = 0u; column < shape.columns; column++) {
            let entries = table[quad * shape.columns + column];
            let weight = weights[column * shape.weight_quads + thread.x];
            for (var row = 0u; row < 4u; row++) { // unroll
                sums[row] += entries[row] * weight;
            }
            best.steps++;
        }
        for (var row = 0u; row < 4u; row++) { // unroll
            best.rows = select(best.rows, vec4(4u * quad + row), sums[row] < best.products);
            best.products = min(best.products, sums[row]);
        }
    }
    results[thread.y * shape.weight_quads + thread.x] = best;
}
