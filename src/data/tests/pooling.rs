//! Conditions, clusters, parts and designs; mirroring, bins and writing back.

use proptest::prelude::*;

use super::*;
use crate::data::{Cluster, Split, read_design, read_split};
use crate::testing::{problem, seeded};

const SHARES: &str = "fish,n_x,n_y,p_x\nb,1,3,0.25\n10,3,1,0.5\n9,3,1,1\nb,3,1,0.875\nb,2,2,0.25\n";

fn by_fish() -> ReadOptions {
    ReadOptions { cluster: Some("fish".into()), keep_row_shares: true, ..plain() }
}

fn seen(data: &Observations) -> Vec<Vec<f64>> {
    data.conditions.iter().map(|condition| condition.seen.clone()).collect()
}

fn split_by_fish(text: &str, options: ReadOptions) -> Split {
    let data = Data::reader("fish.csv", text.as_bytes()).read_with(options);
    read_split(data, Some("fish"), &|_, _| unreachable!()).unwrap()
}

#[test]
fn clusters_and_row_shares() {
    let data = read_with(SHARES, &by_fish()).unwrap();
    assert_eq!(data.row_shares, [vec![0.25], vec![0.25], vec![0.5, 0.875, 1.0]]);
    assert_eq!(data.clusters[0], Cluster { label: "9".into(), counts: vec![(4, 1.0)] });
    assert_eq!(data.clusters[1], Cluster { label: "10".into(), counts: vec![(4, 0.5), (5, 0.5)] });
    assert_eq!(data.clusters[2].counts, [(0, 0.25), (1, 0.75), (2, 0.25), (3, 0.75), (4, 0.875), (5, 0.125)]);
}

#[test]
fn covariates_split_conditions() {
    let options = ReadOptions { covariates: vec!["light".into()], ..plain() };
    let data = read_with("n_x,n_y,choice,Light\n1,2,x,-1.5\n1,2,y,TRUE\n1,2,y,1", &options).unwrap();
    assert_eq!(data.conditions.iter().map(|condition| condition.covariates[0]).collect::<Vec<_>>(), [-1.5, 1.0]);
    assert_eq!(data.counts, [1.0, 0.0, 0.0, 2.0]);
    assert!(data.symmetrized().is_err());
    assert_refused(SHARES, &options, &["the model uses `light`"]);
}

#[test]
fn absent_replicas_have_no_type_and_empty_conditions_go() {
    let data = read("group_size,replicas_x,type_x,went_x,groups\n1,0,big,1,2\n1,0,NA,0,1\n3,1,small,0,0\n1,,big,0,1");
    assert_eq!((data.conditions.len(), data.names.replica_types.len(), data.rows, data.skipped), (1, 0, 3, 1));
    assert_eq!(data.counts, [1.0, 2.0]);
}

#[test]
fn parts_are_what_a_filter_would_give() {
    let split = split_by_fish(SHARES, by_fish());
    assert_eq!(split.all, read_with(SHARES, &by_fish()).unwrap());
    assert_eq!(split.parts.iter().map(|(label, _)| label.as_str()).collect::<Vec<_>>(), ["9", "10", "b"]);
    for (label, part) in split.parts {
        assert_eq!(part, read_with(SHARES, &by_fish().filter(&format!("fish={label}")).unwrap()).unwrap());
    }
}

#[test]
fn designs() {
    let design = |text: &str| {
        let design = read_design(Data::reader("plan.csv", text.as_bytes()), &|_, _| unreachable!()).unwrap();
        (design.conditions.layout, design.conditions.trials_by_condition(), design.counted)
    };
    assert_eq!(design("n_x,n_y\n2,0\n1,0\n2,0"), (Layout::Counts, vec![1.0, 2.0], false));
    assert_eq!(design("n_x,n_y,trials\n2,0,30\n1,0,20"), (Layout::Counts, vec![20.0, 30.0], true));
    assert_eq!(design("n_a,n_b,n_c\n1,2,3"), (Layout::Options, vec![1.0], false));
    assert_eq!(design("group_size,replicas_x,groups\n4,1,20"), (Layout::Groups, vec![20.0], true));
    assert_eq!(design("group_size\n2\n4"), (Layout::Groups, vec![1.0, 1.0], false));
    assert_eq!(design(samples()[0].text), (Layout::Trials, vec![1.0, 3.0], true));
    assert_eq!(design(samples()[1].text), (Layout::Counts, vec![5.0, 11.0], true));
}

#[test]
fn mirror_images_are_pooled() {
    let data = read_with(SHARES, &ReadOptions { symmetrize: true, ..by_fish() }).unwrap();
    assert_eq!(seen(&data), [[2.0, 2.0], [3.0, 1.0]]);
    assert_eq!(data.counts, [0.25, 0.75, 3.125, 0.875]);
    assert_eq!(data.row_shares, [vec![0.25], vec![0.5, 0.75, 0.875, 1.0]]);
    assert_eq!(data.clusters[2].counts, [(0, 0.25), (1, 0.75), (2, 1.625), (3, 0.375)]);

    let groups = read("group_size,replicas_x,replicas_y,type_x,type_y,went_x\n2,1,1,a,b,0\n2,1,1,b,a,2\n2,1,1,b,a,1");
    assert_eq!(groups.symmetrized().unwrap().counts, [0.0, 1.0, 2.0]);
    let options = read("n_a,n_b,n_c,choice\n1,2,3,a\n2,3,1,c\n3,1,2,a").symmetrized().unwrap();
    assert_eq!((seen(&options), options.counts), (vec![vec![3.0, 2.0, 1.0]], vec![1.0, 0.0, 2.0]));
}

#[test]
fn mirroring_leaves_an_unbiased_models_likelihood_alone() {
    for name in ["simulated-ants.csv", "simulated-sticklebacks.csv"] {
        let (whole, _) = problem(name, "eq4", &[]);
        let folded =
            crate::problem::Problem::new(whole.data.symmetrized().unwrap(), whole.model.clone(), None).unwrap();
        assert_eq!(folded.data.trials(), whole.data.trials());
        let at = [2.5, 1.07, 0.53, 0.39];
        assert!((folded.value(&at) / whole.value(&at) - 1.0).abs() < 1e-12);
    }
}

#[test]
fn bins_stand_at_the_mean_of_their_trials() {
    // Totals run from 1 to 100, so two bands meet at 10.
    let text =
        "fish,n_x,n_y,chose_x,chose_y\na,1,0,2,1\nb,5,0,1,0\na,0,0,1,1\na,0,2,0,1\nb,100,0,1,0\nb,10,0,0,1\na,9,11,1,0";
    let options = ReadOptions { bins: Some(2), ..by_fish() };
    let data = read_with(text, &options).unwrap();
    assert_eq!(seen(&data), [[0.0, 0.0], [0.0, 2.0], [2.0, 0.0], [9.0, 11.0], [55.0, 0.0]]);
    assert_eq!(data.counts, [1.0, 1.0, 0.0, 1.0, 3.0, 1.0, 1.0, 0.0, 1.0, 1.0]);
    assert_eq!(data.clusters[1].counts, [(4, 1.0), (8, 1.0), (9, 1.0)]);
    assert_eq!(read_with(text, &by_fish()).unwrap().binned(2).unwrap(), data);
    assert_eq!(seen(&split_by_fish(text, options).parts[1].1), [[2.0, 0.0], [55.0, 0.0]]);
    assert_refused(samples()[3].text, &ReadOptions { bins: Some(2), ..plain() }, &["--bins"]);
}

fn to_csv(data: &Observations) -> String {
    let mut bytes = Vec::new();
    crate::design::write_csv(data, "animal", &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn written_files_read_back_the_same() {
    let options = ReadOptions { keep_row_shares: true, ..plain() };
    for sample in samples() {
        let data = read_with(sample.text, &options).unwrap();
        let mut again = read_with(to_csv(&data), &options).unwrap();
        again.rows = data.rows;
        assert_eq!(again, data);
    }
}

#[test]
fn written_text_is_no_spreadsheet_formula() {
    let written = to_csv(&read("group_size,replicas_x,type_x,went_x\n1,1,\"=SUM(1,2)\",0"));
    assert_eq!(written.lines().nth(1), Some("1,1,0,\"'=SUM(1,2)\",,0,1"));
    let written = to_csv(&read("n_-1,n_+x,choice\n1,2,+x"));
    assert_eq!(written, "n_-1,n_+x,choice\n1,2,'+x\n");
    assert_eq!(read(written).counts, [0.0, 1.0]);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_order_of_rows_changes_nothing(
        rows in prop::collection::vec((0..3, 0..3, 0..2, 0.0..=1.0), 1..40),
        groups in any::<bool>(),
    ) {
        let header = if groups { "fish,type_x,replicas_x,group_size,went_x\n" } else { "fish,n_x,n_y,p_x\n" };
        let line = |(fish, a, b, share): &(i32, i32, i32, f64)| {
            if groups { format!("f{fish},t{a},{b},2,{}\n", (share * 2.0).round()) } else { format!("f{fish},{a},{b},{share}\n") }
        };
        let forwards = read_with(header.to_owned() + &rows.iter().map(line).collect::<String>(), &by_fish());
        let backwards = read_with(header.to_owned() + &rows.iter().rev().map(line).collect::<String>(), &by_fish());
        prop_assert_eq!(forwards.unwrap(), backwards.unwrap());
    }
}
