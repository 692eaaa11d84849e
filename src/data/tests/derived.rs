//! Counts that are computed from a row: expressions, both sides of a group, and other animals' choices.

use super::*;

fn of_three() -> ReadOptions {
    plain().column("n_x", "of3").column("n_y", "3 - of3").column("choice", "pick")
}

#[test]
fn an_expression_fills_a_role() {
    assert_eq!(seen_by_row("of3,pick\n2,1\n", &of_three()), [[2.0, 1.0]]);
    let text = "Body size,total,left,total_left,side,went\n\"0,1\",30,4,9,L,L\n0.1,30,4,9,R,L\n";
    let with = |n_y: &str| plain().column("n_x", "left").column("n_y", n_y).column("choice", "went == \"L\"");
    for (n_y, expected) in [
        ("0", [0.0; 2]),
        ("total - left", [26.0; 2]),
        ("total-left", [9.0; 2]),
        ("10 - n_x", [6.0; 2]),
        ("if(side == 'L', total, left)", [30.0, 4.0]),
    ] {
        assert_eq!(seen_by_row(text, &with(n_y)), expected.map(|n_y| [4.0, n_y]), "{n_y}");
    }
    let groups = plain().column("group_size", "`body size` * total").column("went_x", "1");
    assert_eq!(read_with(text.replace("\"0,1\"", "0.1"), &groups).unwrap().counts, [0.0, 2.0, 0.0, 0.0]);
}

#[test]
fn an_expression_needs_only_the_values_that_it_takes() {
    let text = "a,b,side,choice\n1,NA,L,x\n1,NA,R,x\n3,2,L,x\n9,junk,Z,x\n";
    let options = plain().column("n_x", "if(side == 'L', a, b)").column("n_y", "3 - a").filter("side!=Z").unwrap();
    // The 0 that 3 − 3 gives is no code for "no value".
    let data = read_with(text, &options.missing("0")).unwrap();
    assert_eq!((data.conditions, data.skipped), (vec![Condition::pair(1.0, 2.0), Condition::pair(3.0, 0.0)], 1));
}

#[test]
fn an_expression_that_fails_says_where() {
    assert_refused("of3,pick\n2,1\n4,1", &of_three(), &["line 3, column `3 - of3`", "gives -1"]);
    assert_refused("of3,pick\nfew,1", &of_three(), &["line 2, column `of3`", "`few` is not a number"]);
    let with = |n_y: &str| plain().column("n_x", "of3").column("n_y", n_y).column("choice", "pick");
    assert_refused("of3,pick\n0,1", &with("1/of3"), &["line 2, column `1/of3`", "no finite value"]);
    assert_refused("of3,pick\n0,1", &with("3 - of4"), &["no column `of4` for `3 - of4`", "did you mean `of3`?"]);
    assert_refused("of3,pick\n0,1", &with("3 - (of3"), &["no expression either", "never closed"]);
    let said = |text: &str| warnings(&read_with(text, &with("side == 'left'")).unwrap());
    assert_says(&said("of3,pick,side\n0,1,left\n0,1,Left."), &["takes `Left.` to differ from `left`"]);
    assert_says(&said("of3,pick,side\n0,1,L"), &["looks for `left`, which no row has"]);
}

#[test]
fn the_two_sides_of_a_group_give_its_size() {
    let sides = plain().column("went_x", "odour").column("went_y", "control");
    let expected = read("group_size,went_x\n10,7");
    assert_eq!(read_with("odour,control\n7,3", &sides).unwrap(), expected);
    assert_eq!(read("went_x,went_y\n7,3"), expected);
    assert_eq!(read_with("odour,control\n7,3\n0,0", &sides).unwrap().counts, expected.counts);
    assert_refused("odour,control\n200,51", &sides, &["line 2", "`200` + `51`", "1 to 250"]);

    let undecided = "group_size,went_x,went_y\n12,7,3";
    assert_says(&warnings(&read(undecided)), &["do not add up", "line 2", "--column went_y=went_y"]);
    assert_eq!(read_with(undecided, &plain().column("went_y", "went_y")).unwrap(), expected);
    assert_eq!(read("n_x,n_y,choice,went_x,went_y\n1,2,x,3,4").layout, Layout::Trials);
}

fn peers() -> ReadOptions {
    plain().others(&["p1", "p2", "p3"]).column("choice", "me").choices(&["1", "2", "3", "4"]).missing("0")
}

#[test]
fn others_are_tallied() {
    let data = read_with("me,p1,p2,p3\n2,2,4,0", &peers()).unwrap();
    assert_eq!(
        (&data.conditions[0].seen[..], &data.counts[..]),
        (&[0.0, 1.0, 0.0, 1.0][..], &[0.0, 1.0, 0.0, 0.0][..])
    );
    assert_eq!(warnings(&data), "");
    let two = plain().others(&["a", "b"]).choices(&["R", "B"]);
    assert_eq!(seen_by_row("choice,a,b,replicas_x,replicas_B\nR,r,,2,0\nB,R,B,0,1", &two), [[3.0, 0.0], [1.0, 2.0]]);
    assert_says(&warnings(&read_with("choice,a,b,n_x\nR,R,B,2", &two).unwrap()), &["--column replicas_x=n_x"]);
}

#[test]
fn others_that_cannot_be_tallied_are_refused() {
    let text = "me,p1,p2,p3\n2,2,5,0";
    assert_refused(text, &peers(), &["line 2, column `p2`", "`5` is none of the choice codes"]);
    assert_refused(text, &peers().others(&["p1", "me"]), &["both `choice` and `others`"]);
    assert_refused(text, &peers().others(&["p1", "P1"]), &["listed twice"]);
    assert_refused(text, &peers().others(&["p1", "p4"]), &["no column `p4` for --others"]);
    assert_refused(text, &peers().others(&["p1"]).column("n_1", "p2"), &["no effect", "replicas_1"]);
    assert_refused(text, &peers().sequence(&["p1"]), &["keep one"]);
}

#[test]
fn a_whole_command_is_guessed() {
    let guesses = [
        ("of3,pick\n2,1", "--column n_x=of3 --column n_y='3 - of3' --column choice=pick"),
        ("odour,control\n7,3", "--column went_x=odour --column went_y=control"),
        ("me,p1,p2,p3\n2,2,4,0\n1,3,3,1", "--column choice=me --others p1,p2,p3 --choices 1,2,3,4 --missing=0"),
        (
            "trial,t,id,pick\n1,0,A,R\n1,20,B,B",
            "--column choice=pick --sequence trial --order t --individual id --choices B,R",
        ),
        ("red,blue,went\n1,2,B\n1,2,R", "--column n_x=blue --column n_y=red --column choice=went --choices B,R"),
        (
            "top,bottom,went\n1,2,bottom\n1,2,top",
            "--column n_x=top --column n_y=bottom --column choice=went --choices top,bottom",
        ),
        (
            "small n,large n,large side,went\n1,2,L,R\n1,2,R,L",
            "--column n_x='large n' --column n_y='small n' --chose-x-when 'went=large side'",
        ),
        (
            "left,right,chose_left,chose_right\n1,2,3,4",
            "--column n_x=left --column n_y=right --column chose_x=chose_left --column chose_y=chose_right",
        ),
    ];
    for (text, flags) in guesses {
        assert_refused(text, &plain(), &[&format!("\n  shoalscan data my-fish.csv {flags}\n")]);
    }
    let given = plain().column("went_x", "odour").filter("day>1").unwrap();
    assert_refused("day,odour,control\n2,7,3", &given, &["went_x=odour --column went_y=control --where 'day>1'\n"]);
    assert!(!read_with("colour,notes\nred,ok", &plain()).unwrap_err().to_string().contains("guess"));
}
