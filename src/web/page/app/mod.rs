//! The page's state, what a user can do to it, and how the worker is kept in step with it.

mod actions;
pub mod dispatch;
pub mod displayed;
pub mod scenario;
pub mod state;
