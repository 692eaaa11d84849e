//! Arithmetic on logarithms, for probabilities too small for f64.

/// ln(1 + eˣ).
pub(crate) fn softplus(x: f64) -> f64 {
    x.max(0.0) + (-x.abs()).exp().ln_1p()
}

/// ln(eᵃ + eᵇ).
pub(crate) fn add(a: f64, b: f64) -> f64 {
    let (larger, smaller) = if a > b { (a, b) } else { (b, a) };
    if smaller == f64::NEG_INFINITY { larger } else { larger + (smaller - larger).exp().ln_1p() }
}

/// Scales weights, which are given as their logarithms, to a sum of 1.
pub(crate) fn normalise(ln_weights: &mut [f64]) {
    let largest = ln_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let ln_sum = ln_weights.iter().map(|ln_weight| (ln_weight - largest).exp()).sum::<f64>().ln();
    for ln_weight in ln_weights {
        *ln_weight = *ln_weight - largest - ln_sum;
    }
}
