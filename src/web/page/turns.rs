//! Long work for the page's thread, cut into tasks so that input and painting get in between.

use std::time::Duration;

use leptos::prelude::*;

use super::app::App;

/// Does this in a task of its own. The page counts as busy until then.
pub fn in_turn(app: App, work: impl FnOnce() + 'static) {
    *app.pending.write() += 1;
    let turn = move || {
        work();
        *app.pending.write() -= 1;
    };
    set_timeout(turn, Duration::ZERO);
}

/// Shows nothing until its turn has come to be built.
pub fn built_in_turn(build: impl Fn() -> AnyView + Send + 'static) -> AnyView {
    let is_due = RwSignal::new(false);
    in_turn(App::get(), move || _ = is_due.try_set(true));
    (move || is_due.get().then(|| untrack(&build))).into_any()
}
