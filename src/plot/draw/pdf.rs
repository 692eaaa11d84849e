//! A figure's SVG as a page of PDF. It knows only what `canvas.rs` writes: plain colours, clips, images and text.

use std::collections::BTreeSet;
use std::io::Cursor;

use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, TextStr};
use resvg::tiny_skia::{self, PathSegment, Transform};
use resvg::usvg::{self, Group, ImageKind, LineCap, Node, Paint};

use super::fonts::{self, RESOLUTION};
use super::pdf_text::{Faces, deflated};
use crate::{Error, Result};

pub(in crate::plot) fn pdf(svg: &str, title: &str) -> Result<Vec<u8>> {
    let tree = fonts::parse(svg)?;
    let scale = 72.0 / RESOLUTION as f32;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|pixels| pixels * scale);
    let mut painter =
        Painter { content: Content::new(), faces: Faces::default(), images: Vec::new(), opacities: BTreeSet::new() };
    painter.content.transform([scale, 0.0, 0.0, -scale, 0.0, height]).set_line_join(LineJoinStyle::RoundJoin);
    painter.group(tree.root())?;
    painter.document([width, height], title)
}

struct Image {
    size: [u32; 2],
    rgb: Vec<u8>,
}

/// A page's content, and what that refers to by name.
struct Painter {
    content: Content,
    faces: Faces,
    images: Vec<Image>,
    /// In per cent, of filling and of stroking.
    opacities: BTreeSet<[u8; 2]>,
}

impl Painter {
    fn group(&mut self, group: &Group) -> Result<()> {
        self.content.save_state().transform(matrix(group.transform()));
        for node in group.clip_path().iter().flat_map(|clip| clip.root().children()) {
            if let Node::Path(path) = node {
                self.outline(path.data());
                self.content.clip_nonzero().end_path();
            }
        }
        for node in group.children() {
            match node {
                Node::Group(inner) => self.group(inner)?,
                Node::Path(path) => self.path(path),
                Node::Image(image) => self.image(image)?,
                Node::Text(text) => {
                    for span in text.layouted() {
                        let [red, green, blue] = span.fill.as_ref().map_or([0.0; 3], |fill| rgb(fill.paint()));
                        self.content.set_fill_rgb(red, green, blue);
                        self.faces.show(&mut self.content, &span.positioned_glyphs)?;
                    }
                }
            }
        }
        self.content.restore_state();
        Ok(())
    }

    fn path(&mut self, path: &usvg::Path) {
        self.content.save_state();
        let opacities = [path.fill().map(|fill| fill.opacity()), path.stroke().map(|stroke| stroke.opacity())];
        let opacities = opacities.map(|opacity| opacity.map_or(100, |share| (100.0 * share.get()).round() as u8));
        if opacities != [100; 2] {
            self.opacities.insert(opacities);
            self.content.set_parameters(Name(opacity_name(opacities).as_bytes()));
        }
        if let Some([red, green, blue]) = path.fill().map(|fill| rgb(fill.paint())) {
            self.content.set_fill_rgb(red, green, blue);
        }
        if let Some(stroke) = path.stroke() {
            let [red, green, blue] = rgb(stroke.paint());
            self.content.set_stroke_rgb(red, green, blue).set_line_width(stroke.width().get());
            if let Some(dashes) = stroke.dasharray() {
                self.content.set_dash_pattern(dashes.iter().copied(), 0.0);
            }
            if stroke.linecap() == LineCap::Round {
                self.content.set_line_cap(LineCapStyle::RoundCap);
            }
        }
        self.outline(path.data());
        match (path.fill(), path.stroke()) {
            (Some(_), Some(_)) => self.content.fill_nonzero_and_stroke(),
            (Some(_), None) => self.content.fill_nonzero(),
            (None, Some(_)) => self.content.stroke(),
            (None, None) => self.content.end_path(),
        }
        .restore_state();
    }

    fn outline(&mut self, path: &tiny_skia::Path) {
        for segment in path.segments() {
            match segment {
                PathSegment::MoveTo(to) => self.content.move_to(to.x, to.y),
                PathSegment::LineTo(to) => self.content.line_to(to.x, to.y),
                PathSegment::CubicTo(a, b, to) => self.content.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y),
                PathSegment::QuadTo(..) => unreachable!("figures are made of lines and circles"),
                PathSegment::Close => self.content.close_path(),
            };
        }
    }

    fn image(&mut self, image: &usvg::Image) -> Result<()> {
        let ImageKind::PNG(png) = image.kind() else { return Ok(()) };
        let mut decoder = png::Decoder::new(Cursor::new(&png[..]));
        decoder.set_transformations(png::Transformations::EXPAND);
        let failed = |cause| Error::Failed(format!("cannot put a heat map in the PDF ({cause}); try SVG"));
        let mut reader = decoder.read_info().map_err(failed)?;
        let mut rgb = vec![0; reader.output_buffer_size().unwrap_or(0)];
        let frame = reader.next_frame(&mut rgb).map_err(failed)?;

        // An image of PDF fills the unit square, with its first row at y = 1.
        let (width, height) = (image.size().width(), image.size().height());
        self.content.save_state().transform([width, 0.0, 0.0, -height, 0.0, height]);
        self.content.x_object(Name(image_name(self.images.len()).as_bytes())).restore_state();
        self.images.push(Image { size: [frame.width, frame.height], rgb });
        Ok(())
    }

    fn document(self, [width, height]: [f32; 2], title: &str) -> Result<Vec<u8>> {
        let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
        let [catalogue, pages, page, content, info] = std::array::from_fn(|_| next.bump());
        pdf.catalog(catalogue).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        let creator = concat!(env!("CARGO_PKG_NAME"), " ", env!("CARGO_PKG_VERSION"));
        pdf.document_info(info).title(TextStr(title)).creator(TextStr(creator));
        pdf.stream(content, &deflated(&self.content.finish())).filter(Filter::FlateDecode);
        let fonts = self.faces.embed(&mut pdf, &mut next)?;
        let embed = |Image { size, rgb }: &Image| {
            let (id, samples) = (next.bump(), deflated(rgb));
            let mut image = pdf.image_xobject(id, &samples);
            image.width(size[0] as i32).height(size[1] as i32).bits_per_component(8).filter(Filter::FlateDecode);
            image.color_space().device_rgb();
            id
        };
        let images = Vec::from_iter(self.images.iter().map(embed));

        let mut page = pdf.page(page);
        page.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(content);
        let mut resources = page.resources();
        resources.fonts().pairs(fonts.iter().map(|(name, id)| (Name(name.as_bytes()), *id)));
        let names = Vec::from_iter((0..images.len()).map(image_name));
        resources.x_objects().pairs(names.iter().map(|name| Name(name.as_bytes())).zip(images));
        let mut states = resources.ext_g_states();
        for opacities in self.opacities {
            let [fill, stroke] = opacities.map(|per_cent| f32::from(per_cent) / 100.0);
            let state = states.insert(Name(opacity_name(opacities).as_bytes()));
            state.start::<pdf_writer::writers::ExtGraphicsState>().non_stroking_alpha(fill).stroking_alpha(stroke);
        }
        drop(states);
        drop(resources);
        drop(page);
        Ok(pdf.finish())
    }
}

fn matrix(Transform { sx, ky, kx, sy, tx, ty }: Transform) -> [f32; 6] {
    [sx, ky, kx, sy, tx, ty]
}

fn image_name(index: usize) -> String {
    format!("image{index}")
}

fn opacity_name([fill, stroke]: [u8; 2]) -> String {
    format!("opacity{fill}-{stroke}")
}

fn rgb(paint: &Paint) -> [f32; 3] {
    let Paint::Color(colour) = paint else { return [0.0; 3] };
    [colour.red, colour.green, colour.blue].map(|level| f32::from(level) / 255.0)
}
