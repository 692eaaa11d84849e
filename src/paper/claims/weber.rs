//! Claims about Fig. 3D: Weber's law for large totals, and the departure from it for small ones.

use super::super::bands::{self, Band};
use super::super::{Set::Ants, Study};
use super::{Finding, largest, named};
use crate::Result;
use crate::design::Experiment;
use crate::plot::Scale;
use crate::text::significant;

/// A total is large from this many times τ, and small below τ.
const LARGE: f64 = 10.0;

fn follows_weber(id: &'static str, claim: &'static str, exponent: f64, totals: &str) -> Finding {
    Finding {
        id,
        claim,
        paper: "a slope of −1 on logarithmic axes (Fig. 3D)".into(),
        criterion: format!("within 0.1 of −1, for N {totals}"),
        computed: if exponent.is_nan() {
            "the data have no two bands there, or one whose slope is not positive".into()
        } else {
            format!("the slope is {}", significant(exponent, 3))
        },
        holds: (exponent + 1.0).abs() < 0.1,
        values: named([("exponent", exponent)]),
    }
}

pub(super) fn in_the_model(_: &Study) -> Result<Vec<Finding>> {
    let ants = Experiment::published("ants")?;
    let [small, large] = [0.1, LARGE].map(|start| {
        let totals = Scale::LOG.spread([start, 10.0 * start].map(|times| times * ants.value("tau")), 11);
        bands::exponent(totals.into_iter().filter_map(|total| Band::of_model(&ants.prediction(), total).slope()))
    });
    let departs = Finding {
        id: "weber_small_n",
        claim: "For small N, Eq. 4 departs from Weber's law",
        paper: "the curve leaves the line of slope −1 (Fig. 3D)".into(),
        criterion: "nearer to 0, the slope of a ΔN rule, than to −1, for N from τ/10 to τ".into(),
        computed: format!("the slope is {}", significant(small, 2)),
        holds: small.abs() < 0.5,
        values: named([("exponent", small)]),
    };
    Ok(vec![
        follows_weber("weber_large_n", "For large N, Eq. 4 follows Weber's law", large, "from 10τ to 100τ"),
        departs,
    ])
}

pub(super) fn in_the_data(study: &Study) -> Result<Vec<Finding>> {
    let (data, tau) = (study.sources.data(Ants), Experiment::published("ants")?.value("tau"));
    let slopes = bands::slopes(&bands::bands(data, &data.counts));
    let large = slopes.iter().copied().filter(|&[total, ..]| total >= LARGE * tau);
    // Under Weber's law N times the slope is constant.
    let constant = bands::mean(large.clone().map(|[total, slope, ..]| (total * slope, 1.0)));
    let small = slopes.iter().filter(|&&[total, ..]| total < tau);
    let nearest = largest(small.map(|&[total, _, _, high]| total * high / constant));
    let departs = Finding {
        id: "ants_small_n",
        claim: "For small N, the ants depart from Weber's law",
        paper: "the points fall below the line of slope −1 (Fig. 3D)".into(),
        criterion: "in every band below τ, the 95% interval lies under the law that fits the bands above 10τ".into(),
        computed: if nearest.is_nan() {
            "the data lack bands below τ or above 10τ".into()
        } else {
            format!("the intervals reach at most {} times the law's value", significant(nearest, 2))
        },
        holds: constant > 0.0 && nearest < 1.0,
        values: named([("largest_ratio", nearest)]),
    };
    let claim = "For large N, the ants follow Weber's law";
    Ok(vec![follows_weber("ants_large_n", claim, bands::exponent(large), "above 10τ"), departs])
}
