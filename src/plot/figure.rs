//! A figure as a description: a grid of panels, each with two axes and some layers.

use super::label::Style;
use super::layer::Mark;
use super::{Axis, ColourScale, Label, Layer};
use crate::data::Observations;

#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub(super) axes: [Axis; 2],
    pub(super) layers: Vec<Layer>,
    pub(super) colours: Option<ColourScale>,
    pub(super) title: Label,
    /// Whether the title only adds a fact, and is not needed to tell the panel from others.
    pub(super) title_is_remark: bool,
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
            title_is_remark: false,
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
        Self { title: title.into(), title_is_remark: false, ..self }
    }

    /// A title that a bare figure leaves out.
    pub(crate) fn remark(self, title: impl Into<Label>) -> Self {
        Self { title: title.into(), title_is_remark: true, ..self }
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

#[derive(Clone, Debug)]
struct Note {
    text: Label,
    /// Whether a bare figure keeps it.
    lasting: bool,
}

/// The options between which the animals of a figure chose.
#[derive(Clone, Debug)]
pub(super) struct Options {
    pub count: usize,
    /// Empty if they have none.
    pub names: Vec<String>,
    /// Whether the labels use the names, rather than x and y.
    pub are_in_labels: bool,
}

impl Options {
    pub(super) fn of(data: &Observations) -> Self {
        Self { count: data.option_count(), names: data.names.options.clone(), are_in_labels: false }
    }
}

/// Panels in rows. Legends and colour bars lie outside them, so they never hide data.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(super) columns: usize,
    pub(super) places: Vec<Option<Panel>>,
    title: Label,
    notes: Vec<Note>,
    pub(super) options: Option<Options>,
    pub(super) lettered: bool,
    pub(super) shared_axes: bool,
    pub(super) aspect: Option<f64>,
    /// If the panels must keep their rows and columns: what to do where they are then too small.
    pub(super) fixed_grid: Option<String>,
    /// In printer's points; by default it follows from the columns.
    pub(super) width: Option<f64>,
    pub(super) bare: bool,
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
            options: None,
            fixed_grid: None,
            width: None,
            bare: false,
        }
    }

    pub(crate) fn single(panel: Panel) -> Self {
        Self::grid(1, [panel])
    }

    pub(crate) fn title(self, title: impl Into<Label>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a line of small print at the foot.
    pub(crate) fn note(mut self, note: impl Into<Label>) -> Self {
        self.notes.push(Note { text: note.into(), lasting: false });
        self
    }

    /// A note that even a bare figure has, as it could not be read or would mislead without it.
    pub(crate) fn lasting_note(mut self, note: impl Into<Label>) -> Self {
        self.notes.push(Note { text: note.into(), lasting: true });
        self
    }

    /// Says which options x and y are, if the data name them.
    pub(crate) fn with_options_of(self, data: &Observations) -> Self {
        Self { options: Some(Options::of(data)), ..self }
    }

    /// Keeps the panels in their rows and columns at any width. `mend` says what to do where they are too small.
    pub(crate) fn fixed_grid(self, mend: String) -> Self {
        Self { fixed_grid: Some(mend), ..self }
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

    /// Adds a note at the foot that names where the data came from. A bare figure has it only if it calls them simulated.
    pub fn of_data(self, source: impl std::fmt::Display) -> Self {
        let note = format!("Data: {source}");
        if note.to_lowercase().contains("simulat") { self.lasting_note(note) } else { self.note(note) }
    }

    pub(super) fn shown_title(&self) -> Label {
        if self.bare { Label::default() } else { self.title.clone() }
    }

    pub(super) fn shown_notes(&self) -> impl Iterator<Item = Label> {
        // The title may have parameters such as a_x, even where the labels name the options.
        let title_has_sides = self.shown_title().runs().any(|run| run == ("x".to_owned(), Style::Subscript));
        let options = self.options.as_ref().filter(|options| title_has_sides || !options.are_in_labels);
        let sides = options.and_then(|options| match &options.names[..] {
            [x, y] => Some(Label::from("$x$ is ") + x.clone() + " and $y$ is " + y.clone() + "."),
            _ => None,
        });
        let notes = self.notes.iter().filter(|note| note.lasting || !self.bare);
        sides.into_iter().chain(notes.map(|note| note.text.clone()))
    }

    /// All its text, but for the numbers on the axes.
    pub(super) fn labels_mut(&mut self) -> impl Iterator<Item = &mut Label> {
        let in_panels = self.places.iter_mut().flatten().flat_map(|panel| {
            let axes = panel.axes.iter_mut().chain(panel.colours.as_mut().map(|scale| &mut scale.axis));
            let series = panel.layers.iter_mut().flat_map(|layer| [&mut layer.label, &mut layer.name]);
            axes.map(|axis| &mut axis.label).chain(series).chain([&mut panel.title])
        });
        in_panels.chain(self.notes.iter_mut().map(|note| &mut note.text)).chain([&mut self.title])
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
