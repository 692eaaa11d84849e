//! A computed landscape, ready to draw or print.

use crate::model::Spacing;
use crate::problem::Objective;

/// One panel, or the panels of a corner plot.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LandscapePanels {
    pub objective: Objective,
    /// A corner plot of parameters 0..n has the lower triangle by rows, each row ending with its
    /// profile: (0), (0, 1), (1), (0, 2), (1, 2), (2), …
    pub panels: Vec<Panel>,
    pub others: Others,
    /// The best fit: all the model's parameters, fixed ones too.
    pub best: Vec<f64>,
    /// The objective there.
    pub best_value: f64,
}

/// What happens to the free parameters that a panel does not show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Others {
    /// Each value is the minimum over them.
    Minimised,
    /// They stay at the best fit.
    HeldAtBest,
}

/// The objective over one axis or two.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Panel {
    /// The horizontal axis, then the vertical one if there is one.
    pub axes: Vec<PanelAxis>,
    /// The last axis varies fastest. Infinite where the model is undefined or rules the data out.
    pub values: Vec<f64>,
    /// None where the data give no confidence region.
    pub contour: Option<Contour>,
}

/// A parameter that a panel shows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PanelAxis {
    /// The parameter.
    pub name: String,
    /// Ascending, and evenly spaced on the scale that the parameter is searched on.
    pub values: Vec<f64>,
    pub(crate) spacing: Spacing,
    /// This parameter at the best fit; within the axis's ends.
    pub best: f64,
}

/// The value of the objective to outline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contour {
    /// The value.
    pub level: f64,
    pub(crate) meaning: Meaning,
}

/// What the region below a [`Contour`] is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Meaning {
    /// The joint confidence region of the panel's parameters, at this confidence (0.95).
    Confidence(f64),
    /// A level that the user chose.
    Chosen,
}
