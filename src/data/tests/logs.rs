//! Logs of who chose what and when.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

const LOG: &str = "trial,t,id,pick\n1,0,A,R\n1,20,B,R\n1,50,C,B\n1,75,A,R\n2,5,B,B\n";

fn by_trial() -> ReadOptions {
    plain().sequence(&["trial"]).column("choice", "pick").choices(&["R", "B"])
}

fn in_full() -> ReadOptions {
    by_trial().order("t").window("60").unwrap().individual("id")
}

#[test]
fn each_choice_sees_the_earlier_ones() {
    let seen = |options: ReadOptions| Vec::from_iter(seen_by_row(LOG, &options).into_iter().map(|it| (it[0], it[1])));
    let fourth = |options| seen(options)[3];
    assert_eq!(seen(in_full()), [(0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (1.0, 1.0), (0.0, 0.0)]);
    assert_eq!(fourth(by_trial()), (2.0, 1.0));
    assert_eq!(fourth(by_trial().individual("id")), (1.0, 1.0));
    assert_eq!(fourth(by_trial().last(1)), (0.0, 1.0));
    assert_eq!(fourth(by_trial().order("t").window("55").unwrap()), (1.0, 1.0));
    assert_eq!(seen(in_full().filter("id=A").unwrap()), [(0.0, 0.0), (1.0, 1.0)]);
    assert_eq!(warnings(&read_with(LOG, &in_full()).unwrap()), "");
}

#[test]
fn a_log_gives_what_its_counts_would() {
    let log = "trial,id,site,pick,replicas_x\n1,A,n,R,2\n1,B,s,B,2\n1,NA,s,B,2\n1,A,n,B,2\n";
    let counts = "id,site,n_x,n_y,choice\nA,n,2,0,x\nB,s,3,0,y\nNA,s,3,1,y\nA,n,2,2,y\n";
    let read = |text: &str, mut options: ReadOptions| {
        options.factors = vec!["site".to_owned()];
        let data = Data::reader("fish", text.as_bytes()).read_with(options.cluster("id"));
        let split = crate::data::read_split(data, Some("site"), &|_, _| unreachable!()).unwrap();
        (split.all, split.parts)
    };
    assert_eq!(read(log, by_trial().individual("id")), read(counts, plain()));
}

#[test]
fn decimal_times_on_the_edge_of_a_window_are_within_it() {
    let text = "trial,t,pick\n1,0.1,R\n1,0.4,R\n1,0.7001,R\n2,1700000000.1,R\n2,1700000000.4,R\n";
    let seen = seen_by_row(text, &by_trial().order("t").window("0.3").unwrap());
    assert_eq!(Vec::from_iter(seen.iter().map(|seen| seen[0])), [0.0, 1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    let picks = || plain().column("choice", "pick");
    assert_refused(LOG, &picks().order("t"), &["--order belongs to a log", "--sequence file"]);
    assert_refused(LOG, &picks().individual("id"), &["--individual belongs to a log"]);
    assert_refused(LOG, &by_trial().window("5").unwrap(), &["--window needs", "--order"]);
    assert_refused(LOG, &by_trial().last(0), &["--last must be 1 or more"]);
    assert_refused(LOG, &by_trial().column("trials", "t"), &["has no effect"]);
    assert_refused(LOG, &by_trial().column("n_x", "t"), &["has no effect", "replicas_x"]);
    assert_refused(LOG, &plain().sequence(&["trial"]), &["--column choice="]);
    assert!(["0", "-1", "inf", "soon", "1:99"].iter().all(|length| plain().window(length).is_err()));
}

#[test]
fn what_is_odd_in_a_log_gets_a_warning() {
    let said = |text: &str, options: ReadOptions| warnings(&read_with(text, &options).unwrap());
    assert_says(&said(LOG, in_full().window("1").unwrap()), &["no choice sees any other"]);
    assert_says(&said(&LOG.replace("1,20", "1,"), in_full()), &["later rows do not see line 3"]);
    assert_says(&said(&LOG.replace("C,B", "C,?"), in_full().filter("id!=C").unwrap()), &["do not see line 4"]);
    assert_eq!(said(&LOG.replace("C,B", "C,none"), in_full().filter("pick!=none").unwrap()), "");
    assert_says(&said(&LOG.replace("75,A", "75,a"), in_full()), &["`A` and `a` are read as different animals"]);
    assert_says(&said(&LOG.replace("1,75", "01,75"), in_full()), &["`01` and `1`", "values of `trial`"]);
    assert_says(&said(&LOG.replace("1,75", "１,75"), in_full()), &["`1` and `１`"]);
    assert_says(&said(&LOG.replace("C,B", "#REF!,B"), in_full()), &["error `#REF!` is read as one of the animals"]);
}

/// A row of a log: its trial in two columns, its time in tenths, its animal, its choice, and whether it is fitted.
type LogRow = ((u8, u8), i32, Option<u8>, Option<usize>, bool);

/// Looks at every other row for each row.
fn quadratic(rows: &[LogRow], window: Option<i32>, last: Option<usize>, named: bool) -> Vec<[f64; 3]> {
    let fitted = rows.iter().filter(|row| row.3.is_some() && row.4);
    let seen_by = |me: &LogRow| {
        let is_visible = |other: &&LogRow| {
            let is_me = named && me.2.is_some() && other.2 == me.2;
            other.0 == me.0
                && other.3.is_some()
                && other.1 < me.1
                && window.is_none_or(|it| me.1 - other.1 <= it)
                && !is_me
        };
        let (visible, mut seen) = (Vec::from_iter(rows.iter().filter(is_visible)), [0.0; 3]);
        for other in &visible {
            let later = visible.iter().filter(|it| it.1 > other.1).count();
            let tied = visible.iter().filter(|it| it.1 == other.1).count();
            seen[other.3.unwrap()] +=
                last.map_or(1.0, |last| last.saturating_sub(later).min(tied) as f64 / tied as f64);
        }
        seen
    };
    fitted.map(seen_by).collect()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn counts_match_a_quadratic_loop(
        mut rows in prop::collection::vec(
            (
                (0..2_u8, 0..2_u8),
                -5..20_i32,
                prop::option::weighted(0.7, 0..4_u8),
                prop::option::weighted(0.9, 0..3_usize),
                prop::bool::weighted(0.8),
            ),
            0..80,
        ),
        window in prop::option::of(1..12_i32),
        last in prop::option::of(1..6_usize),
        named in any::<bool>(),
    ) {
        rows.push(((0, 0), 20, None, Some(0), true));
        let mut text = "day,trial,t,id,choice,fit\n".to_owned();
        for ((day, trial), tenths, animal, choice, is_fitted) in &rows {
            let (animal, choice) = (animal.map_or(String::new(), |it| format!("f{it}")), choice.map_or("NA", |it| ["a", "b", "c"][it]));
            text += &format!("{day},{trial},{},{animal},{choice},{is_fitted}\n", f64::from(*tenths) / 10.0);
        }
        let mut options = plain().sequence(&["day", "trial"]).order("t").choices(&["a", "b", "c"]).filter("fit=true").unwrap();
        options = window.into_iter().fold(options, |options, it| options.window(&(f64::from(it) / 10.0).to_string()).unwrap());
        options = last.into_iter().fold(options, ReadOptions::last);
        let found = seen_by_row(&text, &if named { options.individual("id") } else { options });
        let expected = quadratic(&rows, window, last, named);
        prop_assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(&expected) {
            prop_assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?} for {expected:?}");
        }
    }
}
