//! The reading flags, and the warnings about what was read.

use super::*;

const RAW: &str = "site,day,big,small,side,went,depth\n\
                   A,2024-03-01,3,1,L,L,0.5\n\
                   A,2024-03-02T10:00:00Z,3,1,R,l,1\n\
                   B,2024-03-03,3,1,R,R,2.0\n\
                   \"C, north\",2024-03-04,3,1,L,L,10\n";

fn raw() -> ReadOptions {
    plain().column("n_x", "BIG").column("ny", "small").chose_x_when("went", "side")
}

#[test]
fn sides_become_choices() {
    assert_eq!(read_with(RAW, &raw()).unwrap().counts, [3.0, 1.0]);
    let undecided = format!("{RAW}B,2024-03-05,3,1,L,none,1\n");
    assert_refused(&undecided, &raw(), &["line 6, column `went`", "`none` is a third side", "--missing"]);
    let data = read_with(&undecided, &raw().missing("None")).unwrap();
    assert_eq!((data.rows, data.skipped), (4, 1));
    assert_refused(RAW, &raw().chose_x_when("went", "sidd"), &["--chose-x-when", "did you mean `side`?"]);
}

#[test]
fn filters_keep_the_rows_that_pass() {
    let tests = [
        ("site=A", 2),
        ("Site == A, B", 3),
        ("site!=A", 2),
        ("site!=A,B", 1),
        ("site=C, north", 1),
        ("depth=2", 1),
        ("depth>1", 2),
        ("depth>=1", 3),
        ("depth<2", 2),
        ("depth<=2", 3),
        ("day>2024-03-02", 2),
        ("day<=2024-03-02", 2),
    ];
    for (test, rows) in tests {
        let data = read_with(RAW, &raw().filter(test).unwrap()).unwrap();
        assert_eq!((data.rows, warnings(&data).as_str()), (rows, ""), "{test}");
    }
    let both = raw().filter("site=A").unwrap().filter("depth>0.5").unwrap();
    assert_eq!(read_with(RAW, &both).unwrap().counts, [0.0, 1.0]);
}

#[test]
fn filters_say_what_they_missed() {
    let with = |test| raw().filter(test).unwrap();
    assert_refused(RAW, &with("site=a"), &["no row has `site=a`", "did you mean `A`?", "A, B, C, north"]);
    assert_refused(RAW, &with("depth>10"), &["0.5, 1, 2.0, 10"]);
    assert_refused(RAW, &with("site=A").filter("site=B").unwrap(), &["none passes every --where"]);
    assert_refused(RAW, &with("site>1"), &["line 2, column `site`", "`A` is not a number"]);
    assert_refused(RAW, &with("sight=A"), &["no column `sight`"]);
    assert!(["site", "=A", "depth>deep"].iter().all(|test| plain().filter(test).is_err()));
    assert_says(&warnings(&read_with(RAW, &with("site!=D")).unwrap()), &["`D`, which no row has"]);
    assert_says(&warnings(&read_with(RAW.replace("B,", "a,"), &with("site=A")).unwrap()), &["takes `a` to be another"]);
}

#[test]
fn missing_values_are_skipped_only_in_columns_that_are_used() {
    let text = "n_x,n_y,choice,site\n1,2,x,\n,2,x,A\n1,NaN,x,A\n1,2,NA,B\n-9.0,2,y,A\n1,2,y,A\n";
    let data = read_with(text, &plain().missing("-9")).unwrap();
    assert_eq!((data.rows, data.skipped), (2, 4));
    assert_says(&warnings(&data), &["4 rows were skipped", "column `n_x` at line 3"]);
    let counted =
        |test| read_with(text, &plain().missing("-9").filter(test).unwrap()).map(|data| (data.rows, data.skipped));
    assert_eq!(counted("site!=B").unwrap(), (1, 4));
    assert_eq!(counted("site=NA").unwrap(), (1, 0));
}

#[test]
fn choice_codes() {
    let text = "n_x,n_y,choice\n1,2,1\n1,2,2.0\n1,2,2\n";
    assert_eq!(read_with(text, &plain().choices(&["2", "1"])).unwrap().counts, [2.0, 1.0]);
    assert_refused(text, &plain().choices(&["1"]), &["needs 2 codes"]);
    assert_refused(text, &plain().choices(&["1", "1.0"]), &["repeated"]);
    assert_refused(samples()[1].text, &plain().choices(&["L", "R"]), &["--choices has no effect"]);
    assert_eq!(
        read_with("n_a,n_b,n_c,choice\n1,2,3,R", &plain().choices(&["L", "M", "R"])).unwrap().counts,
        [0.0, 0.0, 1.0]
    );
    // Labels win over "1 means x".
    assert_eq!(read("n_0,n_1,choice\n1,2,1").counts, [0.0, 1.0]);
}

#[test]
fn column_flags() {
    let swapped = read_with("n_x,n_y,choice\n1,2,x", &plain().column("n_x", "n_y").column("n_y", "n_x")).unwrap();
    assert_eq!(swapped.conditions[0].seen, [2.0, 1.0]);
    let named = read_with("a,b,choice\n1,2,near", &plain().column("n_far", "b").column("n_near", "a")).unwrap();
    assert_eq!((&named.conditions[0].seen, &named.counts), (&vec![2.0, 1.0], &vec![0.0, 1.0]));
    let both = "n_x,n_y,choice,p_x\n1,2,x,0.25";
    assert_eq!(read(both).layout, Layout::Trials);
    assert_eq!(read_with(both, &plain().column("p_x", "p_x")).unwrap().layout, Layout::Shares);
    assert_eq!(read_with(both, &plain().column("choice", "")).unwrap().layout, Layout::Shares);
    assert_refused(both, &plain().column("n_x", "n_y"), &["both `n_x` and `n_y`"]);
    assert_refused(both, &plain().column("choise", "n_y"), &["did you mean `choice`?"]);
    assert_refused(both, &plain().column("groups", "p_x"), &["has no effect"]);
}

#[test]
fn other_counts_are_not_silently_options() {
    assert_eq!(read("n_x,n_y,n_fish,choice\n1,2,3,x").layout, Layout::Trials);
    assert_eq!(read("n_x,n_y,n_z,choice\n1,2,3,z").counts, [0.0, 0.0, 1.0]);
    assert_eq!(read("n_left,n_right,n_total,Notes,choice\n1,2,3,,left").option_count(), 2);
    let text = "n_left,n_right,n_fish,choice\n1,2,3,left\n1,2,3,right";
    assert_says(&warnings(&read(text)), &["`n_fish`", "never chosen", "--column n_fish="]);
    assert_eq!(read_with(text, &plain().column("n_fish", "")).unwrap().option_count(), 2);
}

#[test]
fn suspect_rows_and_columns_get_a_warning() {
    let tallied = "n_x,n_y,choice,Freq\n1,2,x,7\n1,2,y,3";
    assert_says(&warnings(&read(tallied)), &["--column trials=Freq"]);
    assert_eq!(read_with(tallied, &plain().column("trials", "freq")).unwrap().counts, [7.0, 3.0]);
    assert_says(
        &warnings(&read("day,n_x,n_y,chose_x,chose_y\n1,1,2,3,4\nTotal,1,2,3,4")),
        &["line 3 looks like a summary"],
    );
    for twin in ["Grün", "gru\u{308}n", "grün."] {
        let text = format!("group_size,replicas_x,type_x,went_x\n2,1,grün,0\n2,1,{twin},0");
        assert_says(&warnings(&read(text)), &["are read as different replica types"]);
    }
}
