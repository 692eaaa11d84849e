//! One axis as it is drawn along an edge: ticks, numbers and label.

use super::super::axis::Span;
use super::super::{Axis, Colour, Dash, Label};
use super::canvas::{Anchor, Canvas, Rect, stroke};
use super::ticks::{Room, Tick};
use super::typeset::{Paragraph, Type};

const TICK_LENGTH: f64 = 3.0;
/// From the edge to the numbers.
const NUMBER_GAP: f64 = 5.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edge {
    Bottom,
    Left,
    Right,
}

pub(super) struct Ruler {
    edge: Edge,
    room: Room,
    ticks: Vec<Tick>,
    pub label: Paragraph,
}

impl Ruler {
    pub(super) fn new(axis: &Axis, span: Span, edge: Edge, length: f64) -> Self {
        let room = Room { span, length, horizontal: edge == Edge::Bottom };
        Self { edge, room, ticks: room.ticks(&axis.ticks), label: Type::LABEL.wrap(&axis.label, length + 8.0, 3) }
    }

    /// Leaves only the ticks, for an axis whose neighbour has the same text.
    pub(super) fn strip_text(&mut self) {
        self.label = Type::LABEL.wrap(&Label::default(), 0.0, 0);
        self.ticks.iter_mut().for_each(|tick| tick.1 = Label::default());
    }

    /// How far it reaches out from its edge.
    pub(super) fn depth(&self) -> f64 {
        self.label_offset() + self.label.height()
    }

    fn label_offset(&self) -> f64 {
        let widest = self.ticks.iter().map(|tick| Type::TICK.width(&tick.1)).fold(0.0, f64::max);
        match self.edge {
            _ if widest == 0.0 => TICK_LENGTH,
            Edge::Bottom => TICK_LENGTH + 1.0 + Type::TICK.line_height(),
            Edge::Left | Edge::Right => NUMBER_GAP + widest + 3.0,
        }
    }

    /// How far the numbers of a horizontal axis stick out at its left and right.
    pub(super) fn overhang(&self) -> [f64; 2] {
        self.ticks.iter().fold([0.0; 2], |[left, right], (value, number)| {
            let (along, half) = (self.room.span.fraction(*value) * self.room.length, 0.5 * Type::TICK.width(number));
            [left.max(half - along), right.max(along + half - self.room.length)]
        })
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let place = |along: f64, out: f64| match self.edge {
            Edge::Bottom => [area.at([along, 0.0])[0], area.bottom() + out],
            Edge::Left => [area.left - out, area.at([0.0, along])[1]],
            Edge::Right => [area.right() + out, area.at([0.0, along])[1]],
        };
        let major = self.ticks.iter().map(|tick| (tick.0, TICK_LENGTH));
        let marks = major.chain(self.room.minor().into_iter().map(|value| (value, 0.55 * TICK_LENGTH)));
        let marks = marks.map(|(value, length)| (self.room.span.fraction(value), length));
        canvas.lines(
            marks.flat_map(|(along, length)| [place(along, 0.0), place(along, length), [f64::NAN; 2]]),
            &stroke(Colour::BLACK, 0.6, Dash::Solid),
        );
        let (out, anchor) = match self.edge {
            Edge::Bottom => (TICK_LENGTH + 1.0 + 0.5 * Type::TICK.line_height(), Anchor::Middle),
            Edge::Left => (NUMBER_GAP, Anchor::End),
            Edge::Right => (NUMBER_GAP, Anchor::Start),
        };
        for (value, number) in self.ticks.iter().filter(|tick| !tick.1.is_empty()) {
            canvas.text(place(self.room.span.fraction(*value), out), number, Type::TICK, anchor);
        }
        match self.edge {
            Edge::Bottom => canvas.paragraph(place(0.5, self.label_offset()), &self.label, Anchor::Middle),
            Edge::Left => canvas.upright_paragraph(place(0.5, self.depth()), &self.label),
            Edge::Right => canvas.upright_paragraph(place(0.5, self.label_offset()), &self.label),
        }
    }
}
