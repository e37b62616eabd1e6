//! The designs that are tried for a particular queue. Each gives about 24 states.

use crate::multiscale::designs::Design;
use crate::multiscale::features::Feature::{Age, FineBacklog, Load, MeanGap, Peak, Position, Size};

/// For a queue with so many servers, each at this load.
pub(super) fn designs(servers: u32, load: f64, work_follows_sizes: bool) -> Vec<Design> {
    // A pool fills before anyone waits, so its backlogs start where those of a slower server do.
    let slower = |speed: f64| (load / speed).min(0.5 + 0.5 * load).min(0.98);
    // The arrivals that it takes to fill it.
    let block = (servers as usize).next_power_of_two();
    let mut designs = vec![
        // A few large backlogs, which build up and drain in stages.
        vec![(FineBacklog(slower(0.6)), 12), (MeanGap(1), 2)],
        vec![(FineBacklog(slower(0.6)), 24)],
        vec![(Peak(slower(0.6)), 4), (Age, 6)],
        // Busy spells of a typical length.
        vec![(Load(block), 8), (Age, 3)],
        vec![(Load(4 * block), 6), (Age, 4)],
        // Batches of a typical size.
        vec![(Load(4 * block), 3), (MeanGap(1), 2), (Age, 5)],
        vec![(MeanGap(16 * block), 2), (MeanGap(1), 2), (Age, 12)],
        // A trend over the whole trace.
        vec![(Position, 24)],
    ];
    if work_follows_sizes {
        // Long jobs that come in busy times, or that hold back the next arrival.
        designs.extend([
            vec![(FineBacklog(slower(0.7)), 8), (Size, 3)],
            vec![(Size, 4), (Load(block), 6)],
            vec![(Size, 4), (MeanGap(block), 3), (MeanGap(1), 2)],
            vec![(MeanGap(4 * block), 4), (Age, 3), (Size, 2)],
        ]);
    }
    designs
}
