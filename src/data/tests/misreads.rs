//! What would give a wrong number in silence.

use super::*;

const COUNTS: &str = "site,n_x,n_y,chose_x,chose_y\nA,1,0,13,7\nB,2,0,16,4\nC,3,0,18,2\n";

/// As a program wrote them, and as a spreadsheet saved them again.
const WRITTEN: [&str; 3] = ["faults.xlsx", "faults.xls", "faults.ods"];
const CALCULATED: [&str; 3] = ["calculated.xlsx", "calculated.xls", "calculated.ods"];

fn in_workbooks(files: &[&str], sheet: &str, check: impl Fn(Result<Observations>, &str)) {
    for file in files {
        check(crate::data::read(Data::path(workbook(file)).read_with(plain().sheet(sheet))), file);
    }
}

fn in_every_workbook(sheet: &str, check: impl Fn(Result<Observations>, &str)) {
    in_workbooks(&[WRITTEN, CALCULATED].concat(), sheet, check);
}

#[test]
fn a_formula_without_its_result_is_refused() {
    let parts = ["row 2, column `n_y`", "formula", "recalculate it and save it"];
    in_workbooks(&WRITTEN, "uncalculated", |data, _| assert_says(&data.unwrap_err().to_string(), &parts));
    let expected = read("n_x,n_y,choice\n2,1,x\n1,2,y");
    in_workbooks(&CALCULATED, "uncalculated", |data, file| assert_eq!(data.unwrap(), expected, "{file}"));
    assert_refused("n_x,n_y,choice\n1,=3-A2,x", &plain(), &["line 2, column `n_y`", "recalculate"]);
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let expected = read("group_size,replicas_x,type_x,went_x\n2,1,big,2\n2,1,big,1\n2,1,big,2");
    in_every_workbook("merged", |read, format| assert_eq!(read.unwrap(), expected, "{format}"));
    in_every_workbook("merged count", |read, _| assert_says(&warnings(&read.unwrap()), &["counted again", "row 3"]));
    in_every_workbook("merged sides", |read, _| assert_says(&warnings(&read.unwrap()), &["counted again", "row 2"]));
}

#[test]
fn hidden_rows_are_read_with_a_warning() {
    in_every_workbook("hidden", |data, format| {
        let data = data.unwrap();
        assert_eq!(data.counts, read(COUNTS).counts, "{format}");
        assert_says(&warnings(&data), &["hidden rows were read too: row 3;"]);
    });
}

#[test]
fn a_row_that_is_shown_to_be_a_summary_is_left_out() {
    let check = |data: Observations, what: &str| {
        assert_eq!(data.counts, read(COUNTS).counts, "{what}");
        assert_says(&warnings(&data), &[" 5 ", "left out"]);
    };
    in_workbooks(&CALCULATED, "totals", |data, file| check(data.unwrap(), file));
    in_workbooks(&WRITTEN, "totals", |data, file| assert_eq!(data.unwrap().counts, read(COUNTS).counts, "{file}"));
    for row in
        ["Total:,6,0,47,13", "All,,,47,13", "AVERAGE,2,0,15.67,4.33", "Mean of sites,2,0,15.7,4.3", "Summe,6,0,47,13"]
    {
        check(read(format!("{COUNTS}{row}")), row);
    }
    let blocks = "n_x,n_y,choice,day\n1,0,1,1\n1,0,1,1\n1,0,2,Subtotal\n2,0,1,2\n2,0,0,2\n2,0,0.5,mean\n6,0,3,Total";
    assert_eq!(read(blocks).counts, [2.0, 0.0, 1.0, 1.0]);
}

#[test]
fn a_row_that_may_be_a_summary_gets_a_warning() {
    let said = |row: &str| warnings(&read(format!("{COUNTS}{row}")));
    assert_says(&said("All,6,0,50,13"), &["line 5 looks like a summary"]);
    assert_says(&said(",6,0,47,13"), &["line 5 equals the sum or mean"]);
    assert_refused(format!("{COUNTS}Median,2,0,16.5,4"), &plain(), &["not a whole number", "as `Median` suggests"]);
    assert_says(
        &said(",6,0,47,13\nD,1,0,1,1\nE,2,0,5,1\n,3,0,6,2\nF,1,0,1,1"),
        &["line 5 (and 1 more like it) equals"],
    );
    assert_says(&said("Total,6,0,47,13\n%,100,0,78,22"), &["line 6 follows the last summary"]);
    assert_eq!(warnings(&read("id,n_x,n_y,choice\nA,1,0,x\nB,2,0,x\n,3,0,x\nC,6,0,x")), "");
    for ordinary in ["all,1,0,9,9\nall,2,0,9,9", "total darkness,1,0,9,9", "D,6,0,47,13\nE,1,0,1,1"] {
        assert_eq!(said(ordinary), "", "{ordinary}");
    }
    // The same choice three times is its own mean.
    assert_eq!(read("who,n_x,n_y,choice\nA,2,0,1\nB,2,0,1\nall,2,0,1").counts, [3.0, 0.0]);
}

#[test]
fn named_options_are_all_the_options_unless_another_is_chosen() {
    let named = plain().column("n_left", "a").column("n_right", "b");
    let options = |rows: &str, options: &ReadOptions| {
        read_with(format!("a,b,n_mid,choice\n{rows}"), options).unwrap().option_count()
    };
    assert_eq!(options("1,2,3,left", &named), 2);
    assert_eq!(options("1,2,3,left\n1,2,3,mid", &named), 3);
    assert_eq!(options("1,2,3,L", &named.choices(&["L", "R", "M"])), 3);
    let sides = plain().column("n_x", "a").column("n_y", "b");
    assert_eq!(read_with("a,b,n_z,choice\n1,2,3,1", &sides).unwrap().counts, [1.0, 0.0]);
}

#[test]
fn a_column_of_weights_is_not_ignored_in_silence() {
    let said = |header: &str, values: &[&str]| {
        warnings(&read(
            values.iter().fold(format!("n_x,n_y,choice,{header}"), |text, it| format!("{text}\n3,1,x,{it}")),
        ))
    };
    for header in ["weight", "number", "n_choices", "Number of trials"] {
        assert_says(&said(header, &["14", "6"]), &["each row counts once", header]);
    }
    assert_eq!(said("weight", &["1.4", "6"]) + &said("number", &["1", "2", "3", "4", "5", "1", "2"]), "");
}

#[test]
fn quotes_that_swallow_rows_get_a_warning() {
    let said = |rows: &str| warnings(&read(format!("n_x,n_y,choice,note\n{rows}")));
    assert_says(&said("3,1,x,\"slow\n3,1,y,ok\n2,0,y,4\"\n1,1,x,"), &["further rows", "line 2"]);
    assert_eq!(said("3,1,x,\"slow,\nthen fast\"\n1,1,x,"), "");
}

#[test]
fn labels_that_nearly_match_get_a_warning() {
    let many = String::from_iter((0..200).map(|site| format!("s{site},1,0,x\n")));
    let text = |twin: &str| format!("site,n_x,n_y,choice\n{many}Lac Léman,1,0,x\n\"{twin}\",1,0,x");
    for twin in ["Lac Léman.", "lac leman", "Lac_Léman", "LacLéman", "Lac  Léman,"] {
        assert_says(&warnings(&read_with(text(twin), &plain().filter("site=Lac Léman").unwrap()).unwrap()), &[twin]);
        assert_says(&warnings(&read_with(text(twin), &plain().cluster("site")).unwrap()), &[twin]);
    }
    let rings = "id,n_x,n_y,choice\nR-BG,1,0,x\nRB-G,1,0,x\n1-12,1,0,x\n11-2,1,0,x\nwt+,1,0,x\nwt-,1,0,x";
    assert_eq!(warnings(&read_with(rings, &plain().cluster("id")).unwrap()), "");
}

#[test]
fn a_count_that_became_a_date_gets_a_warning() {
    let said = |counts: [&str; 3]| {
        warnings(&read(format!("n_x,n_y,choice\n1,{},x\n1,{},x\n1,{},x", counts[0], counts[1], counts[2])))
    };
    assert_says(&said(["1", "45413", "2.5"]), &["column `n_y`", "serial number of a date: line 3"]);
    assert_eq!(said(["1", "45413", "12000"]), "");
}
