//! The few SVG elements that figures are made of.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::super::label::Style;
use super::super::{Colour, Dash, Label};
use super::escape;
use super::typeset::{Paragraph, SCRIPT_SIZE, Type};

pub(in crate::plot) const POINTS_PER_MM: f64 = 72.0 / 25.4;
const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans Condensed', sans-serif";

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub(super) fn right(self) -> f64 {
        self.left + self.width
    }

    pub(super) fn bottom(self) -> f64 {
        self.top + self.height
    }

    /// The place at these fractions of its width and height, from the bottom left.
    pub(super) fn at(self, [across, up]: [f64; 2]) -> [f64; 2] {
        [self.left + across * self.width, self.bottom() - up * self.height]
    }

    pub(super) fn corners(self) -> [[f64; 2]; 4] {
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|corner| self.at(corner))
    }

    fn attributes(self) -> String {
        format!(r#"x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}""#, self.left, self.top, self.width, self.height)
    }
}

/// Which part of a text lies at the given place.
#[derive(Clone, Copy, Debug)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

pub(super) fn stroke(colour: Colour, width: f64, dash: Dash) -> String {
    let pattern = match dash {
        Dash::Solid => "",
        Dash::Dashed => r#" stroke-dasharray="4 2.2""#,
        Dash::Dotted => r#" stroke-dasharray="0.1 2.4" stroke-linecap="round""#,
        Dash::Alternating => r#" stroke-dasharray="5 1.6 1.2 1.6""#,
    };
    format!(r#"fill="none" stroke="{colour}" stroke-width="{width}"{pattern}"#)
}

#[derive(Default)]
pub(super) struct Canvas(String);

impl Canvas {
    /// The whole document, on white. Given a `zoom`, it is printed at exactly that share of its size.
    pub(super) fn finish(self, [width, height]: [f64; 2], zoom: Option<f64>, title: &Label) -> String {
        let rounded = |length: f64| (1e4 * length).round() / 1e4;
        let (width, height) = (if zoom.is_some() { rounded(width) } else { width.ceil() }, height.ceil());
        let [printed_width, printed_height] = [width, height].map(|length| match zoom {
            Some(zoom) => format!("{}mm", rounded(zoom * length / POINTS_PER_MM)),
            None => format!("{length}pt"),
        });
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{printed_width}" height="{printed_height}" viewBox="0 0 {width} {height}" role="img" font-family="{FONTS}" stroke-linejoin="round">
<title>{}</title>
<rect width="{width}" height="{height}" fill="#ffffff"/>
{}</svg>
"##,
            escape(&title.to_string()),
            self.0
        )
    }

    /// Lines through the points, broken where one is NaN.
    pub(super) fn lines(&mut self, points: impl IntoIterator<Item = [f64; 2]>, paint: &str) {
        self.path(points, "", paint);
    }

    pub(super) fn polygon(&mut self, corners: impl IntoIterator<Item = [f64; 2]>, paint: &str) {
        self.path(corners, "Z", paint);
    }

    fn path(&mut self, points: impl IntoIterator<Item = [f64; 2]>, end: &str, paint: &str) {
        let mut steps = String::new();
        let mut command = 'M';
        for [x, y] in points {
            if x.is_finite() && y.is_finite() {
                steps += &format!("{command}{x:.2} {y:.2}");
                command = 'L';
            } else {
                command = 'M';
            }
        }
        if !steps.is_empty() {
            self.0 += &format!("<path d=\"{steps}{end}\" {paint}/>\n");
        }
    }

    pub(super) fn circle(&mut self, [x, y]: [f64; 2], radius: f64, paint: &str) {
        self.0 += &format!("<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\" {paint}/>\n");
    }

    pub(super) fn image(&mut self, area: Rect, png: &[u8]) {
        let (place, data) = (area.attributes(), BASE64_STANDARD.encode(png));
        self.0 +=
            &format!("<image {place} preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,{data}\"/>\n");
    }

    /// Cuts off what `draw` puts outside `area`. A nested `svg` needs no id, so figures can share a page.
    pub(super) fn clipped(&mut self, area: Rect, draw: impl FnOnce(&mut Self)) {
        let Rect { left, top, width, height } = area;
        self.0 += &format!("<svg {} viewBox=\"{left:.2} {top:.2} {width:.2} {height:.2}\">\n", area.attributes());
        draw(self);
        self.0 += "</svg>\n";
    }

    /// One line of text, whose middle is at the height `y`.
    pub(super) fn text(&mut self, [x, y]: [f64; 2], label: &Label, font: Type, anchor: Anchor) {
        let anchor = ["start", "middle", "end"][anchor as usize];
        let weight = if font.bold { r#" font-weight="bold""# } else { "" };
        self.0 += &format!(
            r#"<text x="{x:.2}" y="{:.2}" font-size="{}" text-anchor="{anchor}" fill="{}"{weight}>"#,
            y + 0.35 * font.size,
            font.size,
            font.colour
        );
        // Firefox has no baseline-shift, so each run moves from the last one's baseline.
        let mut baseline = 0.0;
        for (text, style) in label.runs() {
            let script = format!(r#" font-size="{:.1}""#, SCRIPT_SIZE * font.size);
            let (drop, mut attributes) = match style {
                Style::Upright | Style::Option(_) => (0.0, String::new()),
                Style::Italic | Style::Side => (0.0, r#" font-style="italic""#.to_owned()),
                Style::Subscript if text == "x" || text == "y" => (0.2, script + r#" font-style="italic""#),
                Style::Subscript => (0.2, script),
                Style::Superscript => (-0.36, script),
            };
            if drop != baseline {
                attributes += &format!(r#" dy="{:.2}""#, (drop - baseline) * font.size);
                baseline = drop;
            }
            let text = escape(&text);
            self.0 += &if attributes.is_empty() { text } else { format!("<tspan{attributes}>{text}</tspan>") };
        }
        self.0 += "</text>\n";
    }

    pub(super) fn paragraph(&mut self, [x, top]: [f64; 2], paragraph: &Paragraph, anchor: Anchor) {
        for (row, line) in paragraph.lines.iter().enumerate() {
            self.text([x, top + (row as f64 + 0.5) * paragraph.font.line_height()], line, paragraph.font, anchor);
        }
    }

    /// A paragraph that reads upwards, centred on the height `y`.
    pub(super) fn upright_paragraph(&mut self, [left, y]: [f64; 2], paragraph: &Paragraph) {
        self.0 += &format!("<g transform=\"translate({left:.2} {y:.2}) rotate(-90)\">\n");
        self.paragraph([0.0, 0.0], paragraph, Anchor::Middle);
        self.0 += "</g>\n";
    }
}
