//! A trace's sizes in bins, and giving them to a model that was fitted without.

use super::Refusal;
use super::tables::compact_law;
use burstlab_model::{Bin, Model, Ssmp, StateSpec};
use burstlab_trace::{SizeKind, Trace};

/// Eight bins to a doubling, from 2⁻¹² of the mean size.
const BINS: usize = 256;

pub(super) struct SizeBins {
    pub kind: SizeKind,
    pub mean: f64,
    /// Some are empty.
    pub bins: Vec<Bin>,
    /// The bin of each arrival.
    pub labels: Vec<u8>,
}

impl SizeBins {
    pub fn of(trace: &Trace) -> Option<Self> {
        let ((kind, sizes), (_, mean)) = trace
            .sizes()
            .zip(trace.mean_size().filter(|(_, mean)| *mean > 0.0))?;
        let (per_unit, code) = ((4096.0 / mean) as f32, |value: f32| value.to_bits() >> 20);
        let label = |size: &f32| {
            code(size.abs() * per_unit)
                .saturating_sub(code(1.0))
                .min(BINS as u32 - 1) as u8
        };
        let labels: Vec<u8> = sizes.iter().map(label).collect();
        let mut bins = vec![
            Bin {
                least: f64::INFINITY,
                mean: 0.0,
                most: 0.0,
                weight: 0.0
            };
            BINS
        ];
        for (&label, size) in labels.iter().zip(sizes.iter().copied().map(f64::from)) {
            let bin = &mut bins[usize::from(label)];
            *bin = Bin {
                least: bin.least.min(size),
                mean: bin.mean + size,
                most: bin.most.max(size),
                weight: bin.weight + 1.0,
            };
        }
        bins.iter_mut()
            .for_each(|bin| bin.mean /= bin.weight.max(1.0));
        Some(Self {
            kind,
            mean,
            bins,
            labels,
        })
    }
}

/// The SSMP with the trace's sizes, independent of everything else, if it has none of its own.
pub(super) fn with_independent_sizes(model: Model, trace: &Trace) -> Result<Model, Refusal> {
    const MAX_BINS: usize = 40;
    let Some((ssmp, sizes)) = model
        .as_ssmp()
        .filter(|ssmp| ssmp.mean_size().is_none())
        .and_then(|ssmp| Some((ssmp, SizeBins::of(trace)?)))
    else {
        return Ok(model);
    };
    let counts: Vec<f64> = sizes.bins.iter().map(|bin| bin.weight).collect();
    let law = compact_law(&sizes.bins, &counts, sizes.mean, MAX_BINS);
    let mut spec = ssmp.spec().clone();
    spec.size_unit = Some(sizes.kind);
    for state in &mut spec.states {
        if let StateSpec::Single(job) = state {
            job.size = Some(law.clone());
        }
    }
    Ok(Ssmp::new(spec)?.into())
}
