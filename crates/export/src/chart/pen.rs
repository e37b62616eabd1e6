//! Strokes, fills and text at fractional pixels, on any of plotters' backends.

use plotters::prelude::{Color, DrawingBackend, FontTransform, IntoFont, RGBAColor};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::geometry::Point;

/// plotters counts whole pixels, so it draws this much larger and the surface scales it back.
pub const SUBPIXELS: f64 = 8.0;

const FONT: &str = "Inter, system-ui, sans-serif";

/// Neither a canvas nor a string refuses a stroke, so the backend's errors are not passed on.
pub struct Pen<B> {
    backend: B,
    text_scale: f64,
}

impl<B: DrawingBackend> Pen<B> {
    pub fn new(backend: B, text_scale: f64) -> Self {
        Self {
            backend,
            text_scale,
        }
    }

    pub(super) fn stroke(&mut self, points: &[Point], colour: RGBAColor, width: f64) {
        let style = colour.stroke_width((width * SUBPIXELS) as u32);
        let _ = self.backend.draw_path(points.iter().map(fine), &style);
    }

    pub(super) fn fill(&mut self, points: &[Point], colour: RGBAColor) {
        let _ = self.backend.fill_polygon(points.iter().map(fine), &colour);
    }

    pub(super) fn fill_box(&mut self, [[x0, y0], [x1, y1]]: [Point; 2], colour: RGBAColor) {
        self.fill(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]], colour);
    }

    /// `at` is level with the middle of the text.
    pub(super) fn text(&mut self, text: &str, at: Point, align: HPos, font: (f64, RGBAColor)) {
        self.turned_text(text, at, align, font, FontTransform::None);
    }

    pub(super) fn turned_text(
        &mut self,
        text: &str,
        at: Point,
        align: HPos,
        (size, colour): (f64, RGBAColor),
        turn: FontTransform,
    ) {
        let font = (FONT, size * SUBPIXELS * self.text_scale).into_font();
        let style = font.transform(turn).color(&colour);
        let style = style.pos(Pos::new(align, VPos::Center));
        let _ = self.backend.draw_text(text, &style, fine(&at));
    }
}

fn fine(&[x, y]: &Point) -> (i32, i32) {
    let whole = |pixels: f64| (pixels * SUBPIXELS).round() as i32;
    (whole(x), whole(y))
}

/// Generous, because the font that will draw the text is not known.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    text.chars().count() as f64 * size * 0.58
}
