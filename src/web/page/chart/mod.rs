//! A chart on the page: its picture, tools, legend and data.

pub mod canvas;
mod data;
pub mod figure;
mod gestures;
mod legend;
mod overlay;
mod state;
mod tools;
