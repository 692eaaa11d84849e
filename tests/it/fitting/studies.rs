//! Animals that differ, treatments, slopes and preferences, against lme4, glm and SciPy.

use serde_json::Value;

use super::{STICKLEBACKS, assert_near, ends, fit, jays, kinds, number, printed, simulate, warning};
use crate::common::{data_of_case, failure, has_gpu, json, shoalscan};

const FISH: &str = "tests/reference/simulated-individuals.csv";

/// The simulated fish, with an arbitrary tank and year for each.
fn fish() -> String {
    let rows = include_str!("../../reference/simulated-individuals.csv").lines().skip(1).map(|row| {
        let fish: u32 = row.split(',').next().unwrap().parse().unwrap();
        format!("{row},{},{}\n", fish % 3, 2000.0 + f64::from(fish) / 4.0)
    });
    format!("fish,n_x,n_y,choice,tank,year\n{}", String::from_iter(rows))
}

fn best(fit: &Value, name: &str) -> f64 {
    number(&fit["best"]["params"][name])
}

#[test]
fn the_reference_studies_are_matched_on_cpu_and_gpu() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../../reference/studies.json")).unwrap();
    for case in cases {
        let path = data_of_case(&case);
        for backend in path.iter().flat_map(|_| ["cpu"].into_iter().chain(has_gpu().then_some("gpu"))) {
            let (path, options) = (path.as_ref().unwrap(), case["options"].as_str().unwrap());
            let found = json(&format!("fit {path} {options} --backend {backend}"));
            assert_eq!(found["backend"]["kind"], backend);
            assert_near([number(&found["best"]["value"])], [number(&case["value"])], 0.001);
            for (name, expected) in case["params"].as_object().unwrap() {
                assert_near([best(&found, name)], [number(expected)], 1e-3 * number(expected).abs());
            }
            for (name, expected) in case["profile_95"].as_object().into_iter().flatten() {
                assert_near(ends(&found, name, "profile"), [0, 1].map(|end| number(&expected[end])), 1e-4);
            }
        }
    }
}

/// R: `glm(choice ~ 0 + d + I(d*(tank == 1)) + I(d*(tank == 2)), binomial)`, with `confint`, `drop1` and `anova`.
#[test]
fn an_effect_has_the_intervals_and_tests_of_glm() {
    let found = fit(&fish(), "--model logistic --effect s=tank");
    assert_near([number(&found["best"]["value"])], [2881.19064], 1e-4);
    assert_near(ends(&found, "s[0]", "profile"), [1.113791, 1.170715], 2e-5);
    let expected = [
        ("s[1] / s[0]", [0.954547, 0.922353, 0.987718, 0.007580]),
        ("s[2] / s[0]", [0.953046, 0.920925, 0.986136, 0.005726]),
    ];
    for (found, (name, expected)) in found["differences"].as_array().unwrap().iter().zip(expected) {
        assert_eq!(found["name"], name);
        assert_near(["estimate", "low", "high", "p_value"].map(|key| number(&found[key])), expected, 2e-5);
    }
    assert_eq!(found["differences"][2]["name"], "s[2] / s[1]");
    let test = &found["tests"][0];
    assert_near(
        ["statistic", "degrees_of_freedom", "p_value"].map(|key| number(&test[key])),
        [9.78478, 2.0, 0.0075035],
        1e-4,
    );
}

/// R: `glm(choice ~ 0 + d + d:year, binomial)`. The year 0 lies 130 spans of the data away.
#[test]
fn a_slope_has_the_intervals_of_glm_however_far_zero_lies() {
    let found = fit(&fish(), "--model logistic --slope s=year");
    assert_near([best(&found, "s").ln(), number(&found["tests"][0]["p_value"])], [-2.307997, 0.45973], 1e-3);
    assert_near(ends(&found, "s:year", "profile"), [-0.00198076, 0.00438349], 1e-6);
    assert_near(ends(&found, "s", "profile").map(f64::ln), [-8.698668, 4.076467], 2e-3);
}

/// R: `glm(choice ~ d, binomial)`.
#[test]
fn a_preference_is_the_intercept_of_glm_and_in_the_rule_is_eq_s22() {
    let found = json(&format!("fit {FISH} --model logistic --preference"));
    assert_near(ends(&found, "preference", "profile"), [0.185777, 0.395396], 1e-4);
    assert!(found["notes"].to_string().contains("for the larger group"));
    let [with, s22] = ["eq3 --preference", "s22"]
        .map(|model| json(&format!("fit tests/reference/simulated-predator.csv -p k=0.5 --model {model}")));
    assert_near([best(&with, "preference")], [(best(&s22, "a_y") / best(&s22, "a_x")).ln()], 1e-3);
}

/// R: `glmer(choice ~ 0 + d + (0 + d | fish), binomial, nAGQ = 25)`. Its own values are modes, and ours medians.
#[test]
fn animals_that_differ_have_the_fit_of_glmer() {
    let found = json(&format!("fit {FISH} --model logistic --cluster fish --vary s"));
    assert_near(
        [number(&found["best"]["value"]), best(&found, "s"), best(&found, "sd_s")],
        [2884.53981, 1.106867, 0.033172],
        1e-4,
    );
    assert_near([number(&found["tests"][0]["p_value"])], [0.039474], 1e-4);
    let own = |id: &str| found["individuals"].as_array().unwrap().iter().find(|it| it["id"] == id).unwrap();
    assert_near(["0", "1", "2"].map(|id| number(&own(id)["params"]["s"])), [1.087400, 1.117416, 1.134801], 3e-4);
    assert_eq!(own("0")["trials"], 72);
}

/// SciPy: `quad` of each split's probability, by the recursion, against the normal density.
#[test]
fn groups_differ_without_a_cluster_column() {
    let values = "-p a=5 -p s=2.5 -p k=0.5 -p preference=0.3 -p sd_preference=1.5";
    let found = json(&format!("fit {STICKLEBACKS} --model eq3 --vary preference {values}"));
    assert_near([number(&found["best"]["value"])], [427.436253], 1e-3);
}

#[test]
fn the_warning_on_unlike_animals_names_a_mend_that_works() {
    let pooled = json(&format!("fit {FISH} --model eq3 --cluster fish"));
    assert!(warning(&pooled, "animals_differ").unwrap().ends_with("--vary s"));
    assert_eq!(pooled["verdict"]["counting"], "ruled_out");
    let mixed = json(&format!("fit {FISH} --model eq3 --cluster fish --vary s"));
    assert_eq!((kinds(&mixed), &mixed["verdict"]["counting"]), (vec![], &"possible".into()));
}

#[test]
fn twenty_levels_are_each_found_with_one_axis_for_all() {
    // Counts in the exact proportions of a logistic rule whose s is the level's number.
    let row = |level: u32, lead: u32| format!("{level},{lead},0,{},10\n", 10 * level.pow(lead));
    let rows = String::from_iter((2..22).flat_map(|level| [row(level, 1), row(level, 2)]));
    let found = fit(&format!("tank,n_x,n_y,chose_x,chose_y\n{rows}"), "--model logistic --effect s=tank");
    (2..22).for_each(|level| assert_near([best(&found, &format!("s[{level}]"))], [level.into()], 0.01));
    assert_eq!((found["axes"].as_array().unwrap().len(), found["differences"].as_array().unwrap().len()), (1, 19));
}

#[test]
fn resampled_animals_give_intervals_near_the_profiles() {
    for how in ["nonparametric", "parametric"] {
        let found = fit(
            &fish(),
            &format!("--model logistic --cluster fish --vary s --effect s=tank --bootstrap 200 --resample {how}"),
        );
        let [low, high] = ends(&found, "s[1]", "profile");
        assert_near(ends(&found, "s[1]", "bootstrap"), [low, high], (high - low) / 4.0);
        let [low, high] = ["low", "high"].map(|end| number(&found["differences"][0][end]));
        assert_near(ends(&found, "s[1] / s[0]", "bootstrap"), [low, high], (high - low) / 4.0);
    }
}

#[test]
fn coin_flips_by_many_animals_show_no_effect_and_no_terms() {
    let data = simulate("--design ants --model chance --trials 1 --animals 12 --layout trials");
    let found = fit(&data, "--model logistic --cluster animal --vary s");
    assert_eq!((&found["social_effect"]["shown"], &found["tests"]), (&false.into(), &Value::Array(vec![])));
    assert_eq!([ends(&found, "s", "profile")[0], ends(&found, "sd_s", "profile")[0]], [1.0, 0.0]);
}

#[test]
fn the_jays_fit_on_one_screen() {
    let Some(jays) = jays() else { return };
    let text = printed("", &format!("{jays} --where study=Food --model eq3 --cluster subject --vary s"));
    assert!(text.lines().count() <= 20, "{text}");
}

#[test]
fn terms_without_a_meaning_get_one_sentence() {
    let cases = [
        ("--vary s", "name their column with --cluster"),
        ("--vary s --cluster fish --objective rmse", "no meaning for RMSE"),
        ("--vary a,s,k --cluster fish", "one parameter or two"),
        ("--vary s:cubic --cluster fish", "`cubic` is no scale"),
        ("--vary p_rand --model eq3 --cluster fish", "`p_rand` is fixed at 0"),
        ("--vary s --cluster fish --where fish<2", "2 animals cannot show"),
        ("--vary s --cluster fish --effect s=fish", "cannot be told from the differences between animals"),
        ("--effect s=tank --where tank=1", "every row has tank = 1"),
        ("--effect s=tank -p s[7]=2", "no row has tank = 7"),
        ("--effect s=tank -p s=2", "`s` is fixed"),
        ("--effect s=pond", "--effect names `pond`"),
        ("--effect s=tank --slope s=tank", "tank follows from tank"),
        ("--slope s=year --slope s=fish", "fish follows from year"),
        ("--preference --model s22", "already has a preference"),
        ("--preference --symmetrize", "keep one of them"),
        ("-p sd_s=1", "it comes with --vary s"),
    ];
    for (flags, expected) in cases {
        let run = shoalscan(&format!("fit - {flags}")).write_stdin(fish()).assert().code(2);
        let message = String::from_utf8_lossy(&run.get_output().stderr);
        assert!(message.contains(expected) && message.lines().count() == 1, "{flags}: {message}");
    }
    assert!(failure("fit tests/reference/simulated-zebrafish.csv --vary s", 2).contains("shares have none"));
}

#[test]
fn few_animals_and_a_level_without_data_are_warned_of() {
    let found =
        fit(&(fish() + "1,1,0,NA,3,2000\n"), "--model logistic --cluster fish --vary s --effect s=tank --where fish<6");
    assert!(warning(&found, "unreliable_interval").unwrap().starts_with("6 animals"));
    assert!(found["warnings"].to_string().contains("tank = `3` has no complete row"), "{}", found["warnings"]);
}
