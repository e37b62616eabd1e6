//! A labelled menu of values of any type.

use leptos::ev;
use leptos::prelude::*;

use crate::page::browser::unique_id;

/// A `<select>` whose options stand for values of type `T`.
#[component]
pub fn Select<T: Clone + PartialEq + 'static>(
    /// The text above or beside the menu.
    #[prop(into)]
    label: String,
    /// The values on offer, each with its title.
    options: impl Fn() -> Vec<(T, String)> + Copy + Send + Sync + 'static,
    /// The value that is selected.
    value: impl Fn() -> T + Send + Sync + 'static,
    /// Called with the user's choice. The menu goes back to `value` if that does not follow.
    choose: impl Fn(T) + 'static,
    /// Gives an option's `value` attribute, for values that have a stable key. The default is the title.
    #[prop(optional)]
    key_of: Option<fn(&T) -> String>,
) -> impl IntoView {
    let entries = Memo::new(move |_| {
        let entry = |(index, (value, title)): (usize, (T, String))| Entry {
            index,
            key: key_of.map_or_else(|| title.clone(), |key_of| key_of(&value)),
            title,
        };
        options().into_iter().enumerate().map(entry).collect()
    });
    let selected = Memo::new(move |_| {
        let value = value();
        options().iter().position(|option| option.0 == value)
    });
    let choose_at = move |index| {
        if let Some((value, _)) = untrack(options).into_iter().nth(index) {
            choose(value);
        }
    };
    select(label, entries, selected, Box::new(choose_at))
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Entry {
    index: usize,
    key: String,
    title: String,
}

/// The markup, kept apart so that it is compiled once rather than for each type.
fn select(
    label: String,
    entries: Memo<Vec<Entry>>,
    selected: Memo<Option<usize>>,
    choose_at: Box<dyn Fn(usize)>,
) -> AnyView {
    let id = unique_id();
    let on_change = move |event: ev::Event| {
        let menu: web_sys::HtmlSelectElement = event_target(&event);
        if let Ok(index) = menu.selected_index().try_into() {
            choose_at(index);
        }
        let index = selected.try_get_untracked().flatten();
        menu.set_selected_index(index.map_or(-1, |index| index as i32));
    };
    let option = move |Entry { index, key, title }| {
        view! { <option value=key prop:selected=move || selected.get() == Some(index)>{title}</option> }
    };
    view! {
        <div class="field">
            <label for=id.clone()>{label}</label>
            <select id=id on:change=on_change>
                <For each=move || entries.get() key=Clone::clone children=option />
            </select>
        </div>
    }
    .into_any()
}

/// The options for these values, each with the title that `title_of` gives it.
pub fn titled<T: Copy>(
    values: impl IntoIterator<Item = T>,
    title_of: fn(T) -> &'static str,
) -> Vec<(T, String)> {
    let option = |value| (value, title_of(value).to_owned());
    values.into_iter().map(option).collect()
}
