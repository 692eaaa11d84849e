//! Paints layers inside a panel, and their keys in a legend.

use std::f64::consts::PI;

use super::super::axis::Span;
use super::super::layer::Mark;
use super::super::{Colour, ColourMap, Dash, Label, Layer, Shape};
use super::canvas::{Anchor, Canvas, Rect, stroke};
use super::field;
use super::typeset::Type;

const GAP: [f64; 2] = [f64::NAN; 2];

/// A panel's place on the page, and what its positions and colours mean.
pub(super) struct Stage {
    pub area: Rect,
    pub spans: [Span; 2],
    pub colours: (ColourMap, Span),
    /// Lines over a heat map get a white edge, to show on dark and bright alike.
    pub on_heat_map: bool,
}

impl Stage {
    pub(super) fn paint(&self, canvas: &mut Canvas, layer: &Layer) {
        let area = self.area;
        match &layer.mark {
            Mark::Line(points) => {
                let finite =
                    |at: &[f64; 2]| if at.iter().all(|value| value.is_finite()) { self.place(*at) } else { GAP };
                self.line(canvas, layer, &Vec::from_iter(points.iter().map(finite)));
            }
            Mark::Guide { axis, at } => {
                let ends = [0.0, 1.0].map(|end| {
                    let mut fractions = [end; 2];
                    fractions[*axis] = self.spans[*axis].fraction(*at).clamp(-1.0, 2.0);
                    area.at(fractions)
                });
                self.line(canvas, layer, &ends);
            }
            Mark::Contour { field, level } => {
                let points = field::contour(self.spans, field, *level).into_iter().map(|fractions| area.at(fractions));
                self.line(canvas, layer, &Vec::from_iter(points));
            }
            Mark::Points { .. } => {}
            Mark::Bars(bars) => canvas.clipped(area, |canvas| {
                for &[left, right, height] in bars.iter().filter(|bar| bar.iter().all(|value| value.is_finite())) {
                    let corners = [[left, 0.0], [left, height], [right, height], [right, 0.0]];
                    canvas.polygon(corners.map(|corner| self.place(corner)), &fill(layer));
                }
            }),
            Mark::Band(band) => canvas.clipped(area, |canvas| {
                for piece in band.split(|at| at.iter().any(|value| value.is_nan())) {
                    let (lows, highs) = (piece.iter().map(|at| [at[0], at[1]]), piece.iter().map(|at| [at[0], at[2]]));
                    canvas.polygon(lows.chain(highs.rev()).map(|corner| self.place(corner)), &fill(layer));
                }
            }),
            Mark::HeatMap { field, smooth } => field::heat_map(canvas, area, self.spans, field, *smooth, self.colours),
            Mark::Annotation(place, text) => self.annotation(canvas, *place, text, layer.colour),
        }
    }

    /// Points go over the frame and are not cut by it, as a best fit often lies on an edge.
    pub(super) fn paint_points(&self, canvas: &mut Canvas, layer: &Layer) {
        let Mark::Points { places, bars, values } = &layer.mark else { return };
        // In a narrow panel, points of the usual size would hide one another and the lines.
        let size = match self.area.width {
            _ if layer.shape == Shape::Star => 1.0,
            ..110.0 => 0.62,
            ..160.0 => 0.8,
            _ => 1.0,
        };
        let nudged = |index: usize, place: [f64; 2]| {
            let [x, y] = self.place(place);
            [x + size * layer.nudges.get(index).unwrap_or(&0.0), y]
        };
        let stems = bars.iter().enumerate().flat_map(|(index, &[low, high])| {
            // On a logarithmic axis, a bar that reaches below 0 runs off the bottom.
            let low = if low < 0.0 && self.spans[1].fraction(low).is_nan() { 0.0 } else { low };
            [nudged(index, [places[index][0], low]), nudged(index, [places[index][0], high]), GAP]
        });
        if !bars.is_empty() {
            let paint = stroke(layer.colour, 0.7, Dash::Solid);
            canvas.clipped(self.area, |canvas| canvas.lines(stems, &paint));
        }
        let visible = |(_, [x, y]): &(usize, &[f64; 2])| self.spans[0].contains(*x) && self.spans[1].contains(*y);
        for (index, &place) in places.iter().enumerate().filter(visible) {
            match values.get(index).map(|&value| self.colours.1.fraction(value)) {
                Some(fraction) => {
                    let colour = if fraction.is_nan() { Colour::LIGHT_GREY } else { self.colours.0.at(fraction) };
                    canvas.circle(self.place(place), 2.7 * size, &outlined(colour, Colour::WHITE, 0.3));
                }
                None => symbol(canvas, nudged(index, place), layer, size),
            }
        }
    }

    /// A point's place on the page. Far-off points are clamped, as viewers lose precision with huge coordinates.
    fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        self.area.at([self.spans[0].fraction(x), self.spans[1].fraction(y)].map(|far| far.clamp(-100.0, 100.0)))
    }

    fn line(&self, canvas: &mut Canvas, layer: &Layer, points: &[[f64; 2]]) {
        canvas.clipped(self.area, |canvas| {
            if self.on_heat_map && layer.colour != Colour::WHITE {
                let edge = stroke(Colour::WHITE, 2.2, Dash::Solid) + r#" stroke-opacity="0.75""#;
                canvas.lines(points.iter().copied(), &edge);
            }
            canvas.lines(points.iter().copied(), &pen(layer));
        });
    }

    fn annotation(&self, canvas: &mut Canvas, place: [f64; 2], text: &Label, colour: Colour) {
        let (area, [x, y]) = (self.area, self.place(place));
        let text = Type { colour, ..Type::TICK }.wrap(text, area.width - 8.0, 3);
        if x.is_nan() || y.is_nan() {
            return;
        }
        let (width, height) = (text.width() + 4.0, text.height() + 1.0);
        let left = (x - 0.5 * width).min(area.right() - width - 1.5).max(area.left + 1.5);
        let top = (y - 0.5 * height).min(area.bottom() - height - 1.5).max(area.top + 1.5);
        if self.on_heat_map && colour != Colour::WHITE {
            canvas.polygon(Rect { left, top, width, height }.corners(), r##"fill="#ffffff" fill-opacity="0.8""##);
        }
        canvas.paragraph([left + 0.5 * width, top], &text, Anchor::Middle);
    }
}

/// A sample of a layer, for a legend.
pub(super) fn key(canvas: &mut Canvas, area: Rect, layer: &Layer) {
    match &layer.mark {
        Mark::Line(_) | Mark::Guide { .. } | Mark::Contour { .. } => {
            if layer.colour == Colour::WHITE {
                canvas.polygon(area.corners(), &format!(r#"fill="{}""#, Colour::GREY));
            }
            canvas.lines([area.at([0.0, 0.5]), area.at([1.0, 0.5])], &pen(layer));
        }
        Mark::Points { .. } => symbol(canvas, area.at([0.5, 0.5]), layer, 1.0),
        Mark::Bars(_) | Mark::Band(_) | Mark::HeatMap { .. } => canvas.polygon(area.corners(), &fill(layer)),
        Mark::Annotation(..) => {}
    }
}

fn pen(layer: &Layer) -> String {
    let width = match layer.mark {
        _ if layer.dash == Dash::Dotted => 1.3,
        Mark::Line(_) => 1.2,
        _ => 0.9,
    };
    stroke(layer.colour, width, layer.dash)
}

fn fill(layer: &Layer) -> String {
    let opacity = if matches!(layer.mark, Mark::Band(_)) { 0.22 } else { 1.0 };
    format!(r#"fill="{}" fill-opacity="{opacity}""#, layer.colour)
}

fn outlined(fill: Colour, outline: Colour, width: f64) -> String {
    format!(r#"fill="{fill}" stroke="{outline}" stroke-width="{width}""#)
}

fn symbol(canvas: &mut Canvas, [x, y]: [f64; 2], layer: &Layer, size: f64) {
    let paint = outlined(layer.colour, Colour::WHITE, if layer.shape == Shape::Star { 0.7 } else { 0.4 * size });
    // The number of corners, their alternating radii, and the first one's angle from the top.
    let (corners, radii, turn) = match layer.shape {
        Shape::Circle => return canvas.circle([x, y], 2.3 * size, &paint),
        Shape::Dot => return canvas.circle([x, y], 1.3, &format!(r#"fill="{}" fill-opacity="0.45""#, layer.colour)),
        Shape::Square => (4, [2.9; 2], 0.25 * PI),
        Shape::Triangle => (3, [3.2; 2], 0.0),
        Shape::Diamond => (4, [3.0; 2], 0.0),
        Shape::Star => (10, [5.0, 2.2], 0.0),
    };
    let corner = |index: usize| {
        let (sine, cosine) = (turn + 2.0 * PI * index as f64 / corners as f64).sin_cos();
        [x + size * radii[index % 2] * sine, y - size * radii[index % 2] * cosine]
    };
    canvas.polygon((0..corners).map(corner), &paint);
}
