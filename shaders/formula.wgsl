// A formula as a model for `groups.wgsl`; a single choice is a group of one. The twin of
// `cpu/formula.rs`. Every number carries a bound on its distance from the f64 value, so a cell
// where f32 overflows, cancels, or cannot decide a comparison is known, and goes to the host.
// `source.rs` writes `formula` as calls to the operations here.

// The value, and the bound; a negative bound means that nothing is known.
alias Number = vec2<f32>;

const UNKNOWN = Number(1.0, -1.0);
// Two numbers below this can be multiplied without overflow.
const LARGEST = 1e18;
// More than any result that was flushed to 0.
const TINY = 1e-36;
const ULP = 1.2e-7;

fn checked(value: f32, error: f32, known: bool) -> Number {
    return select(UNKNOWN, Number(sealed(value), error), known & (abs(value) <= LARGEST) & (error <= LARGEST));
}

fn both_known(a: Number, b: Number) -> bool {
    return min(a.y, b.y) >= 0.0;
}

fn is_exactly(a: Number, value: f32) -> bool {
    return (a.x == value) & (a.y == 0.0);
}

fn is_whole(a: Number) -> bool {
    return (a.y == 0.0) & (a.x == trunc(a.x));
}

// The rounding of a sum or a product: none for small whole numbers, so that counts compare exactly.
fn rounding(a: Number, b: Number, value: f32) -> f32 {
    return select(0.5 * ULP * abs(value) + TINY, 0.0, is_whole(a) & is_whole(b) & (abs(value) < 16777216.0));
}

fn op_negate(a: Number) -> Number {
    return Number(-a.x, a.y);
}

fn op_abs(a: Number) -> Number {
    return Number(abs(a.x), a.y);
}

fn op_add(a: Number, b: Number) -> Number {
    let sum = a.x + b.x;
    return checked(sum, a.y + b.y + select(rounding(a, b, sum), 0.0, is_exactly(a, 0.0) | is_exactly(b, 0.0)), both_known(a, b));
}

fn op_subtract(a: Number, b: Number) -> Number {
    return op_add(a, op_negate(b));
}

fn op_multiply(a: Number, b: Number) -> Number {
    let product = a.x * b.x;
    let error = abs(a.x) * b.y + abs(b.x) * a.y + a.y * b.y + rounding(a, b, product);
    return checked(product, select(error, 0.0, is_exactly(a, 0.0) | is_exactly(b, 0.0)), both_known(a, b));
}

fn op_divide(a: Number, b: Number) -> Number {
    let clear = both_known(a, b) & (abs(b.x) > max(2.0 * b.y, 1.0 / LARGEST));
    let divisor = select(Number(1.0, 0.0), b, clear);
    let quotient = a.x / divisor.x;
    let error = a.y / (abs(divisor.x) - divisor.y) + abs(quotient) * (divisor.y / (abs(divisor.x) - divisor.y) + 2.5 * ULP) + TINY;
    return checked(quotient, select(error, 0.0, is_exactly(a, 0.0)), clear);
}

fn op_exp(a: Number) -> Number {
    let value = exp(clamp(a.x, -81.0, 42.0));
    let error = min(a.y, 0.5);
    let relative = error + error * error + (3.0 + 2.0 * min(abs(a.x), 81.0)) * ULP;
    let result = checked(value, value * relative, (a.y >= 0.0) & (a.y < 0.5));
    return select(result, Number(0.0, 2e-35), (a.y >= 0.0) & (a.x + a.y < -80.0));
}

fn op_log(a: Number) -> Number {
    let clear = (a.y >= 0.0) & (a.x > max(2.0 * a.y, 1e-30));
    let safe = select(Number(1.0, 0.0), a, clear);
    let value = log(safe.x);
    return checked(value, safe.y / (safe.x - safe.y) + (4.0 + 3.0 * abs(value)) * ULP, clear);
}

fn op_sqrt(a: Number) -> Number {
    let value = sqrt(max(a.x, 1e-30));
    let root = checked(value, a.y / value + 4.0 * ULP * value, (a.y >= 0.0) & (a.x > max(a.y, 1e-30)));
    return select(root, a, is_exactly(a, 0.0));
}

fn op_log1p(a: Number) -> Number {
    return select(op_log(op_add(Number(1.0, 0.0), a)), a, is_exactly(a, 0.0));
}

// Only exp(−|a|) is taken, which cannot overflow.
fn op_plogis(a: Number) -> Number {
    let small = op_exp(op_negate(op_abs(a)));
    return op_divide(select(small, Number(1.0, 0.0), a.x >= 0.0), op_add(Number(1.0, 0.0), small));
}

fn op_tanh(a: Number) -> Number {
    let twice = op_multiply(Number(2.0, 0.0), op_plogis(op_add(a, a)));
    return select(op_subtract(twice, Number(1.0, 0.0)), a, is_exactly(a, 0.0));
}

// The tail beyond x is t·exp(P(2t − 1) − x²/2), with t = 3/(3 + x). P is a least-squares fit, good to 2·10⁻⁷ up to
// x = 22. The tail's logarithm has a slope below x + 1, which bounds the effect of the error in x.
fn op_pnorm(a: Number) -> Number {
    let x = min(abs(a.x), 22.0);
    let t = 3.0 / (3.0 + x);
    let u = 2.0 * t - 1.0;
    let high = (((0.00035211415 * u - 0.0005575572) * u - 0.0016754245) * u + 0.003260551) * u + 0.0068710423;
    let fitted = ((((high * u - 0.014957322) * u - 0.041925136) * u + 0.071471766) * u + 0.6985918) * u - 1.414579;
    let exponent = checked(fitted - 0.5 * x * x, a.y * (x + 1.0 + a.y) + (12.0 + 2.0 * x * x) * ULP, a.y >= 0.0);
    let tail = op_multiply(Number(t, 4.0 * ULP * t), op_exp(exponent));
    return select(tail, op_subtract(Number(1.0, 0.0), tail), a.x > 0.0);
}

fn op_power(a: Number, b: Number) -> Number {
    let size = op_exp(op_multiply(b, op_log(select(a, op_abs(a), is_whole(b)))));
    var power = select(size, op_negate(size), (a.x < 0.0) & (fract(b.x / 2.0) != 0.0));
    power = select(power, a, is_exactly(b, 1.0) | (is_exactly(a, 0.0) & (b.x > b.y)));
    power = select(power, op_multiply(a, a), is_exactly(b, 2.0));
    power = select(power, Number(1.0, 0.0), is_exactly(b, 0.0) | is_exactly(a, 1.0));
    return select(UNKNOWN, power, both_known(a, b));
}

// Whether f64 orders the two as f32 does.
fn is_decided(a: Number, b: Number) -> bool {
    return both_known(a, b) & ((a.y + b.y == 0.0) | (abs(a.x - b.x) > 1.01 * (a.y + b.y)));
}

fn op_min(a: Number, b: Number) -> Number {
    let least = select(b, a, a.x < b.x);
    return checked(least.x, select(max(a.y, b.y), least.y, is_decided(a, b)), both_known(a, b));
}

fn op_max(a: Number, b: Number) -> Number {
    return op_negate(op_min(op_negate(a), op_negate(b)));
}

fn op_less(a: Number, b: Number) -> Number {
    return checked(f32(a.x < b.x), 0.0, is_decided(a, b));
}

fn op_less_or_equal(a: Number, b: Number) -> Number {
    return checked(f32(a.x <= b.x), 0.0, is_decided(a, b));
}

fn op_equal(a: Number, b: Number) -> Number {
    return checked(f32(a.x == b.x), 0.0, is_decided(a, b));
}

fn op_not_equal(a: Number, b: Number) -> Number {
    return checked(f32(a.x != b.x), 0.0, is_decided(a, b));
}

fn op_if(condition: Number, a: Number, b: Number) -> Number {
    return select(UNKNOWN, select(b, a, condition.x != 0.0), is_decided(condition, Number(0.0)));
}

// One more than the parameters, as a formula may have none and an array may not be empty.
struct Chooser {
    parameters: array<Number, PARAMETERS + 1u>,
}

// n_x, n_y, the other columns and what the host worked out from them, an entry each.
struct Start {
    inputs: array<Number, START_ENTRIES>,
}

fn start_of(chooser: Chooser, at: u32) -> Start {
    var start: Start;
    for (var input = 0u; input < START_ENTRIES; input++) { // unroll
        start.inputs[input] = chunk[at + input].xy;
    }
    return start;
}

fn choose(chooser: Chooser, start: Start, arrived: vec2<f32>) -> Choice {
    var inputs = start.inputs;
    inputs[0] = op_add(inputs[0], Number(arrived.x, 0.0));
    inputs[1] = op_add(inputs[1], Number(arrived.y, 0.0));
    let p_x = formula(inputs, chooser.parameters);
    let both = vec2(p_x.x, 1.0 - p_x.x);
    let within_0_and_1 = (p_x.y >= 0.0) & (min(both.x, both.y) >= p_x.y);
    let p = clamp(both, vec2(1e-30), vec2(1.0));
    let error = min((clamp(p_x.y, 0.0, 1.0) + 1e-30) / p, vec2(1e15));
    return Choice(wide(p.x, 0.0, error.x), wide(p.y, 0.0, error.y), within_0_and_1);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= tile.threads {
        return;
    }
    let place = place_of(thread.x);
    var chooser: Chooser;
    for (var parameter = 0u; parameter < PARAMETERS; parameter++) { // unroll
        chooser.parameters[parameter] = line_value(place, parameter).xy;
    }
    let score = score_groups(chooser);
    add_part(place, 0u, 0u, score.part, score.trusted);
    prove_finished(score.records == u32(chunk[0].x));
}
