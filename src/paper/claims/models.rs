//! Claims that two models are alike.

use statrs::distribution::{Binomial, Discrete};

use super::super::Study;
use super::super::mechanisms::{self, GOOD_RMSE, distance};
use super::{Finding, largest, named};
use crate::Result;
use crate::design::Experiment;
use crate::text::significant;

/// How far the share of `trials` draws is expected to lie from their probability.
fn expected_miss(probability: f64, trials: u64) -> f64 {
    Binomial::new(probability, trials).map_or(f64::NAN, |law| {
        (0..=trials).map(|count| law.pmf(count) * (count as f64 / trials as f64 - probability).abs()).sum()
    })
}

pub(super) fn three_pairs(_: &Study) -> Result<Vec<Finding>> {
    let at = |k: f64| Experiment::published_at("sticklebacks", Some(k));
    let first = at(1.0)?;
    let (splits, conditions) = (first.probabilities(), first.trials().len() as f64);
    // The total variation is half the summed differences of a histogram's bins.
    let [half, zero] = [at(0.5)?, at(0.0)?].map(|other| {
        other.probabilities().iter().zip(&splits).map(|(a, b)| (a - b).abs()).sum::<f64>() / (2.0 * conditions)
    });
    let groups = first.trials()[0] as u64;
    let noise = splits.iter().map(|&split| expected_miss(split, groups)).sum::<f64>() / (2.0 * conditions);
    let [half_text, zero_text, noise_text] = [half, zero, noise].map(|variation| significant(variation, 2));
    Ok(vec![Finding {
        id: "three_pairs",
        claim: "Three pairs of k and a give nearly the same stickleback splits",
        paper: "(1, 1), (0.5, 5) and (0, 224) all fit, with s = 2.5 (Fig. 4)".into(),
        criterion: format!("they differ from k = 1 by less than a histogram of {groups} groups does by chance"),
        computed: format!(
            "the mean total variation is {half_text} for k = 0.5 and {zero_text} for k = 0; \
             chance gives {noise_text}"
        ),
        holds: largest([half, zero]) < noise,
        values: named([("k_half", half), ("k_zero", zero), ("chance", noise)]),
    }])
}

pub(super) fn mechanisms(study: &Study) -> Result<Vec<Finding>> {
    let rule = Experiment::published("zebrafish")?;
    let same_side = mechanisms::same_side()?;
    let [any, near, same] = [&mechanisms::follow(&study.backend)?, &mechanisms::follow_near()?, &same_side]
        .map(|model| distance(&rule, model, |_| true));
    let [at_two, elsewhere] = [true, false].map(|two| distance(&rule, &same_side, |n_y| (n_y == 2.0) == two));
    let [any_text, near_text, same_text, at_two_text, elsewhere_text] =
        [any, near, same, at_two, elsewhere].map(|distance| significant(distance, 2));
    let good = format!("an RMS distance below {GOOD_RMSE}, which is a good fit in Fig. S2");
    Ok(vec![
        Finding {
            id: "follow",
            claim: "Following any fish is the roughest likeness of Eq. 3",
            paper: "it has only some of the features (Fig. S3a)".into(),
            criterion: "even at its best value, it is further from Eq. 3 than both other mechanisms".into(),
            computed: format!("the RMS distance is {any_text}"),
            holds: any > largest([near, same]),
            values: named([("distance", any)]),
        },
        Finding {
            id: "follow_near",
            claim: "Following near fish comes close to Eq. 3",
            paper: "very close, at 0.71, 0.005 and 0.1 (Fig. S3b)".into(),
            criterion: good.clone(),
            computed: format!("the RMS distance is {near_text}"),
            holds: near < GOOD_RMSE,
            values: named([("distance", near)]),
        },
        Finding {
            id: "same_side",
            claim: "Heeding the same side comes close to Eq. 3, but for two fish at y",
            paper: "close except for n_y = 2, at 0.28 and 0.34 (Fig. S4)".into(),
            criterion: good + ", except at n_y = 2",
            computed: format!(
                "the RMS distance is {at_two_text} at n_y = 2, {elsewhere_text} elsewhere, {same_text} in all"
            ),
            holds: elsewhere < GOOD_RMSE && at_two >= GOOD_RMSE,
            values: named([("distance", same), ("at_two", at_two), ("elsewhere", elsewhere)]),
        },
    ])
}
