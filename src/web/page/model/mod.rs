//! Inspecting a model, and changing one.

mod chain;
pub mod chain_kind;
mod chain_number;
pub mod choice;
mod distributions;
pub mod editor;
mod heat_map;
pub mod inspector;
pub mod mix;
mod waits;
