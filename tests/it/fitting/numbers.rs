//! Optima and interval ends that round-off, corners, kinks or wide ranges could spoil. The expected values come from
//! SciPy or exact arithmetic.

use super::*;

/// `follow-near` with its sums written so that they cancel.
const CANCELLING: &str = "most = 1 - p_none; c_x = p_close*n_x; f_x = p_far*n_y; c_y = p_close*n_y; f_y = p_far*n_x; \
    x = if(c_x + f_x > most, 1 + (f_x - c_x)/(f_x + c_x)*most, 1 - c_x + f_x); \
    y = if(c_y + f_y > most, 1 + (f_y - c_y)/(f_y + c_y)*most, 1 - c_y + f_y); y/(x + y)";
const HILL: &str = "profile-low-end.csv --formula 'g+(1-g-l)/(1+(e/n_x)^h)' -p h=0.1:20 -p e=0:10000";

fn best(fit: &Value) -> [f64; 1] {
    [number(&fit["best"]["value"])]
}

#[test]
fn an_optimum_is_never_round_off() {
    let found = fault("cancellation.csv --model follow-near");
    assert_near(best(&found), [32.318], 1e-3);
    assert_eq!(found["intervals"]["p_far"]["profile"]["low_end"], "bound");
    let own = fault(&format!("cancellation.csv --formula '{CANCELLING}' -p p_close=0:1 -p p_far=0:1 -p p_none=0:1"));
    assert_near(best(&own), [32.318], 0.01);
}

#[test]
fn an_interval_reaches_its_furthest_region() {
    // With p_far → 0 and p_none = 0 the objective is 160.89 at 0.0268, 162.08 at 0.033, and 161.50 from 0.045 to
    // 1/19, where it jumps to 171.07. The threshold is 162.81.
    assert_near([ends(&fault("second-region.csv --model follow-near"), "p_close", "profile")[1]], [1.0 / 19.0], 1e-4);
}

#[test]
fn an_optimum_beyond_the_last_inner_grid_point_is_found() {
    let found = fault("nearly-random.csv");
    assert_near(best(&found), [656.131], 1e-3);
    assert_near([number(&found["best"]["params"]["p_rand"])], [0.976], 1e-3);
}

#[test]
fn an_optimum_among_kinks_is_found() {
    let found = json("fit data/simulated-ants.csv --model follow-near");
    assert!(best(&found)[0] < 55_644.09, "{}", found["best"]);
}

#[test]
fn a_stalled_descent_does_not_cut_an_interval_short() {
    assert_near([ends(&fault(&format!("{HILL} -p g=0:0.5 -p l=0:0.5")), "e", "profile")[0]], [0.03403], 2e-5);
}

#[test]
fn a_true_bound_is_never_widened() {
    let marked = fault(&format!("{HILL} -p g=0:0.5:min -p l=0:0.5:min"));
    assert!(!marked["warnings"].to_string().contains("-p l="), "{}", marked["warnings"]);
    let data = "n_x,n_y,chose_x,chose_y\n1,0,90,10\n";
    assert!(warning(&fit(data, "--formula p -p p=0:0.5"), "at_edge").unwrap().contains("-p p=0:0.5:max"));
    let bounded = fit(data, "--formula p -p p=0:0.5:max");
    assert_eq!(bounded["intervals"]["p"]["profile"]["high_end"], "bound");
    assert_eq!(warning(&bounded, "at_edge"), None);
}

#[test]
fn widening_a_range_never_loses_the_fit() {
    let within = |range: &str| json(&format!("fit {ANTS} --formula '1/(1+exp(b*(n_y-n_x)))' -p b={range}"));
    let narrow = within("-10:10");
    for range in ["-20:20", "-1e9:1e9", "-3:1e6"] {
        let wide = within(range);
        assert_near(best(&wide), best(&narrow), 1e-4);
        assert_near(ends(&wide, "b", "profile"), ends(&narrow, "b", "profile"), 1e-6);
    }
}

#[test]
fn the_ends_of_an_interval_are_printed_apart() {
    let text = printed("", "tests/reference/faults/billions.csv --model logistic");
    let row = text.lines().find(|line| line.trim_start().starts_with("s ")).unwrap();
    let numbers = Vec::from_iter(row.split_whitespace().filter_map(|word| word.parse::<f64>().ok()));
    assert_near([numbers[0]], [1.0 + 6.3e-10], 1e-11);
    assert!(1.0 < numbers[1] && numbers[1] < numbers[0] && numbers[0] < numbers[2], "{row}");
}
