//! Legends and colour bars.

use super::super::axis::Span;
use super::super::{Colour, ColourMap, ColourScale, Dash, Layer};
use super::canvas::{Anchor, Canvas, Rect, stroke};
use super::ruler::{Edge, Ruler};
use super::typeset::{Paragraph, Type};
use super::{field, marks};

const KEY_WIDTH: f64 = 17.0;
/// From an entry's left to its text.
const TEXT_OFFSET: f64 = KEY_WIDTH + 3.5;
const ENTRY_GAP: f64 = 10.0;
const BAR_GAP: f64 = 8.0;
const BAR_WIDTH: f64 = 8.0;

struct Entry<'a> {
    layers: Vec<&'a Layer>,
    text: Paragraph,
    /// From the legend's top left.
    offset: [f64; 2],
}

/// Entries that run from left to right, in as many rows as they need.
pub(super) struct Legend<'a> {
    entries: Vec<Entry<'a>>,
    pub width: f64,
    pub height: f64,
}

impl<'a> Legend<'a> {
    pub(super) fn new(layers: impl Iterator<Item = &'a Layer>, room: f64) -> Self {
        let mut groups: Vec<Vec<&Layer>> = Vec::new();
        let look = |layer: &Layer| (std::mem::discriminant(&layer.mark), layer.colour);
        for layer in layers.filter(|layer| !layer.label.is_empty()) {
            match groups.iter_mut().find(|group| group[0].label == layer.label) {
                Some(group) if group.iter().any(|other| look(other) == look(layer)) => {}
                Some(group) => group.push(layer),
                None => groups.push(vec![layer]),
            }
        }
        let entry = |layers: Vec<&'a Layer>| (Type::TICK.wrap(&layers[0].label, room - TEXT_OFFSET, 3), layers);
        let entries: Vec<_> = groups.into_iter().map(entry).collect();
        // Narrow the legend for as long as it gets no taller, which evens out the lengths of its rows.
        let mut legend = Self::flowed(&entries, room);
        loop {
            let narrower = Self::flowed(&entries, legend.width - 1.0);
            if narrower.height > legend.height || narrower.width >= legend.width {
                return legend;
            }
            legend = narrower;
        }
    }

    fn flowed(entries: &[(Paragraph, Vec<&'a Layer>)], room: f64) -> Self {
        let mut legend = Self { entries: Vec::new(), width: 0.0, height: 0.0 };
        let mut offset = [0.0, 3.0];
        for (text, layers) in entries.iter().cloned() {
            let width = TEXT_OFFSET + text.width();
            if offset[0] > 0.0 && offset[0] + width > room {
                offset = [0.0, legend.height + 1.0];
            }
            legend.width = legend.width.max(offset[0] + width);
            legend.height = legend.height.max(offset[1] + text.height());
            legend.entries.push(Entry { layers, text, offset });
            offset[0] += width + ENTRY_GAP;
        }
        legend
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &Paragraph> {
        self.entries.iter().map(|entry| &entry.text)
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, [middle, top]: [f64; 2]) {
        for Entry { layers, text, offset } in &self.entries {
            let [left, top] = [middle - 0.5 * self.width + offset[0], top + offset[1]];
            let key = Rect { left, top: top + 1.7, width: KEY_WIDTH, height: 7.0 };
            layers.iter().for_each(|layer| marks::key(canvas, key, layer));
            canvas.paragraph([left + TEXT_OFFSET, top], text, Anchor::Start);
        }
    }
}

pub(super) struct ColourBar {
    map: ColourMap,
    ruler: Ruler,
    length: f64,
}

impl ColourBar {
    pub(super) fn new(scale: &ColourScale, span: Span, length: f64) -> Self {
        Self { map: scale.map, ruler: Ruler::new(&scale.axis, span, Edge::Right, length), length }
    }

    pub(super) fn label(&self) -> &Paragraph {
        &self.ruler.label
    }

    pub(super) fn depth(&self) -> f64 {
        BAR_GAP + BAR_WIDTH + self.ruler.depth()
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, [left, top]: [f64; 2]) {
        let area = Rect { left: left + BAR_GAP, top, width: BAR_WIDTH, height: self.length };
        field::gradient(canvas, area, self.map);
        canvas.polygon(area.corners(), &stroke(Colour::BLACK, 0.6, Dash::Solid));
        self.ruler.draw(canvas, area);
    }
}
