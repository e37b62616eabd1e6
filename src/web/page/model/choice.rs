//! Choosing among the report's models.

use burstlab_model::Model;
use burstlab_study::Source;
use leptos::prelude::*;

use crate::page::app::state::App;
use crate::page::widgets::select::Select;

/// One of the report's models: the recommended one, until the user picks another.
#[derive(Clone, Copy)]
pub struct ModelChoice {
    picked: RwSignal<String>,
    key: Memo<String>,
    pub model: Memo<Option<Model>>,
}

impl ModelChoice {
    pub fn new() -> Self {
        let app = App::get();
        let picked = RwSignal::new(String::new());
        let recommended = app.report_part(|report| report.recommended.clone());
        let key = Memo::new(move |_| {
            let models = app.models.read();
            let wanted = [picked.get(), recommended.get().unwrap_or_default()];
            let present = wanted
                .into_iter()
                .find(|key| models.iter().any(|it| it.key == *key));
            (present.or_else(|| Some(models.first()?.key.clone()))).unwrap_or_default()
        });
        // A model that was given is built already, and a large one would take seconds to build again.
        let model = Memo::new(move |_| match &app.accepted.read().study.source {
            Source::Model(given) => Some(given.clone()),
            _ => app.model(&key.read()),
        });
        Self { picked, key, model }
    }

    /// A menu for making the choice.
    pub fn select(self, label: &'static str) -> AnyView {
        let app = App::get();
        let options = move || {
            let models = app.models.read();
            models
                .iter()
                .map(|it| (it.key.clone(), it.title.clone()))
                .collect()
        };
        view! { <Select label options value=move || self.key.get() choose=move |key| self.picked.set(key) key_of=String::clone /> }
            .into_any()
    }
}
