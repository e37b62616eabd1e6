//! The levels cut into elements: narrow near 0 and near a buffer's end, where the distribution
//! changes quickly, and wide between them.

use super::basis::{Basis, LevelRange};

/// The first level of each element, and one past the top. Level 0 is an element of its own.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mesh {
    edges: Vec<i64>,
}

/// The widths of elements, in slots.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grading {
    pub narrowest: i64,
    pub widest: i64,
    /// Above this level so little probability is left that widths double again, past `widest`.
    pub resolved_up_to: i64,
}

impl Mesh {
    /// Widths double away from 0, and also away from `top` if the buffer ends there.
    pub fn new(top: i64, ends_at_limit: bool, grading: Grading) -> Self {
        let Grading {
            narrowest,
            widest,
            resolved_up_to,
        } = grading;
        let distances = |until: i64| {
            let next = move |&distance: &i64| match distance < resolved_up_to {
                true => Some(distance + distance.min(widest).max(narrowest)),
                false => Some(
                    distance + (distance - resolved_up_to + widest.min(distance)).max(narrowest),
                ),
            };
            std::iter::successors(Some(0), next).take_while(move |&distance| distance < until)
        };
        let from_below = if ends_at_limit { top / 2 + 1 } else { top };
        let mut edges: Vec<i64> = distances(from_below).map(|distance| 1 + distance).collect();
        edges.extend([0, top + 1]);
        if ends_at_limit {
            edges.extend(distances(top - top / 2).map(|distance| top + 1 - distance));
        }
        Self { edges: Vec::new() }.with_edges(edges)
    }

    /// Elements also start at these levels.
    pub fn with_edges(mut self, more: impl IntoIterator<Item = i64>) -> Self {
        self.edges.extend(more);
        self.edges.sort_unstable();
        self.edges.dedup();
        self
    }

    /// Makes an element start at this level, and removes an edge that would lie close beside it.
    pub fn with_edge_moved_to(mut self, level: i64) -> Self {
        let is_near = |edges: &[i64]| 6 * (edges[1] - level).abs() < edges[2] - edges[0];
        // The first two edges and the last are fixed.
        if let Some(index) = self.edges[1..].windows(3).position(is_near) {
            self.edges.remove(index + 2);
        }
        self.with_edges([level])
    }

    /// The same elements in slots `factor` times shorter, ending at `top` if that is given.
    pub fn rescaled(&self, factor: i64, top: Option<i64>) -> Self {
        let mut edges: Vec<i64> = self
            .edges
            .iter()
            .map(|&edge| ((edge - 1) * factor + 1).max(0))
            .collect();
        if let Some(top) = top {
            edges.pop();
            edges.retain(|&edge| edge <= top);
            edges.push(top + 1);
        }
        Self { edges }
    }

    pub fn len(&self) -> usize {
        self.edges.len() - 1
    }

    pub fn top(&self) -> i64 {
        self.edges[self.len()] - 1
    }

    /// Each element with its basis of up to `terms` polynomials.
    pub fn elements(&self, terms: usize) -> Vec<Basis> {
        let element = |ends: &[i64]| {
            Basis::new(
                LevelRange {
                    first: ends[0],
                    last: ends[1] - 1,
                },
                terms,
            )
        };
        self.edges.windows(2).map(element).collect()
    }
}

/// The element that holds `level`, or the nearer end one.
pub(super) fn element_at(elements: &[Basis], level: i64) -> usize {
    elements
        .partition_point(|element| element.range.last < level)
        .min(elements.len() - 1)
}
