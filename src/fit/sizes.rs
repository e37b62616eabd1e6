//! A trace's sizes in bins, and giving them to a model that was fitted without.

use super::Refusal;
use super::tables::compact_law;
use crate::model::{Bin, Model, Ssmp, StateSpec};
use crate::trace::{SizeKind, Trace};

/// Eight bins to a doubling, from 2⁻¹² of the mean size.
const BINS: usize = 256;

pub(super) struct SizeBins<'a> {
    pub kind: SizeKind,
    sizes: &'a [f32],
    pub mean: f64,
    /// Some are empty.
    pub bins: Vec<Bin>,
    per_unit: f32,
}

impl<'a> SizeBins<'a> {
    pub fn of(trace: &'a Trace) -> Option<Self> {
        let (kind, sizes) = trace.sizes()?;
        let mean = sizes.iter().copied().map(f64::from).sum::<f64>() / sizes.len() as f64;
        let mut bins = vec![
            Bin {
                least: f64::INFINITY,
                mean: 0.0,
                most: 0.0,
                weight: 0.0
            };
            BINS
        ];
        let mut this = Self {
            kind,
            sizes,
            mean,
            bins: Vec::new(),
            per_unit: (4096.0 / mean) as f32,
        };
        for (index, size) in sizes.iter().copied().map(f64::from).enumerate() {
            let bin = &mut bins[this.label(index)];
            *bin = Bin {
                least: bin.least.min(size),
                mean: bin.mean + size,
                most: bin.most.max(size),
                weight: bin.weight + 1.0,
            };
        }
        bins.iter_mut()
            .for_each(|bin| bin.mean /= bin.weight.max(1.0));
        this.bins = bins;
        (mean > 0.0).then_some(this)
    }

    /// The bin of the arrival with this index.
    #[inline]
    pub fn label(&self, index: usize) -> usize {
        let code = |value: f32| value.to_bits() >> 20;
        (code(self.sizes[index].abs() * self.per_unit).saturating_sub(code(1.0)) as usize)
            .min(BINS - 1)
    }
}

/// The SSMP with the trace's sizes, independent of everything else, if it has none of its own.
pub(super) fn with_independent_sizes(model: Model, trace: &Trace) -> Result<Model, Refusal> {
    const MOST_BINS: usize = 40;
    let Some((ssmp, sizes)) = model
        .as_ssmp()
        .filter(|ssmp| ssmp.mean_size().is_none())
        .and_then(|ssmp| Some((ssmp, SizeBins::of(trace)?)))
    else {
        return Ok(model);
    };
    let counts: Vec<f64> = sizes.bins.iter().map(|bin| bin.weight).collect();
    let law = compact_law(&sizes.bins, &counts, sizes.mean, MOST_BINS);
    let mut spec = ssmp.spec().clone();
    spec.size_unit = Some(sizes.kind);
    for state in &mut spec.states {
        if let StateSpec::Single(job) = state {
            job.size = Some(law.clone());
        }
    }
    Ok(Ssmp::new(spec)?.into())
}
