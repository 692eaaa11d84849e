//! Text in a PDF that can be selected and searched, with the glyphs that it uses embedded.

use std::collections::BTreeMap;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str};
use resvg::usvg::layout::PositionedGlyph;
use sha2::{Digest, Sha256};
use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use subsetter::GlyphRemapper;

use super::fonts;
use crate::{Error, Result};

/// PDF measures glyphs in thousandths of the font's size.
const EM: f32 = 1000.0;
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The faces that a page has used, by their keys in `fonts.rs`.
#[derive(Default)]
pub(super) struct Faces(BTreeMap<u64, Face>);

struct Face {
    name: &'static str,
    file: &'static [u8],
    font: FontRef<'static>,
    subset: GlyphRemapper,
    /// What each glyph of the subset stands for.
    meanings: BTreeMap<u16, String>,
}

impl Faces {
    pub(super) fn show(&mut self, content: &mut Content, glyphs: &[PositionedGlyph]) -> Result<()> {
        if let Some(missing) = glyphs.iter().find(|glyph| glyph.id.0 == 0) {
            return Err(Error::Usage(format!(
                "the font of a PDF has no `{}`; save the figure as SVG, which uses the reader's fonts",
                missing.text
            )));
        }
        let on_one_line = |a: &PositionedGlyph, b: &PositionedGlyph| {
            a.font == b.font && a.font_size() == b.font_size() && a.transform().ty == b.transform().ty
        };
        for run in glyphs.chunk_by(on_one_line) {
            let (key, size, start) = (run[0].font.0, run[0].font_size(), run[0].transform());
            let face = self.0.entry(key).or_insert_with(|| Face::new(key));
            content.begin_text().set_font(Name(face.name.as_bytes()), size);
            content.set_text_matrix([1.0, 0.0, 0.0, -1.0, start.tx, start.ty]);
            let mut shown = content.show_positioned();
            let (mut items, mut pen) = (shown.items(), 0.0);
            for glyph in run {
                let place = (glyph.transform().tx - start.tx) * EM / size;
                if (pen - place).abs() > 0.5 {
                    items.adjust(pen - place);
                    pen = place;
                }
                items.show(Str(&face.code(glyph).to_be_bytes()));
                pen += face.advance(glyph.id.0 as u16);
            }
            drop(items);
            drop(shown);
            content.end_text();
        }
        Ok(())
    }

    /// Returns the name by which the page calls each face, and its object.
    pub(super) fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Vec<(&'static str, Ref)>> {
        self.0.values().map(|face| Ok((face.name, face.embed(pdf, next)?))).collect()
    }
}

impl Face {
    fn new(key: u64) -> Self {
        let (name, file) = fonts::faces()[key as usize];
        let font = FontRef::new(file).expect("a font that is part of the program");
        Self { name, file, font, subset: GlyphRemapper::new(), meanings: BTreeMap::new() }
    }

    fn code(&mut self, glyph: &PositionedGlyph) -> u16 {
        let code = self.subset.remap(glyph.id.0 as u16);
        if !glyph.text.is_empty() {
            self.meanings.entry(code).or_insert_with(|| glyph.text.clone());
        }
        code
    }

    fn advance(&self, glyph: u16) -> f32 {
        let metrics = self.font.glyph_metrics(Size::new(EM), LocationRef::default());
        metrics.advance_width(GlyphId::from(glyph)).unwrap_or(0.0)
    }

    fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref> {
        let file = subsetter::subset(self.file, 0, &self.subset)
            .map_err(|cause| Error::Failed(format!("cannot put the font in the PDF ({cause}); try SVG")))?;
        // Six capitals keep this subset apart from another figure's when both are in one paper.
        let tag = String::from_iter(Sha256::digest(&file)[..6].iter().map(|byte| char::from(b'A' + byte % 26)));
        let name = format!("{tag}+{}", self.name);
        let name = Name(name.as_bytes());
        let [font, glyphs, descriptor, meanings, outlines] = std::array::from_fn(|_| next.bump());

        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(meanings);
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, self.subset.remapped_gids().map(|glyph| self.advance(glyph)));
        let metrics = self.font.metrics(Size::new(EM), LocationRef::default());
        let bounds = metrics.bounds.unwrap_or_default();
        let slant = if metrics.italic_angle == 0.0 { FontFlags::empty() } else { FontFlags::ITALIC };
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC | slant)
            .bbox(Rect::new(bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max))
            .italic_angle(metrics.italic_angle)
            .ascent(metrics.ascent)
            .descent(metrics.descent)
            .cap_height(metrics.cap_height.unwrap_or(metrics.ascent))
            // Required, but read only where the font is not embedded.
            .stem_v(80.0)
            .font_file2(outlines);
        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.meanings.iter().for_each(|(&code, text)| map.pair_with_multiple(code, text.chars()));
        pdf.cmap(meanings, &map.finish());
        pdf.stream(outlines, &deflated(&file)).filter(Filter::FlateDecode).pair(Name(b"Length1"), file.len() as i32);
        Ok(font)
    }
}

pub(super) fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("written to memory")
}
