//! Puts a plot on a canvas, at the screen's own density.

use burstlab_export::chart::{Pen, Plot, SUBPIXELS};
use leptos::html::Canvas;
use leptos::prelude::*;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, CanvasRenderingContext2d, HtmlCanvasElement, ResizeObserver};

use super::Estimate;
use crate::page::browser::download;
use crate::page::turns::in_turn;

/// Draws again whenever the chart, its view, the theme, the size or the density changes.
pub(super) fn keep_drawn(surface: NodeRef<Canvas>, figure: Estimate) {
    let density = RwSignal::new(window().device_pixel_ratio());
    let measure = move || {
        let Some(Some(canvas)) = surface.try_get_untracked() else {
            return;
        };
        let size = [canvas.client_width(), canvas.client_height()].map(f64::from);
        let now = window().device_pixel_ratio();
        if (size, now) != (figure.size.get_untracked(), density.get_untracked()) {
            figure.size.set(size);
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
            .filter(|_| figure.size.try_get().is_some_and(|size| size[0] > 0.0))
        {
            figure.with_plot(|plot| draw(&canvas, &plot, density.get()));
        }
    };
    Effect::new(move || {
        if figure.app.is_complete.get_untracked() {
            return redraw();
        }
        // While results stream in, many charts change at once. Each gets a task, so the page stays lively.
        surface.track();
        density.track();
        figure.with_plot(|_| ());
        in_turn(figure.app, move || untrack(redraw));
    });
}

/// Its listener must live as long as it does.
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
    plot.draw(&mut Pen::new(backend, 1.0));
    Some(())
}

pub fn save_png(plot: &Plot, name: String) -> Result<(), JsValue> {
    const DENSITY: f64 = 2.0;
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    draw(&canvas, plot, DENSITY).ok_or(JsValue::NULL)?;
    let save = Closure::once_into_js(move |blob: Blob| download(&name, &blob));
    canvas.to_blob(save.unchecked_ref())
}
