//! The confidence band about a fitted curve.

use std::collections::HashMap;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Binomial, Distribution};
use shoalscan::{BootstrapOptions, Context, Data, Fit, FitOptions, ModelOptions, Terms};
use tempfile::TempDir;

use crate::common::{failure, word};

const HEADER: &str = "n_x,n_y,chose_x,chose_y\n";
/// Made-up counts, which leave a and k a long, bent ridge that ends at k = 0.
const RIDGE: &str = "0,0,15,15\n1,0,21,9\n2,0,25,5\n4,0,27,3\n8,0,28,2\n0,3,3,27\n2,3,12,18\n4,3,17,13\n8,3,22,8\n";

fn fit(table: &str, model: &ModelOptions, change: impl FnOnce(&mut FitOptions)) -> Fit {
    let mut options = FitOptions::default();
    options.goodness = false;
    change(&mut options);
    shoalscan::fit(Data::reader("made-up", table.as_bytes()), model, &options, &Context::default()).unwrap()
}

/// The series and the `[x, low, high]` of each point of every band.
fn bands(fit: &Fit) -> Vec<(String, [f64; 3])> {
    let table = fit.figure_with_band(&Context::default()).unwrap().csv();
    let rows = csv::Reader::from_reader(table.as_bytes()).into_deserialize::<HashMap<String, String>>();
    let rows = rows.map(Result::unwrap).filter(|row| row["mark"] == "band");
    rows.map(|row| (row["series"].clone(), ["x", "low", "high"].map(|column| row[column].parse().unwrap()))).collect()
}

fn limits(bands: &[(String, [f64; 3])], series_end: &str, x: f64) -> [f64; 2] {
    let (_, [_, low, high]) =
        bands.iter().find(|(name, at)| name.ends_with(series_end) && (at[0] - x).abs() < 1e-9).unwrap();
    [*low, *high]
}

fn assert_near(found: [f64; 2], expected: [f64; 2], tolerance: f64) {
    assert!((0..2).all(|end| (found[end] - expected[end]).abs() < tolerance), "{found:?} is not {expected:?}");
}

#[test]
fn for_one_probability_it_is_the_likelihood_ratio_interval() {
    let model = ModelOptions::formula("p").param("p=0:1").unwrap();
    let band = |counts: &str| bands(&fit(&format!("{HEADER}1,0,{counts}\n"), &model, |it| it.confidence = 0.9));
    // SciPy's brentq on the binomial likelihood.
    assert_near(limits(&band("7,13"), "90% confidence band, n_y = 0", 1.0), [0.193068, 0.532900], 2e-4);
    // With no success, (1 − p)²⁰ = exp(−χ²/2).
    assert_near(limits(&band("0,20"), "", 1.0), [0.0, 1.0 - (-2.705543 / 40.0_f64).exp()], 2e-4);
}

#[test]
fn it_follows_a_bent_ridge_and_stops_at_a_bound() {
    let bands = bands(&fit(&format!("{HEADER}{RIDGE}"), &ModelOptions::named("eq3"), |_| {}));
    // SciPy's SLSQP from 25 starts: the least and greatest P_x whose log-likelihood is within χ²/2 of the best.
    for (n_x, n_y, expected) in [
        (0.0, 3, [0.06786, 0.19317]),
        (4.4, 3, [0.52796, 0.67968]),
        (8.0, 3, [0.55617, 0.84037]),
        (0.0, 0, [0.5, 0.5]),
        (0.8, 0, [0.60491, 0.72274]),
        (5.68, 0, [0.88388, 0.97008]),
        (8.0, 0, [0.89089, 0.98923]),
    ] {
        assert_near(limits(&bands, &format!("n_y = {n_y}"), n_x), expected, 5e-4);
    }
}

#[test]
fn it_reaches_a_far_lobe_of_the_region() {
    let weak = "0,0,2,3\n1,0,5,0\n2,0,4,1\n4,0,5,0\n8,0,5,0\n0,2,0,5\n1,2,5,0\n2,2,3,2\n4,2,5,0\n8,2,5,0\n\
                0,5,3,2\n1,5,2,3\n2,5,2,3\n4,5,1,4\n8,5,4,1\n";
    let bands = bands(&fit(&format!("{HEADER}{weak}"), &ModelOptions::named("eq4"), |_| {}));
    // SciPy's SLSQP from a scan of the whole space finds these at s = 100. A local search stops at 0.64 and 0.70.
    let lows = [4.32, 7.36].map(|n_x| limits(&bands, "n_y = 2", n_x)[0]);
    assert_near(lows, [0.50504, 0.62726], 5e-4);
}

#[test]
fn a_pooled_line_has_the_band_of_its_pooled_share() {
    // Each site's p is its own binomial share, so pooling its conditions gives the interval of 7 in 20 again.
    let table = "site,n_x,n_y,chose_x,chose_y\nwood,1,0,2,6\nwood,2,1,5,7\nfield,1,0,9,1\nfield,2,1,8,2\n";
    let model = ModelOptions::formula("p").param("p=0.01:0.99").unwrap().terms(Terms::default().effect("p", "site"));
    let bands = bands(&fit(table, &model, |it| it.confidence = 0.9));
    assert_near(limits(&bands, "wood", 1.0), [0.193068, 0.532900], 2e-4);
}

#[test]
fn with_a_bootstrap_it_holds_the_middle_of_the_resampled_curves() {
    let model = ModelOptions::formula("1/(1 + exp(b*(n_y - n_x)))").param("b=0:3").unwrap();
    let fit = fit(&format!("{HEADER}{RIDGE}"), &model, |it| it.bootstrap = Some(BootstrapOptions::new(199)));
    let mut samples = Vec::new();
    fit.write_samples(&mut samples).unwrap();
    let rows = csv::Reader::from_reader(&samples[..]).into_deserialize::<HashMap<String, f64>>();
    let mut p_x = Vec::from_iter(rows.map(|row| 1.0 / (1.0 + (row.unwrap()["b"] * (3.0 - 1.0)).exp())));
    p_x.sort_by(f64::total_cmp);
    assert_near(limits(&bands(&fit), "n_y = 3", 1.0), [p_x[4], p_x[194]], 1e-9);
}

#[test]
fn it_covers_the_true_curve_as_often_as_it_says() {
    const RUNS: u32 = 200;
    let truth = |n_x: f64| 1.0 - 0.5 * (0.2 + 0.8 * (-0.6 * n_x).exp());
    let formula = ModelOptions::formula("1 - (c + (1 - c)*exp(-b*n_x))/2");
    let model = formula.param("b=0.01:10:8:log").unwrap().param("c=0:1:8").unwrap();
    let (mut random, mut covered) = (ChaCha8Rng::seed_from_u64(1), [0; 2]);
    for _ in 0..RUNS {
        let row = |n_x: f64| {
            let chose_x = Binomial::new(60, truth(n_x)).unwrap().sample(&mut random);
            format!("{n_x},0,{chose_x},{}\n", 60 - chose_x)
        };
        let table = HEADER.to_owned() + &[1.0, 2.0, 3.0, 5.0].map(row).concat();
        let bands = bands(&fit(&table, &model, |it| it.confidence = 0.8));
        for (n_x, covered) in [1.0, 4.0].into_iter().zip(&mut covered) {
            let [low, high] = limits(&bands, "", n_x);
            *covered += u32::from((low..=high).contains(&truth(n_x)));
        }
    }
    // 160 are expected, with a standard deviation of 5.7.
    assert!(covered.iter().all(|covered| (143..=177).contains(covered)), "{covered:?} of {RUNS}");
}

#[test]
fn a_map_gets_a_panel_for_its_band() {
    let table = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/data/simulated-ants.csv")).unwrap();
    let model = ["a=2.5", "s=1.07", "k=0.53"].into_iter().try_fold(ModelOptions::named("eq4"), ModelOptions::param);
    let bands = bands(&fit(&table, &model.unwrap(), |_| {}));
    assert!(bands.len() > 10 && bands.iter().all(|(_, [_, low, high])| low <= high && high - low < 0.02), "{bands:?}");
}

#[test]
fn it_needs_a_free_parameter() {
    let folder = TempDir::new().unwrap();
    let plot = word(folder.path().join("fit.svg"));
    let message = failure(&format!("fit data/simulated-ants.csv --model chance --band --plot {plot}"), 2);
    assert!(message.contains("no parameter is free") && message.contains("leave --band out"), "{message}");
}
