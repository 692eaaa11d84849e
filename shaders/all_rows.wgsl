// Keeps the whole of the product in `matrix.wgsl`. A thread takes four rows of weights and four of the table.

@group(0) @binding(3) var<storage, read_write> results: array<Products>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x < shape.weight_quads {
        results[thread.y * shape.weight_quads + thread.x] = products(thread.y, thread.x);
    }
}
