//! Heat maps as embedded images, whose size does not grow with the grid, and contours as lines.

use contour::ContourBuilder;

use super::super::axis::Span;
use super::super::{Colour, ColourMap, Field};
use super::canvas::{Canvas, Rect};
use super::fonts::RESOLUTION;

/// The palette holds this many shades of the colour map, then one for NaN and one for no cell.
const SHADES: u8 = 254;
const UNDEFINED: u8 = SHADES;
const OUTSIDE: u8 = SHADES + 1;

pub(super) fn heat_map(
    canvas: &mut Canvas,
    area: Rect,
    spans: [Span; 2],
    field: &Field,
    smooth: bool,
    colours: (ColourMap, Span),
) {
    let pixels = |length: f64| (length * RESOLUTION / 72.0).ceil() as usize;
    let columns = sample(&field.x, spans[0], pixels(area.width), smooth);
    let rows = sample(&field.y, spans[1], pixels(area.height), smooth);
    // Clamp well outside the colour bar's 0..1, so that interpolation still reaches its end between two points.
    let fractions: Vec<f64> = field.values.iter().map(|&value| colours.1.fraction(value).clamp(-1.0, 2.0)).collect();
    let pixel = |column: Option<f64>, row: Option<f64>| {
        let (Some(column), Some(row)) = (column, row) else { return OUTSIDE };
        let at = |column: f64, row: f64| fractions[row as usize * field.x.len() + column as usize];
        let along = |row: f64| mix(at(column.floor(), row), at(column.ceil(), row), column.fract());
        let between = mix(along(row.floor()), along(row.ceil()), row.fract());
        shade(if between.is_nan() { at(column.round(), row.round()) } else { between })
    };
    let indices: Vec<u8> =
        rows.iter().rev().flat_map(|&row| columns.iter().map(move |&column| pixel(column, row))).collect();
    canvas.image(area, &indexed_png(&indices, columns.len(), colours.0));
}

/// The whole colour map, rising upwards.
pub(super) fn gradient(canvas: &mut Canvas, area: Rect, map: ColourMap) {
    canvas.image(area, &indexed_png(&Vec::from_iter((0..SHADES).rev()), 1, map));
}

/// The lines on which a field equals `level`, in fractions of the panel, with NaN between them.
pub(super) fn contour(spans: [Span; 2], field: &Field, level: f64) -> Vec<[f64; 2]> {
    if field.x.len() < 2 || field.y.len() < 2 {
        return Vec::new();
    }
    let above = |value: &f64| if value.is_nan() { 1e30 } else { (value - level).clamp(-1e30, 1e30) };
    let values: Vec<f64> = field.values.iter().map(above).collect();
    let traced = ContourBuilder::new(field.x.len(), field.y.len(), true).lines(&values, &[0.0]).unwrap_or_default();
    // The tracer puts point i at i + ½, and closes its rings around the outside of the grid, which is no contour.
    let fraction = |values: &[f64], span: Span, traced: f64| {
        let index = traced - 0.5;
        if !(0.0..=values.len() as f64 - 1.0).contains(&index) {
            return f64::NAN;
        }
        let [below, above] = [index.floor(), index.ceil()].map(|index| span.fraction(values[index as usize]));
        mix(below, above, index.fract())
    };
    let mut points = Vec::new();
    for ring in traced.iter().flat_map(|line| &line.geometry().0) {
        points.extend(ring.0.iter().map(|at| [fraction(&field.x, spans[0], at.x), fraction(&field.y, spans[1], at.y)]));
        points.push([f64::NAN; 2]);
    }
    points
}

fn mix(from: f64, to: f64, share: f64) -> f64 {
    from + share * (to - from)
}

fn shade(fraction: f64) -> u8 {
    if fraction.is_nan() { UNDEFINED } else { (fraction.clamp(0.0, 1.0) * f64::from(SHADES - 1)).round() as u8 }
}

/// Each pixel's place among `values`, as an index with a fraction. The end values reach half a step outwards.
fn sample(values: &[f64], span: Span, pixels: usize, smooth: bool) -> Vec<Option<f64>> {
    let places: Vec<f64> = values.iter().map(|&value| span.fraction(value)).collect();
    let index = |pixel: usize| {
        if places.len() < 2 {
            return places.first().map(|_| 0.0);
        }
        let (at, last) = ((pixel as f64 + 0.5) / pixels as f64, places.len() as f64 - 1.0);
        let below = places.partition_point(|&place| place <= at).clamp(1, places.len() - 1) - 1;
        let step = places[below + 1] - places[below];
        let index = below as f64 + if step > 0.0 { (at - places[below]) / step } else { 0.0 };
        (-0.5..=last + 0.5).contains(&index).then(|| if smooth { index } else { index.round() }.clamp(0.0, last))
    };
    (0..pixels).map(index).collect()
}

fn indexed_png(indices: &[u8], width: usize, map: ColourMap) -> Vec<u8> {
    let shades = (0..SHADES).map(|shade| map.at(f64::from(shade) / f64::from(SHADES - 1)));
    let palette: Vec<u8> = shades.chain([Colour::LIGHT_GREY, Colour::WHITE]).flat_map(|colour| colour.0).collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, (indices.len() / width) as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(indices));
    written.expect("a whole image, written to memory");
    bytes
}
