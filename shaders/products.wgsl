// Floats taken apart into mantissa and exponent, so that long products cannot underflow.
// The twin of `cpu/products.rs` and `cpu/math.rs`.

// 2^n for whole n <= 127; 0 below the normal numbers.
fn power_of_two(n: f32) -> f32 {
    return bitcast<f32>(u32(i32(max(n, -127.0)) + 127) << 23u);
}

// The mantissa of a positive normal float, in 1..2.
fn mantissa_of(value: f32) -> f32 {
    return bitcast<f32>((bitcast<u32>(value) & 0x007fffffu) | 0x3f800000u);
}

fn exponent_of(value: f32) -> f32 {
    return f32(i32(bitcast<u32>(value) >> 23u) - 127);
}

// log2(value * 2^exponent), in which the whole parts cancel exactly.
fn log2_scaled(value: f32, exponent: f32) -> f32 {
    return sealed(exponent_of(value) + exponent) + log2(mantissa_of(value));
}
