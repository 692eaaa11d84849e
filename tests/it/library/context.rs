//! Progress, cancellation, threads and spelling, as the caller supplies them.

use std::sync::{Arc, Barrier, Mutex, Once};

use serde_json::json;
use shoalscan::{Cancellation, Design, Error, Progress, ReadOptions, ScanOptions, Spelling, Stage};

use super::*;

/// A context that cancels its call at the first report for which `now` holds.
fn cancelling(now: impl Fn(Progress) -> bool + Send + Sync + 'static) -> Context {
    let cancellation = Cancellation::default();
    Context::default().cancelled_by(cancellation.clone()).on_progress(move |progress| {
        if now(progress) {
            cancellation.cancel();
        }
    })
}

#[track_caller]
fn assert_cancelled<T>(outcome: shoalscan::Result<T>) {
    assert!(matches!(outcome, Err(Error::Cancelled { .. })), "{:?}", outcome.map(drop));
}

/// A grid that would take weeks.
fn endless() -> ModelOptions {
    options(json!({"params": ["a=1:9:9000", "s=1:2:9000", "k=0:1:9000", "p_rand=0:1:9000"]}))
}

#[test]
fn a_fit_is_cancelled_in_each_stage_and_another_then_works() {
    let fit = |model: &ModelOptions, fit: FitOptions, context| shoalscan::fit(Data::path(ANTS), model, &fit, &context);
    assert_cancelled(fit(&endless(), FitOptions::default(), cancelling(|_| true)));
    let resampled = options(json!({"bootstrap": {"resamples": 1_000_000}}));
    assert_cancelled(fit(&ModelOptions::default(), resampled, cancelling(|it| it.stage == Stage::Bootstrap)));
    assert!((best_s(Data::columns(&odds(300, 100)), &Context::default()).unwrap() - 3.0).abs() < 1e-4);
}

#[test]
fn work_that_reports_nothing_is_cancelled_too() {
    // A reader without an end, which cancels once its rows are being read.
    struct Rows(Cancellation, usize);
    impl std::io::Read for Rows {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.1 += 1;
            if self.1 > 10_000 {
                self.0.cancel();
            }
            buffer[0] = b"1,0,x\n"[(self.1 - 1) % 6];
            Ok(1)
        }
    }
    let cancellation = Cancellation::default();
    let rows = std::io::Read::chain(&b"n_x,n_y,choice\n"[..], Rows(cancellation.clone(), 0));
    assert_cancelled(best_s(Data::reader("rows", rows), &Context::default().cancelled_by(cancellation)));

    // Each run is a whole fit, of which only the end is reported.
    let many = options(json!({"runs": 1_000_000}));
    assert_cancelled(shoalscan::power(
        Design::named("ants").unwrap(),
        &options(json!({})),
        &many,
        &cancelling(|_| true),
    ));
}

#[test]
fn a_cancelled_scan_resumes_to_the_result_of_one_run() {
    let folder = tempfile::tempdir().unwrap();
    let model = options(json!({"params": ["a=1:9:40", "s=1:1.2:40", "k=0:1:40", "p_rand=0:1:40"]}));
    let saving = options(json!({"top": 5, "checkpoint": {"path": folder.path().join("saved")}}));
    let scan = |scan: &ScanOptions, context| shoalscan::scan(Data::path(ANTS), &model, scan, &context);
    let stopped = scan(&saving, cancelling(|progress| progress.done > 0)).unwrap_err();
    assert!(stopped.to_string().starts_with("stopped after"), "{stopped}");
    let resumed = scan(&saving, Context::default()).unwrap();
    assert!((1..40_u64.pow(4)).contains(&json!(resumed)["resumed_cells"].as_u64().unwrap()));
    assert_eq!(resumed.top(), scan(&options(json!({"top": 5})), Context::default()).unwrap().top());
}

#[test]
fn two_fits_run_at_once_each_with_its_own_context() {
    // Neither passes its first report until the other has reached its own.
    let both_running = Arc::new(Barrier::new(2));
    let meeting = |cancel: bool| {
        let (both_running, first) = (Arc::clone(&both_running), Once::new());
        cancelling(move |_| {
            first.call_once(|| _ = both_running.wait());
            cancel
        })
    };
    std::thread::scope(|scope| {
        let cancelled = scope.spawn(|| best_s(Data::columns(&odds(500, 100)), &meeting(true).threads(2)));
        let fit = shoalscan::fit(
            Data::columns(&odds(300, 100)),
            &logistic(),
            &options(json!({})),
            &meeting(false).threads(3),
        );
        let fit = fit.unwrap();
        assert!((fit.best().parameter("s").unwrap() - 3.0).abs() < 1e-4);
        assert!(fit.to_string().contains(", 3 threads)"));
        assert_cancelled(cancelled.join().unwrap());
    });
}

#[test]
fn progress_names_each_stage_in_order() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let listener = Arc::clone(&heard);
    let context = Context::default().on_progress(move |it| listener.lock().unwrap().push((it.stage, it.total)));
    let model = logistic().param("s=1:5:77").unwrap();
    let resampled = options(json!({"bootstrap": {"resamples": 600}}));
    shoalscan::fit(Data::columns(&odds(30, 10)), &model, &resampled, &context).unwrap();
    let mut heard = heard.lock().unwrap();
    heard.dedup();
    heard.retain(|(stage, _)| [Stage::Scan, Stage::Bootstrap].contains(stage));
    assert_eq!(*heard, [(Stage::Scan, 77), (Stage::Bootstrap, 600)]);
}

/// Each stage that `call` reports, in order. Within one, the reports must start at 0, never go back and stay in bounds.
fn stages_of(call: impl FnOnce(&Context)) -> Vec<Stage> {
    let heard = Arc::new(Mutex::new(Vec::<Progress>::new()));
    let listener = Arc::clone(&heard);
    call(&Context::default().on_progress(move |it| listener.lock().unwrap().push(it)));
    let heard = heard.lock().unwrap();
    for run in heard.chunk_by(|a, b| a.stage == b.stage && a.done <= b.done) {
        assert!(run[0].done == 0 && run[run.len() - 1].done > 0, "{run:?}");
        assert!(run.iter().all(|it| it.done <= it.total), "{run:?}");
    }
    let mut stages = Vec::from_iter(heard.iter().map(|it| it.stage));
    stages.dedup();
    stages
}

#[test]
fn every_long_part_of_a_call_has_a_stage_and_hides_those_within_it() {
    use Stage::*;
    let (ants, model) = (|| Data::path("data/simulated-ants.csv"), ModelOptions::named("eq3").param("k=0").unwrap());
    let fit_and_report = |context: &Context| {
        let fit = shoalscan::fit(ants(), &model, &options(json!({})), context).unwrap();
        fit.report(&shoalscan::Provenance::of_command_on(["fit".into()], &[]), context).unwrap();
    };
    assert_eq!(stages_of(fit_and_report), [Scan, Refine, Intervals, Test, Goodness, Zoom, Scan, Landscape]);
    let compared = options(json!({"models": ["eq3", "logistic"], "folds": 3}));
    assert_eq!(stages_of(|context| _ = shoalscan::compare(ants(), &compared, context).unwrap()), [Compare]);

    let log = tempfile::NamedTempFile::new().unwrap();
    let rows = (0..70_000).map(|row| format!("{:060},x\n", row / 10));
    std::fs::write(&log, String::from_iter(["trial,choice\n".to_owned()].into_iter().chain(rows))).unwrap();
    let log = Data::path(&log).read_with(ReadOptions::default().sequence(&["trial"]));
    assert_eq!(stages_of(|context| _ = shoalscan::data(log, &Default::default(), context).unwrap()), [Read, Log]);
}

#[test]
fn messages_name_options_as_the_front_end_does() {
    let keywords = Context::default().spelling(Spelling::Keywords);
    let columns = Columns::new().with("n_x", [-1]).with("right side", [0]).with("choice", ["x"]);
    let right = ReadOptions::default().column("n_y", "right side");
    for (read, as_flags, as_keywords) in [
        (
            ReadOptions::default(),
            "--column n_y=HEADER --column p_x=HEADER",
            r#"columns={"n_y": "HEADER", "p_x": "HEADER"}"#,
        ),
        (right.clone(), "add --missing=-1", "add missing=-1"),
        (right.chose_x_when("choice", "side"), "for --chose-x-when;", "for chose_x_when=;"),
    ] {
        for (context, expected) in [(&Context::default(), as_flags), (&keywords, as_keywords)] {
            let message = best_s(Data::columns(&columns).read_with(read.clone()), context).unwrap_err().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
    // Warnings are worded on the call's threads, and notes later on this one.
    let model = ModelOptions::named("eq3").param("s=1:2").unwrap();
    let fit =
        shoalscan::fit(Data::path("data/simulated-zebrafish.csv"), &model, &options(json!({})), &keywords).unwrap();
    assert!(fit.warnings().iter().any(|warning| warning.message.ends_with(r#"with params={"s": "LOW:HIGH"}"#)));
    let fit =
        shoalscan::fit(Data::path("data/simulated-zebrafish.csv"), &options(json!({})), &options(json!({})), &keywords);
    assert!(fit.unwrap().to_string().contains(r#"fix k with params={"k": 0} and add bootstrap=1000."#));
}
