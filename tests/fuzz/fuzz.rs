//! Feeds one of our parsers, which `FUZZ_TARGET` names, with libFuzzer's inputs. A panic is a finding.
#![no_main]

use std::sync::LazyLock;

use shoalscan::{Context, Data, DataOptions, DateOrder, DecimalMark, Model, Observations, ReadOptions};

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_TARGET").expect("tests/fuzz/run sets it"));

fn read(content: &[u8], options: ReadOptions) -> Option<Observations> {
    Observations::read_from(Data::reader("fuzz", content).read_with(options)).ok()
}

fn formulas(text: &str) {
    let parameters = ["a=0:1".parse().expect("it is a range")];
    let _ = (Model::formula(text, &parameters), Model::weight(text, &parameters));
    read(b"n_x,a,b,side,choice\n1,2,0.5,L,x\n0,NA,-3,R,y\n", ReadOptions::default().column("n_y", text));
}

/// What is read must also be shown, saved, and read again with the same conditions.
fn tables(flags: u8, content: &[u8]) {
    let plain = ReadOptions::default();
    let options = match flags % 8 {
        0 => plain.others(&["a", "b"]).choices(&["x", "y", "z"]),
        1 => plain.sequence(&["a"]).order("b").individual("c").last(2),
        2 => plain.column("n_y", "3 - n_x").filter("a!=1").expect("it is a test").missing("-9"),
        3 => plain.decimal(DecimalMark::Comma).symmetrize().cluster("a"),
        _ => plain,
    };
    if read(content, options.clone()).is_none() {
        return;
    }
    let mut keep = DataOptions::default();
    keep.keep_table = true;
    let data = Data::reader("fuzz", content).read_with(options);
    let reading = shoalscan::data(data, &keep, &Context::default().threads(1)).expect("it was read before");
    let mut table = Vec::new();
    reading.write_csv(&mut table).expect("it was kept");
    let again = Observations::read_from(Data::reader("saved", &table[..]));
    let again = again.unwrap_or_else(|error| panic!("{error}\n{reading}{}", String::from_utf8_lossy(&table)));
    assert_eq!(again.conditions(), reading.observations().conditions(), "{reading}{}", reading.to_json());
}

fn times(flags: u8, text: &str) {
    let mut options = ReadOptions::default().sequence(&["trial"]).order(if flags % 2 == 0 { "t" } else { "day,t" });
    let (window, rows) = text.split_once('\n').unwrap_or(("", text));
    options = options.clone().window(window).unwrap_or(options);
    if let Some(order) = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd].get(usize::from(flags / 2 % 8)) {
        options = options.dates(*order);
    }
    let row = |row: &str| format!("1\tx\t{}\n", if row.contains('\t') { row.to_owned() } else { format!("{row}\t1") });
    read(format!("trial\tchoice\tt\tday\n{}", String::from_iter(rows.lines().map(row))).as_bytes(), options);
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&flags, content)) = input.split_first() else { return };
    match TARGET.as_str() {
        "formulas" => formulas(&String::from_utf8_lossy(content)),
        "tables" => tables(flags, content),
        _ => times(flags, &String::from_utf8_lossy(content)),
    }
});
