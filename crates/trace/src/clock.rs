//! The tick of the clock that stamped a trace, and the ties that it causes.

use burstlab_numeric::random::stream;
use burstlab_numeric::units::{format_number, format_time};
use rand::RngExt;

use crate::error::Cause;
use crate::options::ReadOptions;
use crate::part::Part;
use crate::text::instant::positive_nanoseconds;

/// A share of ties that visibly raises waiting times.
const MANY_TIES: f64 = 0.05;
const SAMPLED_GAPS: usize = 10_000;
const MIN_GAPS: usize = 10;
/// Far from the streams that place each input's counts.
const SPREADING_STREAM: u64 = 1 << 32;

/// Notes the tick and the ties of sorted times, and spreads them if asked to.
pub fn examine(whole: &mut Part, options: &ReadOptions) -> Result<(), Cause> {
    let (times, notes) = (&mut whole.jobs.times, &mut whole.notes);
    let gaps = || times.windows(2).map(|pair| pair[1].abs_diff(pair[0]));
    let resolution = common_divisor(gaps());
    if resolution == 0 {
        return Ok(());
    }
    notes.tie_share = gaps().filter(|&gap| gap == 0).count() as f64 / gaps().len() as f64;
    let many_ties = notes.tie_share >= MANY_TIES;
    let tick = match options.tick {
        Some(seconds) => positive_nanoseconds("tick", seconds)? as u64,
        // Without ties, a pattern in the gaps is the traffic's and not the clock's.
        None if many_ties => uneven_tick(gaps(), resolution).unwrap_or(resolution),
        None => resolution,
    };
    let seconds = tick as f64 / 1e9;
    let (length, share) = (format_time(seconds), format_number(100.0 * notes.tie_share));
    notes.resolved.tick = Some(seconds);
    notes.decide("Clock tick", &length, false);
    if options.spread_ties || (whole.spreads_ties && many_ties) {
        spread(times, tick, options.seed);
        let ties = format!(
            "{share}% of gaps, spread over the tick (seed {})",
            options.seed
        );
        notes.decide("Ties", ties, !options.spread_ties);
        return Ok(());
    }
    notes.decide("Ties", format!("{share}% of gaps"), false);
    if many_ties && times.len() > MIN_GAPS {
        notes.warn(format!(
            "{share}% of gaps are 0 and the clock ticks every {length}. \
             Unless these ties are real batches, spread them over the tick."
        ));
    }
    Ok(())
}

/// The greatest, or 0 if all are 0.
pub fn common_divisor(numbers: impl Iterator<Item = u64>) -> u64 {
    let mut numbers = numbers.filter(|&number| number > 0);
    let mut divisor = numbers.next().unwrap_or(0);
    while divisor > 1 {
        let divides = divisibility_test(divisor);
        let Some(mut number) = numbers.find(|&number| !divides(number)) else {
            break;
        };
        while number % divisor != 0 {
            (divisor, number) = (number % divisor, divisor);
        }
    }
    divisor
}

/// Whether a number is a multiple of `divisor`, by a product in place of a slow division (Granlund
/// and Montgomery, "Division by Invariant Integers using Multiplication").
fn divisibility_test(divisor: u64) -> impl Fn(u64) -> bool {
    let (twos, most) = (divisor.trailing_zeros(), u64::MAX / divisor);
    let odd = divisor >> twos;
    // Each of Newton's steps doubles the correct bits of the inverse modulo 2⁶⁴, from three.
    let inverse = (0..5).fold(odd, |inverse: u64, _| {
        inverse.wrapping_mul(2_u64.wrapping_sub(odd.wrapping_mul(inverse)))
    });
    move |number| number.wrapping_mul(inverse).rotate_right(twos) <= most
}

/// A tick much longer than the written resolution, of which nearly all gaps are near multiples:
/// 2999, 3000 and 6001 ms, or the 15, 16 and 31 ms of Windows.
fn uneven_tick(gaps: impl Iterator<Item = u64>, resolution: u64) -> Option<u64> {
    let positive = gaps.filter(|&gap| gap > 0).take(SAMPLED_GAPS);
    let mut gaps: Vec<u64> = positive.collect();
    gaps.sort_unstable();
    let short = gaps[gaps.len() / 20] as f64;
    let gaps = gaps.iter().map(|&gap| gap as f64);
    let single = gaps.clone().filter(|gap| (gap / short - 1.0).abs() < 0.2);
    let tick = single.clone().sum::<f64>() / single.count() as f64;
    let slack = (resolution as f64).max(0.01 * tick);
    // The estimate's own error adds up over a long gap.
    let near = gaps.filter(|&gap| gap < 8.5 * tick);
    let on_tick = near
        .clone()
        .filter(|gap| (gap - (gap / tick).round() * tick).abs() <= slack);
    let (near, on_tick) = (near.count(), on_tick.count());
    (near >= MIN_GAPS && tick >= 8.0 * resolution as f64 && on_tick * 100 >= near * 95)
        .then_some(tick.round() as u64)
}

/// Moves every arrival to a random point in its tick, keeping their order.
fn spread(times: &mut [i64], tick: u64, seed: u64) {
    let mut random = stream(seed, SPREADING_STREAM);
    let mut rest = times;
    while let Some(&start) = rest.first() {
        let tied = rest.iter().take_while(|&&time| time == start).count();
        let (group, later) = rest.split_at_mut(tied);
        let room = later
            .first()
            .map_or(tick, |next| next.abs_diff(start).min(tick));
        group.fill_with(|| start.saturating_add_unsigned(random.random_range(0..room)));
        group.sort_unstable();
        rest = later;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn the_test_by_product_agrees_with_division(bits: u64, shift in 0..64_u32, number: u64) {
            let divisor = (bits >> shift).max(1);
            for number in [number, number / divisor * divisor] {
                prop_assert_eq!(divisibility_test(divisor)(number), number % divisor == 0);
            }
        }
    }
}
