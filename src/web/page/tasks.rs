//! Long work for the page's thread, cut into tasks so that input and painting get in between.

use std::time::Duration;

use leptos::prelude::*;

use super::app::state::App;

/// Does this in a later task of the event loop. The page counts as busy until then.
pub fn defer(app: App, work: impl FnOnce() + 'static) {
    *app.pending.write() += 1;
    let task = move || {
        work();
        *app.pending.write() -= 1;
    };
    set_timeout(task, Duration::ZERO);
}

/// A view that is built in a later task, and is empty until then.
pub fn deferred_view(build: impl Fn() -> AnyView + Send + 'static) -> AnyView {
    let is_due = RwSignal::new(false);
    defer(App::get(), move || _ = is_due.try_set(true));
    (move || is_due.get().then(|| untrack(&build))).into_any()
}
