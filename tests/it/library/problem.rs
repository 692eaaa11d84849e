//! `Problem` and its calls, on data whose fit is known in closed form.

use std::io::Write;

use shoalscan::{
    Backend, BackendKind, BootstrapOptions, Error, FitOptions, IntervalEnd, Model, Observations, ParameterSpec,
    Problem, ReadOptions, WarningKind,
};

fn read(text: &str, options: &ReadOptions) -> shoalscan::Result<Observations> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    Observations::read(file.path(), options)
}

fn specs(words: &str) -> Vec<ParameterSpec> {
    words.split(' ').map(|word| word.parse().unwrap()).collect()
}

fn cpu() -> Backend {
    Backend::open(BackendKind::Cpu, None).unwrap()
}

/// With a = k = 1 the odds of x are s, so the best s is 3.
fn odds_of_three() -> Problem {
    let data = read("n_x,n_y,chose_x,chose_y\n1,0,300,100\n1,0,NA,1", &ReadOptions::default()).unwrap();
    assert_eq!((data.rows(), data.skipped(), data.conditions()), (1, 1, 1));
    Problem::new(data, Model::named("eq3").unwrap(), None).unwrap()
}

fn misfit(s: f64) -> f64 {
    400.0 * (1.0 + s).ln() - 300.0 * s.ln()
}

#[test]
fn a_fit_has_its_estimate_intervals_and_warnings() {
    let mut options = FitOptions::default();
    options.bootstrap = Some(BootstrapOptions::new(200));
    let fit = odds_of_three().fit(&specs("a=1 k=1"), &cpu(), &options).unwrap();
    assert!((fit.best().parameter("s").unwrap() - 3.0).abs() < 1e-4);
    assert!((fit.best().value() - misfit(3.0)).abs() < 1e-6);

    let profile = fit.profile_interval("s").unwrap();
    assert_eq!([profile.low_end, profile.high_end], [IntervalEnd::Crossed; 2]);
    for end in [profile.low, profile.high] {
        // Half the 95% point of χ² with one degree of freedom.
        assert!((misfit(end) - misfit(3.0) - 1.9207).abs() < 0.01);
    }
    let bootstrap = fit.bootstrap_interval("s").unwrap();
    assert!(bootstrap.low.unwrap() < 3.0 && bootstrap.high.unwrap() > 3.0);
    assert_eq!((fit.profile_interval("k"), fit.derived("tau"), fit.derived("weber_fraction")), (None, None, Some(0.0)));
    assert_eq!(fit.warnings()[0].kind, WarningKind::SkippedRows);
    assert!(fit.to_json().contains("skipped_rows"));
}

#[test]
fn a_scan_ranks_its_cells() {
    let scan = odds_of_three().scan(&specs("a=1 k=1 s=1:5:5"), &cpu(), 3).unwrap();
    assert_eq!(scan.top().iter().map(|cell| cell.parameter("s").unwrap()).collect::<Vec<_>>(), [3.0, 4.0, 2.0]);
    assert_eq!((scan.cells(), scan.invalid_cells(), scan.warnings().len()), (5, 0, 1));
    assert!((scan.best().value() - misfit(3.0)).abs() < 1e-9);
}

#[test]
fn a_formula_reads_its_own_columns() {
    let parameters = specs("slope=0:0.4");
    let model = Model::formula("slope * light", &parameters).unwrap();
    let data = read("n_x,n_y,light,chose_x,chose_y\n0,0,2,1,3", &ReadOptions::default().columns_for(&model)).unwrap();
    let fit = Problem::new(data, model, None).unwrap().fit(&parameters, &cpu(), &FitOptions::default()).unwrap();
    assert!((fit.best().parameter("slope").unwrap() - 0.125).abs() < 1e-5);
}

#[test]
fn errors_say_whose_they_are() {
    assert!(matches!(Observations::read("absent.csv", &ReadOptions::default()), Err(Error::Io { .. })));
    assert!(matches!(read("n_x,n_y,p_x\n1,0,2", &ReadOptions::default()), Err(Error::Data(_))));
    assert!(matches!(odds_of_three().scan(&specs("q=1"), &cpu(), 1), Err(Error::Usage(_))));
    assert!(matches!(odds_of_three().scan(&[], &cpu(), 0), Err(Error::Usage(_))));
}
