//! `--plot` in each format, and landscapes in a terminal.

use std::collections::HashMap;
use std::fs;
use std::io::Cursor;

use tempfile::TempDir;

use crate::common::{failure, json, real_data, shoalscan, word};

const ZEBRAFISH: &str = "tests/reference/simulated-zebrafish.csv --model eq3";
/// A valley whose floor lies at low a and high s, on axes of unequal length.
const VALLEY: &str = "landscape tests/reference/simulated-zebrafish.csv --model eq3 --axes a,s \
    -p a=5:5000:60:log -p s=1.2:8:45 -p k=0";

pub(super) fn plot(command: &str, name: &str) -> Vec<u8> {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join(name);
    shoalscan(&format!("{command} --plot {}", word(&path))).assert().success();
    fs::read(path).unwrap()
}

pub(super) fn svg(command: &str) -> String {
    String::from_utf8(plot(command, "figure.svg")).unwrap()
}

fn rows(command: &str, mark: &str) -> Vec<HashMap<String, String>> {
    let table = plot(command, "figure.csv");
    let rows = csv::Reader::from_reader(&table[..]).into_deserialize::<HashMap<String, String>>();
    rows.map(Result::unwrap).filter(|row| row["mark"] == mark).collect()
}

fn number(row: &HashMap<String, String>, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// The width of a PNG, and its pixels.
pub(super) fn pixels(bytes: &[u8]) -> (usize, Vec<[u8; 3]>) {
    let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().unwrap();
    let mut buffer = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut buffer).unwrap().width;
    (width as usize, buffer.as_chunks().0.to_vec())
}

#[test]
fn the_plotted_numbers_are_the_data_and_the_rule() {
    let command = format!("fit {ZEBRAFISH} -p a=11.2 -p s=5 -p k=0");
    let lines = rows(&command, "line");
    assert!(lines.len() > 100);
    for row in lines {
        let n_y: f64 = row["series"].rsplit(' ').next().unwrap().parse().unwrap();
        let [u, v] = [number(&row, "x"), n_y].map(|count| 1.0 + 11.2 * 5_f64.powf(-count));
        assert!((number(&row, "y") - v / (u + v)).abs() < 1e-12, "{row:?}");
    }
    let points = rows(&command, "point");
    let drawn = |row: &HashMap<String, String>| {
        format!("{},{},{}", number(row, "x"), row["series"].rsplit(' ').next().unwrap(), number(row, "y"))
    };
    assert_eq!(points.len(), 45);
    assert_eq!(Vec::from_iter(points[..2].iter().map(drawn)), ["0,0,0.4666", "1,0,0.7987"]);
}

#[test]
fn the_star_lies_in_the_bright_valley() {
    let (width, pixels) = pixels(&plot(VALLEY, "figure.png"));
    assert_eq!(width, 1025, "one column of a journal at 300 dots per inch");
    // The map is above the legend, so the first pixel of the marker's colour is the tip of its star.
    let star = pixels.iter().position(|&pixel| pixel == [213, 94, 0]).unwrap();
    let is_bright = |[red, green, blue]: [u8; 3]| red > 200 && green > 210 && blue < 70;
    let around = (0..50).flat_map(|row| &pixels[star + row * width - 25..][..50]);
    assert!(around.filter(|&&pixel| is_bright(pixel)).count() > 100);
    assert!(star % width < width / 3, "a is near its low end");
}

#[test]
fn text_is_drawn_in_a_png() {
    let (width, pixels) = pixels(&plot(&format!("fit {ZEBRAFISH} -p k=0"), "figure.PNG"));
    let title = &pixels[..70 * width];
    assert!(title.iter().filter(|&&pixel| pixel == [0; 3]).count() > 1000);
}

#[test]
fn a_fine_landscape_makes_a_small_svg() {
    let axes = "-p a=0.1:100:512:log -p s=1.01:1.2:512 -p k=0.53 -p p_rand=0.39";
    let figure = svg(&format!("landscape tests/reference/simulated-ants.csv --axes a,s {axes} --backend cpu"));
    assert!(figure.len() < 2_000_000 && figure.contains("95% confidence") && figure.contains("best fit"));
}

#[test]
fn each_layout_gets_its_own_kind_of_figure() {
    let rule = "--model eq3 -p a=2 -p k=0.5";
    assert!(svg(&format!("fit tests/reference/simulated-ants.csv {rule}")).contains(">Model<"));
    assert!(svg(&format!("fit tests/reference/simulated-sticklebacks.csv {rule}")).contains("95% band"));
    let folder = TempDir::new().unwrap();
    let data = folder.path().join("made-up.csv");
    fs::write(&data, "n_a,n_b,n_c,choice\n1,0,0,a\n1,0,0,b\n0,2,0,b\n0,1,3,c\n0,1,3,c\n").unwrap();
    assert!(svg(&format!("fit {} {rule}", word(&data))).contains("animals at the option"));
    fs::write(&data, "n_x,n_y,light,chose_x,chose_y\n1,0,1,6,4\n1,0,2,8,2\n0,1,2,3,7\n").unwrap();
    let formula = "--formula '1/(1 + exp(-b*light*(n_x - n_y)))' -p b=0:3";
    assert!(svg(&format!("fit {} {formula}", word(&data))).contains(">light<"));
}

#[test]
fn the_jays_are_drawn_for_each_study() {
    let Some(jays) = real_data("jays.csv") else { return };
    let columns = "--column n_x=large_num --column n_y=small_num --column choice=choose_larger";
    let points = rows(&format!("fit {} {columns} --model logistic --by study", word(jays)), "point");
    assert!(["study = Food", "study = Social"].iter().all(|title| points.iter().any(|row| row["title"] == *title)));
    assert!(points.iter().all(|row| (number(row, "low")..=number(row, "high")).contains(&number(row, "y"))));
}

#[test]
fn a_pipe_gets_a_landscape_without_escape_codes() {
    let text = String::from_utf8(shoalscan(VALLEY).assert().success().get_output().stdout.clone()).unwrap();
    assert!(!text.contains('\x1b'));
    let map: Vec<&str> = text.lines().filter_map(|line| Some(line.split_once(" |")?.1)).collect();
    let (row, column) = map.iter().enumerate().find_map(|(row, line)| Some((row, line.find('X')?))).unwrap();
    let best = &json(VALLEY)["best"]["params"];
    let [a, s] = ["a", "s"].map(|name| best[name].as_f64().unwrap());
    assert_eq!((column, row), ((64.0 * (a / 5.0).log(1000.0)) as usize, (21.0 * (8.0 - s) / 6.8) as usize));
    assert!(map[row][column - 1..=column + 1].contains('#'), "{text}");
}

#[test]
fn an_unknown_format_is_refused_before_the_work() {
    let folder = TempDir::new().unwrap();
    let message = failure(&format!("fit {ZEBRAFISH} --plot {}", word(folder.path().join("fit.tiff"))), 2);
    assert!(message.contains("fit.tiff") && message.contains(".svg or .png"), "{message}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
