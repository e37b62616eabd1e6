//! The parameters of one of the papers' experiments.

use std::rc::Rc;

use burstlab_numeric::parameter::Settings;
use burstlab_papers::Preset;
use burstlab_study::Source;
use leptos::prelude::*;

use super::seed::Seed;
use crate::page::app::scenario::experiment_of;
use crate::page::app::state::App;
use crate::page::widgets::parameter::parameter_field;

/// A field for each parameter of an experiment, and the seed.
#[component]
pub fn ExperimentControls(
    /// The experiment's description.
    preset: Preset,
) -> impl IntoView {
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
    let apply = move |settings| {
        set(settings);
        Ok(())
    };
    let fields =
        (preset.parameters.iter()).map(|&it| parameter_field(it, settings.into(), Rc::new(apply)));
    view! {
        {fields.collect_view()}
        <button disabled=move || settings.read().is_empty() on:click=move |_| set(Settings::new())>
            "Back to the defaults"
        </button>
        <Seed />
    }
}
