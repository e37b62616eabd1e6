//! The seed of the study's random numbers.

use leptos::prelude::*;

use crate::page::app::state::App;
use crate::page::browser::random_id;
use crate::page::widgets::field::Field;
use crate::page::widgets::quantity::parse_whole;

/// A field for the seed, and a button that draws a new one.
#[component]
pub fn Seed() -> impl IntoView {
    let app = App::get();
    let seed = app.setting(|study| study.seed);
    let set_seed = move |seed| app.edit(|study| study.seed = seed);
    view! {
        <Field
            label="Seed"
            help="The same seed gives the same random numbers."
            text=move || seed.get().to_string()
            apply=move |text| parse_whole(text, 0..=u64::MAX).map(set_seed)
        />
        <button on:click=move |_| set_seed(random_id().into())>"New seed"</button>
    }
}
