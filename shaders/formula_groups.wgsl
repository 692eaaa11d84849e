// A formula as a model for `groups.wgsl`. The inputs are the replicas at x and at y, then the other columns.

fn choose(chooser: Chooser, start: Start, arrived: vec2<f32>) -> Choice {
    var inputs = start.inputs;
    inputs[0] = op_add(inputs[0], Number(arrived.x, 0.0, 0.0));
    inputs[1] = op_add(inputs[1], Number(arrived.y, 0.0, 0.0));
    return formula(inputs, chooser.parameters)[0];
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= tile.threads {
        return;
    }
    let place = place_of(thread.x);
    let score = score_groups(chooser_of(place));
    add_part(place, 0u, 0u, score.part, score.trusted);
    prove_finished(score.records == u32(chunk[0].x));
}
