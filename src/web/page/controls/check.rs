//! The queue that the recorded waits are held against.

use burstlab_queue::MAX_SERVERS;
use leptos::prelude::*;

use super::patience::patience_controls;
use crate::page::app::state::App;
use crate::page::widgets::field::Field;
use crate::page::widgets::quantity::{count_text, optional_count};

/// Its servers and patience, where the trace has waits to check.
#[component]
pub fn CheckControls() -> impl IntoView {
    let app = App::get();
    let servers =
        app.setting(|study| (!study.check.find_servers).then_some(study.check.queue.servers));
    let apply = move |text: &str| {
        let servers = optional_count(text, 1..=MAX_SERVERS)?;
        app.edit(|study| {
            (study.check.find_servers, study.check.queue.servers) =
                (servers.is_none(), servers.unwrap_or(1))
        });
        Ok(())
    };
    let waits = app.report_part(|report| report.job_means.recorded_wait);
    view! {
        <div class="card fields" hidden=move || waits.read().is_none() || app.is_stored()>
            <Field label="Servers in the recorded system" placeholder="find them" text=move || count_text(servers.get()) apply class:double=true />
            {patience_controls(|study| &mut study.check.queue.patience, |study| &study.check.queue.patience)}
        </div>
    }
}
