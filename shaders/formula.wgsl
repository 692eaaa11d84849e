// The operations of a formula. Every number carries a bound on its distance from the f64 value, so a cell where f32
// cancels, or cannot decide a comparison, is known and goes to the host. `source.rs` writes `formula` as calls to them.

// (value, bound, exponent): both are multiples of 2^exponent. A negative bound means that nothing is known.
// The larger of the two is 0 or within 2^-30..2^31, and the exponent is 0 wherever that allows.
alias Number = vec3<f32>;

const UNKNOWN = Number(1.0, -1.0, 0.0);
const ONE = Number(1.0, 0.0, 0.0);
// Beyond 2 to this power f64 itself is about to overflow, or to underflow.
const FARTHEST = 1000.0;
const NEGLIGIBLE = Number(0.0, 1.0, 2.0 - FARTHEST);
const ULP = 1.2e-7;

fn checked(value: f32, error: f32, exponent: f32, known: bool) -> Number {
    let size = max(abs(value), error);
    let whole = select(exponent_of(size) + exponent, 0.0, size == 0.0);
    let kept = select(whole, 0.0, abs(whole) <= 30.0);
    let factor = power_of_two(min(exponent - kept, 127.0));
    let number = select(Number(sealed(value * factor), error * factor, kept), NEGLIGIBLE, whole < -FARTHEST);
    return select(UNKNOWN, number, known & (whole <= FARTHEST));
}

// The value and the bound without an exponent. One beyond 2^60 stays about there.
fn plain(a: Number) -> vec2<f32> {
    return a.xy * power_of_two(min(a.z, 60.0)) + vec2(0.0, select(0.0, 1e-30, a.z < 0.0));
}

fn both_known(a: Number, b: Number) -> bool {
    return min(a.y, b.y) >= 0.0;
}

fn is_exactly(a: Number, value: f32) -> bool {
    return all(a == Number(value, 0.0, 0.0));
}

fn is_whole(a: Number) -> bool {
    return is_exactly(a, trunc(a.x));
}

// The rounding of a sum or a product: none for small whole numbers, so that counts compare exactly.
fn rounding(a: Number, b: Number, value: f32) -> f32 {
    return select(0.5 * ULP * abs(value), 0.0, is_whole(a) & is_whole(b) & (abs(value) < 16777216.0));
}

fn op_negate(a: Number) -> Number {
    return Number(-a.x, a.yz);
}

fn op_abs(a: Number) -> Number {
    return Number(abs(a.x), a.yz);
}

fn op_add(a: Number, b: Number) -> Number {
    let zero = vec2(is_exactly(a, 0.0), is_exactly(b, 0.0));
    let top = max(select(a.z, b.z, zero.x), select(b.z, a.z, zero.y));
    let left = a.xy * power_of_two(min(a.z - top, 0.0));
    let right = b.xy * power_of_two(min(b.z - top, 0.0));
    let sum = left.x + right.x;
    return checked(sum, left.y + right.y + select(rounding(a, b, sum), 0.0, any(zero)), top, both_known(a, b));
}

fn op_subtract(a: Number, b: Number) -> Number {
    return op_add(a, op_negate(b));
}

fn op_multiply(a: Number, b: Number) -> Number {
    let product = a.x * b.x;
    let error = abs(a.x) * b.y + abs(b.x) * a.y + a.y * b.y + rounding(a, b, product);
    return checked(product, error, a.z + b.z, both_known(a, b));
}

fn op_divide(a: Number, b: Number) -> Number {
    let clear = both_known(a, b) & (abs(b.x) > 2.0 * b.y);
    let divisor = select(ONE, b, clear);
    let quotient = a.x / divisor.x;
    let error = (a.y + abs(quotient) * divisor.y) / (abs(divisor.x) - divisor.y) + 2.5 * ULP * abs(quotient);
    return checked(quotient, error, a.z - divisor.z, clear);
}

fn op_exp(a: Number) -> Number {
    let x = plain(a);
    let within = clamp(x.x, -700.0, 700.0);
    let bits = sealed(within * 1.442695);
    let value = exp2(bits - round(bits));
    let error = min(x.y, 0.5);
    let relative = error + error * error + (4.0 + abs(within)) * ULP;
    let result = checked(value, value * relative, round(bits), (a.y >= 0.0) & (x.y < 0.5));
    return select(result, NEGLIGIBLE, (a.y >= 0.0) & (x.x + x.y < -693.0));
}

fn op_log(a: Number) -> Number {
    let clear = (a.y >= 0.0) & (a.x > 2.0 * a.y);
    let safe = select(ONE, a, clear);
    let own = log(safe.x);
    let error = safe.y / (safe.x - safe.y) + (4.0 + 3.0 * abs(own) + 2.0 * abs(safe.z)) * ULP;
    return checked(own + safe.z * LN_2, error, 0.0, clear);
}

// ln |parameter| from the host, which is far more exact than a device's own.
fn given_log(entry: vec4<f32>) -> Number {
    return checked(entry.w, 0.5 * ULP * abs(entry.w), 0.0, (entry.y >= 0.0) & (entry.x != 0.0));
}

fn op_sqrt(a: Number) -> Number {
    let half = floor(a.z / 2.0);
    let x = a.xy * (1.0 + a.z - 2.0 * half);
    let value = sqrt(max(x.x, 1e-30));
    let root = checked(value, x.y / value + 4.0 * ULP * value, half, (a.y >= 0.0) & (a.x > a.y));
    return select(root, a, is_exactly(a, 0.0));
}

fn op_log1p(a: Number) -> Number {
    return select(op_log(op_add(ONE, a)), a, is_exactly(a, 0.0));
}

// Only exp(−|a|) is taken, which cannot overflow.
fn op_plogis(a: Number) -> Number {
    let small = op_exp(op_negate(op_abs(a)));
    return op_divide(select(small, ONE, a.x >= 0.0), op_add(ONE, small));
}

fn op_tanh(a: Number) -> Number {
    let twice = op_multiply(Number(2.0, 0.0, 0.0), op_plogis(op_add(a, a)));
    return select(op_subtract(twice, ONE), a, is_exactly(a, 0.0));
}

// The tail beyond x is t·exp(P(2t − 1) − x²/2), with t = 3/(3 + x). P is a least-squares fit, good to 2·10⁻⁷ up to
// x = 22. The tail's logarithm has a slope below x + 1, which bounds the effect of the error in x.
fn op_pnorm(a: Number) -> Number {
    let given = plain(a);
    let x = min(abs(given.x), 22.0);
    let t = 3.0 / (3.0 + x);
    let u = 2.0 * t - 1.0;
    let high = (((0.00035211415 * u - 0.0005575572) * u - 0.0016754245) * u + 0.003260551) * u + 0.0068710423;
    let fitted = ((((high * u - 0.014957322) * u - 0.041925136) * u + 0.071471766) * u + 0.6985918) * u - 1.414579;
    let error = min(given.y, 1.0);
    let exponent = checked(fitted - 0.5 * x * x, error * (x + 2.0) + (12.0 + 2.0 * x * x) * ULP, 0.0, a.y >= 0.0);
    var tail = op_multiply(Number(t, 4.0 * ULP * t, 0.0), op_exp(exponent));
    // The tail beyond 21.9 is below 2^-350.
    tail = select(tail, Number(0.0, 1.0, -350.0), (a.y >= 0.0) & (abs(given.x) - given.y > 21.9));
    return select(tail, op_subtract(ONE, tail), a.x > 0.0);
}

// `log` is ln |a|.
fn op_power(a: Number, b: Number, log: Number) -> Number {
    let size = op_exp(op_multiply(b, log));
    var power = select(size, op_negate(size), (a.x < 0.0) & (fract(b.x / 2.0) != 0.0));
    power = select(UNKNOWN, power, (a.x > 0.0) | is_whole(b));
    power = select(power, a, is_exactly(b, 1.0) | (is_exactly(a, 0.0) & (b.x > b.y)));
    power = select(power, ONE, is_exactly(b, 0.0) | is_exactly(a, 1.0));
    return select(UNKNOWN, power, both_known(a, b));
}

// Whether f64 gives a difference the same sign.
fn is_decided(difference: Number) -> bool {
    return (difference.y == 0.0) | ((difference.y > 0.0) & (abs(difference.x) > 1.01 * difference.y));
}

fn op_min(a: Number, b: Number) -> Number {
    let difference = op_subtract(a, b);
    let least = select(b, a, difference.x < 0.0);
    // If it is not decided, the least lies within the difference's bound of either.
    let doubt = Number(0.0, difference.yz);
    return select(op_add(least, doubt), least, is_decided(difference));
}

fn op_max(a: Number, b: Number) -> Number {
    return op_negate(op_min(op_negate(a), op_negate(b)));
}

fn truth(holds: bool, difference: Number) -> Number {
    return select(UNKNOWN, Number(f32(holds), 0.0, 0.0), is_decided(difference));
}

fn op_less(a: Number, b: Number) -> Number {
    let difference = op_subtract(a, b);
    return truth(difference.x < 0.0, difference);
}

fn op_less_or_equal(a: Number, b: Number) -> Number {
    let difference = op_subtract(a, b);
    return truth(difference.x <= 0.0, difference);
}

fn op_equal(a: Number, b: Number) -> Number {
    let difference = op_subtract(a, b);
    return truth(difference.x == 0.0, difference);
}

fn op_not_equal(a: Number, b: Number) -> Number {
    let difference = op_subtract(a, b);
    return truth(difference.x != 0.0, difference);
}

fn op_if(condition: Number, a: Number, b: Number) -> Number {
    return select(UNKNOWN, select(b, a, condition.x != 0.0), is_decided(condition));
}

// The one with the lower bound, of two numbers that are the same in exact arithmetic.
fn surer(a: Number, b: Number) -> Number {
    let error = b.y * power_of_two(min(b.z - a.z, 60.0));
    return select(a, b, (a.y < 0.0) | ((b.y >= 0.0) & (error < a.y)));
}

fn probability(p: Number) -> Wide {
    let is_zero = is_exactly(p, 0.0);
    let value = max(p.x, 1e-20);
    return wide(value, select(p.z, -2.0 * FARTHEST, is_zero), select(p.y / value, 1.0, is_zero));
}

// The twin of `both_sides` in `formula/tape.rs`.
fn both_sides(p_x: Number, complement: Number) -> Choice {
    let y = surer(complement, op_subtract(ONE, p_x));
    let x = surer(p_x, op_subtract(ONE, y));
    return Choice(probability(x), probability(y), (p_x.y >= 0.0) & (y.y >= 0.0) & (x.x >= x.y) & (y.x >= y.y));
}

// One more than the parameters, as a formula may have none and an array may not be empty.
struct Chooser {
    parameters: array<vec4<f32>, PARAMETERS + 1u>,
}

fn chooser_of(place: Place) -> Chooser {
    var chooser: Chooser;
    for (var parameter = 0u; parameter < PARAMETERS; parameter++) { // unroll
        chooser.parameters[parameter] = line_value(place, parameter);
    }
    return chooser;
}

// What the formula needs of the data, an entry each.
struct Start {
    inputs: array<Number, START_ENTRIES>,
}

fn start_of(chooser: Chooser, at: u32) -> Start {
    var start: Start;
    for (var input = 0u; input < START_ENTRIES; input++) { // unroll
        start.inputs[input] = chunk[at + input].xyz;
    }
    return start;
}
