//! Traffic as a superposition of sources from the catalogue.

use std::rc::Rc;

use burstlab_export::link::MixPart;
use burstlab_model::{Model, ModelError, SourceKind, source, sources};
use burstlab_numeric::parameter::{Parameter, Settings};
use burstlab_study::{Source, Study};
use leptos::prelude::*;

use crate::page::app::scenario::{Scenario, model_in};
use crate::page::app::state::App;
use crate::page::browser::random_id;
use crate::page::widgets::parameter::parameter_slider;
use crate::page::widgets::quantity::parse_whole;
use crate::page::widgets::select::Select;
use crate::page::widgets::slider_field::slider_field;

const COUNT: Parameter = Parameter::count("", "How many", 1, [1, u32::MAX]);

fn part(count: u32, source: &str) -> MixPart {
    MixPart {
        count,
        source: source.to_owned(),
        parameters: Settings::new(),
    }
}

fn build(mix: &[MixPart]) -> Result<Model, ModelError> {
    let built = |it: &MixPart| Ok((it.count, source(&it.source)?.build(&it.parameters)?));
    Model::try_superposition(mix.iter().map(built))
}

/// Opens an example of a mix, for the user to change.
pub fn open_mix(app: App) {
    let mix = vec![
        part(3, SourceKind::IPP.key),
        part(1, SourceKind::POISSON.key),
    ];
    let source = Source::Model(build(&mix).expect("the catalogue's defaults are valid"));
    app.run(Scenario {
        study: Study {
            source,
            ..Study::default()
        },
        mix,
        history_id: random_id(),
        ..Scenario::default()
    });
}

fn change(app: App, change: impl FnOnce(&mut Vec<MixPart>)) -> Result<(), String> {
    let mut scenario = app.wanted.get_untracked();
    change(&mut scenario.mix);
    let model = build(&scenario.mix).map_err(|error| error.to_string())?;
    if let Some(place) = model_in(&mut scenario.study) {
        (*place, scenario.study.range) = (model, None);
        app.run(scenario);
    }
    Ok(())
}

/// A change by a button or a menu, which has no place of its own for an error.
fn change_or_notify(app: App, edit: impl FnOnce(&mut Vec<MixPart>)) {
    if let Err(reason) = change(app, edit) {
        app.refuse(reason);
    }
}

/// A form for each source of the mix.
#[component]
pub fn MixForm() -> impl IntoView {
    let app = App::get();
    let mix = Memo::new(move |_| app.wanted.read().mix.clone());
    let add = move |_| {
        change_or_notify(app, |mix| {
            // Sources with and without sizes cannot be mixed, so the new one is of a kind already there.
            mix.extend(mix.last().map(|last| part(1, &last.source)));
        });
    };
    view! {
        <For each=move || 0..mix.read().len() key=|index| *index children=move |index| part_form(mix, index) />
        <div><button on:click=add>"Add a source"</button></div>
    }
}

fn part_form(mix: Memo<Vec<MixPart>>, index: usize) -> AnyView {
    let app = App::get();
    let own = Memo::new(move |_| mix.read().get(index).cloned().unwrap_or_default());
    let key = Memo::new(move |_| own.read().source.clone());
    let kinds = || {
        (sources().iter())
            .map(|it| (it.key.to_owned(), it.title.to_owned()))
            .collect()
    };
    let choose =
        move |key: String| change_or_notify(app, |mix| mix[index] = part(mix[index].count, &key));
    let set_count = move |text: &str| {
        let count = parse_whole(text, 1..=u32::MAX.into())?;
        change(app, |mix| mix[index].count = count as u32)
    };
    let count = Signal::derive(move || own.read().count.into());
    let settings = Signal::derive(move || own.read().parameters.clone());
    let set = move |settings| change(app, |mix| mix[index].parameters = settings);
    let parameters = move || {
        let kind = source(&key.read()).ok()?;
        let fields =
            (kind.parameters.iter()).map(|&it| parameter_slider(it, settings, Rc::new(set)));
        Some(
            view! { <p class="hint">{kind.description}</p> <div class="fields">{fields.collect_view()}</div> },
        )
    };
    view! {
        <div class="card source" role="group" aria-label=format!("Source {}", index + 1)>
            <div class="fields">
                {slider_field(COUNT.label.to_owned(), COUNT, count, Rc::new(set_count))}
                <Select label="Kind of source" options=kinds value=move || key.get() choose key_of=String::clone class:double=true />
                <button disabled=move || mix.read().len() < 2 on:click=move |_| change_or_notify(app, |mix| _ = mix.remove(index))>
                    "Remove"
                </button>
            </div>
            {parameters}
        </div>
    }
    .into_any()
}
