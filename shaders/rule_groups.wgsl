// The rule as a model for `groups.wgsl`. The replicas' two entries are the plain counts, each a
// whole top and the rest; then the types and the numbers of typed replicas at x and at y.

struct Chooser {
    place: Place,
    row: Row,
    a_xy: vec2<f32>,
    p_rand: f32,
}

struct Start {
    counts: vec4<f32>,
    typed: vec2<f32>,
}

fn start_of(chooser: Chooser, at: u32) -> Start {
    var typed = vec2(0.0);
    if FIRST_TYPE < PARAMETERS {
        let replicas = chunk[at + 1u];
        let kinds = FIRST_TYPE + vec2<u32>(replicas.xy);
        typed = replicas.zw * vec2(line_value(chooser.place, kinds.x).x, line_value(chooser.place, kinds.y).x);
    }
    return Start(chunk[at], typed);
}

// The counts once some animals have arrived, each split again into its top 12 bits and the rest.
fn counts_after(start: Start, arrived: vec2<f32>) -> vec4<f32> {
    let whole = start.counts.xz + arrived;
    let top = bitcast<vec2<f32>>(bitcast<vec2<u32>>(whole) & vec2(0xfffff000u));
    let lost = vec2(sealed(start.counts.x - top.x), sealed(start.counts.z - top.y)) + arrived;
    return vec4(top.x, sealed(lost.x) + start.counts.y, top.y, sealed(lost.y) + start.counts.w);
}

fn choose(chooser: Chooser, start: Start, arrived: vec2<f32>) -> Choice {
    let both = exponents(chooser.row, counts_after(start, arrived), start.typed);
    let x = scaled(both.x, top_of(both));
    let y = scaled(both.y, top_of(both));
    var p = factors(x, y, chooser.a_xy);
    var shifts = vec2(y.shift, x.shift);
    if chooser.p_rand > 0.0 {
        p = chooser.p_rand / 2.0 + (1.0 - chooser.p_rand) * p * vec2(y.weight, x.weight);
        shifts = vec2(0.0);
    }
    return Choice(wide(p.x, shifts.x, 0.0), wide(p.y, shifts.y, 0.0), true);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= tile.threads {
        return;
    }
    let place = place_of(thread.x);
    let noise = noise_of(place, 0u);
    var chooser = Chooser(place, row_of(place), vec2(1.0), max(noise.x, 0.0));
    let quick = score_small_groups(chooser);
    var parts = quick.parts;
    var finished = quick.finished;
    let lanes = vec4(0u, 1u, 2u, 3u);
    var pending = select(vec4(4u), lanes, (parts < vec4(0.0)) & (lanes < vec4(A_RUN)));
    // A loop over the failed lanes alone: a software adapter steps through even a branch that no thread takes.
    while any(pending < vec4(4u)) {
        let a_step = min(min(pending.x, pending.y), min(pending.z, pending.w));
        chooser.a_xy = a_xy_of(place, a_step);
        let score = score_groups(chooser);
        finished = finished & (score.records == u32(chunk[0].x));
        parts = select(parts, vec4(score.part), lanes == vec4(a_step));
        pending = select(pending, vec4(4u), lanes == vec4(a_step));
    }
    for (var a_step = 0u; a_step < A_RUN; a_step++) { // unroll
        add_part(place, a_step, 0u, parts[a_step], is_supported(chooser.row, a_xy_of(place, a_step), noise));
    }
    prove_finished(finished);
}
