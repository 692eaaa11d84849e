//! A landscape's numbers.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::super::json::point;
use super::cells::points_table;
use crate::landscape::{Contour, LandscapePanels, Meaning, Others, Panel};
use crate::output::csv_header;
use crate::scan::ScanState;
use crate::text::significant;

pub(crate) fn json(state: &ScanState, landscape: &LandscapePanels) -> Value {
    let others = match landscape.others {
        Others::Minimised => "minimised",
        Others::HeldAtBest => "held",
    };
    let best = point(&state.task.problem.model, &landscape.best, landscape.best_value);
    super::json(
        state,
        [("best", best), ("others", json!(others)), ("panels", landscape.panels.iter().map(panel).collect())],
    )
}

fn panel(panel: &Panel) -> Value {
    let axes: Vec<Value> = panel.axes.iter().map(|axis| json!({"name": axis.name, "values": axis.values})).collect();
    let values: Value = match &panel.axes[..] {
        [_, last] => panel.values.chunks(last.values.len()).collect(),
        _ => json!(panel.values),
    };
    let contour = panel.contour.map(|Contour { level, meaning }| match meaning {
        Meaning::Confidence(confidence) => json!({"level": level, "confidence": confidence}),
        Meaning::Chosen => json!({"level": level, "confidence": null}),
    });
    json!({"axes": axes, "values": values, "contour": contour})
}

/// The best fit, and what the contours mean.
pub(crate) fn text(state: &ScanState, landscape: &LandscapePanels) -> String {
    let best = points_table(state, [(&landscape.best[..], landscape.best_value)].into_iter());
    let outlines = [2, 1].into_iter().filter_map(|axes| landscape.panels.iter().find(|panel| panel.axes.len() == axes));
    let outlines: String = outlines.map(|panel| outline(landscape, panel)).collect();
    format!("{}\nBest fit\n{best}\n{outlines}", super::summary(state))
}

fn outline(landscape: &LandscapePanels, panel: &Panel) -> String {
    let Some(Contour { level, meaning }) = panel.contour else {
        return "No confidence region: the data have no more values than there are free parameters\n".to_owned();
    };
    let name = match meaning {
        Meaning::Chosen if level < landscape.best_value => "Contour (empty, as even the best fit is higher)".to_owned(),
        Meaning::Chosen => "Contour".to_owned(),
        Meaning::Confidence(confidence) => format!(
            "{}% {}{}",
            significant(100.0 * confidence, 6),
            if panel.axes.len() == 2 { "joint confidence region" } else { "confidence interval" },
            if landscape.others == Others::HeldAtBest { ", sliced at the best fit" } else { "" }
        ),
    };
    format!("{name}: {} up to {}\n", landscape.objective.label(), super::value(level))
}

/// A column for each parameter that is shown, then `value`. In a corner plot, a row leaves empty
/// those that its panel does not show.
pub(crate) fn write_csv(landscape: &LandscapePanels, out: &mut dyn Write) -> io::Result<()> {
    let mut names: Vec<&str> = Vec::new();
    for axis in landscape.panels.iter().flat_map(|panel| &panel.axes) {
        if !names.contains(&axis.name.as_str()) {
            names.push(&axis.name);
        }
    }
    out.write_all(csv_header(names.iter().copied()).as_bytes())?;
    for panel in &landscape.panels {
        let columns = panel.axes.get(1).map_or(1, |axis| axis.values.len());
        for (entry, value) in panel.values.iter().enumerate() {
            let steps = [entry / columns, entry % columns];
            for name in &names {
                match panel.axes.iter().zip(steps).find(|(axis, _)| axis.name == *name) {
                    Some((axis, step)) => write!(out, "{:?},", axis.values[step])?,
                    None => out.write_all(b",")?,
                }
            }
            writeln!(out, "{value:?}")?;
        }
    }
    Ok(())
}
