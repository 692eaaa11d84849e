//! A path, a reader and columns in memory are read alike.

use shoalscan::{DecimalMark, Observations, ReadOptions, WarningKind};

use super::*;

fn read(columns: &Columns, options: ReadOptions) -> shoalscan::Result<Observations> {
    Observations::read_from(Data::columns(columns).read_with(options))
}

#[test]
fn every_source_gives_the_same_observations() {
    let text = "n_x,n_y,choice,fish\n2,0.5,true,#1\n0,1.234,false,b\n2,0.5,false,b\n";
    let columns = Columns::new()
        .with("n_x", [2, 0, 2])
        .with(" n_y", [0.5, 1.234, 0.5])
        .with("choice", [true, false, false])
        .with("fish", ["#1", " b ", "b"]);
    let by_fish = ReadOptions::default().cluster("fish");
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let from_path = Observations::read(&file, &by_fish).unwrap();
    assert_eq!((from_path.rows(), from_path.conditions()), (3, 2));
    let from_reader = Observations::read_from(Data::reader("text", text.as_bytes()).read_with(by_fish.clone()));
    assert_eq!(from_reader.unwrap(), from_path);
    assert_eq!(read(&columns, by_fish.clone()).unwrap(), from_path);
    // A decimal mark is about text, and must not turn the number 1.234 into 1234.
    assert_eq!(read(&columns, by_fish.decimal(DecimalMark::Comma)).unwrap(), from_path);
}

#[test]
fn missing_values_are_skipped_and_counted() {
    let columns = Columns::new()
        .with("label", [Some("# a"), None, None])
        .with("n_x", [Some(1), None, Some(1)])
        .with("n_y", [0.0, f64::NAN, f64::NAN])
        .with("choice", [Some("x"), None, Some("y")]);
    let data = read(&columns, ReadOptions::default()).unwrap();
    assert_eq!((data.rows(), data.skipped(), data.warnings()[0].kind), (1, 2, WarningKind::SkippedRows));
    assert!(data.warnings()[0].message.ends_with("first in column `n_x` at row 2"));
}

#[test]
fn a_fault_has_the_same_message_but_for_its_place() {
    for n_x in [-1.0, f64::INFINITY, 1e13] {
        let columns = Columns::new().with("n_x", [1.0, n_x]).with("n_y", [0, 0]).with("choice", ["x", "y"]);
        let in_memory = read(&columns, ReadOptions::default()).unwrap_err().to_string();
        let text = format!("n_x,n_y,choice\n1,0,x\n{n_x},0,y\n");
        let in_text = Observations::read_from(Data::reader("fish.csv", text.as_bytes())).unwrap_err().to_string();
        assert_eq!(
            in_memory.strip_prefix("the data, row 2").unwrap(),
            in_text.strip_prefix("fish.csv, line 3").unwrap()
        );
    }
}

#[test]
fn columns_that_are_no_table_are_refused() {
    for (columns, options, expected) in [
        (Columns::new(), ReadOptions::default(), "there are no rows"),
        (odds(3, 1).with("fish", ["a", "b"]), ReadOptions::default(), "`fish` has 2 values, and `n_x` has 1"),
        (odds(3, 1).with("N_X", [1]), ReadOptions::default(), "the data: the header is repeated"),
        (Columns::new().with("left", [1]), ReadOptions::default(), "the data: these columns match no layout: `left`"),
        (odds(3, 1), ReadOptions::default().sheet("1"), "no sheets"),
    ] {
        let message = read(&columns, options).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
