//! Measures and rasterises text with fonts that are part of the program.

use std::sync::{LazyLock, Mutex, PoisonError};

use dejavu::sans_condensed;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, Font, FontData, FontKey, FontResolver, FontStyle};
use rustc_hash::FxHashMap;

use super::escape;
use crate::{Error, Result};

/// What journals ask of figures, in dots per inch.
pub(super) const RESOLUTION: f64 = 300.0;

/// DejaVu Sans Condensed, whose letters are about as wide as those of Helvetica and Arial.
struct Embedded;

impl FontResolver for Embedded {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        Some(FontKey(if font.style() != FontStyle::Normal { 2 } else { u64::from(font.weight() > 500) }))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        Some(FontData::new(faces().get(key.0 as usize)?.1, 0))
    }
}

/// The name and the file of each face, in the order of their keys.
pub(super) fn faces() -> [(&'static str, &'static [u8]); 3] {
    [
        ("DejaVuSansCondensed", sans_condensed::regular()),
        ("DejaVuSansCondensed-Bold", sans_condensed::bold()),
        ("DejaVuSansCondensed-Oblique", sans_condensed::oblique()),
    ]
}

pub(super) fn parse(svg: &str) -> Result<usvg::Tree> {
    let options = usvg::Options { dpi: RESOLUTION as f32, ..usvg::Options::default() };
    usvg::Tree::from_str(svg, &options, &usvg::Resolvers { font: &Embedded, ..usvg::Resolvers::default() })
        .map_err(cannot_draw)
}

/// A character's width, as a share of the font's size.
pub(super) fn advance(character: char) -> f64 {
    static KNOWN: LazyLock<Mutex<FxHashMap<char, f64>>> = LazyLock::new(Mutex::default);
    // From here on come the East Asian scripts, which a viewer takes from another font, a full square each.
    if character >= '\u{2e80}' {
        return 1.0;
    }
    let measure = || {
        let text = escape(&character.to_string());
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg"><text font-size="100" xml:space="preserve">|{text}|</text><text font-size="100">||</text></svg>"#
        );
        match parse(&svg).ok()?.root().children() {
            [with, without] => Some(f64::from(with.bounding_box()?.width() - without.bounding_box()?.width()) / 100.0),
            _ => None,
        }
    };
    *KNOWN.lock().unwrap_or_else(PoisonError::into_inner).entry(character).or_insert_with(|| measure().unwrap_or(1.0))
}

pub(in crate::plot) fn png(svg: &str) -> Result<Vec<u8>> {
    let tree = parse(svg)?;
    let size = tree.size().to_int_size();
    let mut pixmap = Pixmap::new(size.width(), size.height()).ok_or_else(|| cannot_draw("it is too large"))?;
    pixmap.fill(resvg::tiny_skia::Color::WHITE);
    resvg::render(&tree, Transform::identity(), &mut pixmap.as_mut());
    let opaque: Vec<u8> = pixmap.data().chunks_exact(4).flat_map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect();

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.width(), size.height());
    encoder.set_color(png::ColorType::Rgb);
    let per_metre = (RESOLUTION / 0.0254).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    encoder.write_header().and_then(|mut writer| writer.write_image_data(&opaque)).map_err(cannot_draw)?;
    Ok(bytes)
}

fn cannot_draw(cause: impl std::fmt::Display) -> Error {
    Error::Failed(format!("cannot draw the figure ({cause}); try SVG"))
}
