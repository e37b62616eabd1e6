//! What lies over a plot: the tooltip, the box being dragged, and the capacity that is tried.

use burstlab_export::chart::{Layout, format_value};
use burstlab_report::view::{Series, ids};
use leptos::prelude::*;

use super::gestures::Gestures;
use super::state::ChartState;
use crate::page::table::mark;

/// Elements positioned over the canvas, so that moving the pointer needs no redrawing.
pub fn overlay(state: ChartState, layout: Memo<Layout>, gestures: Gestures) -> impl IntoView {
    let tried = state.app.setting(|study| study.plan.tried);
    let is_capacity = state.chart.read_untracked().id == ids::CAPACITY;
    let tried = move || {
        let (capacity, layout) = (tried.get().filter(|_| is_capacity)?, layout.read());
        let x = layout.pixel(0, capacity);
        (layout.area[0][0] - 1.0..=layout.area[1][0] + 1.0)
            .contains(&x)
            .then(|| area("tried", &layout, [x - 1.0, x + 1.0], None))
    };
    let dragged = move || {
        let (x, y) = gestures.dragged()?;
        Some(area("dragged", &layout.read(), x, y))
    };
    let tooltip = move || {
        let [x, _] = gestures
            .cursor
            .get()
            .filter(|_| gestures.dragged().is_none())?;
        tooltip(state, &layout.read(), x)
    };
    view! { {tried} {dragged} <div role="status">{tooltip}</div> }
}

/// A box over these pixels; as high as the axes if `y` is None.
fn area(class: &'static str, layout: &Layout, x: [f64; 2], y: Option<[f64; 2]>) -> AnyView {
    let y = y.unwrap_or(layout.area.map(|corner| corner[1]));
    view! {
        <div
            class=class
            style:left=pixels(x[0])
            style:width=pixels(x[1] - x[0])
            style:top=pixels(y[0])
            style:height=pixels(y[1] - y[0])
        ></div>
    }
    .into_any()
}

/// Each series' own point nearest to the cursor. Nothing is interpolated.
fn tooltip(state: ChartState, layout: &Layout, cursor: f64) -> Option<AnyView> {
    let (chart, settings, stale) = (
        state.chart.read(),
        state.settings.read(),
        state.stale.read(),
    );
    let visible =
        (chart.series.iter()).filter(|it| settings.is_visible(it) && !stale.contains(&it.key));
    let nearest = visible.filter_map(|series| Some((series, layout.nearest(series, cursor)?)));
    let mut nearest: Vec<(&Series, usize)> = nearest.collect();
    let distance = |x: &f64| (layout.pixel(0, *x) - cursor).abs();
    // A line that turns dashed is two series, and both may reach the cursor.
    nearest.dedup_by(|later, earlier| {
        let is_same = later.0.label == earlier.0.label;
        let [new, old] = [&later, &earlier].map(|it| distance(&it.0.points[it.1][0]));
        if is_same && new < old {
            *earlier = *later;
        }
        is_same
    });
    let xs = nearest
        .iter()
        .map(|(series, index)| series.points[*index][0]);
    let x = xs.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    let x_text = format_value(&chart.x, x);
    let line = |&(series, index): &(&Series, usize)| {
        let [own_x, y] = series.points[index];
        let own_x = Some(format_value(&chart.x, own_x)).filter(|text| *text != x_text);
        view! {
            <div>
                {mark(&state.palette.read(), &series.key, series.style)}
                <span>{series.label.clone()}</span>
                <small>{own_x.map(|x| format!(" at {x} "))}</small>
                <b>{format_value(&chart.y, y)}</b>
            </div>
        }
    };
    let (column, width) = (layout.pixel(0, x), state.size.get()[0]);
    let rule = area("rule", layout, [column, column + 1.0], None);
    let lines = nearest.iter().map(line).collect_view();
    let heading = format!("{}: {x_text}", chart.x.label);
    // It stands beside the rule, on the side with more space.
    let (left, right) = match column < width / 2.0 {
        true => (pixels(column + 10.0), "auto".to_owned()),
        false => ("auto".to_owned(), pixels(width - column + 10.0)),
    };
    let tooltip = view! {
        {rule}
        <div class="read-out" style:left=left style:right=right>
            <strong>{heading}</strong>
            {lines}
        </div>
    };
    Some(tooltip.into_any())
}

fn pixels(length: f64) -> String {
    format!("{length:.1}px")
}
