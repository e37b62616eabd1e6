//! The search for the smallest whole number that is enough, such as of tokens or servers.

use std::ops::RangeInclusive;

/// The smallest of `sizes` that `is_enough`, or one at most a share `tolerance` above it. `None` if
/// the largest is not enough.
///
/// It gallops outwards from `guess` and then bisects, so a good guess costs few trials. The size
/// returned has been tried, which matters for a bucket of bytes: a larger one can reject a few
/// more jobs, by admitting a large job that leaves nothing for several small ones.
pub fn smallest_enough<E>(
    sizes: RangeInclusive<u64>,
    guess: u64,
    tolerance: f64,
    mut is_enough: impl FnMut(u64) -> Result<bool, E>,
) -> Result<Option<u64>, E> {
    const FIRST_STEP_DIVISOR: u64 = 8;
    let (min, max) = sizes.into_inner();
    let mut size = guess.min(max).max(min);
    let mut step = (size / FIRST_STEP_DIVISOR).max(1);
    let (mut too_small, mut enough) = (None, None);
    loop {
        match is_enough(size)? {
            true => enough = Some(size),
            false => too_small = Some(size),
        }
        size = match (too_small, enough) {
            (Some(low), Some(high)) if (high - low) as f64 > (tolerance * low as f64).max(1.0) => {
                low + (high - low) / 2
            }
            (None, Some(high)) if high > min => high.saturating_sub(step).max(high / 4).max(min),
            (Some(low), None) if low < max => low.saturating_add(step).min(max),
            _ => return Ok(enough),
        };
        step = step.saturating_mul(3);
    }
}
