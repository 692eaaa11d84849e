//! Each analysis as one call, against its command.

use std::fmt::Display;

use serde::Serialize;
use serde_json::{Value, json};
use shoalscan::{Assumptions, Design, Error, Merged, Observations, OutputFile, ReadOptions, ShardedJob, Standing};

use super::*;
use crate::common::{json, shoalscan};

const LOGISTIC: &str = "--model eq3 -p a=1 -p k=1";

fn untimed(mut value: Value) -> Value {
    match &mut value {
        Value::Object(keys) => {
            keys.remove("seconds");
            keys.values_mut().for_each(|value| *value = untimed(value.take()));
        }
        Value::Array(items) => items.iter_mut().for_each(|item| *item = untimed(item.take())),
        _ => {}
    }
    value
}

#[track_caller]
fn assert_same_as(command: &str, result: &(impl Serialize + Display)) {
    assert_eq!(untimed(json!(result)), untimed(json(command)));
    let printed = String::from_utf8(shoalscan(command).output().unwrap().stdout).unwrap();
    assert_eq!(result.to_string().lines().next(), printed.lines().next());
}

/// One test, so that the last line can show that no call has started rayon's global pool.
#[test]
fn each_call_gives_what_its_command_prints_without_the_global_pool() {
    let (data, context) = (|| Data::path(STICKLEBACKS), &Context::default());
    let fit = shoalscan::fit(data(), &logistic(), &options(json!({"by": "group_size"})), context).unwrap();
    assert_same_as(&format!("fit {STICKLEBACKS} {LOGISTIC} --by group_size"), &fit);
    let groups = fit.groups().unwrap();
    assert_eq!(Vec::from_iter(groups.fits.iter().map(|(size, _)| size)), ["2", "4", "8"]);
    assert_eq!(groups.test.degrees_of_freedom, 2);
    let report = fit.report(&shoalscan::Provenance::of_code("fit(<data>)", "fish"), context).unwrap();
    assert!(report.contains("fit(&lt;data&gt;)") && fit.figure().png().is_ok());

    let scan = shoalscan::scan(data(), &logistic(), &options(json!({"top": 3})), context).unwrap();
    assert_same_as(&format!("scan {STICKLEBACKS} {LOGISTIC} --top 3"), &scan);
    let landscape = shoalscan::landscape(data(), &logistic(), &options(json!({"axes": ["s"]})), context).unwrap();
    assert_same_as(&format!("landscape {STICKLEBACKS} {LOGISTIC} --axes s"), &landscape);
    assert_eq!(landscape.panels()[0].axes[0].name, "s");

    let folder = tempfile::tempdir().unwrap();
    let files = ["1/2", "2/2"].map(|shard| {
        let (job, file) = (ShardedJob::Scan(options(json!({"top": 3}))), folder.path().join(&shard[..1]));
        let scanned = shoalscan::scan_shard(data(), &logistic(), &job, shard.parse().unwrap(), context).unwrap();
        scanned.save(OutputFile::create(&file, &[]).unwrap()).unwrap();
        file
    });
    assert!(matches!(shoalscan::merge(&files, context).unwrap(), Merged::Scan(merged) if merged.top() == scan.top()));

    let rivals = options(json!({"models": ["chance", "logistic"], "folds": 2}));
    let comparison = shoalscan::compare(data(), &rivals, context).unwrap();
    assert_same_as(&format!("compare {STICKLEBACKS} --models chance,logistic --folds 2"), &comparison);
    assert_eq!(comparison.models()[0].name(), "logistic");

    let assumed: Assumptions = options(json!({"model": "eq3", "params": ["a=1", "s=3", "k=1"]}));
    let predicted = shoalscan::predict(None, &assumed, &options(json!({"at": [[1, 0]]})), context).unwrap();
    assert_same_as(&format!("predict {LOGISTIC} -p s=3 --at 1,0"), &predicted);
    assert!((predicted.conditions()[0].choice[0] - 0.75).abs() < 1e-12);

    let design = || Design::named("sticklebacks").unwrap();
    let (simulation, mut csv) = (shoalscan::simulate(design(), &assumed, &options(json!({})), context), Vec::new());
    simulation.unwrap().write_csv(&mut csv).unwrap();
    shoalscan(&format!("simulate --design sticklebacks {LOGISTIC} -p s=3")).assert().stdout(csv);

    let runs = options(json!({"runs": 4, "trials": [5], "known": ["a", "k"]}));
    let power = shoalscan::power(design(), &assumed, &runs, context).unwrap();
    assert_same_as(&format!("power --design sticklebacks {LOGISTIC} -p s=3 --runs 4 --trials 5 --known a,k"), &power);
    assert_eq!((power.sizes()[0].total_trials, &power.sizes()[0].intervals[0].name[..]), (105.0, "s"));

    let problem = Observations::read(ANTS, &ReadOptions::default()).unwrap();
    let problem = shoalscan::Problem::new(problem, shoalscan::Model::named("eq4").unwrap(), None).unwrap();
    let backend = shoalscan::Backend::open(shoalscan::BackendKind::Auto, None).unwrap();
    assert_eq!(
        problem.fit(&[], &backend, &FitOptions::default()).unwrap().verdict().unwrap().counting,
        Standing::RuledOut
    );
    assert_eq!(problem.scan(&[], &backend, 1).unwrap().cells(), 1 << 20);
    assert!(!shoalscan::devices(false, context).unwrap().list.is_empty());

    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
}

#[test]
fn options_are_checked_without_the_command_line() {
    let (data, context, model) = (|| Data::path(ANTS), &Context::default(), &ModelOptions::default());
    let (ants, paper) = (|| Design::named("ants").unwrap(), &Assumptions::default());
    let both = options(json!({"model": "eq3", "formula": "1/2"}));
    let checkpoint = options(json!({"checkpoint": {"path": "unused", "every": -1}}));
    for (outcome, expected) in [
        (shoalscan::fit(data(), &both, &FitOptions::default(), context).map(drop), "--model and --formula"),
        (best_s(data(), &Context::default().threads(0)).map(drop), "--threads must be from 1 to 4096, not 0"),
        (shoalscan::scan(data(), model, &options(json!({"top": 0})), context).map(drop), "from 1 to 1000000"),
        (shoalscan::scan(data(), model, &checkpoint, context).map(drop), "--checkpoint-every must be"),
        (shoalscan::landscape(data(), model, &options(json!({"confidence": 95})), context).map(drop), "such as 0.95"),
        (shoalscan::landscape(data(), model, &options(json!({"level": -1})), context).map(drop), "--level must be"),
        (shoalscan::compare(data(), &options(json!({"folds": 1001})), context).map(drop), "--folds must be"),
        (shoalscan::predict(None, paper, &options(json!({"group_size": 0})), context).map(drop), "--group-size must"),
        (shoalscan::predict(Some(ants()), paper, &options(json!({"at": [[1, 0]]})), context).map(drop), "drop --at"),
        (shoalscan::simulate(ants(), paper, &options(json!({"trials": 0})), context).map(drop), "--trials must be"),
        (shoalscan::power(ants(), paper, &options(json!({"runs": 0})), context).map(drop), "--runs must be"),
        (shoalscan::power(ants(), paper, &options(json!({"trials": [0]})), context).map(drop), "--trials must be"),
    ] {
        assert!(matches!(&outcome, Err(Error::Usage(message)) if message.contains(expected)), "{outcome:?}");
    }
    assert!(matches!(shoalscan::merge(&[], context), Err(Error::Data(_))));
}

#[test]
fn options_survive_serialising_and_refuse_unknown_names() {
    let terms = json!({"preference": true, "effects": [["s", "site"]], "slopes": [], "vary": ["s:loglog"]});
    let model = json!({"model": "eq3", "formula": null, "weight": null, "terms": terms, "params": ["k=0", "a=0.1:1000:64:log"], "objective": "rmse"});
    assert_eq!(json!(options::<ModelOptions>(model.clone())), model);
    let read = json!({
        "columns": [["n_x", "left"]], "where": ["day>1"], "choices": ["L", "R"], "chose_x_when": null, "missing": ["-9"],
        "sheet": "2", "decimal": "comma", "symmetrize": true, "bins": 8, "cluster": "fish",
        "others": [], "sequence": ["trial"], "order": "time", "window": "0:01:30", "last": 3, "individual": "fish",
        "dates": "dmy",
    });
    assert_eq!(json!(options::<ReadOptions>(read.clone())), read);
    assert!(serde_json::from_value::<FitOptions>(json!({"confidance": 0.9})).is_err());
    assert!(serde_json::from_value::<ModelOptions>(json!({"params": ["k"]})).is_err());
    assert!(serde_json::from_value::<shoalscan::Counts>(json!([-1, 0])).is_err());
}
