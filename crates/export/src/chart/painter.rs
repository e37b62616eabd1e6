//! Strokes, fills and text at fractional pixels, on any of plotters' backends.

use plotters::prelude::{Color, DrawingBackend, FontTransform, IntoFont, RGBAColor};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::geometry::Pixel;

/// plotters takes only whole coordinates, so all are multiplied by this. The canvas or the SVG must
/// be scaled down by the same factor.
pub const SUBPIXELS: f64 = 8.0;

const FONT: &str = "Inter, system-ui, sans-serif";

/// Draws on a backend in fractional pixels. Drawing on a canvas or into a string cannot fail, so
/// the backend's errors are ignored.
pub struct Painter<B> {
    backend: B,
    text_scale: f64,
}

impl<B: DrawingBackend> Painter<B> {
    /// Font sizes are multiplied by `text_scale`, to undo any scaling that the backend applies.
    pub fn new(backend: B, text_scale: f64) -> Self {
        Self {
            backend,
            text_scale,
        }
    }

    pub(super) fn stroke(&mut self, points: &[Pixel], colour: RGBAColor, width: f64) {
        let style = colour.stroke_width((width * SUBPIXELS) as u32);
        let _ = self.backend.draw_path(points.iter().map(subpixel), &style);
    }

    pub(super) fn fill(&mut self, points: &[Pixel], colour: RGBAColor) {
        let _ = self
            .backend
            .fill_polygon(points.iter().map(subpixel), &colour);
    }

    pub(super) fn fill_box(&mut self, [[x0, y0], [x1, y1]]: [Pixel; 2], colour: RGBAColor) {
        self.fill(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]], colour);
    }

    /// `at` is level with the middle of the text.
    pub(super) fn text(&mut self, text: &str, at: Pixel, align: HPos, font: (f64, RGBAColor)) {
        self.rotated_text(text, at, align, font, FontTransform::None);
    }

    pub(super) fn rotated_text(
        &mut self,
        text: &str,
        at: Pixel,
        align: HPos,
        (size, colour): (f64, RGBAColor),
        rotation: FontTransform,
    ) {
        let font = (FONT, size * SUBPIXELS * self.text_scale).into_font();
        let style = font.transform(rotation).color(&colour);
        let style = style.pos(Pos::new(align, VPos::Center));
        let _ = self.backend.draw_text(text, &style, subpixel(&at));
    }
}

fn subpixel(&[x, y]: &Pixel) -> (i32, i32) {
    let whole = |pixels: f64| (pixels * SUBPIXELS).round() as i32;
    (whole(x), whole(y))
}

/// An upper estimate in pixels, because the font that will draw the text is not known.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    text.chars().count() as f64 * size * 0.58
}
