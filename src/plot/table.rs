//! A figure's numbers as a tidy table.

use super::layer::Mark;
use super::{Field, Figure};
use crate::output::inert;

const HEADER: [&str; 11] = ["panel", "title", "series", "mark", "x_name", "y_name", "x", "y", "low", "high", "value"];
const NONE: f64 = f64::NAN;

pub(super) fn csv(figure: &Figure) -> String {
    let mut table = csv::Writer::from_writer(Vec::new());
    let mut write = |record: &[String]| table.write_record(record).expect("rows of one length, written to memory");
    write(&HEADER.map(String::from));
    for (order, (_, letter, panel)) in figure.panels().enumerate() {
        let place = if letter.is_empty() { (order + 1).to_string() } else { letter };
        let [x_name, y_name] = panel.axes.each_ref().map(|axis| axis.label.to_string());
        for layer in &panel.layers {
            let series = if layer.name.is_empty() { &layer.label } else { &layer.name }.to_string();
            let (mark, rows) = rows(&layer.mark);
            let words = [&place, &panel.title.to_string(), &series, mark, &x_name, &y_name];
            let words = words.map(|word| inert(word).into_owned());
            for row in rows {
                let numbers = row.map(|number| if number.is_nan() { String::new() } else { format!("{number:?}") });
                write(&[&words[..], &numbers[..]].concat());
            }
        }
    }
    String::from_utf8_lossy(&table.into_inner().unwrap_or_default()).into_owned()
}

/// A mark's name, and its rows of `[x, y, low, high, value]`.
fn rows(mark: &Mark) -> (&'static str, Vec<[f64; 5]>) {
    match mark {
        Mark::Line(places) => ("line", places.iter().map(|&[x, y]| [x, y, NONE, NONE, NONE]).collect()),
        Mark::Points { places, bars, values } => {
            let row = |(index, &[x, y]): (usize, &[f64; 2])| {
                let [low, high] = bars.get(index).copied().unwrap_or([NONE; 2]);
                [x, y, low, high, values.get(index).copied().unwrap_or(NONE)]
            };
            ("point", places.iter().enumerate().map(row).collect())
        }
        Mark::Bars(bars) => (
            "bar",
            bars.iter().map(|&[left, right, height]| [left.midpoint(right), height, NONE, NONE, NONE]).collect(),
        ),
        Mark::Band(band) => ("band", band.iter().map(|&[x, low, high]| [x, NONE, low, high, NONE]).collect()),
        Mark::HeatMap { field, .. } => {
            let cells = Field::places(&field.x, &field.y).zip(&field.values);
            ("cell", cells.map(|([x, y], &value)| [x, y, NONE, NONE, value]).collect())
        }
        Mark::Contour { level, .. } => ("contour", vec![[NONE, NONE, NONE, NONE, *level]]),
        Mark::Guide { axis, at } => {
            let mut row = [NONE; 5];
            row[*axis] = *at;
            ("guide", vec![row])
        }
        Mark::Annotation(..) => ("annotation", vec![]),
    }
}
