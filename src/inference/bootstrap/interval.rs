//! Reads percentile and BCa intervals from the resamples' values (Efron 1987).

use statrs::distribution::{ContinuousCDF, Normal};

/// If more than this share of the resamples equal the estimate, the bias cannot be told.
const MOST_TIES: f64 = 0.2;

pub(in crate::inference) fn percentile_levels(confidence: f64) -> [f64; 2] {
    [(1.0 - confidence) / 2.0, (1.0 + confidence) / 2.0]
}

/// The percentile `levels` corrected for bias and skew, or why they cannot be.
pub(super) fn bca_levels(
    values: &[f64],
    estimate: f64,
    acceleration: Option<f64>,
    levels: [f64; 2],
) -> Result<[f64; 2], &'static str> {
    if !estimate.is_finite() {
        return Err("it does not exist at the best fit");
    }
    if values.iter().any(|value| value.is_nan()) {
        return Err("it does not exist in every resample");
    }
    let count = values.len() as f64;
    let share = |holds: &dyn Fn(f64) -> bool| values.iter().filter(|&&value| holds(value)).count() as f64 / count;
    let (below, ties) = (share(&|value| value < estimate), share(&|value| value == estimate));
    if ties > MOST_TIES {
        return Err("many resamples give exactly the estimate");
    }
    if below == 0.0 || share(&|value| value > estimate) == 0.0 {
        return Err("all resamples lie on one side of the estimate");
    }
    let acceleration = acceleration.filter(|acceleration| acceleration.is_finite());
    let acceleration = acceleration.ok_or("the fit is too flat to tell how each trial moves it")?;
    let normal = Normal::standard();
    let bias = normal.inverse_cdf(below + ties / 2.0);
    let corrected = levels.map(|level| {
        let z = bias + normal.inverse_cdf(level);
        if acceleration * z < 1.0 { normal.cdf(bias + z / (1.0 - acceleration * z)) } else { 0.0 }
    });
    if corrected.iter().any(|level| level.min(1.0 - level) * (count + 1.0) < 1.0) {
        return Err("the correction reaches beyond the most extreme resample");
    }
    Ok(corrected)
}

/// The lower and the upper quantile, where they are finite. A value that does not exist could lie
/// anywhere, so it counts against both.
pub(in crate::inference) fn quantiles(values: &[f64], [low, high]: [f64; 2]) -> [Option<f64>; 2] {
    [(low, f64::NEG_INFINITY), (high, f64::INFINITY)].map(|(level, unknown)| {
        let mut sorted: Vec<f64> = values.iter().map(|&value| if value.is_nan() { unknown } else { value }).collect();
        sorted.sort_by(f64::total_cmp);
        // The i-th of n ordered values leaves i/(n + 1) below it on average.
        let rank = (level * (sorted.len() + 1) as f64 - 1.0).clamp(0.0, (sorted.len() - 1) as f64);
        let [before, after] = [rank.floor(), rank.ceil()].map(|rank| sorted[rank as usize]);
        Some(before + rank.fract() * (after - before)).filter(|quantile| quantile.is_finite())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_to(last: u32) -> Vec<f64> {
        (1..=last).map(f64::from).collect()
    }

    #[test]
    fn bca_levels_follow_efrons_formula() {
        // From SciPy: z0 = norm.ppf(0.6); norm.cdf(z0 + (z0 + z)/(1 - 0.05*(z0 + z))).
        let [low, high] = bca_levels(&one_to(1000), 600.5, Some(0.05), percentile_levels(0.95)).unwrap();
        assert!((low - 0.09356914).abs() < 1e-7 && (high - 0.99694738).abs() < 1e-7, "{low} {high}");
    }

    #[test]
    fn degenerate_bca_gives_its_reason() {
        let reason = |values: &[f64], estimate, acceleration| {
            bca_levels(values, estimate, acceleration, percentile_levels(0.95)).unwrap_err()
        };
        assert!(reason(&one_to(999), 0.5, Some(0.0)).contains("one side"));
        assert!(reason(&[1.0, 2.0, 2.0, 3.0], 2.0, Some(0.0)).contains("exactly"));
        assert!(reason(&one_to(999), 500.5, None).contains("flat"));
        assert!(reason(&one_to(999), 990.5, Some(0.0)).contains("beyond"));
        assert!(reason(&one_to(999), f64::INFINITY, Some(0.0)).contains("best fit"));
    }

    #[test]
    fn values_that_do_not_exist_widen_an_interval() {
        let mut values = one_to(99);
        assert_eq!(quantiles(&values, [0.25, 0.75]), [Some(25.0), Some(75.0)]);
        values[45..55].fill(f64::NAN);
        assert_eq!(quantiles(&values, [0.25, 0.75]), [Some(15.0), Some(85.0)]);
        values[70..].fill(f64::INFINITY);
        assert_eq!(quantiles(&values, [0.25, 0.75]), [Some(15.0), None]);
    }
}
