// A group's final split for any model, in numbers that cannot underflow. The twin of
// `wide_log_sum` in `cpu/groups.rs`. The model gives `Chooser`, and `choose` for one node.
//
// A record is (number of observed sizes), then START_ENTRIES entries that describe the replicas to the model.
// Each observed size follows as (size, weight) and its counts or shares, four to an entry.

struct Score {
    part: f32,
    trusted: bool,
    records: u32,
}

// The chance of each number at x. For large groups a GPU keeps this in memory, so a model without errors has one place
// for them, which stays 0.
var<private> masses: array<vec2<f32>, LARGEST_GROUP + 1u>;
var<private> mass_errors: array<f32, ERROR_PLACES>;

fn mass_at(at_x: u32) -> Wide {
    return Wide(masses[at_x].x, masses[at_x].y, select(0.0, mass_errors[min(at_x, ERROR_PLACES - 1u)], ERROR_PLACES > 1u));
}

fn set_mass(at_x: u32, mass: Wide) {
    masses[at_x] = vec2(mass.mantissa, mass.exponent);
    if ERROR_PLACES > 1u {
        mass_errors[at_x] = mass.error;
    }
}

fn score_groups(chooser: Chooser) -> Score {
    var score = Score(0.0, true, 0u);
    var excess = 0.0;
    var at = 1u;
    for (; score.records < u32(chunk[0].x); score.records++) {
        let start = start_of(chooser, at + 1u);
        let sizes = u32(chunk[at].x);
        at += 1u + START_ENTRIES;
        set_mass(0u, Wide(1.0, 0.0, 0.0));
        var chosen = 0u;
        for (var observed = 0u; observed < sizes; observed++) {
            let header = chunk[at].xy;
            let size = u32(header.x);
            for (; chosen < size; chosen++) {
                var from_below = Wide(1.0, -1e30, 0.0);
                for (var at_x = 0u; at_x <= chosen; at_x++) {
                    let choice = choose(chooser, start, vec2(f32(at_x), f32(chosen - at_x)));
                    let mass = mass_at(at_x);
                    score.trusted = score.trusted & choice.trusted;
                    set_mass(at_x, plus(times(mass, choice.y), from_below));
                    from_below = times(mass, choice.x);
                }
                set_mass(chosen + 1u, wide(from_below.mantissa, from_below.exponent, from_below.error));
            }
            var histogram = vec2(0.0);
            for (var bin = 0u; bin <= size; bin++) {
                histogram += term(mass_at(bin), chunk[at + 1u + bin / 4u][bin % 4u], header.y);
            }
            score.part += histogram.x;
            excess += histogram.y;
            at += 2u + size / 4u;
        }
    }
    score.trusted = score.trusted & (excess <= 0.0);
    return score;
}
