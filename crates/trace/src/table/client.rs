//! The column that says whose each job is.

use super::column::Column;
use super::names::Name;
use crate::error::Cause;
use crate::notes::{ReadNotes, find_named};
use crate::options::{NO_COLUMN, ReadOptions};

/// Words for the one who sends a job, the most telling first. `c` is from W3C's `c-ip`.
const SENDERS: [&str; 4] = [
    "client clientip clientid remote remoteip remoteaddr c",
    "tenant tenantid customer customerid account apikey api caller consumer requester",
    "user userid username uid",
    "source src srcaddr srcip ip",
];
/// Words that may stand beside those, in a name such as `httpRequest.remoteIp`.
const IDENTIFIERS: &str = "id ip addr address host name key request req http downstream";

/// Notes the likely column, and gives the index of the one that the user asked for.
pub fn choose(
    columns: &[Column],
    options: &ReadOptions,
    notes: &mut ReadNotes,
) -> Result<Option<usize>, Cause> {
    let names_sender =
        |name: &Name, senders: &str| name.has(senders) && name.has_only(&[senders, IDENTIFIERS]);
    let likely = SENDERS
        .iter()
        .find_map(|senders| columns.iter().find(|it| names_sender(&it.name, senders)));
    notes.likely_client = likely.map(|column| notes.columns[column.index].clone());
    let Some(asked) = options.client.as_deref().filter(|&name| name != NO_COLUMN) else {
        return Ok(None);
    };
    let index = find_named("column", &notes.columns, asked)?;
    notes.decide("Client column", notes.columns[index].clone(), false);
    Ok(Some(index))
}
