//! Each claim. The expected numbers come from NumPy and SciPy, with the equations typed in from the paper.

use serde_json::Value;

use super::{Run, assert_near};

/// The numbers of a claim that must hold.
#[track_caller]
fn holding(id: &str, basis: &str) -> &'static Value {
    let claim = Run::plain().claim(id);
    assert_eq!(claim["holds"], true, "{claim}");
    assert_eq!((&claim["basis"], &claim["simulated"]), (&basis.into(), &(basis != "model").into()));
    &claim["values"]
}

#[test]
fn zebrafish_count_up_to_three() {
    assert_near(&holding("alpha", "model")["alpha"], 3.330_574_4, 1e-7);
    assert_near(&holding("alpha_fitted", "simulated data")["alpha"], 3.0, 0.5);
}

#[test]
fn the_plateau_starts_at_tau() {
    for (species, tau) in [("zebrafish", 1.501_092), ("ants", 28.814_568), ("sticklebacks", 5.906_036)] {
        assert_near(&holding("plateau", "model")[species], tau, 1e-5);
    }
}

#[test]
fn webers_law_holds_for_large_totals_only() {
    assert_near(&holding("weber_large_n", "model")["exponent"], -0.997_843, 1e-6);
    assert_near(&holding("weber_small_n", "model")["exponent"], -0.117_260, 1e-6);
    assert_near(&holding("ants_large_n", "simulated data")["exponent"], -0.947_137, 1e-5);
    assert_near(&holding("ants_small_n", "simulated data")["largest_ratio"], 0.5, 0.5);
}

#[test]
fn s22_reduces_to_s24() {
    assert_near(&holding("s22_reduces_to_s24", "model")["largest_difference"], 0.0, 1e-14);
}

#[test]
fn only_the_difference_matters_below_tau() {
    for (place, gap) in [("well_below", 0.011_768), ("below", 0.083_281), ("anywhere", 0.491_184)] {
        assert_near(&holding("difference_rule", "model")[place], gap, 1e-6);
    }
}

#[test]
fn three_pairs_give_nearly_the_same_splits() {
    for (name, variation) in [("k_half", 0.038_392), ("k_zero", 0.023_154), ("chance", 0.132_167)] {
        assert_near(&holding("three_pairs", "model")[name], variation, 1e-6);
    }
    let k = holding("any_k", "simulated data");
    assert_eq!((&k["k_low"], &k["k_high"]), (&0.0.into(), &1.0.into()));
}

#[test]
fn mechanisms_come_near_eq_3() {
    assert_near(&holding("follow", "model")["distance"], 0.127_421, 1e-6);
    assert_near(&holding("follow_near", "model")["distance"], 0.023_990, 1e-6);
    for (place, distance) in [("distance", 0.040_056), ("at_two", 0.083_421), ("elsewhere", 0.016_305)] {
        assert_near(&holding("same_side", "model")[place], distance, 1e-6);
    }
}

#[test]
fn the_published_values_are_recovered() {
    let species: [(&str, &[(&str, f64)]); 3] = [
        ("zebrafish", &[("a", 11.2), ("s", 5.0), ("k", 0.0)]),
        ("ants", &[("a", 2.5), ("s", 1.07), ("k", 0.53), ("p_rand", 0.39)]),
        ("sticklebacks", &[("s", 2.5)]),
    ];
    let mut checked = 0;
    for (name, published) in species {
        let values = holding(&format!("{name}_recovered"), "simulated data");
        for (parameter, truth) in published {
            let [low, high] = ["low", "high"].map(|end| values[format!("{parameter}_{end}")].as_f64().unwrap());
            assert!((low..=high).contains(truth), "{name}: {parameter} lies from {low} to {high}");
        }
        checked += values.as_object().unwrap().len() / 3;
    }
    // The level of the intervals is set for this many.
    assert_eq!(checked, 8);
}

#[test]
fn the_search_by_pairs_reaches_the_best_cell_of_the_full_scan() {
    let values = holding("full_scan", "simulated data");
    assert_eq!(values["cells"], 41f64.powi(4));
    assert_near(&values["full_scan"], 55_325.108_372, 1e-5);
    assert_near(&values["pairs"], 55_325.108_372, 1e-5);
}

#[test]
fn a_claim_that_holds_only_by_luck_of_the_draw_is_not_reproduced() {
    let run = Run::plain();
    let claim = run.claim("pairs_agree");
    assert_eq!(claim["values"]["reached"], 20.0, "on the first draw");
    assert_eq!([&claim["holds"], &claim["runs"], &claim["share"]], [&Value::from(false), &20.into(), &0.2.into()]);
    assert!(run.stdout.contains("Not reproduced: On these ants") && run.stdout.contains("4 of 20"), "{}", run.stdout);
}

#[test]
fn every_claim_is_stored_shown_and_printed() {
    let run = Run::plain();
    assert_eq!(run.claims.len(), 19);
    for claim in &run.claims {
        let keys: Vec<&str> = claim.as_object().unwrap().keys().map(String::as_str).collect();
        assert_eq!(keys.join(" "), "claim paper computed holds criterion basis simulated id values format runs share");
        assert_eq!(claim["format"], 1);
        assert!(run.stdout.contains(claim["claim"].as_str().unwrap()));
        assert!(run.files["index.html"].contains(claim["computed"].as_str().unwrap().split('\'').next().unwrap()));
    }
    assert!(run.stdout.contains("18 of 19 claims hold. 9 rest on simulated data"), "{}", run.stdout);
}
