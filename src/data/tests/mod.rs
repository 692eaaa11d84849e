//! Tests of reading, on small made-up tables whose pooled counts are worked out by hand.

mod derived;
mod flags;
mod forms;
mod joined;
mod logs;
mod misreads;
mod pooling;
mod refusals;
mod robustness;
mod saved;
mod times;

use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Condition, Data, Layout, Names, Observations, ReadOptions};
use crate::Result;

/// A table of one layout, and what it must be read as.
struct Sample {
    name: &'static str,
    text: &'static str,
    expected: Observations,
}

fn samples() -> [Sample; 5] {
    let sample = |name, text: &'static str, layout, names, conditions: &[Condition], counts: &[f64]| {
        let mut expected = Observations::design(layout, names, conditions.to_vec()).with_counts(counts.to_vec());
        expected.rows = text.lines().count() as u64 - 1;
        Sample { name, text, expected }
    };
    let pairs = [Condition::pair(0.0, 1.5), Condition::pair(2.0, 0.0)];
    let groups = [
        Condition { group_size: Some(1), types: [None, Some(0)], ..Condition::pair(1.0, 2.0) },
        Condition { group_size: Some(2), types: [Some(1), None], ..Condition::pair(1.0, 0.0) },
    ];
    let triples =
        [[0.0, 1.5, 1.0], [2.0, 0.0, 1.0]].map(|seen| Condition { seen: seen.to_vec(), ..Condition::default() });
    let plain = Names::default;
    let typed = Names { replica_types: vec!["big".into(), "grün".into()], ..plain() };
    let named = Names { options: vec!["left".into(), "mid".into(), "right".into()], ..plain() };
    let trials = "n_x,n_y,choice\n2,0,x\n0,1.5,y\n2,0,y\n2,0,x\n";
    let counts = "n_x,n_y,chose_x,chose_y\n2,0,7,3\n0,1.5,1,4\n2,0,1,0\n";
    let shares = "n_x,n_y,p_x\n2,0,0.75\n0,1.5,0.125\n2,0,0.5\n";
    let splits = "group_size,replicas_x,replicas_y,type_x,type_y,went_x,groups\n\
                  2,1,0,grün,,2,5\n2,1,0,grün,,0,1\n1,1,2,,big,1,3\n";
    let options = "n_left,n_mid,n_right,choice\n2,0,1,left\n0,1.5,1,right\n2,0,1,mid\n";
    [
        sample("trials", trials, Layout::Trials, plain(), &pairs, &[0.0, 1.0, 2.0, 1.0]),
        sample("counts", counts, Layout::Counts, plain(), &pairs, &[1.0, 4.0, 8.0, 3.0]),
        sample("shares", shares, Layout::Shares, plain(), &pairs, &[0.125, 0.875, 1.25, 0.75]),
        sample("groups", splits, Layout::Groups, typed, &groups, &[0.0, 3.0, 1.0, 0.0, 5.0]),
        sample("options", options, Layout::Options, named, &triples, &[0.0, 0.0, 1.0, 1.0, 1.0, 0.0]),
    ]
}

fn workbook(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/reading/workbooks").join(name)
}

fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(content.as_ref()).unwrap();
    packer.finish().unwrap()
}

fn plain() -> ReadOptions {
    ReadOptions::default()
}

fn read_with(content: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Observations> {
    super::read(Data::reader("my-fish.csv", content.as_ref()).read_with(options.clone()))
}

#[track_caller]
fn read(content: impl AsRef<[u8]>) -> Observations {
    read_with(content, &plain()).unwrap()
}

#[track_caller]
fn assert_says(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "no {part:?} in: {message}");
    }
}

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, options: &ReadOptions, parts: &[&str]) {
    assert_says(&read_with(content, options).unwrap_err().to_string(), parts);
}

fn warnings(data: &Observations) -> String {
    data.warnings.iter().map(|warning| warning.message.as_str()).collect::<Vec<_>>().join("\n")
}

/// The table that `shoalscan data --out` saves.
fn saved(data: Data) -> Result<String> {
    let mut csv = Vec::new();
    super::read_account(data, true)?.write_csv(&mut csv).unwrap();
    Ok(String::from_utf8(csv).unwrap())
}

/// The counts that each fitted row saw, in the file's order.
#[track_caller]
fn seen_by_row(content: impl AsRef<[u8]>, options: &ReadOptions) -> Vec<Vec<f64>> {
    let table = saved(Data::reader("my-fish.csv", content.as_ref()).read_with(options.clone())).unwrap();
    let options = table.split(',').take_while(|header| header.starts_with("n_")).count();
    table.lines().skip(1).map(|row| row.split(',').take(options).map(|cell| cell.parse().unwrap()).collect()).collect()
}
