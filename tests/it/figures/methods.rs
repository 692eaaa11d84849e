//! The methods paragraph says what was done.

use crate::common::json_of;

const COUNTS: &str = "bird,site,n_x,n_y,chose_x,chose_y\n1,wood,1,0,6,4\n1,wood,3,0,9,1\n2,wood,0,2,2,8\n\
    3,field,1,0,5,5\n3,field,3,1,7,3\n4,field,0,2,4,6\n";

fn assert_says(command: &str, parts: &[&str]) {
    let found = json_of(command, COUNTS);
    let methods = found["methods"].as_str().unwrap();
    let always = [concat!("shoalscan ", env!("CARGO_PKG_VERSION")), "doi:10.1073/pnas.1210664109"];
    for part in parts.iter().chain(&always) {
        assert!(methods.contains(part), "`{part}` is not in: {methods}");
    }
}

#[test]
fn a_fit_gives_its_model_ranges_and_intervals() {
    assert_says(
        "fit --model eq3 -p k=0.25 -p a=2:50 --confidence 0.9 --bootstrap 100 --interval percentile --seed 42",
        &[
            "common rule of Arganda et al. (2012) (model eq3)",
            "k = 0.25 and p_rand = 0",
            "60 choices in 4 conditions by maximum likelihood",
            "a from 2 to 50 and s from 1 to 100",
            "90% confidence intervals are profile-likelihood",
            "(90%, percentile) came from 100 resamples",
            "seed 42",
        ],
    );
    assert_says(
        "fit --formula 'd = n_y - n_x; 1/(1 + b^d)' -p b=0.5:9:log --effect b=site --objective rmse",
        &[
            "P_x = 1/(1 + b^d), where d = n_y - n_x.",
            "b had its own value for each level of site",
            "mean squared error",
        ],
    );
}

#[test]
fn a_posterior_gives_its_priors() {
    assert_says(
        "posterior --model logistic --prior 's=log-normal(0.5,1)' --confidence 0.8 --seed 7",
        &["s log-normal(0.5, 1)", "We fixed a = 1", "central 80% credible intervals", "importance samples", "seed 7"],
    );
}
