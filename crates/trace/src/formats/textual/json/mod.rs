//! JSON: `survey` lists the arrays near the start of a file, and `locate` chooses the one that
//! holds the records. `records` reads those at the top level, and `nested` those further in.

mod columns;
mod cursor;
pub mod locate;
mod nested;
pub mod records;
mod survey;
pub mod syntax;
