//! From a trace to the likeliest hidden Markov model, and from that to an SSMP.

use std::ops::Deref;

use nalgebra::DVector;

use super::pass::HiddenMarkovModel;
use super::search::LikelihoodSearch;
use super::starts::FLOOR;
use crate::flows::Flows;
use crate::parts::{Fitting, Staged};
use crate::refusal::Refusal;
use crate::sizes::SizeBins;
use crate::tables::{StateCounts, Tables};
use burstlab_model::Ssmp;
use burstlab_stats::Measurements;

const MIN_ARRIVALS: usize = 50;

/// With `states` states, or as many as the trace supports.
pub(crate) fn fitting<'a>(
    measurements: impl Deref<Target = Measurements> + Send + 'a,
    states: Option<usize>,
    seed: u64,
) -> Result<Fitting<'a>, Refusal> {
    Refusal::require_arrivals(&measurements, MIN_ARRIVALS)?;
    let search = LikelihoodSearch::new(&measurements, states, seed);
    Ok(Staged::of(search).map(move |hidden| Ok(to_ssmp(&hidden, &measurements)?.into())))
}

/// One last pass shares every gap and size out among the states, so the model keeps their means.
fn to_ssmp(hidden: &HiddenMarkovModel, measurements: &Measurements) -> Result<Ssmp, Refusal> {
    let (labels, sizes) = (
        measurements.bins().labels(),
        SizeBins::of(measurements.trace()),
    );
    let count = hidden.start.len();
    let mut states = vec![StateCounts::empty(measurements, sizes.as_ref()); count];
    let (mut first, mut last) = (DVector::zeros(count), DVector::zeros(count));
    let counts = hidden.expect(
        labels,
        std::slice::from_ref(&(0..labels.len())),
        |index, shares| {
            let shares = shares.iter().copied().map(f64::from);
            if let Some(sizes) = &sizes {
                states
                    .iter_mut()
                    .zip(shares.clone())
                    .for_each(|(state, share)| {
                        state.sizes[usize::from(sizes.labels[index])] += share
                    });
            }
            if index == 0 {
                first = DVector::from_iterator(count, shares);
            } else if index + 1 == labels.len() {
                last = DVector::from_iterator(count, shares);
            }
        },
    );
    // Rounding in the pass must not change how many gaps each bin has.
    for (bin, (shares, measured)) in counts
        .bins
        .column_iter()
        .zip(measurements.bins().bins())
        .enumerate()
    {
        states
            .iter_mut()
            .zip(&shares)
            .for_each(|(state, share)| state.gaps[bin] = share / shares.sum() * measured.weight);
    }
    // Closing the trace into a ring leaves every state as often as it is entered.
    let moves = (counts.moves + last * first.transpose()).add_scalar(FLOOR);
    let flows = Flows::new(
        &moves,
        &states.iter().map(StateCounts::visits).collect::<Vec<_>>(),
    );
    Tables::new(
        &states,
        measurements,
        sizes.as_ref(),
        measurements.summary().mean_gap,
    )
    .sorted_model(&flows.transitions())
}
