//! General controls, which know nothing of queues or models.

pub mod disclosure;
pub mod field;
pub mod inputs;
pub mod parameter;
pub mod progress;
pub mod quantity;
pub mod select;
pub mod slider_field;
