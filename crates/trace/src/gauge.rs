//! How much of an input has been read, from which to foresee how many arrivals it holds.
//!
//! WebAssembly's memory never shrinks, and a list that grows there leaves its old copies behind.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

/// With fewer, the reader's buffer would blur the estimate, and growing costs little.
const MIN_ARRIVALS: usize = 1 << 19;

#[derive(Clone, Default)]
pub struct Gauge {
    /// 0 where it is not known.
    length: u64,
    read: Rc<Cell<u64>>,
}

pub struct Gauged<R>(pub R, pub Gauge);

impl Gauge {
    pub fn new(length: u64) -> Self {
        Self {
            length,
            read: Rc::default(),
        }
    }

    /// The arrivals to make room for, after these.
    pub fn to_come(&self, arrivals: usize) -> usize {
        let times_as_many = 1.1 * self.length as f64 / self.read.get().max(1) as f64;
        match arrivals >= MIN_ARRIVALS {
            true => ((times_as_many * arrivals as f64) as usize)
                .min(crate::limits::ARRIVALS)
                .saturating_sub(arrivals),
            false => 0,
        }
    }
}

impl<R: Read> Read for Gauged<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (length, read) = (self.0.read(buffer)?, &self.1.read);
        read.set(read.get() + length as u64);
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn foresees_the_rest_of_a_long_input_of_known_length() {
        for (length, expected) in [(4000, 3_400_000), (0, 0)] {
            let gauge = Gauge::new(length);
            Gauged(io::repeat(0), gauge.clone())
                .read_exact(&mut [0; 1000])
                .unwrap();
            assert_eq!(
                [gauge.to_come(1000), gauge.to_come(1_000_000)],
                [0, expected]
            );
        }
    }
}
