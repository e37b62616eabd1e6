//! Arrivals counted over time.

use crate::trace::Trace;

/// The arrivals in each whole interval of `width` seconds from the first arrival on.
pub fn counts_per_interval(trace: &Trace, width: f64) -> Vec<u32> {
    let times = trace.times();
    let intervals = (trace.duration() / width * (1.0 + 1e-12)) as usize;
    let nanoseconds = (width * 1e9).round().max(1.0) as u64;
    let mut counts = vec![0; intervals];
    let (mut index, mut end) = (0, nanoseconds);
    for time in times {
        let since = time.abs_diff(times[0]);
        if since >= end {
            index = (since / nanoseconds) as usize;
            end = (index as u64 + 1).saturating_mul(nanoseconds);
        }
        if let Some(count) = counts.get_mut(index) {
            *count += 1;
        }
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leaves_out_the_unfinished_interval() {
        let trace = Trace::from_gaps([0.5, 0.5, 0.0, 2.25, 1.0]).unwrap();
        assert_eq!(counts_per_interval(&trace, 1.0), [2, 2, 0, 1]);
    }
}
