//! Figures for a paper: PDF, a given width, no titles, and the user's own words.

use std::fs;
use std::io::Read;
use std::process::Command;

use flate2::read::ZlibDecoder;
use tempfile::TempDir;

use super::files::{pixels, plot, svg};
use crate::common::{failure, shoalscan, skipped, word};

const FIT: &str = "fit data/simulated-zebrafish.csv --model eq3 -p a=11.2 -p s=5 -p k=0";
const MAP: &str = "predict -p a=100 -p s=2.5 -p k=0.5";

/// What an SVG shows, a line of text at a time.
fn texts(svg: &str) -> Vec<String> {
    let without_tags = |line: &str| line.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect();
    svg.lines().filter(|line| line.starts_with("<text")).map(without_tags).collect()
}

fn has(texts: &[String], part: &str) -> bool {
    texts.iter().any(|text| text.contains(part))
}

#[test]
fn every_format_has_the_width_that_was_asked_for() {
    let command = format!("{FIT} --width 85");
    assert!(svg(&command).contains(r#" width="85mm" "#));
    assert_eq!(pixels(&plot(&command, "figure.png")).0, 1004, "85 mm at 300 dots per inch");
    let pdf = plot(&command, "figure.pdf");
    let text = String::from_utf8_lossy(&pdf);
    let points: f64 = text.split_once("/MediaBox [0 0 ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
    assert!((points * 25.4 / 72.0 - 85.0).abs() < 1e-3, "{points}");
    assert!(text.contains("/FontFile2") && text.contains("/ToUnicode") && !text.contains("/Image"));

    let start = pdf.windows(7).position(|bytes| bytes == b"stream\n").unwrap() + 7;
    let mut content = Vec::new();
    ZlibDecoder::new(&pdf[start..]).read_to_end(&mut content).unwrap();
    assert!(String::from_utf8_lossy(&content).matches("TJ").count() > 15, "the text is set, not outlined");
}

#[test]
fn poppler_reads_a_pdf_and_draws_it_like_the_png() {
    let folder = TempDir::new().unwrap();
    let (command, path) = (format!("{MAP} --width 85 --x-label 'Fische (Größe)'"), folder.path().join("map.pdf"));
    fs::write(&path, plot(&command, "map.pdf")).unwrap();
    let Ok(read) = Command::new("pdftotext").arg(&path).arg("-").output() else {
        return skipped("reading a PDF", "pdftotext is not installed");
    };
    assert!(String::from_utf8_lossy(&read.stdout).contains("Fische (Größe)") && read.stderr.is_empty(), "{read:?}");

    let drawn = Command::new("pdftoppm").args(["-r", "300", "-png"]).arg(&path).output().unwrap();
    let ((width, theirs), (own_width, ours)) = (pixels(&drawn.stdout), pixels(&plot(&command, "map.png")));
    assert_eq!(width, own_width);
    let differs = |(a, b): &(&[u8; 3], &[u8; 3])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 64);
    let different = theirs.iter().zip(&ours).filter(differs).count();
    assert!(different < ours.len() / 50, "{different} of {} pixels", ours.len());
}

#[test]
fn a_bare_figure_keeps_what_tells_its_parts_apart() {
    let groups = "fit data/simulated-sticklebacks.csv --model eq3 -p a=1 -p s=2.5 -p k=1";
    let bare = texts(&svg(&format!("{groups} --bare")));
    assert!(!has(&bare, "eq3:") && has(&texts(&svg(groups)), "eq3:"));
    assert!(
        ["2 : 1, size", "Above each panel", "95% band", "simulated"].iter().all(|part| has(&bare, part)),
        "{bare:?}"
    );

    let folder = TempDir::new().unwrap();
    let data = folder.path().join("trials.csv");
    fs::write(&data, "n_x,n_y,chose_x,chose_y\n1,0,6,4\n2,0,8,2\n").unwrap();
    let [full, bare] = ["", "--bare"].map(|flag| texts(&svg(&format!("fit {} --model chance {flag}", word(&data)))));
    assert!(full.contains(&"Data: trials.csv".to_owned()) && has(&full, "Lines: the model"));
    assert!(!has(&bare, "Data") && !has(&bare, "Lines") && has(&bare, "ny = 0"), "{bare:?}");
}

#[test]
fn the_users_words_replace_the_symbols_and_stay_text() {
    let folder = TempDir::new().unwrap();
    let numbers = folder.path().join("numbers.csv");
    let words = "--option-names '<b>$y$,P_x & co' --y-label '=1+1 $n_x$'";
    let shown = texts(&svg(&format!("{FIT} {words} --plot-data {}", word(&numbers))));
    for text in ["animals at &lt;b&gt;$y$", "2 at P_x &amp; co", "=1+1 $n_x$"] {
        assert!(shown.contains(&text.to_owned()), "{shown:?}");
    }
    let table = fs::read_to_string(numbers).unwrap();
    assert!(table.contains("\"data, 2 at P_x & co\",point,animals at <b>$y$,'=1+1 $n_x$,"), "{}", &table[..300]);
    assert!(has(&texts(&svg(&format!("{MAP} --option-names left,right"))), "share choosing left"));
}

#[test]
fn a_style_that_cannot_be_met_is_refused_with_its_mend() {
    let folder = TempDir::new().unwrap();
    let file = word(folder.path().join("figure.pdf"));
    let long = "word ".repeat(60);
    for (command, mend) in [
        ("fit missing.csv --width 3.3".to_owned(), "--width is in millimetres, from 30 to 500"),
        ("fit missing.csv --width NaN".to_owned(), "--width is in millimetres"),
        ("fit missing.csv --option-names left".to_owned(), "needs a name for each option"),
        ("fit missing.csv --option-names left,left".to_owned(), "has left twice"),
        (format!("{FIT} --option-names a,b,c"), "has 3 names for 2 options"),
        (format!("{FIT} --x-label '{long}'"), "--x-label is too long"),
        (format!("{FIT} --y-label 左"), "has no `左`; save the figure as SVG"),
        (format!("{MAP} --plot-data {file}"), "--plot and --plot-data both name"),
    ] {
        let message = failure(&format!("{command} --plot {file}"), 2);
        assert!(message.contains(mend), "{message}");
    }
    assert!(failure(&format!("{FIT} --option-names a,b"), 2).contains("--report"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);

    let corner =
        format!("landscape data/simulated-zebrafish.csv --model eq3 -p a=1:99:9 -p s=2:9:9 -p k=0:1:9 --plot {file}");
    let message = failure(&format!("{corner} --width 50"), 2);
    let width = message.split_once("give --width ").unwrap().1.split(' ').next().unwrap();
    assert!(message.contains("with --axes"), "{message}");
    shoalscan(&format!("{corner} --width {width}")).assert().success();
}
