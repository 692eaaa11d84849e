//! `--by`: the test between groups, and how many groups are shown.

use serde_json::json;

use super::*;

#[test]
fn groups_of_counts_are_compared_by_their_likelihood_ratio() {
    let found = fit("n_x,n_y,chose_x,chose_y,sex\n1,0,30,10,f\n1,0,21,19,m\n", &format!("{CONSTANT} --by sex"));
    let (groups, test) = (&found["by"]["groups"], &found["by"]["test"]);
    assert_eq!([&groups[0]["value"], &groups[1]["value"]], ["f", "m"]);
    let fits = [&groups[0]["fit"], &groups[1]["fit"], &found];
    assert_near(fits.map(|fit| number(&fit["best"]["params"]["p"])), [0.75, 0.525, 0.6375], 1e-4);
    // The G test of scipy.stats.chi2_contingency.
    assert_near(["statistic", "p_value"].map(|key| number(&test[key])), [4.436345, 0.0351815], 1e-5);
    assert_eq!(test["differ"], true);
}

#[test]
fn groups_of_shares_are_compared_by_f() {
    let values = [0.31, 0.42, 0.38, 0.55, 0.47, 0.36, 0.52, 0.61, 0.49, 0.66, 0.58, 0.71];
    let rows =
        String::from_iter(values.iter().enumerate().map(|(row, p_x)| format!("{},0,{p_x},{}\n", row % 6, row / 6)));
    let found = fit(&format!("n_x,n_y,p_x,naive\n{rows}"), &format!("{CONSTANT} --by naive"));
    // scipy.stats.f_oneway.
    assert_near(["statistic", "p_value"].map(|key| number(&found["by"]["test"][key])), [13.670886, 0.00412604], 1e-5);
}

#[test]
fn groups_may_have_different_types_of_replica() {
    let data = "group_size,replicas_x,replicas_y,type_x,went_x,groups,tank\n\
                1,1,0,big,1,30,A\n1,1,0,big,0,10,A\n1,1,0,dark,1,20,A\n1,1,0,dark,0,10,A\n\
                1,1,0,dark,1,20,B\n1,1,0,dark,0,10,B\n";
    let found = fit(data, &format!("{LOGISTIC} -p s=2 -p s_big=1:10 --by tank"));
    assert_eq!(found["by"]["test"]["degrees_of_freedom"], 1);
    assert_near([number(&found["by"]["test"]["statistic"])], [0.0], 1e-5);
    assert_eq!(found["by"]["test"]["differ"], json!(false));
}

#[test]
fn arbitrary_halves_of_unlike_animals_do_not_differ() {
    let found = fault("arbitrary-halves.csv --by grp --cluster id");
    assert_eq!(
        [&found["by"]["test"]["method"], &found["by"]["test"]["differ"]],
        [&json!("permutation"), &json!(false)]
    );
    assert_eq!(kinds(&found), ["animals_differ", "not_identifiable"], "all three fits share each warning");
    let text = printed("", "tests/reference/faults/arbitrary-halves.csv --by grp");
    assert!(text.contains("p = 0.012. This treats all choices as independent"), "{text}");
}

/// The test between two tanks of animals with 40 trials in each row of (animal, tank, choices of x).
fn shuffled(rows: impl Iterator<Item = (usize, usize, usize)>) -> Value {
    let rows = String::from_iter(rows.map(|(animal, tank, x)| format!("1,0,{x},{},{animal},{tank}\n", 40 - x)));
    fit(&format!("n_x,n_y,chose_x,chose_y,animal,tank\n{rows}"), &format!("{CONSTANT} --by tank --cluster animal"))
}

#[test]
fn whole_animals_are_shuffled_between_groups() {
    // The totals are 117 and 77. Enumeration: 16 of the 252 divisions of ten animals differ by at least as much.
    let chose_x = [32, 27, 24, 19, 15, 22, 18, 14, 13, 10];
    let found = shuffled(chose_x.into_iter().enumerate().map(|(animal, x)| (animal, animal / 5, x)));
    assert_eq!(found["by"]["test"]["permutations"], 999);
    // Three standard errors.
    assert_near([number(&found["by"]["test"]["p_value"])], [16.0 / 252.0], 0.023);
}

#[test]
fn an_animal_in_both_groups_is_compared_with_itself() {
    // Each of ten very unlike animals chooses x twice more in tank 1: 2 of the 1,024 swaps are as extreme.
    let rows = |paired: bool| {
        (0..20).map(move |row| (if paired { row / 2 } else { row }, row % 2, 4 + 3 * (row / 2) + 2 * (row % 2)))
    };
    assert!(number(&shuffled(rows(true))["by"]["test"]["p_value"]) <= 0.02);
    assert!(number(&shuffled(rows(false))["by"]["test"]["p_value"]) > 0.4);
}

#[test]
fn too_few_animals_to_shuffle_say_so() {
    let found = shuffled([(0, 0, 38), (1, 0, 36), (2, 1, 3), (3, 1, 5)].into_iter());
    assert_eq!(found["by"]["test"]["differ"], false);
    assert!(warning(&found, "not_tested").unwrap().contains("too few animals"));
}

#[test]
fn many_groups_are_one_table_and_their_warnings_are_counted() {
    // Five subjects toss a coin, and 64 follow.
    let rows = String::from_iter((0..69).map(|at| format!("1,0,{},{at}\n", if at < 5 { "20,20" } else { "32,8" })));
    let data = format!("n_x,n_y,chose_x,chose_y,subject\n{rows}");
    let text = printed(&data, "- --model logistic --by subject");
    assert!((69..90).contains(&text.lines().count()), "{text}");
    let found = fit(&data, "--model logistic --by subject");
    assert!(warning(&found, "not_identifiable").unwrap().starts_with("5 of the 69 groups"), "{found}");
}
