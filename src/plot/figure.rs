//! A figure as a description: a grid of panels, each with two axes and some layers.

use super::layer::Mark;
use super::{Axis, ColourScale, Label, Layer};

#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub(super) axes: [Axis; 2],
    pub(super) layers: Vec<Layer>,
    pub(super) colours: Option<ColourScale>,
    pub(super) title: Label,
    pub(super) letter: Option<String>,
    pub(super) own_legend: bool,
    pub(super) y_on_right: bool,
}

impl Panel {
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        Self {
            axes: [x, y],
            layers: Vec::new(),
            colours: None,
            title: Label::default(),
            letter: None,
            own_legend: false,
            y_on_right: false,
        }
    }

    pub(crate) fn layer(self, layer: Layer) -> Self {
        self.layers([layer])
    }

    pub(crate) fn layers(mut self, layers: impl IntoIterator<Item = Layer>) -> Self {
        self.layers.extend(layers);
        self
    }

    /// The scale of its heat maps and coloured points.
    pub(crate) fn colours(self, colours: ColourScale) -> Self {
        Self { colours: Some(colours), ..self }
    }

    pub(crate) fn title(self, title: impl Into<Label>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Its letter, in place of the one that its position gives it. It may be empty.
    pub(crate) fn letter(self, letter: &str) -> Self {
        Self { letter: Some(letter.to_owned()), ..self }
    }

    /// Gives the panel its own legend: right below it or, if too tall, at the figure's foot beside the panel's letter.
    pub(crate) fn own_legend(self) -> Self {
        Self { own_legend: true, ..self }
    }

    pub(crate) fn y_on_right(self) -> Self {
        Self { y_on_right: true, ..self }
    }

    pub(super) fn has_error_bars(&self) -> bool {
        let drawn = |bars: &[[f64; 2]]| bars.iter().any(|[low, high]| low < high);
        self.layers.iter().any(|layer| matches!(&layer.mark, Mark::Points { bars, .. } if drawn(bars)))
    }

    pub(super) fn has_heat_map(&self) -> bool {
        self.layers.iter().any(|layer| matches!(layer.mark, Mark::HeatMap { .. }))
    }
}

/// Panels in rows. Legends and colour bars lie outside them, so they never hide data.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(super) columns: usize,
    pub(super) places: Vec<Option<Panel>>,
    pub(super) title: Label,
    pub(super) notes: Vec<Label>,
    pub(super) lettered: bool,
    pub(super) shared_axes: bool,
    pub(super) aspect: Option<f64>,
}

impl Figure {
    /// Panels from left to right, then down, lettered A, B, C if there are several. `None` leaves a gap.
    pub(crate) fn grid<P: Into<Option<Panel>>>(columns: usize, panels: impl IntoIterator<Item = P>) -> Self {
        let places: Vec<Option<Panel>> = panels.into_iter().map(Into::into).collect();
        Self {
            columns: columns.min(places.len()).max(1),
            lettered: places.len() > 1,
            places,
            title: Label::default(),
            notes: Vec::new(),
            shared_axes: false,
            aspect: None,
        }
    }

    pub(crate) fn single(panel: Panel) -> Self {
        Self::grid(1, [panel])
    }

    pub(crate) fn title(self, title: impl Into<Label>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a line of small print at the foot, such as "Simulated data".
    pub(crate) fn note(mut self, note: impl Into<Label>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Letters only the panels that were given a letter.
    pub(crate) fn unlettered(self) -> Self {
        Self { lettered: false, ..self }
    }

    /// Leaves the text off an axis that is the same as the one below it, or to its left.
    pub(crate) fn shared_axes(self) -> Self {
        Self { shared_axes: true, ..self }
    }

    /// The panels' height over their width. By default they are square if one has colours, else 3 by 4.
    pub(crate) fn aspect(self, aspect: f64) -> Self {
        Self { aspect: Some(aspect), ..self }
    }

    /// Adds a note at the foot that names where the data came from.
    pub fn of_data(self, source: impl std::fmt::Display) -> Self {
        self.note(format!("Data: {source}"))
    }

    /// Each panel with its position in the grid and its letter.
    pub(super) fn panels(&self) -> impl Iterator<Item = (usize, String, &Panel)> {
        let present = self.places.iter().enumerate().filter_map(|(place, panel)| Some((place, panel.as_ref()?)));
        let lettered = self.lettered && present.clone().count() <= 26;
        present.enumerate().map(move |(order, (place, panel))| {
            let by_position = || ('A'..='Z').nth(order).filter(|_| lettered).map(String::from);
            (place, panel.letter.clone().or_else(by_position).unwrap_or_default(), panel)
        })
    }
}
