//! One panel with all that surrounds it, measured so that the layout can leave room.

use super::super::axis::Span;
use super::super::{Axis, Colour, ColourMap, Dash, Figure, Label, Panel};
use super::canvas::{Anchor, Canvas, Rect, stroke};
use super::legend::{ColourBar, Legend};
use super::marks::Stage;
use super::ruler::{Edge, Ruler};
use super::typeset::{Paragraph, Type};

/// Room for half a number or a marker at a panel's edge.
const FRINGE: f64 = 5.0;

/// A panel with its open ranges settled.
#[derive(Clone)]
pub(super) struct Settled<'a> {
    pub place: usize,
    pub letter: Label,
    pub panel: &'a Panel,
    pub title: Label,
    pub spans: [Span; 2],
    pub colour_span: Span,
}

impl<'a> Settled<'a> {
    pub(super) fn all(figure: &'a Figure) -> Vec<Self> {
        let extent = |panel: &'a Panel, axis| panel.layers.iter().flat_map(move |layer| layer.extent(axis));
        let settle = |(place, letter, panel): (usize, String, &'a Panel)| {
            let alike = figure.places.iter().flatten().filter(|other| other.colours == panel.colours);
            let colour_axis = panel.colours.as_ref().map_or_else(|| Axis::linear(""), |scale| scale.axis.clone());
            Self {
                place,
                letter: letter.into(),
                panel,
                title: if figure.bare && panel.title_is_remark { Label::default() } else { panel.title.clone() },
                spans: [0, 1].map(|axis| panel.axes[axis].span(extent(panel, axis), !panel.has_heat_map())),
                colour_span: colour_axis.span(alike.flat_map(|other| extent(other, 2)), false),
            }
        };
        figure.panels().map(settle).collect()
    }

    pub(super) fn same_axis(&self, other: &Self, axis: usize) -> bool {
        self.spans[axis] == other.spans[axis] && self.panel.axes[axis] == other.panel.axes[axis]
    }

    pub(super) fn colour_bar(&self, length: f64) -> Option<ColourBar> {
        self.panel.colours.as_ref().map(|scale| ColourBar::new(scale, self.colour_span, length))
    }
}

pub(super) struct Frame<'a> {
    pub settled: &'a Settled<'a>,
    pub rulers: [Ruler; 2],
    pub colour_bar: Option<ColourBar>,
    title: Paragraph,
    legend: Legend<'a>,
    /// Whether the panel's own legend is too tall to go below it, and goes at the figure's foot.
    pub legend_at_foot: bool,
}

impl<'a> Frame<'a> {
    pub(super) fn new(settled: &'a Settled<'a>, [width, height]: [f64; 2]) -> Self {
        let Settled { panel, spans, .. } = settled;
        let side = if panel.y_on_right { Edge::Right } else { Edge::Left };
        let title_font = if width < 110.0 { Type::TICK } else { Type::LABEL };
        let legend = |shown: bool| Legend::new(panel.layers.iter().filter(|_| shown), width + 2.0 * FRINGE);
        let legend_at_foot = !settled.letter.is_empty() && legend(panel.own_legend).height > 0.45 * height;
        Self {
            settled,
            legend_at_foot,
            rulers: [
                Ruler::new(&panel.axes[0], spans[0], Edge::Bottom, width),
                Ruler::new(&panel.axes[1], spans[1], side, height),
            ],
            colour_bar: None,
            title: title_font.wrap(&settled.title, width - Self::title_indent(settled), 3),
            legend: legend(panel.own_legend && !legend_at_foot),
        }
    }

    fn title_indent(settled: &Settled) -> f64 {
        if settled.letter.is_empty() { 0.0 } else { Type::LETTER.width(&settled.letter) + 4.0 }
    }

    pub(super) fn paragraphs(&self) -> impl Iterator<Item = &Paragraph> {
        let labels = self.rulers.iter().map(|ruler| &ruler.label).chain(self.colour_bar.as_ref().map(ColourBar::label));
        labels.chain(self.legend.texts()).chain([&self.title])
    }

    /// The room that it needs at its left and right.
    pub(super) fn sides(&self) -> [f64; 2] {
        let mut sides = self.rulers[0].overhang().map(|overhang| overhang.max(FRINGE));
        let side = &mut sides[usize::from(self.settled.panel.y_on_right)];
        *side = side.max(self.rulers[1].depth());
        [sides[0], sides[1].max(self.colour_bar.as_ref().map_or(0.0, ColourBar::depth))]
    }

    pub(super) fn above(&self) -> f64 {
        let letter = if self.settled.letter.is_empty() { 0.0 } else { Type::LABEL.line_height() };
        (self.title.height().max(letter) + 3.0).max(FRINGE)
    }

    pub(super) fn below(&self) -> f64 {
        self.rulers[0].depth() + self.legend.height
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let Settled { panel, spans, colour_span, letter, .. } = self.settled;
        let map = panel.colours.as_ref().map_or(ColourMap::Rising, |scale| scale.map);
        let stage = Stage { area, spans: *spans, colours: (map, *colour_span), on_heat_map: panel.has_heat_map() };
        panel.layers.iter().for_each(|layer| stage.paint(canvas, layer));
        canvas.polygon(area.corners(), &stroke(Colour::BLACK, 0.6, Dash::Solid));
        self.rulers.iter().for_each(|ruler| ruler.draw(canvas, area));
        panel.layers.iter().for_each(|layer| stage.paint_points(canvas, layer));

        let top = area.top - self.above();
        if letter.is_empty() {
            canvas.paragraph([area.at([0.5, 1.0])[0], top], &self.title, Anchor::Middle);
        } else {
            let first_line = top + 0.5 * self.title.font.line_height() - 0.35;
            canvas.text([area.left, first_line], letter, Type::LETTER, Anchor::Start);
            canvas.paragraph([area.left + Self::title_indent(self.settled), top], &self.title, Anchor::Start);
        }
        self.legend.draw(canvas, [area.at([0.5, 0.0])[0], area.bottom() + self.rulers[0].depth()]);
        if let Some(bar) = &self.colour_bar {
            bar.draw(canvas, [area.right(), area.top]);
        }
    }
}
