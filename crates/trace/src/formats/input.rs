//! One input, from its outermost layer inwards.

use std::io::Read;

use super::archive::members::Members;
use super::archive::walk::{Unpacked, Walk};
use super::budget::Budget;
use super::content::{self, Context};
use crate::error::Cause;
use crate::options::ReadOptions;
use crate::part::Part;
use crate::window::Window;

/// Reads input number `input` (from 0) into `part`.
pub fn read(
    source: &mut dyn Read,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let budget = &Budget::default();
    let context = Context {
        input,
        options,
        budget,
    };
    let mut walk = Walk::new(budget);
    let unpacked = walk.unpack(Window::new(budget.packed(source)))?;
    let layers = walk.layers.join(", then ");
    let result = match unpacked {
        Unpacked::Content(content) => {
            if !layers.is_empty() {
                part.notes.decide("Compression", layers, false);
            }
            content::read(content, context, part)
        }
        Unpacked::Archive(archive) => {
            let mut members = Members::new(context);
            walk.archive(archive, "", &mut members)?;
            let result = members.finish(part);
            part.notes.decide("Archive", layers, false);
            match (result, walk.fault) {
                (Ok(()), Some(fault)) => {
                    let warning = format!("The archive is {fault}; what comes before was read.");
                    part.notes.warn(warning);
                    Ok(())
                }
                (Err(Cause::NoArrivals(_) | Cause::Empty), Some(fault)) => Err(Cause::NoArrivals(
                    format!("the archive is {fault} before its first trace"),
                )),
                (result, _) => result,
            }
        }
    };
    if budget.has_trailing_data.get() {
        part.notes.warn(
            "The compressed data are followed by trailing data of another kind, \
             which were not read.",
        );
    }
    result
}
