//! Landscapes drawn with characters, for a terminal or a log file.

use super::Scale;
use super::landscapes::{baseline, contour_name, height_name, heights, others};
use crate::landscape::{LandscapePanels, Panel, PanelAxis};
use crate::text::{number, significant};

/// Bands of the objective from the best to the worst, as characters and as the nearest to viridis
/// among a terminal's 256 colours.
const BANDS: [(char, u8); 6] = [('#', 226), ('+', 113), ('=', 36), (':', 31), ('.', 60), (' ', 53)];
const UNDEFINED: (char, u8) = ('?', 250);
/// Characters left of a panel's frame, for its numbers.
const MARGIN: usize = 9;
/// Columns and rows inside the frame of a lone panel, and of each of two that share 80 columns.
const SIZES: [[usize; 2]; 2] = [[64, 21], [27, 9]];

/// The landscape in 80 columns. Without `colour` it is free of escape codes.
pub(crate) fn landscape_as_text(landscape: &LandscapePanels, colour: bool) -> String {
    let size = SIZES[usize::from(landscape.panels.len() > 1)];
    let (maps, profiles): (Vec<&Panel>, Vec<&Panel>) = landscape.panels.iter().partition(|panel| panel.axes.len() == 2);
    let limits = band_limits(landscape, &maps);
    let mut blocks: Vec<Vec<String>> = profiles.iter().map(|panel| profile(landscape, panel, size)).collect();
    blocks.extend(maps.iter().map(|panel| map(panel, &limits, size, colour)));

    let mut lines = Vec::new();
    for pair in blocks.chunks(2) {
        let row = |row: usize| pair.iter().map(|block| block[row].as_str()).collect::<Vec<_>>().join(" ");
        lines.extend((0..pair[0].len()).map(|index| row(index).trim_end().to_owned()));
        lines.push(String::new());
    }
    let named = |panels: &[&Panel]| Some(contour_name(landscape, panels.first()?.contour?));
    let mut key = vec!["X best fit".to_owned()];
    key.extend(named(&profiles).map(|name| format!("--- {name}")));
    key.extend(named(&maps).map(|name| format!("{} within {name}", swatch(BANDS[0], colour))));
    if maps.iter().any(|panel| panel.values.iter().any(|value| !value.is_finite())) {
        key.push(format!("{} undefined", swatch(UNDEFINED, colour)));
    }
    lines.push(key.join("   "));
    if !maps.is_empty() {
        let digits = if baseline(landscape) == 0.0 { 3 } else { 2 };
        let band = |(band, limit): (&(char, u8), &f64)| {
            format!("{} {}", swatch(*band, colour), significant(limit - baseline(landscape), digits))
        };
        let bands: Vec<String> = BANDS.iter().zip(&limits).map(band).collect();
        lines.push(format!("{} up to: {}", height_name(landscape), bands.join("  ")));
    }
    if height_name(landscape) != landscape.objective.label() {
        lines.push(format!(
            "{} is the {} above that of the best fit.",
            height_name(landscape),
            landscape.objective.label()
        ));
    }
    lines.push(format!("{}\n", others(landscape)));
    lines.join("\n")
}

/// The upper limit of each band. The first is the contour, where there is one.
fn band_limits(landscape: &LandscapePanels, maps: &[&Panel]) -> Vec<f64> {
    let (scale, [low, high]) = heights(landscape, maps);
    let limits = match maps.first().and_then(|panel| panel.contour) {
        Some(contour) if contour.level.is_infinite() => vec![contour.level],
        Some(contour) if contour.level > landscape.best_value => {
            // The limits' heights above the best fit grow by a constant factor.
            let excess = [contour.level - landscape.best_value, high - low];
            Scale::LOG.spread(excess, BANDS.len()).iter().map(|excess| low + excess).collect()
        }
        Some(contour) => {
            [&[contour.level - baseline(landscape)], &scale.spread([low, high], BANDS.len())[1..]].concat()
        }
        None => scale.spread([low, high], BANDS.len() + 1).split_off(1),
    };
    limits.into_iter().map(|limit| limit + baseline(landscape)).collect()
}

fn swatch((character, code): (char, u8), colour: bool) -> String {
    if colour { format!("\x1b[48;5;{code}m  \x1b[0m") } else { format!("[{character}]") }
}

/// The points of an axis that fall in one of `cells`, or the nearest. A cell shows the least of its
/// values, so that no narrow valley is lost.
fn covered(axis: &PanelAxis, cell: usize, cells: usize) -> std::ops::RangeInclusive<usize> {
    let index = |along: f64| along / cells as f64 * (axis.values.len() - 1) as f64;
    let (first, last) = (index(cell as f64).ceil() as usize, index(cell as f64 + 1.0).floor() as usize);
    let nearest = index(cell as f64 + 0.5).round() as usize;
    first.min(nearest)..=last.max(nearest)
}

fn ends(axis: &PanelAxis) -> (Scale, [f64; 2]) {
    (Scale::Spaced(axis.spacing), [axis.values[0], axis.values[axis.values.len() - 1]])
}

fn cell_of(value: f64, (scale, ends): (Scale, [f64; 2]), cells: usize) -> usize {
    let [low, high] = ends.map(|end| scale.warp(end));
    (((scale.warp(value) - low) / (high - low) * cells as f64) as usize).min(cells - 1)
}

fn map(panel: &Panel, limits: &[f64], [columns, rows]: [usize; 2], colour: bool) -> Vec<String> {
    let (across, up) = (&panel.axes[0], &panel.axes[1]);
    let band = |column: usize, row: usize, rows: usize| {
        let cells =
            covered(across, column, columns).flat_map(|x| covered(up, row, rows).map(move |y| x * up.values.len() + y));
        let least = cells.map(|cell| panel.values[cell]).fold(f64::INFINITY, f64::min);
        if least.is_finite() {
            BANDS[limits.partition_point(|&limit| limit < least).min(BANDS.len() - 1)]
        } else {
            UNDEFINED
        }
    };
    let best = (cell_of(across.best, ends(across), columns), cell_of(up.best, ends(up), rows));
    let cell = |column: usize, row: usize| match (colour, (column, row) == best) {
        (false, false) => band(column, row, rows).0.to_string(),
        (false, true) => "X".to_owned(),
        // A half block has two colours, which doubles the rows.
        (true, false) => {
            format!("\x1b[38;5;{};48;5;{}m▀", band(column, 2 * row + 1, 2 * rows).1, band(column, 2 * row, 2 * rows).1)
        }
        (true, true) => "\x1b[38;5;231;48;5;160mX".to_owned(),
    };
    let line =
        |row| (0..columns).map(|column| cell(column, row)).collect::<String>() + if colour { "\x1b[0m" } else { "" };
    framed((0..rows).rev().map(line).collect(), columns, across, &up.name, ends(up))
}

fn profile(landscape: &LandscapePanels, panel: &Panel, [columns, rows]: [usize; 2]) -> Vec<String> {
    let (across, up) = (&panel.axes[0], heights(landscape, &[panel]));
    let row_of = |value: f64| cell_of(value - baseline(landscape), up, rows);
    let mut cells = vec![vec![' '; columns]; rows];
    if let Some(contour) = panel.contour.filter(|contour| contour.level >= landscape.best_value) {
        cells[row_of(contour.level)].fill('-');
    }
    let least = |column| panel.values[covered(across, column, columns)].iter().copied().fold(f64::INFINITY, f64::min);
    for (column, value) in (0..columns).map(least).enumerate().filter(|(_, value)| value.is_finite()) {
        cells[row_of(value)][column] = '*';
    }
    cells[0][cell_of(across.best, ends(across), columns)] = 'X';
    framed(cells.iter().rev().map(String::from_iter).collect(), columns, across, height_name(landscape), up)
}

/// Adds the frame, and the values at the ends and in the middle of both axes. All lines are equally wide.
fn framed(body: Vec<String>, columns: usize, across: &PanelAxis, up_name: &str, up: (Scale, [f64; 2])) -> Vec<String> {
    let marks = |(scale, ends): (Scale, [f64; 2])| -> Vec<String> {
        let short = |value: f64| if (1.0..1.1).contains(&value) { number(value) } else { significant(value, 3) };
        scale.spread(ends, 3).into_iter().map(short).collect()
    };
    let (x_marks, y_marks, last) = (marks(ends(across)), marks(up), body.len() - 1);
    let width = MARGIN + columns + 2;
    let mut lines = vec![format!("{:width$.width$}", format!("{up_name:>MARGIN$}"))];
    for (row, cells) in body.into_iter().enumerate() {
        let mark = [last, last / 2, 0].iter().position(|&marked| marked == row).map_or("", |mark| &y_marks[mark]);
        lines.push(format!("{mark:>MARGIN$} |{cells}"));
    }
    lines.push(format!("{:MARGIN$} +{}", "", "-".repeat(columns)));
    let third = columns / 3;
    let middle = columns - 2 * third;
    lines.push(format!("{:MARGIN$}  {:<third$}{:^middle$}{:>third$}", "", x_marks[0], x_marks[1], x_marks[2]));
    lines.push(format!("{:MARGIN$}  {:^columns$.columns$}", "", across.name));
    lines
}
