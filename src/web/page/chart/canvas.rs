//! Puts a plot on a canvas, at the screen's own density.

use burstlab_export::chart::{Painter, Plot, SUBPIXELS};
use leptos::html::Canvas;
use leptos::prelude::*;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, CanvasRenderingContext2d, HtmlCanvasElement, ResizeObserver};

use super::state::ChartState;
use crate::page::browser::download;
use crate::page::tasks::defer;

/// Draws again whenever the chart, its settings, the theme, the size or the density changes.
pub(super) fn keep_drawn(surface: NodeRef<Canvas>, state: ChartState) {
    let density = RwSignal::new(window().device_pixel_ratio());
    let measure = move || {
        let Some(Some(canvas)) = surface.try_get_untracked() else {
            return;
        };
        let size = [canvas.client_width(), canvas.client_height()].map(f64::from);
        let now = window().device_pixel_ratio();
        if (size, now) != (state.size.get_untracked(), density.get_untracked()) {
            state.size.set(size);
            density.set(now);
        }
    };
    let listener = Closure::<dyn Fn()>::new(measure);
    let observer = ResizeObserver::new(listener.as_ref().unchecked_ref()).ok();
    let observer = StoredValue::new_local(observer.map(|observer| Observer(observer, listener)));
    // Zooming the browser changes the density, but not always the canvas's size.
    let on_resize = window_event_listener(leptos::ev::resize, move |_| measure());
    on_cleanup(move || on_resize.remove());
    surface.on_load(move |canvas| {
        observer.with_value(|it| it.iter().for_each(|it| it.0.observe(&canvas)));
        measure();
    });
    let redraw = move || {
        if let Some(Some(canvas)) = surface
            .try_get()
            .filter(|_| state.size.try_get().is_some_and(|size| size[0] > 0.0))
        {
            state.with_plot(|plot| draw(&canvas, &plot, density.get()));
        }
    };
    Effect::new(move || {
        if state.app.is_complete.get_untracked() {
            return redraw();
        }
        // While results stream in, many charts change at once. Each is drawn in a task of its own, so
        // that the page still responds to input.
        surface.track();
        density.track();
        state.with_plot(|_| ());
        defer(state.app, move || untrack(redraw));
    });
}

/// A resize observer with its callback, which must not be dropped before it.
struct Observer(ResizeObserver, #[expect(dead_code)] Closure<dyn Fn()>);

impl Drop for Observer {
    fn drop(&mut self) {
        self.0.disconnect();
    }
}

pub fn context(canvas: &HtmlCanvasElement) -> Option<CanvasRenderingContext2d> {
    Some(canvas.get_context("2d").ok()??.unchecked_into())
}

fn draw(canvas: &HtmlCanvasElement, plot: &Plot, density: f64) -> Option<()> {
    let [width, height] = plot.size.map(|side| (side * density).round() as u32);
    canvas.set_width(width);
    canvas.set_height(height);
    let context = context(canvas)?;
    context
        .scale(density / SUBPIXELS, density / SUBPIXELS)
        .ok()?;
    context.set_line_join("round");
    let backend = CanvasBackend::with_canvas_object(canvas.clone())?;
    plot.draw(&mut Painter::new(backend, 1.0));
    Some(())
}

/// Downloads the plot at twice its nominal size.
pub fn save_png(plot: &Plot, name: String) -> Result<(), JsValue> {
    const DENSITY: f64 = 2.0;
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    draw(&canvas, plot, DENSITY).ok_or(JsValue::NULL)?;
    let save = Closure::once_into_js(move |blob: Blob| download(&name, &blob));
    canvas.to_blob(save.unchecked_ref())
}
