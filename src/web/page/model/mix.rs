//! Traffic put together from the catalogue of sources: so many of these, and so many of those.

use burstlab_export::link::MixPart;
use burstlab_model::{Model, ModelError, source, sources};
use burstlab_numeric::parameter::Settings;
use burstlab_study::{Source, Study};
use leptos::prelude::*;

use super::editor::model_in;
use crate::page::app::{App, Job, fresh_number};
use crate::page::controls::{Field, Select, parameter_field, parse_whole};

fn part(count: u32, source: &str) -> MixPart {
    MixPart {
        count,
        source: source.to_owned(),
        parameters: Settings::new(),
    }
}

fn build(mix: &[MixPart]) -> Result<Model, ModelError> {
    let built = |it: &MixPart| Ok((it.count, source(&it.source)?.build(&it.parameters)?));
    Model::superposition(mix.iter().map(built).collect::<Result<_, ModelError>>()?)
}

pub fn open_mix(app: App) {
    let mix = vec![part(3, "ipp"), part(1, "poisson")];
    let source = Source::Model(build(&mix).expect("the catalogue's defaults are valid"));
    app.run(Job {
        study: Study {
            source,
            ..Study::default()
        },
        mix,
        visit: fresh_number(),
        ..Job::default()
    });
}

fn change(app: App, change: impl FnOnce(&mut Vec<MixPart>)) -> Result<(), String> {
    let mut job = app.job.get_untracked();
    change(&mut job.mix);
    let model = build(&job.mix).map_err(|error| error.to_string())?;
    if let Some(place) = model_in(&mut job.study) {
        (*place, job.study.range) = (model, None);
        app.run(job);
    }
    Ok(())
}

/// A change by a button or a menu, which has no place of its own for an error.
fn press(app: App, edit: impl FnOnce(&mut Vec<MixPart>)) {
    if let Err(reason) = change(app, edit) {
        app.refuse(reason);
    }
}

#[component]
pub fn MixForm() -> impl IntoView {
    let app = App::get();
    let mix = Memo::new(move |_| app.job.read().mix.clone());
    let add = move |_| {
        press(app, |mix| {
            // Another of the same kind can always join the rest.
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
    let kinds: Vec<_> = (sources().iter())
        .map(|it| (it.key.to_owned(), it.title.to_owned()))
        .collect();
    let choose = move |key: String| press(app, |mix| mix[index] = part(mix[index].count, &key));
    let set_count = move |text: &str| {
        let count = parse_whole(text, 1..=u32::MAX.into())?;
        change(app, |mix| mix[index].count = count as u32)
    };
    let settings = Signal::derive(move || own.read().parameters.clone());
    let set = move |settings| change(app, |mix| mix[index].parameters = settings);
    let particulars = move || {
        let kind = source(&key.read()).ok()?;
        let fields = (kind.parameters.iter()).map(|&it| parameter_field(it, settings, set));
        Some(
            view! { <p class="hint">{kind.description}</p> <div class="fields">{fields.collect_view()}</div> },
        )
    };
    view! {
        <div class="card source" role="group" aria-label=format!("Source {}", index + 1)>
            <div class="fields">
                <Field label="How many" text=move || own.read().count.to_string() apply=set_count />
                <Select label="Kind of source" options=kinds value=key choose class:double=true />
                <button disabled=move || mix.read().len() < 2 on:click=move |_| press(app, |mix| _ = mix.remove(index))>
                    "Remove"
                </button>
            </div>
            {particulars}
        </div>
    }
    .into_any()
}
