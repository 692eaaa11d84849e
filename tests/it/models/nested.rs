//! `anova`.

use serde_json::Value;
use statrs::function::erf::erfc;

use super::{Folder, assert_near, number, stdout};
use crate::common::{failure, json};

const SITES: &str = "n_x,n_y,chose_x,chose_y,site\n1,0,70,30,A\n0,1,40,60,A\n1,0,80,20,B\n0,1,30,70,B\n";

/// Fits `data` in each way, and gives the files as words.
fn saved(folder: &Folder, data: &str, ways: &[&str]) -> String {
    let save = |(at, flags): (usize, &&str)| {
        let path = folder.path(&format!("fit{at}.json"));
        json(&format!("fit {data} {flags} --out {path}"));
        path
    };
    Vec::from_iter(ways.iter().enumerate().map(save)).join(" ")
}

/// The row of the fuller fit.
fn tested(data: &str, ways: [&str; 2]) -> Value {
    let folder = Folder::new();
    json(&format!("anova {}", saved(&folder, &folder.file("data.csv", data), &ways)))["fits"][1].take()
}

#[test]
fn the_test_is_that_of_a_logistic_regression() {
    // From R: anova(glm(cbind(x, y) ~ 0 + d, binomial), glm(cbind(x, y) ~ 1 + d:site, binomial)).
    let statistic = 9.615526095;
    let fit = tested(SITES, ["--model logistic --preference --effect s=site", "--model logistic"]);
    assert_eq!((&fit["name"], &fit["test"]["degrees_of_freedom"]), (&"fit0".into(), &2.into()));
    assert_near(number(&fit["test"]["statistic"]), statistic, 1e-6);
    assert_near(number(&fit["test"]["p_value"]), f64::exp(-statistic / 2.0), 1e-7);
    assert_near(number(&fit["bic"]) - number(&fit["aic"]), 3.0 * (f64::ln(400.0) - 2.0), 1e-9);
}

#[test]
fn a_bound_halves_the_p_value_and_two_give_none() {
    let data = stdout("simulate --design zebrafish --layout counts --trials 60 -p k=0.1 --seed 3");
    let test = &tested(&data, ["--model eq3 -p k=0", "--model eq3"])["test"];
    assert!(number(&test["statistic"]) > 0.1);
    assert_near(number(&test["p_value"]), erfc((number(&test["statistic"]) / 2.0).sqrt()) / 2.0, 1e-9);
    let two = tested(&data, ["--model eq3 -p k=0", "--model eq4"]);
    assert!(two["test"].is_null() && two["note"].as_str().unwrap().contains("bound"));
}

#[test]
fn there_is_no_p_value_where_the_law_is_unknown() {
    let power = "--formula '1/(1 + exp(b*(n_y - n_x)*2^c))'";
    let cases = [
        (["--model logistic -p s=1", "--model logistic"], "ignore each other"),
        (["--model chance", "--model logistic"], "is not this model"),
        (["--model logistic --preference", "--model logistic --effect s=site"], "is not this model"),
        (["--model logistic -p s=2 --preference", "--model logistic -p s=3:9 --effect s=site"], "is not this model"),
        ([&format!("{power} -p b=0 -p c=0:1"), &format!("{power} -p b=-3:3 -p c=0:1")], "pin down c"),
        ([&format!("{power} -p b=0 -p c=0.5"), &format!("{power} -p b=-3:3 -p c=0:1")], "one at a time"),
    ];
    for (ways, why) in cases {
        let fit = tested(SITES, ways);
        assert!(fit["test"].is_null() && fit["note"].as_str().unwrap().contains(why), "{ways:?}: {fit}");
    }
}

#[test]
fn fits_without_comparable_likelihoods_are_refused() {
    let folder = Folder::new();
    let data = format!("{} --model logistic", folder.file("data.csv", SITES));
    let cases = [
        (["--where site=A", "--where site=B --preference"], "different data"),
        (["", "--objective rmse"], "no likelihood"),
        (["", "--by site"], "a test of its own"),
    ];
    for (ways, why) in cases {
        assert!(failure(&format!("anova {}", saved(&folder, &data, &ways)), 2).contains(why), "{ways:?}");
    }
}
