//! The screen of results: the answer, the bar of views, and the view that is open.

mod bar;
pub mod layout;
mod models;
mod opening;
mod section;
mod views;
