//! The experiments of the four papers, as presets.
