//! A model whose curves are wanted, with the work that several of them share.

use std::borrow::Cow;
use std::cell::OnceCell;

use burstlab_model::{CountMoments, Map, Model};
use burstlab_stats::{LocalCorrelation, Measurements};

/// Where a model has no formula for a curve, it is measured on a sample this long.
pub const SAMPLE_ARRIVALS: usize = 500_000;
/// Beyond this, matrix products cost more than a sample.
const MAX_STATES: usize = 128;

/// The shared results are kept as first asked for, so one view serves the curves of one trace.
pub struct ModelView<'a> {
    pub model: &'a Model,
    /// The windows at which counts are wanted.
    windows: &'a [f64],
    map: OnceCell<Option<Cow<'a, Map>>>,
    sample: OnceCell<Option<Measurements>>,
    counts: OnceCell<Vec<CountMoments>>,
    local: OnceCell<Vec<LocalCorrelation>>,
}

impl<'a> ModelView<'a> {
    pub fn new(model: &'a Model, windows: &'a [f64]) -> Self {
        Self {
            model,
            windows,
            map: OnceCell::new(),
            sample: OnceCell::new(),
            counts: OnceCell::new(),
            local: OnceCell::new(),
        }
    }

    pub fn is_small(&self) -> bool {
        self.model.state_count() <= MAX_STATES
    }

    /// The model as a MAP of modest size, for which counts have formulas.
    pub fn map(&self) -> Option<&Map> {
        let convert = || match self.model.as_map() {
            _ if !self.is_small() => None,
            Some(map) => Some(Cow::Borrowed(map)),
            None => self.model.as_ssmp()?.to_map().map(Cow::Owned),
        };
        self.map.get_or_init(convert).as_deref()
    }

    /// None if all its arrivals fall within a nanosecond.
    pub fn sample(&self) -> Option<&Measurements> {
        let draw = || {
            let arrivals = self.model.affordable_arrivals(SAMPLE_ARRIVALS);
            self.model.generate(arrivals, 0).ok().map(Measurements::new)
        };
        self.sample.get_or_init(draw).as_ref()
    }

    pub fn counts(&self) -> Option<&[CountMoments]> {
        let map = self.map()?;
        Some(self.counts.get_or_init(|| map.count_moments(self.windows)))
    }

    pub fn local(&self, thresholds: &[f64]) -> Option<&[LocalCorrelation]> {
        if let Some(ssmp) = self.model.as_ssmp() {
            let at = |&threshold: &f64| LocalCorrelation::of_ssmp(ssmp, threshold);
            return Some(
                self.local
                    .get_or_init(|| thresholds.iter().map(at).collect()),
            );
        }
        let map = self.map()?;
        Some(
            self.local
                .get_or_init(|| LocalCorrelation::of_map(map, thresholds)),
        )
    }
}
