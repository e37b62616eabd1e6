//! Keeps the address a link to what is on screen, and follows it on Back, Forward and reload.

use std::collections::BTreeMap;
use std::time::Duration;

use burstlab_export::chart::View;
use burstlab_export::link::{Link, LinkError};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::app::{App, Job, fresh_number};

/// Safari refuses more than about three changes of address a second.
const WRITING_INTERVAL: Duration = Duration::from_millis(400);

type Views = BTreeMap<String, View>;

#[derive(Default)]
struct Memory {
    /// The entry of the history that the browser is on.
    visit: u32,
    /// A link holds no file, so each entry's job is kept here for as long as the page lives.
    visited: BTreeMap<u32, (Job, Views)>,
    is_resting: bool,
    is_behind: bool,
}

#[derive(Clone, Copy)]
struct Address {
    app: App,
    memory: StoredValue<Memory, LocalStorage>,
}

pub fn follow(app: App) {
    let memory = StoredValue::new_local(Memory::default());
    let address = Address { app, memory };
    address.read();
    app.warm_up();
    window_event_listener(leptos::ev::popstate, move |_| address.read());
    Effect::new(move || {
        app.accepted.track();
        app.views.track();
        app.is_complete.track();
        untrack(|| address.keep_up());
    });
}

/// The whole address for what is on screen.
pub fn link(app: App) -> Result<String, LinkError> {
    let job = app.accepted.get();
    let link = Link::new(&job.study, &app.views.read(), app.recommended_model());
    let fitted = link.fitted || job.fitted;
    let fragment = Link {
        fitted,
        mix: job.mix,
        ..link
    }
    .write()?;
    Ok(format!("{}#{fragment}", bare_address()))
}

fn bare_address() -> String {
    let address = location().href().unwrap_or_default();
    address.split('#').next().unwrap_or_default().to_owned()
}

impl Address {
    fn read(self) {
        let Self { app, memory } = self;
        let state = window().history().and_then(|history| history.state());
        let visit = state.ok().and_then(|state| state.as_f64());
        let visit = visit.map_or_else(fresh_number, |visit| visit as u32);
        let remembered = memory.read_value().visited.get(&visit).cloned();
        let fragment = location().hash().unwrap_or_default();
        let link = match fragment.trim_start_matches('#') {
            "" => Ok(Link::default()),
            fragment => Link::read(fragment),
        };
        let (job, views) = match (remembered, link) {
            (Some(remembered), _) => remembered,
            (None, Err(error)) => return app.refuse(error),
            (None, Ok(link)) => {
                let job = Job {
                    study: link.study,
                    input: None,
                    fitted: link.fitted,
                    mix: link.mix,
                    visit,
                };
                (job, link.views)
            }
        };
        memory.write_value().visit = visit;
        app.views.set(views);
        app.run(job);
    }

    fn keep_up(self) {
        let Self { app, memory } = self;
        let job = app.accepted.get();
        if job.visit != app.job.read().visit || job.visit == 0 {
            return;
        }
        if memory.read_value().visit != job.visit {
            memory.write_value().visit = job.visit;
            app.views.set(Views::new());
            window().scroll_to_with_x_and_y(0.0, 0.0);
            let _ = window().history().and_then(|history| {
                history.push_state_with_url(&job.visit.into(), "", Some(&bare_address()))
            });
        }
        let entry = (job.clone(), app.views.get());
        memory.write_value().visited.insert(job.visit, entry);
        memory.write_value().is_behind = true;
        self.write();
    }

    fn write(self) {
        let Self { app, memory } = self;
        let job = app.accepted.get_untracked();
        let is_due =
            memory.with_value(|it| it.is_behind && !it.is_resting && it.visit == job.visit);
        if !is_due {
            return;
        }
        memory.update_value(|memory| (memory.is_behind, memory.is_resting) = (false, true));
        let link = job.has_traffic().then(|| untrack(|| link(app)).ok());
        let address = link.flatten().unwrap_or_else(bare_address);
        let _ = window().history().and_then(|history| {
            history.replace_state_with_url(&JsValue::from(job.visit), "", Some(&address))
        });
        let wake = move || {
            memory.write_value().is_resting = false;
            self.write();
        };
        set_timeout(wake, WRITING_INTERVAL);
    }
}
