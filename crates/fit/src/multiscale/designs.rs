//! The designs that are tried: sequences of features by which to label a trace.
//!
//! Each gives about 24 states; 32 with sizes, and 36 for a long trace, which has more time scales
//! to tell apart. Those of the extended set give up to 40.

use super::features::Feature::{self, Age, Backlog, LongGap, MeanGap, Size};

/// Features in the order they are applied, each with the parts it cuts every label into.
pub(super) type Design = Vec<(Feature, usize)>;

/// How many of the longest useful block lengths each family tries.
const SCALES_TRIED: usize = 4;
const LONG_TRACE: usize = 300_000;

/// Families of designs that differ only in scale. `longest_wait` is in service times at heavy
/// load: blocks much longer than that hold nothing that a queue feels.
pub(super) fn families(
    arrivals: usize,
    longest_wait: f64,
    has_sizes: bool,
    is_extended: bool,
) -> Vec<Vec<Design>> {
    let longest = (arrivals / 12).min((2.0 * longest_wait).max(64.0) as usize);
    let lengths = std::iter::successors(Some(4_usize), |length| length.checked_mul(4));
    let lengths: Vec<usize> = lengths.take_while(|&length| length <= longest).collect();
    let scales = &lengths[lengths.len().saturating_sub(SCALES_TRIED)..];
    let parts = |plain: usize, sized: usize| if has_sizes { sized } else { plain };
    let fine_parts = if (is_extended || arrivals >= LONG_TRACE) && !has_sizes {
        3
    } else {
        2
    };
    let root = |block: usize, power: u32, of: u32| MeanGap(1 << (block.ilog2() * power / of));
    let at_scales = |design: &dyn Fn(usize) -> Design| {
        scales
            .iter()
            .map(|&block| design(block))
            .collect::<Vec<_>>()
    };
    let cycles = at_scales(&|block| vec![(MeanGap(block), 2), (Age, parts(12, 8))]);
    let mut families = vec![
        // Bursts within bursts.
        at_scales(&|block| {
            vec![
                (MeanGap(block), 4),
                (root(block, 1, 2), parts(3, 2)),
                (MeanGap(1), fine_parts),
            ]
        }),
        at_scales(&|block| {
            vec![
                (MeanGap(block), parts(3, 2)),
                (root(block, 2, 3), 2),
                (root(block, 1, 3), fine_parts),
                (MeanGap(1), 2),
            ]
        }),
        // Runs of a typical length.
        at_scales(&|block| {
            vec![
                (MeanGap(block), parts(3, 2)),
                (Age, 2),
                (root(block, 1, 2), fine_parts),
                (MeanGap(1), 2),
            ]
        }),
        at_scales(&|block| {
            vec![
                (MeanGap(block), 3),
                (Age, parts(4, 3)),
                (MeanGap(1), fine_parts),
            ]
        }),
        // Batches of a typical size, and regular cycles.
        [vec![vec![(MeanGap(1), 2), (Age, parts(20, 14))]], cycles].concat(),
        // A few large backlogs.
        vec![
            vec![
                (Backlog(0.8), parts(6, 4)),
                (MeanGap(16), fine_parts),
                (MeanGap(1), 2),
            ],
            vec![(Backlog(0.8), parts(12, 8)), (MeanGap(1), fine_parts)],
        ],
        // Idle periods whose length follows the burst before them.
        at_scales(&|block| vec![(MeanGap(block), 2 * fine_parts), (LongGap, parts(6, 4))]),
        at_scales(&|block| vec![(LongGap, 2 * fine_parts), (MeanGap(block), parts(6, 4))]),
        // A trend over the whole trace.
        vec![vec![
            (Age, parts(6, 4)),
            (MeanGap(16), fine_parts),
            (MeanGap(1), 2),
        ]],
    ];
    if is_extended {
        // Many stages in a row, which make bursts and backlogs alike in size.
        let backlog = |load, stages, gaps| vec![(Backlog(load), stages), gaps];
        families.extend([
            vec![backlog(0.8, parts(20, 10), (MeanGap(1), 2))],
            vec![backlog(0.5, parts(20, 10), (MeanGap(1), 2))],
            [0.8, 0.5]
                .map(|load| backlog(load, parts(10, 5), (LongGap, 4)))
                .to_vec(),
            at_scales(&|block| vec![(MeanGap(block), 2), (Age, parts(10, 5)), (MeanGap(1), 2)]),
            vec![
                vec![(LongGap, 2), (Age, parts(10, 5)), (MeanGap(1), 2)],
                vec![(LongGap, 2), (Age, parts(20, 10))],
            ],
        ]);
    }
    if has_sizes {
        families
            .iter_mut()
            .flatten()
            .for_each(|design| design.push((Size, 2)));
    }
    families
}
