//! Charts and legend samples as SVG.

use burstlab_report::view::Style;
use plotters::prelude::SVGBackend;

use super::painter::{Painter, SUBPIXELS};
use super::palette::Appearance;
use super::plot::{Plot, SWATCH_WIDTH, draw_swatch};

impl Plot<'_> {
    pub fn svg(&self) -> String {
        svg_of(self.size, |painter| self.draw(painter))
    }
}

/// The sample of a series that stands beside its name, as SVG.
pub fn swatch(appearance: Appearance, style: Style) -> String {
    let [width, height] = [SWATCH_WIDTH + 2.0, 12.0];
    svg_of([width, height], |painter| {
        draw_swatch(painter, appearance, style, [1.0, height / 2.0]);
    })
}

fn svg_of([width, height]: [f64; 2], draw: impl FnOnce(&mut Painter<SVGBackend>)) -> String {
    /// plotters divides the size of SVG text by this.
    const TEXT_SHRINKAGE: f64 = 1.24;
    let mut svg = String::new();
    let subpixel = ((width * SUBPIXELS) as u32, (height * SUBPIXELS) as u32);
    let backend = SVGBackend::with_string(&mut svg, subpixel);
    draw(&mut Painter::new(backend, TEXT_SHRINKAGE));
    svg.replacen(
        &format!(r#"width="{}" height="{}""#, subpixel.0, subpixel.1),
        &format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#),
        1,
    )
}
