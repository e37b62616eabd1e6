//! Clients' labels, each kept once and known by a number.

use std::collections::HashMap;
use std::net::SocketAddr;

use crate::limits::{self, Limit};

/// The label of the jobs that name no client.
pub const UNNAMED: &str = "-";

#[derive(Default)]
pub struct ClientNumbers {
    numbers: HashMap<Box<[u8]>, u32>,
    bytes: usize,
}

impl ClientNumbers {
    /// Labels are numbered from 0 in the order in which they are met.
    pub fn number(&mut self, label: &[u8]) -> Result<u32, Limit> {
        if let Some(&number) = self.numbers.get(label) {
            return Ok(number);
        }
        self.bytes += label.len();
        if self.numbers.len() == limits::CLIENTS || self.bytes > limits::CLIENT_LABELS {
            return Err(Limit::Clients);
        }
        let number = self.numbers.len() as u32;
        self.numbers.insert(label.into(), number);
        Ok(number)
    }

    /// In the order of their numbers.
    pub fn into_labels(self) -> Vec<Box<[u8]>> {
        let mut labels = vec![Box::default(); self.numbers.len()];
        for (label, number) in self.numbers {
            labels[number as usize] = label;
        }
        labels
    }
}

/// The client that a cell names. A port is left off an address, as each connection has its own.
pub fn label_in(cell: &[u8]) -> &[u8] {
    if cell.is_empty() {
        return UNNAMED.as_bytes();
    }
    let host = || {
        let colon = memchr::memrchr(b':', cell)?;
        str::from_utf8(cell).ok()?.parse::<SocketAddr>().ok()?;
        let host = &cell[..colon];
        let bracketed = host.strip_prefix(b"[").and_then(|it| it.strip_suffix(b"]"));
        bracketed.or(Some(host))
    };
    host().unwrap_or(cell)
}
