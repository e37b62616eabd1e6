//! What one input may unpack to and hold in memory, counted over all its layers together.

use std::cell::Cell;
use std::io::{self, BufRead, Read};
use std::ops::Deref;

use crate::error::Cause;
use crate::limits::{self, Limit};
use crate::window::Window;

#[derive(Default)]
pub struct Budget {
    /// Bytes read from the input itself.
    packed: Cell<u64>,
    unpacked: Cell<u64>,
    held: Cell<usize>,
    members: Cell<usize>,
    /// Set where a compressed stream is followed by something else, which is not read.
    pub has_trailing_data: Cell<bool>,
}

impl Budget {
    /// Counts the bytes of the input itself.
    pub fn packed<'a>(&'a self, input: impl Read + 'a) -> impl Read + 'a {
        Metered(input, |length| {
            self.packed.set(self.packed.get() + length as u64);
            Ok(())
        })
    }

    /// Counts the bytes that a decoder gives, and fails where they go past a limit.
    pub fn unpacked<'a>(&'a self, decoder: impl Read + 'a) -> impl Read + 'a {
        Metered(decoder, |length| self.add_unpacked(length))
    }

    pub fn add_unpacked(&self, length: usize) -> Result<(), Limit> {
        self.unpacked.set(self.unpacked.get() + length as u64);
        exceeded(self.packed.get(), self.unpacked.get()).map_or(Ok(()), Err)
    }

    /// Checks the text of a table whose cells can repeat one stored value any number of times.
    pub fn check_cells(&self, length: u64) -> Result<(), Limit> {
        exceeded(self.packed.get(), length).map_or(Ok(()), |_| Err(Limit::Cells))
    }

    pub fn add_member(&self) -> Result<(), Limit> {
        self.members.set(self.members.get() + 1);
        match self.members.get() > limits::MEMBERS {
            true => Err(Limit::Members),
            false => Ok(()),
        }
    }

    /// An empty buffer whose growth is counted.
    pub fn buffer(&self) -> Held<'_> {
        Held {
            bytes: Vec::new(),
            budget: self,
        }
    }

    /// The rest of a stream.
    pub fn hold(&self, window: &mut Window) -> Result<Held<'_>, Cause> {
        let mut held = self.buffer();
        held.append(window)?;
        Ok(held)
    }
}

fn exceeded(packed: u64, unpacked: u64) -> Option<Limit> {
    if unpacked > limits::UNPACKED {
        return Some(Limit::Unpacked);
    }
    (unpacked > limits::ANY_RATIO && unpacked / limits::RATIO > packed).then_some(Limit::Ratio)
}

/// A reader that reports the length of each read to a function, which may refuse it.
pub struct Metered<R, F: FnMut(usize) -> Result<(), Limit>>(pub R, pub F);

impl<R: Read, F: FnMut(usize) -> Result<(), Limit>> Read for Metered<R, F> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(into)?;
        self.1(length).map_err(|limit| io::Error::other(Cause::Limit(limit)))?;
        Ok(length)
    }
}

/// Bytes in memory, which count against [`limits::HELD`] until they are dropped.
pub struct Held<'a> {
    bytes: Vec<u8>,
    budget: &'a Budget,
}

impl Held<'_> {
    /// The buffer grows with the bytes that come, whatever a header claims.
    pub fn append(&mut self, window: &mut Window) -> Result<(), Cause> {
        while let slice @ [_, ..] = window.fill_buf()? {
            let length = slice.len();
            self.extend(slice)?;
            window.consume(length);
        }
        Ok(())
    }

    pub fn extend(&mut self, more: &[u8]) -> Result<(), Limit> {
        self.reserve(more.len())?;
        self.bytes.extend_from_slice(more);
        Ok(())
    }

    /// Adds this many zeros, to be written over.
    pub fn grow(&mut self, length: usize) -> Result<&mut [u8], Limit> {
        self.reserve(length)?;
        let start = self.bytes.len();
        self.bytes.resize(start + length, 0);
        Ok(&mut self.bytes[start..])
    }

    fn reserve(&mut self, more: usize) -> Result<(), Limit> {
        let held = self.budget.held.get().saturating_add(more);
        if held > limits::HELD {
            return Err(Limit::Held);
        }
        if self.bytes.capacity() - self.bytes.len() < more {
            let step = more.max(self.bytes.len() / 4);
            (self.bytes.try_reserve_exact(step)).map_err(|_| Limit::Held)?;
        }
        self.budget.held.set(held);
        Ok(())
    }
}

impl Deref for Held<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        let held = &self.budget.held;
        held.set(held.get() - self.bytes.len());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_size_and_ratio_but_not_small_files() {
        assert_eq!(exceeded(1_000, 1_000_000), None);
        assert_eq!(exceeded(1_000_000_000, 60_000_000_000), None);
        assert_eq!(exceeded(300_000, 300_000_000), Some(Limit::Ratio));
        assert_eq!(
            exceeded(1_000_000_000, 65_000_000_000),
            Some(Limit::Unpacked)
        );
    }

    #[test]
    fn buffers_share_one_limit_until_they_are_dropped() {
        let budget = Budget::default();
        budget.held.set(limits::HELD - 10);
        let (mut first, mut second) = (budget.buffer(), budget.buffer());
        assert_eq!(first.extend(&[0; 6]), Ok(()));
        assert_eq!(second.extend(&[0; 6]), Err(Limit::Held));
        drop(first);
        assert_eq!(second.extend(&[0; 6]), Ok(()));
    }
}
