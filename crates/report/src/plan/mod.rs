//! A capacity plan, for people and for programs.

mod answer;
mod backtest;
mod capacity;
mod cycle;
mod headroom;
mod json;
pub mod report;
mod schedule;
mod warnings;
mod words;
