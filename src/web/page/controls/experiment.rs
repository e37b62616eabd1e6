//! The parameters of one of the papers' experiments.

use burstlab_numeric::parameter::Settings;
use burstlab_papers::Experiment;
use burstlab_study::{Source, Study};
use leptos::prelude::*;

use super::panel::Seed;
use super::parameter_field;
use crate::page::app::App;

pub fn experiment_of(study: &Study) -> Option<&Experiment> {
    match &study.source {
        Source::Experiment(experiment) => Some(experiment),
        _ => None,
    }
}

#[component]
pub fn ExperimentControls(key: String) -> impl IntoView {
    let app = App::get();
    let settings = app.setting(|study| {
        (experiment_of(study).map(|it| it.parameters.clone())).unwrap_or_default()
    });
    let set = move |settings: Settings| {
        app.edit(|study| {
            if let Source::Experiment(experiment) = &mut study.source {
                experiment.parameters = settings;
            }
        });
    };
    let fields = move || {
        let presets = app.presets.read();
        let parameters = presets
            .iter()
            .filter(|it| it.key == key)
            .flat_map(|it| &it.parameters);
        let apply = move |settings| {
            set(settings);
            Ok(())
        };
        parameters
            .map(|it| parameter_field(it.0, settings.into(), apply))
            .collect_view()
    };
    view! {
        {fields}
        <button disabled=move || settings.read().is_empty() on:click=move |_| set(Settings::new())>
            "Back to the defaults"
        </button>
        <Seed />
    }
}
