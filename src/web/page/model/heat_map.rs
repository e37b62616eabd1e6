//! A matrix whose cells are darker the larger they are.

use burstlab_numeric::units::format_number;
use leptos::html::Canvas;
use leptos::prelude::*;

use crate::page::chart::canvas::context;
use crate::page::table::scrolling;

/// Beyond this the numbers do not fit, and the pointer or the model file gives them.
const MAX_NUMBERED_STATES: usize = 12;

/// A table of numbers, or a picture if the matrix is large.
pub fn heat_map(caption: &'static str, rows: Vec<Vec<f64>>) -> AnyView {
    let intensities = intensities(&rows);
    let picture = match rows.len() {
        ..=MAX_NUMBERED_STATES => numbered(caption, &rows, &intensities),
        _ => painted(caption, rows, intensities),
    };
    view! { <div class="card heat-map">{picture}</div> }.into_any()
}

/// From 0 to 1, on a log scale: the rare transitions of a model matter as much as the common ones.
fn intensities(rows: &[Vec<f64>]) -> Vec<Vec<f64>> {
    const MIN_INTENSITY: f64 = 0.1;
    let positive = rows.iter().flatten().copied().filter(|&value| value > 0.0);
    let largest = positive.clone().fold(0.0, f64::max);
    let decades = (largest / positive.fold(largest, f64::min))
        .log10()
        .clamp(1.0, 8.0);
    let intensity = |&value: &f64| match value > 0.0 {
        true => {
            (1.0 + (1.0 - MIN_INTENSITY) * (value / largest).log10() / decades).max(MIN_INTENSITY)
        }
        false => 0.0,
    };
    rows.iter()
        .map(|row| row.iter().map(intensity).collect())
        .collect()
}

fn numbered(caption: &'static str, rows: &[Vec<f64>], intensities: &[Vec<f64>]) -> AnyView {
    let cell = |(&value, intensity): (&f64, &f64)| {
        view! { <td style=("--heat", intensity.to_string()) title=value.to_string()>{format_number(value)}</td> }
    };
    let row = |(index, (values, intensities)): (usize, (&Vec<f64>, &Vec<f64>))| {
        view! { <tr><th scope="row">{index + 1}</th>{values.iter().zip(intensities).map(cell).collect_view()}</tr> }
    };
    let heading = |state: usize| view! { <th scope="col">{state}</th> };
    let table = view! {
        <table>
            <caption>{caption}</caption>
            <thead><tr><th scope="col">"State"</th>{(1..=rows.len()).map(heading).collect_view()}</tr></thead>
            <tbody>{rows.iter().zip(intensities).enumerate().map(row).collect_view()}</tbody>
        </table>
    };
    scrolling(caption, table.into_any())
}

/// One pixel a cell, which the style sheet enlarges.
fn painted(caption: &'static str, rows: Vec<Vec<f64>>, intensities: Vec<Vec<f64>>) -> AnyView {
    let (surface, states) = (NodeRef::<Canvas>::new(), rows.len());
    surface.on_load(move |canvas| {
        let Some(context) = context(&canvas) else {
            return;
        };
        context.set_fill_style_str("#2a8fd0");
        for (row, y) in intensities.iter().zip(0..) {
            for (&intensity, x) in row
                .iter()
                .zip(0..)
                .filter(|(intensity, _)| **intensity > 0.0)
            {
                context.set_global_alpha(intensity);
                context.fill_rect(f64::from(x), f64::from(y), 1.0, 1.0);
            }
        }
    });
    let reading =
        RwSignal::new("Stronger is larger, on a log scale. Point at a cell to read it.".to_owned());
    let read = move |event: leptos::ev::PointerEvent| {
        let side = surface
            .get()
            .map_or(1, |canvas| canvas.client_width().max(1));
        let [from, to] = [event.offset_y(), event.offset_x()]
            .map(|pixel| (pixel.max(0) as usize * states / side as usize).min(states - 1));
        let value = format_number(rows[from][to]);
        reading.set(format!(
            "From state {} to state {}: {value}",
            from + 1,
            to + 1
        ));
    };
    view! {
        <h3>{caption}</h3>
        <canvas node_ref=surface width=states height=states role="img" aria-label=caption on:pointermove=read></canvas>
        <p class="hint">{reading}</p>
    }
    .into_any()
}
