//! A whole figure, measured: its title, panels, legends and notes, from top to bottom.

use super::super::{Figure, Label};
use super::canvas::{Anchor, Canvas};
use super::grid::{BORDER, Grid};
use super::legend::Legend;
use super::typeset::{Paragraph, Type};

/// No line of text is printed smaller.
const LEAST_TYPE_SIZE: f64 = 7.0;

pub(super) struct Sheet<'a> {
    pub grid: Grid<'a>,
    pub width: f64,
    /// The share of its size at which it is printed, where its width was given.
    zoom: Option<f64>,
    name: Label,
    title: Paragraph,
    legend: Legend<'a>,
    /// The panels' own legends that are too tall to go below them, each with its panel's letter.
    lettered_legends: Vec<(&'a Label, Legend<'a>)>,
    notes: Vec<Paragraph>,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(figure: &Figure, grid: Grid<'a>, width: f64, zoom: Option<f64>) -> Self {
        let room = width - 2.0 * BORDER;
        let panels = grid.frames.iter().map(|frame| frame.settled.panel);
        let at_foot = grid.frames.iter().filter(|frame| frame.legend_at_foot).map(|frame| frame.settled);
        let small_print = Type { size: Type::NOTE.size.max(LEAST_TYPE_SIZE / zoom.unwrap_or(1.0)), ..Type::NOTE };
        Self {
            name: figure.shown_title(),
            title: Type::TITLE.wrap(&figure.shown_title(), room, 8),
            legend: Legend::new(panels.filter(|panel| !panel.own_legend).flat_map(|panel| &panel.layers), room),
            lettered_legends: at_foot
                .map(|one| (&one.letter, Legend::new(one.panel.layers.iter(), room - indent(&one.letter))))
                .collect(),
            notes: figure.shown_notes().map(|note| small_print.wrap(&note, room, 16)).collect(),
            grid,
            width,
            zoom,
        }
    }

    fn grid_top(&self) -> f64 {
        BORDER + self.title.height() + if self.title.lines.is_empty() { 0.0 } else { 2.0 }
    }

    fn notes_top(&self) -> f64 {
        let lettered: f64 = self.lettered_legends.iter().map(|(_, legend)| legend.height + 2.0).sum();
        let gap = if self.notes.is_empty() { 0.0 } else { 3.0 };
        self.grid_top() + self.grid.height() + self.legend.height + lettered + gap
    }

    pub(super) fn height(&self) -> f64 {
        self.notes_top() + self.notes.iter().map(Paragraph::height).sum::<f64>() + BORDER
    }

    pub(super) fn svg(&self) -> String {
        let mut canvas = Canvas::default();
        canvas.paragraph([0.5 * self.width, BORDER], &self.title, Anchor::Middle);
        self.grid.draw(&mut canvas, self.grid_top());

        let mut y = self.grid_top() + self.grid.height();
        self.legend.draw(&mut canvas, [0.5 * self.width, y]);
        y += self.legend.height;
        for (letter, legend) in &self.lettered_legends {
            let middle = 0.5 * (self.width + indent(letter));
            canvas.text([middle - 0.5 * legend.width - indent(letter), y + 10.0], letter, Type::LETTER, Anchor::Start);
            legend.draw(&mut canvas, [middle, y + 2.0]);
            y += legend.height + 2.0;
        }
        let mut y = self.notes_top();
        for note in &self.notes {
            canvas.paragraph([BORDER, y], note, Anchor::Start);
            y += note.height();
        }
        canvas.finish([self.width, self.height()], self.zoom, &self.name)
    }
}

/// The room for a letter before its legend.
fn indent(letter: &Label) -> f64 {
    Type::LETTER.width(letter) + 6.0
}
