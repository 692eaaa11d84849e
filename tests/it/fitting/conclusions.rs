//! What a fit concludes from simulated data whose truth is known.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const PAIRS: [(u32, u32); 8] = [(1, 0), (2, 0), (2, 1), (4, 0), (4, 2), (6, 2), (8, 4), (9, 8)];

/// 30 choices in each condition, where `p_x` gives the chance of x from the difference in the counts.
fn drawn(seed: u64, p_x: impl Fn(f64) -> f64) -> String {
    let mut stream = ChaCha8Rng::seed_from_u64(seed);
    let mut row = |(n_x, n_y): (u32, u32)| {
        let x = (0..30).filter(|_| stream.random_bool(p_x(f64::from(n_x - n_y)))).count();
        format!("{n_x},{n_y},{x},{}\n", 30 - x)
    };
    format!("n_x,n_y,chose_x,chose_y\n{}", PAIRS.map(&mut row).concat())
}

#[test]
fn coin_flips_seldom_show_a_social_effect() {
    let mut shown = 0;
    for seed in 0..100 {
        let found = fit(&drawn(seed, |_| 0.5), &format!("--seed {seed}"));
        if found["social_effect"]["shown"] == true {
            shown += 1;
        } else {
            assert!(ends(&found, "s", "profile")[0] == 1.0 && found["verdict"].is_null(), "{found}");
        }
    }
    // At a rate of 5%, more than 10 has a chance of 1%.
    assert!(shown <= 10, "{shown}");
}

#[test]
fn without_an_effect_no_interval_excludes_it() {
    // These counts gain 2.047 in log-likelihood (SciPy), more than the 1.92 of χ², and under the null that is common.
    let data = "n_x,n_y,chose_x,chose_y\n1,0,21,9\n2,0,18,12\n2,1,17,13\n4,0,15,15\n4,2,14,16\n6,2,15,15\n8,4,16,14\n";
    let found = fit(data, "--bootstrap 200");
    assert!(found["social_effect"]["shown"] == false, "{found}");
    assert_near([number(&found["social_effect"]["statistic"])], [2.0 * 2.047], 1e-3);
    assert_eq!(["profile", "bootstrap"].map(|kind| ends(&found, "s", kind)[0]), [1.0; 2]);
    assert_eq!(kinds(&found), ["not_identifiable"]);
}

#[test]
fn a_real_effect_is_found_and_an_extreme_coin_looks_like_one() {
    assert_eq!(fit(&drawn(1, |lead| 1.0 / (1.0 + 1.4_f64.powf(-lead))), "")["social_effect"]["shown"], true);
    let effect = &fault("coin-flips.csv")["social_effect"];
    assert_near([number(&effect["statistic"])], [11.1], 0.06);
    // χ² on one degree of freedom would say 0.0009.
    assert!((0.002..0.05).contains(&number(&effect["p_value"])), "{effect}");
}

#[test]
fn the_test_of_s_alone_is_the_binomial_test() {
    // scipy.stats.binomtest(26, 40, alternative="greater") gives 0.0403; the tolerance is three standard errors.
    let found = fit("n_x,n_y,chose_x,chose_y\n1,0,26,14\n", "--model logistic");
    assert_near([number(&found["social_effect"]["p_value"])], [0.0403], 0.019);
    assert!(fit("n_x,n_y,chose_x,chose_y\n1,0,26,14\n", CONSTANT)["social_effect"].is_null());
}

#[test]
fn a_side_preference_is_named_and_its_mend_works() {
    let found = fault("side-preference.csv");
    assert_near([number(&found["goodness"]["deviance"])], [107.6], 0.05);
    let message = warning(&found, "side_preference").unwrap();
    assert!(message.contains("prefer x") && message.contains("add --preference"), "{message}");
    assert_eq!(kinds(&found)[0], "side_preference");
    assert!(["overdispersed", "poor_fit"].iter().all(|kind| !kinds(&found).contains(kind)));
    assert_eq!(found["verdict"]["conditions"][0], "no side is preferred");
    let mended = fault("side-preference.csv --preference");
    assert!(number(&mended["goodness"]["deviance"]) < 0.15 && warning(&mended, "side_preference").is_none());
}

#[test]
fn groups_without_replicas_confound_following_with_a_shared_preference() {
    let found = fault("shared-preference.csv --model eq3");
    assert_eq!(kinds(&found)[0], "confounded");
    assert!(warning(&found, "confounded").unwrap().contains("replicas"));
    assert_eq!(warning(&json(&format!("fit {STICKLEBACKS} {LOGISTIC}")), "confounded"), None);
}

#[test]
fn a_constant_total_is_named_and_no_degrees_of_freedom_give_no_p_value() {
    let found = fault("constant-total.csv");
    assert_eq!(kinds(&found), ["not_identifiable"]);
    assert!(warning(&found, "not_identifiable").unwrap().contains("vary the total"));
    assert_eq!(found["goodness"]["degrees_of_freedom"], 0);
    assert!(found["goodness"]["p_value"].is_null() && found["goodness"]["dispersion_p_value"].is_null());
}

#[test]
fn animals_that_differ_put_a_condition_on_the_verdict() {
    for flags in ["", "--bootstrap 399"] {
        let found = json(&format!("fit tests/reference/simulated-individuals.csv --cluster fish {flags}"));
        let message = warning(&found, "animals_differ").unwrap();
        assert!(message.contains("biases k, and resampling does not mend that"), "{message}");
        let summary = found["verdict"]["summary"].as_str().unwrap();
        assert!(summary.starts_with("Only if the animals are all alike") && summary.contains("k lies from 0.0"));
        assert!(!summary.contains(". "), "one sentence: {summary}");
    }
}

#[test]
fn a_bootstrap_interval_of_no_width_gives_way_to_the_profile() {
    for file in ["zero-width.csv", "zero-width-cluster.csv --cluster fish"] {
        let found = fault(&format!("{file} -p a=1 -p k=1 --bootstrap 1000"));
        assert_near(ends(&found, "p_rand", "profile"), [0.0, 0.094], 1e-3);
        assert_eq!(found["intervals"]["p_rand"]["bootstrap"]["flaw"], "no_width");
        let message = warning(&found, "unreliable_interval").unwrap();
        assert!(message.contains("its profile interval is 0 to 0.09"), "{message}");
    }
}
