//! Keeps the address a link to what is on screen, and follows it on Back, Forward and reload.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

use burstlab_export::chart::ChartSettings;
use burstlab_export::link::{DisplayState, Link, LinkError, View};
use burstlab_export::stored_trace::StoredTrace;
use burstlab_queue::QueueSpec;
use burstlab_report::Findings;
use burstlab_study::Source;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::app::scenario::Scenario;
use super::app::state::App;
use super::browser::random_id;

/// Safari refuses more than about three changes of address a second.
const WRITING_INTERVAL: Duration = Duration::from_millis(400);

/// What an entry of the browser's history showed.
#[derive(Clone)]
struct Entry {
    scenario: Scenario,
    charts: BTreeMap<String, ChartSettings>,
    display: DisplayState,
}

#[derive(Default)]
struct SessionHistory {
    /// The entry of the history that the browser is on.
    history_id: u32,
    /// A link holds no file, so each entry is kept here for as long as the page lives.
    entries: BTreeMap<u32, Entry>,
    /// The address was written less than [`WRITING_INTERVAL`] ago.
    is_throttled: bool,
    /// The screen has changed since the address was written.
    is_outdated: bool,
}

#[derive(Clone, Copy)]
struct Address {
    app: App,
    session: StoredValue<SessionHistory, LocalStorage>,
}

/// Opens what the address links to, and keeps the two in step from then on.
pub fn follow(app: App) {
    let session = StoredValue::new_local(SessionHistory::default());
    let address = Address { app, session };
    address.read();
    app.start_worker();
    window_event_listener(leptos::ev::popstate, move |_| address.read());
    Effect::new(move || {
        app.accepted.track();
        app.charts.track();
        app.display.track();
        app.is_complete.track();
        untrack(|| address.record());
    });
}

/// The whole address for what is on screen.
pub fn link(app: App) -> Result<String, LinkError> {
    let scenario = app.accepted.get();
    // Only a trace needs a model in its place, and a large one is slow to build.
    let fitted = (scenario.study.source == Source::Trace).then(|| app.recommended_model());
    let link = Link::new(&scenario.study, &app.charts.read(), fitted.flatten());
    let fitted = link.fitted || scenario.fitted;
    let fragment = Link {
        fitted,
        trace: stored_trace(app, &scenario),
        mix: scenario.mix,
        display: app.display.get(),
        ..link
    }
    .write()?;
    Ok(format!("{}#{fragment}", bare_address()))
}

/// While a change is worked out it has only how the file was read, as figures of different
/// settings would be mixed.
fn stored_trace(app: App, scenario: &Scenario) -> Option<StoredTrace> {
    let Some(input) = &scenario.input else {
        return scenario.stored.as_deref().cloned();
    };
    let displayed = app.displayed.read();
    let report = &displayed.as_ref()?.report;
    let reading = (&input.options, report.notes.as_ref()?);
    Some(match app.is_complete.get() {
        true => StoredTrace::new(&scenario.study, reading, &report.findings, &report.sections),
        false => StoredTrace::new(&scenario.study, reading, &Findings::default(), &[]),
    })
}

fn bare_address() -> String {
    let address = location().href().unwrap_or_default();
    address.split('#').next().unwrap_or_default().to_owned()
}

impl Address {
    fn read(self) {
        let Self { app, session } = self;
        let state = window().history().and_then(|history| history.state());
        let history_id = state.ok().and_then(|state| state.as_f64());
        let history_id = history_id.map_or_else(random_id, |history_id| history_id as u32);
        let remembered = session.read_value().entries.get(&history_id).cloned();
        let fragment = location().hash().unwrap_or_default();
        let link = match fragment.trim_start_matches('#') {
            "" => Ok(Link::default()),
            fragment => Link::read(fragment),
        };
        let entry = match (remembered, link) {
            (Some(remembered), _) => remembered,
            (None, Err(error)) => {
                // Results left in view would pass for the link's answer. The address stays as it
                // is, so that a reload can open it in a newer version.
                app.run(Scenario::default());
                return app.refuse(error);
            }
            (None, Ok(link)) => {
                let is_queue_open = link.study.source == Source::Trace
                    || link.display.view.is_some_and(|view| view != View::Models);
                let is_of_file = link.fitted || link.study.source == Source::Trace;
                let scenario = Scenario {
                    queue_follows_plan: is_queue_open && link.study.queue == QueueSpec::default(),
                    stored: link.trace.filter(|_| is_of_file).map(Rc::new),
                    study: link.study,
                    input: None,
                    fitted: link.fitted,
                    mix: link.mix,
                    history_id,
                };
                Entry {
                    scenario,
                    charts: link.charts,
                    display: link.display,
                }
            }
        };
        session.write_value().history_id = history_id;
        app.charts.set(entry.charts);
        app.display.set(entry.display);
        app.run(entry.scenario);
    }

    /// Remembers what is on screen, in a new entry of the history if it is something newly opened.
    fn record(self) {
        let Self { app, session } = self;
        let scenario = app.accepted.get();
        if scenario.history_id != app.wanted.read().history_id || scenario.history_id == 0 {
            return;
        }
        if session.read_value().history_id != scenario.history_id {
            session.write_value().history_id = scenario.history_id;
            app.charts.set(BTreeMap::new());
            window().scroll_to_with_x_and_y(0.0, 0.0);
            let _ = window().history().and_then(|history| {
                history.push_state_with_url(&scenario.history_id.into(), "", Some(&bare_address()))
            });
        }
        let entry = Entry {
            scenario: scenario.clone(),
            charts: app.charts.get(),
            display: app.display.get(),
        };
        session
            .write_value()
            .entries
            .insert(scenario.history_id, entry);
        session.write_value().is_outdated = true;
        self.write();
    }

    fn write(self) {
        let Self { app, session } = self;
        let scenario = app.accepted.get_untracked();
        let is_due = session.with_value(|it| {
            it.is_outdated && !it.is_throttled && it.history_id == scenario.history_id
        });
        if !is_due {
            return;
        }
        session.update_value(|session| (session.is_outdated, session.is_throttled) = (false, true));
        let link = (scenario.has_traffic() || scenario.stored.is_some())
            .then(|| untrack(|| link(app)).ok());
        let address = link.flatten().unwrap_or_else(bare_address);
        let _ = window().history().and_then(|history| {
            history.replace_state_with_url(&JsValue::from(scenario.history_id), "", Some(&address))
        });
        let write_again = move || {
            session.write_value().is_throttled = false;
            self.write();
        };
        set_timeout(write_again, WRITING_INTERVAL);
    }
}
