//! The earliest of some times, as a tournament tree.
//!
//! A pool of servers replaces its earliest finishing time once for each job. A binary heap does that
//! with branches that cannot be predicted. Here the path from a leaf to the root is known at the
//! start, and each match on it is a conditional move.

use std::hint::select_unpredictable;

/// `f64::max` for numbers that are not NaN. In WebAssembly that is a call, and this one instruction.
#[inline]
pub fn later(a: f64, b: f64) -> f64 {
    if a < b { b } else { a }
}

/// The winner of a subtree. Times from 0 up sort as their bits do.
#[derive(Clone, Copy)]
struct Entry {
    bits: u64,
    leaf: usize,
}

/// A bag of finite times, from 0 up.
pub struct Tournament {
    /// The root is node 1, the children of node n are 2n and 2n + 1, and the second half are leaves.
    nodes: Vec<Entry>,
    /// The leaves that hold no time. They count as infinite.
    vacant: Vec<usize>,
}

impl Default for Tournament {
    fn default() -> Self {
        Self::with_leaves(1)
    }
}

impl Tournament {
    /// `count` is a power of two.
    fn with_leaves(count: usize) -> Self {
        let empty = Entry {
            bits: f64::INFINITY.to_bits(),
            leaf: count,
        };
        Self {
            nodes: vec![empty; 2 * count],
            vacant: (count..2 * count).collect(),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.nodes.len() / 2 - self.vacant.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Infinite if there is none.
    #[inline]
    pub fn first(&self) -> f64 {
        f64::from_bits(self.nodes[1].bits)
    }

    pub fn push(&mut self, time: f64) {
        let leaf = self.vacant.pop().unwrap_or_else(|| self.grow());
        self.set(leaf, time);
    }

    /// Removes the earliest time, if there is one.
    pub fn pop(&mut self) {
        if !self.is_empty() {
            self.vacant.push(self.nodes[1].leaf);
            self.replace_first(f64::INFINITY);
        }
    }

    /// There must be a time to replace.
    #[inline]
    pub fn replace_first(&mut self, time: f64) {
        self.set(self.nodes[1].leaf, time);
    }

    /// Takes this off every time, down to 0. Their order stays.
    pub fn subtract(&mut self, time: f64) {
        for entry in &mut self.nodes {
            entry.bits = later(0.0, f64::from_bits(entry.bits) - time).to_bits();
        }
    }

    #[inline]
    fn set(&mut self, leaf: usize, time: f64) {
        let (nodes, mut node) = (&mut self.nodes[..], leaf);
        let (mut bits, mut leaf) = (time.to_bits(), leaf);
        while node > 1 {
            nodes[node] = Entry { bits, leaf };
            let rival = nodes[node ^ 1];
            leaf = select_unpredictable(rival.bits < bits, rival.leaf, leaf);
            bits = bits.min(rival.bits);
            node /= 2;
        }
        nodes[1] = Entry { bits, leaf };
    }

    /// Doubles a full tree, and takes one of the new leaves.
    #[cold]
    fn grow(&mut self) -> usize {
        let count = self.len();
        let full = std::mem::replace(self, Self::with_leaves(2 * count));
        (full.nodes[count..].iter()).for_each(|entry| self.push(f64::from_bits(entry.bits)));
        self.vacant.pop().expect("half the leaves are new")
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::stream;

    #[test]
    fn it_agrees_with_a_sorted_list() {
        let (mut tree, mut list, mut random) = (Tournament::default(), Vec::new(), stream(1, 0));
        for step in 0..20_000 {
            // Few values, so that there are ties; and the bag grows and empties by turns.
            let time = f64::from(random.random_range(0..50));
            let is_growing = step / 500 % 2 == 0;
            match random.random_range(0..5) {
                0 if !list.is_empty() => {
                    tree.replace_first(time);
                    list[0] = time;
                }
                choice if (choice < 4) == is_growing => {
                    tree.push(time);
                    list.push(time);
                }
                _ => {
                    tree.pop();
                    list.drain(..list.len().min(1));
                }
            }
            list.sort_by(f64::total_cmp);
            let first = list.first().copied().unwrap_or(f64::INFINITY);
            assert_eq!((tree.first(), tree.len()), (first, list.len()));
        }
    }
}
