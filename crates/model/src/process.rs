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

/// Implements [`Process`] for an enum whose variants each hold one.
///
/// Unlike a trait object, this links only the methods that a program calls. The page builds models
/// but never runs them, and is 20 kB smaller for it.
macro_rules! process_by_variant {
    ($name:ident: $($variant:ident),+) => {
        impl $crate::process::Process for $name {
            process_by_variant!([$($variant),+] state_count() -> usize);
            process_by_variant!([$($variant),+] mean_gap() -> f64);
            process_by_variant!([$($variant),+] gaps() -> &dyn $crate::process::GapStatistics);
            process_by_variant!([$($variant),+] memory() -> f64);
            process_by_variant!([$($variant),+] cost_per_arrival() -> f64);
            process_by_variant!([$($variant),+] slot() -> Option<f64>);
            process_by_variant!([$($variant),+] period() -> Option<f64>);
            process_by_variant!([$($variant),+] mean_size() -> Option<(burstlab_trace::SizeKind, f64)>);

            fn boxed_arrivals(&self, random: Random) -> Arrivals<'_> {
                match self {
                    $(Self::$variant(it) => it.boxed_arrivals(random)),+
                }
            }
        }
    };
    ([$($variant:ident),+] $method:ident() -> $output:ty) => {
        fn $method(&self) -> $output {
            match self {
                $(Self::$variant(it) => $crate::process::Process::$method(&**it)),+
            }
        }
    };
}
pub(crate) use process_by_variant;

/// An arrival process. [`Model`](crate::Model) documents the methods. A new one must also be passed
/// on by [`process_by_variant`].
pub(crate) trait Process {
    fn state_count(&self) -> usize;
    fn mean_gap(&self) -> f64;
    fn gaps(&self) -> &dyn GapStatistics;
    fn memory(&self) -> f64;
    fn cost_per_arrival(&self) -> f64;
    fn boxed_arrivals(&self, random: Random) -> Arrivals<'_>;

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
