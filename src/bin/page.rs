//! The page. Its code is no part of the library, so that native builds never compile Leptos.

#[path = "../web/messages.rs"]
mod messages;
#[path = "../web/page/mod.rs"]
mod page;

fn main() {
    console_error_panic_hook::set_once();
    page::mount();
}
