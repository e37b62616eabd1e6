//! What the pointer and the keyboard do on a plot.

use burstlab_export::chart::Frame;
use burstlab_numeric::units::round_to_digits;
use leptos::html::Canvas;
use leptos::prelude::*;
use web_sys::{KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::Estimate;

/// In pixels. A shorter drag is a click, and a flatter one leaves y alone.
const MIN_DRAG: [f64; 2] = [8.0, 30.0];

#[derive(Clone, Copy)]
pub struct Gestures {
    figure: Estimate,
    frame: Memo<Frame>,
    surface: NodeRef<Canvas>,
    /// The pixel whose values are read out.
    pub cursor: RwSignal<Option<[f64; 2]>>,
    /// Where a drag began.
    anchor: RwSignal<Option<[f64; 2]>>,
}

impl Gestures {
    pub fn new(figure: Estimate, frame: Memo<Frame>, surface: NodeRef<Canvas>) -> Self {
        Self {
            figure,
            frame,
            surface,
            cursor: RwSignal::new(None),
            anchor: RwSignal::new(None),
        }
    }

    /// The pixels that a drag spans on x, and on y if it spans enough of them.
    pub fn dragged(self) -> Option<([f64; 2], Option<[f64; 2]>)> {
        let (from, to) = (self.anchor.get()?, self.cursor.get()?);
        let span = |axis: usize| {
            let ends = [from[axis].min(to[axis]), from[axis].max(to[axis])];
            (ends[1] - ends[0] >= MIN_DRAG[axis]).then_some(ends)
        };
        Some((
            span(0)?,
            span(1).filter(|_| !self.figure.selects_range.get()),
        ))
    }

    pub fn press(self, event: &PointerEvent) {
        if let Some(canvas) = self.surface.get().filter(|_| event.button() == 0) {
            // The drag goes on when the pointer leaves the plot.
            let _ = canvas.set_pointer_capture(event.pointer_id());
            self.anchor.set(self.place(event));
            self.follow(event);
        }
    }

    pub fn follow(self, event: &PointerEvent) {
        self.cursor.set(self.place(event));
    }

    pub fn release(self, event: &PointerEvent) {
        self.follow(event);
        let (dragged, frame) = (self.dragged(), self.frame.get());
        self.anchor.set(None);
        let Some((x, y)) = dragged else { return };
        let x = x.map(|pixel| frame.value(0, pixel));
        let y = y.map(|[top, bottom]| [bottom, top].map(|pixel| frame.value(1, pixel)));
        if self.figure.selects_range.get() && !event.shift_key() {
            // A range that starts at the edge takes in the first arrival, left of the first point.
            let whole = self.figure.view.read().zoom[0].is_none();
            let start = if whole && x[0] <= frame.scales[0].low {
                0.0
            } else {
                x[0]
            };
            let range = [start, x[1]].map(|time| round_to_digits(time, 6));
            self.figure.app.edit(|study| study.range = Some(range));
        } else {
            self.figure.adjust(|view| view.zoom = [Some(x), y]);
        }
    }

    /// A finger that lifts leaves its read-out behind, to be read.
    pub fn leave(self, event: &PointerEvent) {
        if event.pointer_type() != "touch" {
            self.forget();
        }
    }

    pub fn forget(self) {
        self.anchor.try_set(None);
        self.cursor.try_set(None);
    }

    /// With Ctrl, which is also how a touchpad's pinch arrives. The bare wheel scrolls the page.
    pub fn wheel(self, event: &WheelEvent) {
        if let Some([x, _]) = self.place(event).filter(|_| event.ctrl_key()) {
            event.prevent_default();
            let factor = (event.delta_y() / 100.0).clamp(-0.3, 0.3).exp();
            self.figure.zoom(factor, self.share_of(x));
        }
    }

    pub fn key(self, event: &KeyboardEvent) {
        const STEPS: f64 = 40.0;
        if event.ctrl_key() || event.meta_key() || event.alt_key() {
            return;
        }
        let [[left, top], [right, _]] = self.frame.read().area;
        let x = self.cursor.get().map_or((left + right) / 2.0, |[x, _]| x);
        let go_to = |x: f64| self.cursor.set(Some([x.clamp(left, right), top]));
        match &*event.key() {
            "ArrowLeft" => go_to(x - (right - left) / STEPS),
            "ArrowRight" => go_to(x + (right - left) / STEPS),
            "Home" => go_to(left),
            "End" => go_to(right),
            "+" | "=" => self.figure.zoom(0.5, self.share_of(x)),
            "-" => self.figure.zoom(2.0, self.share_of(x)),
            "0" => self.figure.reset_zoom(),
            "Escape" => self.forget(),
            _ => return,
        }
        event.prevent_default();
    }

    fn share_of(self, x: f64) -> f64 {
        let [[left, _], [right, _]] = self.frame.read().area;
        (x - left) / (right - left)
    }

    /// The nearest pixel within the axes.
    fn place(self, event: &MouseEvent) -> Option<[f64; 2]> {
        let corner = self.surface.get()?.get_bounding_client_rect();
        let at = [
            f64::from(event.client_x()) - corner.left(),
            f64::from(event.client_y()) - corner.top(),
        ];
        let [low, high] = self.frame.read().area;
        Some([0, 1].map(|axis| at[axis].max(low[axis]).min(high[axis])))
    }
}
