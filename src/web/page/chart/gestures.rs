//! What the pointer and the keyboard do on a plot.

use burstlab_export::chart::Layout;
use burstlab_numeric::units::round_to_digits;
use burstlab_report::view::Marks;
use leptos::html::Canvas;
use leptos::prelude::*;
use web_sys::{KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::state::ChartState;

/// In pixels, on x and y. A drag that is shorter on x is a click; one that is shorter on y zooms only x.
const MIN_DRAG: [f64; 2] = [8.0, 30.0];

/// The state of the pointer on one plot, with a handler for each event.
#[derive(Clone, Copy)]
pub struct Gestures {
    state: ChartState,
    layout: Memo<Layout>,
    surface: NodeRef<Canvas>,
    /// The pixel whose values are read out.
    pub cursor: RwSignal<Option<[f64; 2]>>,
    /// Where a drag began.
    anchor: RwSignal<Option<[f64; 2]>>,
}

impl Gestures {
    pub fn new(state: ChartState, layout: Memo<Layout>, surface: NodeRef<Canvas>) -> Self {
        Self {
            state,
            layout,
            surface,
            cursor: RwSignal::new(None),
            anchor: RwSignal::new(None),
        }
    }

    /// The pixels that a drag spans on x, and on y if it spans enough of them.
    pub fn dragged(self) -> Option<([f64; 2], Option<[f64; 2]>)> {
        let from = self
            .anchor
            .get()
            .filter(|_| !self.state.tries_capacity.get())?;
        let to = self.cursor.get()?;
        let span = |axis: usize| {
            let ends = [from[axis].min(to[axis]), from[axis].max(to[axis])];
            (ends[1] - ends[0] >= MIN_DRAG[axis]).then_some(ends)
        };
        Some((
            span(0)?,
            span(1).filter(|_| !self.state.selects_range.get()),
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
        if self.anchor.get().is_some() {
            self.try_capacity();
        }
    }

    /// The one under the cursor, on the curve of wait against capacity.
    fn try_capacity(self) {
        if let Some([x, _]) = self
            .cursor
            .get()
            .filter(|_| self.state.tries_capacity.get())
        {
            let value = self.layout.read().value(0, x);
            let capacity = match self.state.chart.read().x.marks {
                Some(Marks::Whole) => value.round().max(1.0),
                _ => round_to_digits(value, 3),
            };
            self.state
                .app
                .edit(|study| study.plan.tried = Some(capacity));
        }
    }

    pub fn release(self, event: &PointerEvent) {
        self.follow(event);
        let (dragged, layout) = (self.dragged(), self.layout.get());
        self.anchor.set(None);
        let Some((x, y)) = dragged else { return };
        let x = x.map(|pixel| layout.value(0, pixel));
        let y = y.map(|[top, bottom]| [bottom, top].map(|pixel| layout.value(1, pixel)));
        if self.state.selects_range.get() && !event.shift_key() {
            // The first point is the middle of a bin, so a drag from the edge means from the start.
            let whole = self.state.settings.read().zoom[0].is_none();
            let start = if whole && x[0] <= layout.scales[0].low {
                self.state
                    .app
                    .wanted
                    .read()
                    .study
                    .range
                    .map_or(0.0, |range| range[0])
            } else {
                x[0]
            };
            let range = [start, x[1]].map(|time| round_to_digits(time, 7));
            self.state.app.edit(|study| study.range = Some(range));
        } else {
            self.state.adjust(|settings| settings.zoom = [Some(x), y]);
        }
    }

    /// The tooltip stays after a touch, as the finger has been covering it.
    pub fn leave(self, event: &PointerEvent) {
        if event.pointer_type() != "touch" {
            self.clear();
        }
    }

    pub fn clear(self) {
        self.anchor.try_set(None);
        self.cursor.try_set(None);
    }

    /// With Ctrl, which is also how a touchpad's pinch arrives. The bare wheel scrolls the page.
    pub fn wheel(self, event: &WheelEvent) {
        if let Some([x, _]) = self.place(event).filter(|_| event.ctrl_key()) {
            event.prevent_default();
            let factor = (event.delta_y() / 100.0).clamp(-0.3, 0.3).exp();
            self.state.zoom(factor, self.fraction_of(x));
        }
    }

    pub fn key(self, event: &KeyboardEvent) {
        const STEPS: f64 = 40.0;
        if event.ctrl_key() || event.meta_key() || event.alt_key() {
            return;
        }
        let [[left, top], [right, _]] = self.layout.read().area;
        let x = self.cursor.get().map_or((left + right) / 2.0, |[x, _]| x);
        let go_to = |x: f64| self.cursor.set(Some([x.clamp(left, right), top]));
        match &*event.key() {
            "ArrowLeft" => go_to(x - (right - left) / STEPS),
            "ArrowRight" => go_to(x + (right - left) / STEPS),
            "Home" => go_to(left),
            "End" => go_to(right),
            "+" | "=" => self.state.zoom(0.5, self.fraction_of(x)),
            "-" => self.state.zoom(2.0, self.fraction_of(x)),
            "0" => self.state.reset_zoom(),
            "Enter" => self.try_capacity(),
            "Escape" => self.clear(),
            _ => return,
        }
        event.prevent_default();
    }

    fn fraction_of(self, x: f64) -> f64 {
        let [[left, _], [right, _]] = self.layout.read().area;
        (x - left) / (right - left)
    }

    /// The nearest pixel within the axes.
    fn place(self, event: &MouseEvent) -> Option<[f64; 2]> {
        let corner = self.surface.get()?.get_bounding_client_rect();
        let at = [
            f64::from(event.client_x()) - corner.left(),
            f64::from(event.client_y()) - corner.top(),
        ];
        let [low, high] = self.layout.read().area;
        Some([0, 1].map(|axis| at[axis].max(low[axis]).min(high[axis])))
    }
}
