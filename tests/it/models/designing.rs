//! `design`.

use serde_json::Value;

use super::{Folder, assert_near, number, rows};
use crate::common::{failure, json, shoalscan};

const STICKLEBACKS: &str = "--model eq3 -p k=0 -p a=224 -p s=2.5";

/// Each condition of the design: its numbers under `headers`.
fn table<const N: usize>(found: &Value, headers: [&str; N]) -> Vec<[f64; N]> {
    found["design"].as_array().unwrap().iter().map(|row| headers.map(|header| number(&row[header]))).collect()
}

fn power_of(plan: &str, assumed: &str, runs: u32) -> Value {
    // Given a number of animals, `power` does not also try the design doubled.
    json(&format!("power --design {plan} {assumed} --animals 1 --runs {runs} --seed 19"))["sizes"][0].clone()
}

/// Eq. 3.
fn p_x([a, s, k]: [f64; 3], [n_x, n_y]: [f64; 2]) -> f64 {
    let [u, v] = [n_x - k * n_y, n_y - k * n_x].map(|seen| 1.0 + a * s.powf(-seen));
    v / (u + v)
}

fn divergence(p: f64, q: f64) -> f64 {
    p * (p / q).ln() + (1.0 - p) * ((1.0 - p) / (1.0 - q)).ln()
}

/// Every way to put at most `total` into so many places.
fn allocations(places: usize, total: usize) -> Vec<Vec<usize>> {
    let with =
        |first: usize| allocations(places - 1, total - first).into_iter().map(move |rest| [vec![first], rest].concat());
    if places == 0 { vec![Vec::new()] } else { (0..=total).flat_map(with).collect() }
}

#[test]
fn it_finds_the_best_of_all_designs_of_a_small_case() {
    let pairs = [[1.0, 0.0], [2.0, 0.0], [2.0, 1.0], [3.0, 0.0], [3.0, 1.0], [3.0, 2.0]];
    let truth = [5.0, 3.0, 0.5];
    // Both rivals, k = 0 and k = 1, over a fine grid of their one free parameter.
    let rivals = [0.0, 1.0]
        .into_iter()
        .flat_map(|k| (0..=3000).map(move |step| [5.0, 100_f64.powf((f64::from(step) / 3000.0).powi(2)), k]));
    let cuts = Vec::from_iter(rivals.map(|rival| pairs.map(|at| 2.0 * divergence(p_x(truth, at), p_x(rival, at)))));
    let criterion = |repeats: &[usize]| {
        cuts.iter()
            .map(|cut| cut.iter().zip(repeats).map(|(d, &n)| d * n as f64).sum::<f64>())
            .fold(f64::INFINITY, f64::min)
    };
    for (total, most_pairs) in [(6, 6), (14, 6), (14, 2)] {
        let allowed =
            allocations(6, total / 2).into_iter().filter(|it| it.iter().filter(|&&n| n > 0).count() <= most_pairs);
        let best = allowed.map(|it| criterion(&it)).fold(0.0, f64::max);
        let found = json(&format!(
            "design --model eq3 -p a=5 -p s=3 -p k=0.5 --known a --max-count 3 --total {total} --max-conditions {} --runs 0",
            2 * most_pairs
        ));
        let design = table(&found, ["n_x", "n_y", "trials"]);
        let repeats = pairs.map(|at| design.iter().find(|row| row[..2] == at).map_or(0, |row| row[2] as usize));
        assert_near(criterion(&repeats), best, 1e-9);
        assert_near(number(&found["divergence"]), best, 1e-3 * best);
        assert_eq!(found["is_best"], true);
    }
}

#[test]
fn for_a_logistic_slope_it_finds_the_textbook_optimum() {
    // The information on b is d²·p·(1 − p), which peaks at b·d = 2.399, where it is 0.4392/b².
    let found = json(
        "design --formula '1/(1 + exp(b*(n_y - n_x)))' -p b=0.2 -p b=0:2 --narrow b --max-count 30 --total 4000 --runs 60",
    );
    for [n_x, n_y] in table(&found, ["n_x", "n_y"]) {
        assert!((11.0..=12.0).contains(&(n_x - n_y).abs()), "{found}");
    }
    let width = 2.0 * 1.96 * 0.2 / (4000.0 * 0.4392_f64).sqrt();
    assert_near(number(&found["checks"]["design"]["width"]), width, 0.03 * width);
}

#[test]
fn sticklebacks_need_fewer_groups_than_the_guessed_design() {
    let folder = Folder::new();
    let plan = folder.path("plan.csv");
    let found = json(&format!("design --design sticklebacks -p k=0 --max-count 12 --total 14 --runs 0 --out {plan}"));
    let design = table(&found, ["group_size", "replicas_x", "replicas_y", "groups"]);
    for &[size, x, y, groups] in &design {
        assert!(
            [2.0, 4.0, 8.0].contains(&size) && x.max(y) <= 12.0 && design.contains(&[size, y, x, groups]),
            "{found}"
        );
    }
    assert!(design.iter().map(|row| row[3]).sum::<f64>() <= 14.0);
    // Twenty groups with replicas 0:0, 1:0, 12:7 and 12:10 rule out k = 1 nearly always, all along this ridge.
    for assumed in [STICKLEBACKS, "--model eq3 -p k=0.5 -p a=5 -p s=2.5"] {
        assert!(number(&power_of(&plan, assumed, 30)["rules_out_k_1"]) >= 0.9, "{assumed}");
    }
    let simulated = shoalscan(&format!("simulate --design {plan} {STICKLEBACKS}")).output().unwrap().stdout;
    let groups = rows(&String::from_utf8(simulated).unwrap())
        .iter()
        .map(|row| row["groups"].parse::<f64>().unwrap())
        .sum::<f64>();
    assert_eq!(groups, number(&found["total"]));
}

#[test]
fn it_says_what_twelve_replicas_cannot_do() {
    let found = json("design --design sticklebacks --max-count 12 --group-size 8 --runs 0");
    let verdict = found["verdict"].as_str().unwrap();
    assert_eq!(found["answerable"], false);
    for words in ["No allowed design can rule out k = 0", "12 replicas", "counting up to α", "--max-count"] {
        assert!(verdict.contains(words), "{verdict}");
    }
    let folder = Folder::new();
    let same = format!("design --model logistic -p s=2 --against eq3 --max-count 3 --out {}", folder.path("plan.csv"));
    assert!(failure(&same, 1).contains("no design to save"));
    let few = json("design --model eq3 -p a=5 -p s=3 -p k=0.5 --max-count 6 --max-conditions 2 --runs 0");
    assert!(few["answerable"] == false && few["verdict"].as_str().unwrap().contains("raise --max-conditions"), "{few}");
}

#[test]
fn a_design_of_shares_is_read_back_as_shares() {
    let folder = Folder::new();
    let plan = folder.path("plan.csv");
    let found = json(&format!("design --design zebrafish --total 60 --runs 0 --out {plan}"));
    assert!(table(&found, ["n_x", "n_y"]).concat().iter().all(|&count| count <= 10.0));
    let power = json(&format!("power --design {plan} --model eq3 -p a=11.2 -p s=5 -p k=0 --runs 10"));
    assert_eq!((&power["objective"], &power["sizes"][0]["total_trials"]), (&"rmse".into(), &found["total"]));
    assert_eq!(power["sizes"][0]["tells_k"], 1.0);
}

#[test]
fn the_total_for_a_power_is_the_textbook_one() {
    // To tell a proportion of 0.5 from 0.45 and from 0.55 at once with a power of 80%, each must have √0.8.
    let words = "design --formula p -p p=0.5 -p p=0:1 --narrow p --within 0.05 --max-count 0";
    let textbook = ((1.96 + 1.2503) * 0.5 / 0.05_f64).powi(2);
    assert_near(number(&json(&format!("{words} --runs 0"))["total"]), textbook, 0.03 * textbook);
    let simulated = json(&format!("{words} --runs 400"));
    assert!((0.9 * textbook..1.3 * textbook).contains(&number(&simulated["total"])), "{simulated}");
    assert!(number(&simulated["checks"]["design"]["power"]) >= 0.8);
    let short = json(&format!("{words} --total 300 --runs 50"));
    assert!(short["verdict"].as_str().unwrap().contains("raise --total"), "{short}");
}

#[test]
fn trials_already_run_count_and_are_not_repeated() {
    let folder = Folder::new();
    let words = "design --model eq3 -p a=11 -p s=5 -p k=0 --max-count 6 --runs 0";
    let plan = folder.path("plan.csv");
    let alone = json(&format!("{words} --out {plan}"));
    let most = table(&alone, ["n_x", "n_y", "trials"]).into_iter().max_by(|a, b| a[2].total_cmp(&b[2])).unwrap();
    let done = folder.file("done.csv", format!("a,b,trials\n{},{},500\n", most[0], most[1]));
    let after = json(&format!("{words} --done {done} --column n_x=a --column n_y=b"));
    assert!(number(&after["total"]) < 0.8 * number(&alone["total"]), "{alone}\n{after}");
    assert!(!table(&after, ["n_x", "n_y"]).contains(&[most[0], most[1]]));
    assert_eq!(after["done"], 500);
    let plenty = folder.file("plenty.csv", "n_x,n_y,trials\n2,0,500\n6,2,500\n");
    let verdict = json(&format!("{words} --done {plenty}"))["verdict"].to_string();
    assert!(verdict.contains("already run should be enough"), "{verdict}");
}

#[test]
fn only_allowed_conditions_are_used_and_imbalance_is_said() {
    let folder = Folder::new();
    let allowed = folder.file("allowed.csv", "n_x,n_y\n1,0\n2,0\n4,2\n5,3\n9,4\n");
    let words =
        format!("design --model eq3 -p a=11 -p s=5 -p k=0 --allowed {allowed} --max-count 5 --total 90 --runs 0");
    let found = json(&words);
    assert!(
        table(&found, ["n_x", "n_y"]).iter().all(|it| [[1.0, 0.0], [2.0, 0.0], [4.0, 2.0], [5.0, 3.0]].contains(it))
    );
    assert_eq!(found["warnings"][0]["kind"], "side_preference");
    assert_eq!(json(&format!("{words} --unbalanced"))["warnings"], Value::Array(Vec::new()));
}

#[test]
fn a_design_from_a_pilot_holds_up_at_its_other_values() {
    let folder = Folder::new();
    let (data, pilot) = (folder.path("pilot.csv"), folder.path("pilot.json"));
    let conditions = folder.file("conditions.csv", "n_x,n_y\n1,0\n2,0\n3,1\n6,3\n8,7\n");
    shoalscan(&format!("simulate --design {conditions} --model eq3 -p a=11 -p s=3 -p k=0 --trials 30 --out {data}"))
        .assert()
        .success();
    shoalscan(&format!("fit {data} --model eq3 --out {pilot}")).assert().success();
    let words = format!("design --from {pilot} --max-count 8 --total 200 --runs 0");
    let (robust, local) = (json(&words), json(&format!("{words} --best-only")));
    // The least divergence from k = 1, by brute force, at the worst of the values that the pilot allows.
    let worst = |found: &Value| {
        let design = table(found, ["n_x", "n_y", "trials"]);
        let at = |params: &Value| {
            let truth = ["a", "s", "k"].map(|name| number(&params[name]));
            let rivals = (-60..=120)
                .flat_map(|a| (0..=200).map(move |s| [(f64::from(a) / 10.0).exp(), (f64::from(s) / 50.0).exp(), 1.0]));
            let sum = |rival| {
                design.iter().map(|&[x, y, n]| n * divergence(p_x(truth, [x, y]), p_x(rival, [x, y]))).sum::<f64>()
            };
            rivals.map(sum).fold(f64::INFINITY, f64::min)
        };
        robust["other_params"].as_array().unwrap().iter().map(at).fold(f64::INFINITY, f64::min)
    };
    assert!(robust["other_params"].as_array().unwrap().len() >= 3, "{robust}");
    assert!(worst(&robust) > 1.2 * worst(&local), "{} against {}", worst(&robust), worst(&local));
}

#[test]
fn it_tells_models_apart_and_checks_with_animals_that_differ() {
    let against = json(
        "design --model eq3 -p a=11 -p s=5 -p k=0 --against weber --against '1/(1 + exp(b*(n_y - n_x)))' -p rival:b=0:5 --max-count 8 --total 400 --runs 10",
    );
    assert_eq!(against["checks"]["design"]["rules_out"], serde_json::json!({"weber": 1.0, "rival": 1.0}));

    let words = "design --model logistic -p s=1.5 --narrow s --max-count 8 --total 2000 --runs 6";
    let width = |more: &str| number(&json(&format!("{words} {more}"))["checks"]["design"]["width"]);
    // However often ten animals choose, ln s is known only to 0.2/√10.
    let least = 1.5 * 2.0 * 1.96 * 0.2 / 10_f64.sqrt();
    assert!(width("") < 0.5 * least && width("--vary s -p sd_s=0.2 --animals 10") > 0.7 * least);
}

#[test]
fn mistakes_are_named() {
    for (flags, expected) in [
        ("--model eq3 -p a=5 -p s=2 -p k=0", "--max-count N"),
        ("--model weber -p delta=0.3 -p epsilon=1 --max-count 4", "give another aim"),
        ("--design ants --narrow kk --total 50", "did you mean `k`"),
        ("--design ants --narrow k", "--within DISTANCE"),
        ("--design ants --narrow k --within 3", "lower --within"),
        ("--design ants --against webber", "did you mean `weber`"),
        ("--design ants --group-size 4", "not of groups"),
        ("--design ants --also k=0:1", "k=0.5,a=5"),
        ("--design ants --power 80", "from 0.5 to 0.99"),
        ("--design ants --vary s -p sd_s=0.01", "--animals N"),
        ("--design ants --done data/simulated-sticklebacks.csv", "different experiments"),
    ] {
        let message = failure(&format!("design {flags}"), 2);
        assert!(message.contains(expected), "{flags}: {message}");
    }
}
