//! A chart as a picture. One routine draws the page's canvas, SVG files and the HTML report.
//!
//! It draws on plotters' backends, but not with its `ChartBuilder`, which in plotters 0.3.7 lacks
//! what these charts need:
//!
//! - **Clipping.** `Rect::truncate` moves each coordinate of a point outside the plot to the edge,
//!   which changes the slope of a line that leaves it. Every zoom, and every tail that runs off a
//!   log axis, would show values that are not in the data.
//! - **Log ticks.** `LogCoord::key_points` gives powers of ten, with either none or at least nine
//!   values after each. A zoom between two powers, such as from 20 to 80 ms, gets no tick at all.
//! - **Subpixel positions.** `Ranged::map` and stroke widths are whole pixels, which makes smooth
//!   curves jagged.
//! - **Axes chosen at run time.** Linear and log axes are different types, so a switch for each
//!   axis needs four instances of the chart, or a `Ranged` of our own, which is `scale`.
//!
//! Nor does it fit ranges to the data or find the point under the pointer. It would replace only
//! the 30 lines of `Plot::draw_axes`, and need about as many to configure.

mod clock_ticks;
mod geometry;
mod layout;
mod painter;
mod palette;
mod plot;
mod scale;
mod settings;
mod svg;

pub use layout::Layout;
pub use painter::{Painter, SUBPIXELS};
pub use palette::{Appearance, Palette, Theme};
pub use plot::{Plot, legend};
pub use scale::{AxisScale, format_value};
pub use settings::ChartSettings;
pub use svg::swatch;
