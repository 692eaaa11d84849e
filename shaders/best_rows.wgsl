// Keeps only each column's least entry of the product in `matrix.wgsl`.
// A thread takes four rows of weights and a slab of the table, four rows at a time.

struct Best {
    products: vec4<f32>,
    rows: vec4<u32>,
    @size(16) steps: u32,
}

@group(0) @binding(3) var<storage, read_write> results: array<Best>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= shape.weight_quads {
        return;
    }
    var best = Best(vec4(3e38), vec4(0u), 0u);
    let first = thread.y * shape.quads_per_slab;
    for (var quad = first; quad < min(first + shape.quads_per_slab, shape.table_quads); quad++) {
        let found = products(quad, thread.x);
        best.steps += found.steps;
        for (var row = 0u; row < 4u; row++) { // unroll
            best.rows = select(best.rows, vec4(4u * quad + row), found.sums[row] < best.products);
            best.products = min(best.products, found.sums[row]);
        }
    }
    results[thread.y * shape.weight_quads + thread.x] = best;
}
