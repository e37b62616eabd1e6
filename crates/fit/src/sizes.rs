//! A trace's sizes in bins, and giving them to a model that was fitted without.

use crate::compact::compact_distribution;
use crate::refusal::Refusal;
use burstlab_model::{Bin, Model, Ssmp, StateSpec};
use burstlab_trace::Trace;

/// Eight bins to a doubling, from 2⁻¹² of the mean size.
const BINS: usize = 256;

/// A histogram of a trace's sizes, on a log scale.
pub(super) struct SizeBins {
    /// Some are empty.
    pub bins: Vec<Bin>,
    /// The bin of each arrival.
    pub labels: Vec<u8>,
}

impl SizeBins {
    /// None if the trace has no sizes, or if all are 0.
    pub fn of(trace: &Trace) -> Option<Self> {
        let (_, mean) = trace.mean_size().filter(|(_, mean)| *mean > 0.0)?;
        let (_, sizes) = trace.sizes()?;
        // A float's exponent and first three bits are a logarithm in eighths of a doubling.
        let (per_unit, code) = ((4096.0 / mean) as f32, |value: f32| value.to_bits() >> 20);
        let label = |size: &f32| {
            code(size.abs() * per_unit)
                .saturating_sub(code(1.0))
                .min(BINS as u32 - 1) as u8
        };
        let labels: Vec<u8> = sizes.iter().map(label).collect();
        let mut bins = vec![
            Bin {
                min: f64::INFINITY,
                mean: 0.0,
                max: 0.0,
                weight: 0.0
            };
            BINS
        ];
        for (&label, size) in labels.iter().zip(sizes.iter().copied().map(f64::from)) {
            let bin = &mut bins[usize::from(label)];
            *bin = Bin {
                min: bin.min.min(size),
                mean: bin.mean + size,
                max: bin.max.max(size),
                weight: bin.weight + 1.0,
            };
        }
        bins.iter_mut()
            .for_each(|bin| bin.mean /= bin.weight.max(1.0));
        Some(Self { bins, labels })
    }
}

/// The SSMP with the trace's sizes, independent of everything else, if it has none of its own.
pub(super) fn with_independent_sizes(model: Model, trace: &Trace) -> Result<Model, Refusal> {
    const MAX_BINS: usize = 40;
    let ssmp = model.as_ssmp().filter(|ssmp| ssmp.mean_size().is_none());
    let Some((ssmp, (kind, mean))) = ssmp.zip(trace.mean_size()) else {
        return Ok(model);
    };
    let Some(sizes) = SizeBins::of(trace) else {
        return Ok(model);
    };
    let counts: Vec<f64> = sizes.bins.iter().map(|bin| bin.weight).collect();
    let distribution = compact_distribution(&sizes.bins, &counts, mean, MAX_BINS);
    let mut spec = ssmp.spec().clone();
    spec.size_unit = Some(kind);
    for state in &mut spec.states {
        if let StateSpec::Single(job) = state {
            job.size = Some(distribution.clone());
        }
    }
    Ok(Ssmp::new(spec)?.into())
}
