//! The fast path for most rows of most tables: only the cells that matter are parsed, where they lie.
//! Its plain twin is `Converter::take`, which also gets every row that this leaves.

mod number_cell;
pub mod skimmer;
#[cfg(test)]
mod tests;
