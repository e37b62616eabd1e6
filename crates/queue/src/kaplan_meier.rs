//! The distribution of patience, estimated from a log's waits.
//!
//! A job that gave up shows its patience, and one that was served shows only that its patience was
//! at least its wait. The Kaplan-Meier estimator takes in both.

use burstlab_numeric::units::round_to_digits;

/// The most rows for the observed part, so that a link can carry the table.
const MAX_ROWS: usize = 96;
/// Rows for the patience beyond the longest wait.
const TAIL_ROWS: usize = 16;
const DIGITS: usize = 7;

/// Rising times with their probabilities, unless no job gave up.
///
/// The log says nothing of patience beyond its longest wait. There jobs are taken to give up at
/// the log's average rate: abandonments over the time spent waiting.
pub(crate) fn patience_table(waits: &[f32], gave_up: &[bool]) -> Option<Vec<(f64, f64)>> {
    let known = (waits.iter().map(|&wait| f64::from(wait)))
        .zip(gave_up.iter().copied())
        .filter(|(wait, _)| wait.is_finite() && *wait >= 0.0);
    let mut jobs: Vec<(f64, bool)> = known.collect();
    jobs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut at_risk, mut survival, mut abandonments) = (jobs.len(), 1.0, 0);
    let mut steps = Vec::new();
    for tied in jobs.chunk_by(|a, b| a.0 == b.0) {
        let left = tied.iter().filter(|job| job.1).count();
        if left > 0 {
            let probability = survival * (left as f64 / at_risk as f64);
            steps.push((tied[0].0, probability));
            survival -= probability;
            abandonments += left;
        }
        at_risk -= tied.len();
    }
    if steps.is_empty() {
        return None;
    }
    let merge = |group: &[(f64, f64)]| {
        let probability: f64 = group.iter().map(|step| step.1).sum();
        let weighted: f64 = group.iter().map(|step| step.0 * step.1).sum();
        (weighted / probability, probability)
    };
    let mut rows: Vec<_> = (steps.chunks(steps.len().div_ceil(MAX_ROWS)).map(merge)).collect();
    if survival > 0.0 {
        let longest = jobs.last()?.0;
        let mean = jobs.iter().map(|job| job.0).sum::<f64>() / abandonments as f64;
        let share = (TAIL_ROWS as f64).recip();
        let quantile = |row| -mean * (-(row as f64 + 0.5) * share).ln_1p();
        rows.extend((0..TAIL_ROWS).map(|row| (longest + quantile(row), survival * share)));
    }
    let rounded = |value| round_to_digits(value, DIGITS);
    let rows = rows.into_iter();
    Some(rows.map(|row| (rounded(row.0), rounded(row.1))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_model::{Distribution, DistributionSpec};
    use burstlab_numeric::random::stream;

    #[test]
    fn a_served_job_passes_its_share_on_to_longer_patience() {
        let rows = patience_table(&[1.0, 2.0, 3.0, 4.0], &[true, false, true, true]);
        assert_eq!(rows.unwrap(), [(1.0, 0.25), (3.0, 0.375), (4.0, 0.375)]);
        assert_eq!(patience_table(&[1.0, 2.0], &[false, false]), None);
    }

    #[test]
    fn recovers_a_patience_that_most_jobs_never_show() {
        let exponential = |mean| Distribution::new(&DistributionSpec::Exponential { mean }, None);
        let [patience, offered] = [100.0, 20.0].map(|mean| exponential(mean).unwrap());
        let mut random = stream(1, 0);
        let job = |_| {
            let [patience, offered] = [&patience, &offered].map(|it| it.sample(&mut random));
            (patience.min(offered) as f32, patience < offered)
        };
        let (waits, gave_up): (Vec<f32>, Vec<bool>) = (0..100_000).map(job).unzip();
        let rows = patience_table(&waits, &gave_up).unwrap();
        assert!(rows.len() <= MAX_ROWS + TAIL_ROWS);
        for time in [-1.0, 2.0, 10.0, 30.0] {
            let longer: f64 = rows
                .iter()
                .filter(|row| row.0 > time)
                .map(|row| row.1)
                .sum();
            assert!((longer - patience.survival(time)).abs() < 0.01, "{time}");
        }
    }
}
