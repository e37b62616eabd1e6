//! What every kind of arrival process provides.

use burstlab_numeric::random::Random;
use burstlab_trace::SizeKind;

/// One job from a model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arrival {
    /// Bytes or seconds of work, as the model says; 0 if it has no sizes.
    pub size: f64,
    /// The interarrival time: seconds until the next job, which may be 0.
    pub gap: f64,
}

pub(crate) type Arrivals<'a> = Box<dyn Iterator<Item = Arrival> + Send + 'a>;

/// An arrival process. [`Model`](crate::Model) documents the methods.
pub(crate) trait Process {
    fn state_count(&self) -> usize;
    fn gaps(&self) -> &dyn GapStatistics;
    fn memory(&self) -> f64;
    fn cost_per_arrival(&self) -> f64;
    fn boxed_arrivals(&self, random: Random) -> Arrivals<'_>;

    fn mean_gap(&self) -> f64 {
        self.gaps().moment(1)
    }

    fn slot(&self) -> Option<f64> {
        None
    }

    fn period(&self) -> Option<f64> {
        None
    }

    fn mean_size(&self) -> Option<(SizeKind, f64)> {
        None
    }

    fn affordable_arrivals(&self, wanted: usize) -> usize {
        (wanted as f64 / (self.cost_per_arrival() / 20.0).max(1.0)) as usize
    }
}

/// The statistics of a process's gaps, from formulas or from a sample.
pub(crate) trait GapStatistics {
    fn moment(&self, order: i32) -> f64;
    fn survivals(&self, xs: &[f64]) -> Vec<f64>;
    fn covariances(&self, lags: &[usize]) -> Vec<f64>;

    fn variance(&self) -> f64 {
        (self.moment(2) - self.moment(1).powi(2)).max(0.0)
    }
}
