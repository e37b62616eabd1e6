//! The web worker that does the page's computing.

#[path = "../web/messages.rs"]
mod messages;
#[path = "../web/worker/mod.rs"]
mod worker;

fn main() {
    console_error_panic_hook::set_once();
    worker::serve();
}
