//! The table that is saved reads as its source did.

use super::*;
use crate::data::DecimalMark;

/// `again` are the options for the saved table.
#[track_caller]
fn assert_round_trip(text: &str, options: ReadOptions, again: ReadOptions) {
    let table = saved(Data::reader("my-fish.csv", text.as_bytes()).read_with(options.clone())).unwrap();
    let (source, copy) = (read_with(text, &options).unwrap(), read_with(&table, &again).unwrap());
    let pooled =
        |data: Observations| (data.layout, data.conditions, data.counts, data.clusters, data.names.replica_types);
    assert_eq!(warnings(&copy), "", "{table}");
    assert_eq!(pooled(copy), pooled(source), "{table}");
}

#[test]
fn every_layout_is_saved_as_it_is_fitted() {
    for Sample { text, .. } in samples() {
        assert_round_trip(text, plain(), plain());
        assert_round_trip(&text.replace("2,0,", "0,2,"), plain().symmetrize(), plain());
    }
    let amounts = "n_x,n_y,chose_x,chose_y\n1,2.1,3,4\n2.3,1,1,0\n40,3,2,2\n";
    assert_round_trip(amounts, plain().symmetrize().bins(2), plain());
}

#[test]
fn columns_that_would_be_read_otherwise_are_renamed() {
    let text = "n_x,n_y,n_z,choice,Freq,p_x,fish\n1,2,9,L,3,0.5,=A\n2,2,9,R,1,0.5,\"B, b\"\n2,2,9,R,1,0.5,-9\n";
    let options = plain().column("n_x", "n_y").column("n_y", "n_x").column("trials", "Freq").choices(&["R", "L"]);
    let table = saved(Data::reader("fish", text.as_bytes()).read_with(options.clone().missing("-9"))).unwrap();
    let rows = Vec::from_iter(table.lines());
    assert_eq!(rows[0], "n_x,n_y,choice,source_n_x,source_n_y,source_n_z,source_Freq,source_p_x,fish,source_line");
    assert_eq!(rows[3..], ["2,1,y,1,2,9,3,0.5,'=A,2", "2,2,x,2,2,9,1,0.5,\"B, b\",3", "2,2,x,2,2,9,1,0.5,NA,4"]);
    assert_round_trip(text, options, plain());
    for codes in [["x", "y", "none"], ["-1", "0", "1"], ["all", "some", "few"]] {
        let text = format!("choice,a,n_fish\n{},{},7\n{},,7\n{},,7", codes[0], codes[1], codes[1], codes[2]);
        assert_round_trip(&text, plain().others(&["a"]).choices(&codes), plain());
    }
}

#[test]
fn other_columns_keep_their_meaning() {
    let text = "n_x;n_y;choice;dose;fish\n1;2;x;1.234;A\n1;2;y;-0,5;B\n";
    let with_dose = |mut options: ReadOptions| {
        options.covariates = vec!["dose".to_owned()];
        options.cluster("fish")
    };
    assert_round_trip(text, with_dose(plain().decimal(DecimalMark::Comma)), with_dose(plain()));
    assert_round_trip(&text.replace("1.234", "1,234"), with_dose(plain()), with_dose(plain()));
}
