// A matrix product, four rows by four at a time, for `best_rows.wgsl` and `all_rows.wgsl`. The twin of `cpu/matrix.rs`.

struct Shape {
    columns: u32,
    weight_quads: u32,
    table_quads: u32,
    quads_per_slab: u32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
// Each entry holds one column of four rows (a quad). Ordered by quad, then by column.
@group(0) @binding(1) var<storage, read> table: array<vec4<f32>>;
// Ordered by column, then by quad, so that neighbouring threads read neighbouring entries.
@group(0) @binding(2) var<storage, read> weights: array<vec4<f32>>;

struct Products {
    // For each row of the table, its products with the four rows of weights.
    sums: array<vec4<f32>, 4>,
    // Loop iterations done, by which the host knows that the thread finished.
    @size(16) steps: u32,
}

fn products(table_quad: u32, weight_quad: u32) -> Products {
    var found = Products();
    for (var column = 0u; column < shape.columns; column++) {
        let entries = table[table_quad * shape.columns + column];
        let weight = weights[column * shape.weight_quads + weight_quad];
        for (var row = 0u; row < 4u; row++) { // unroll
            found.sums[row] += entries[row] * weight;
        }
        found.steps++;
    }
    return found;
}
