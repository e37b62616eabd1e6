//! The moments and curves by which specialists compare a model with a trace.

use burstlab_model::Model;
use burstlab_stats::Measurements;
use burstlab_work::{Part, Progress};
use serde::{Deserialize, Serialize};

use super::curve::Curve;
use super::kind::CurveKind;
use super::model_view::ModelView;

/// [`Profile::peakedness`] is for a holding time of this many of the trace's mean gaps.
pub const HOLDING_GAPS: f64 = 32.0;

/// How a profile's figures were obtained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exactness {
    /// On the trace.
    Measured,
    Exact,
    /// The moments are exact; the peakedness and the Hurst parameter come from a sample.
    ExactMoments,
    Sampled,
}

/// The gaps' moments and a set of curves, of a trace or of a model. A model's moments may be infinite.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Profile {
    pub mean_gap: f64,
    /// The gaps' squared coefficient of variation.
    pub scv: f64,
    /// The mean cubed gap over the cubed mean gap.
    pub third_moment: f64,
    pub lag1: f64,
    pub curves: Vec<Curve>,
    pub exactness: Exactness,
    /// The trace's holding time and its windows for counts, which its models are given too.
    holding: f64,
    windows: Vec<f64>,
}

impl Profile {
    /// With the curves for specialists, less any that the trace is too short for.
    pub fn further(measurements: &Measurements) -> Self {
        let summary = measurements.summary();
        let kinds = CurveKind::further(measurements).into_iter();
        let curves = kinds.map(|kind| Curve::measured(kind, measurements));
        let scales = measurements.scales().iter();
        let mut windows: Vec<f64> = scales.map(|scale| scale.counts.width).collect();
        // The wavelet energy at a window needs the counts at twice its length.
        windows.extend(windows.last().map(|longest| 2.0 * longest));
        Self {
            mean_gap: summary.mean_gap,
            scv: summary.scv,
            third_moment: measurements.gap_moment(3) / summary.mean_gap.powi(3),
            lag1: summary.lag1,
            curves: curves.filter(|curve| curve.points.len() > 1).collect(),
            exactness: Exactness::Measured,
            holding: HOLDING_GAPS * summary.mean_gap,
            windows,
        }
    }

    /// The same, with the main curves first.
    pub fn complete(measurements: &Measurements) -> Self {
        let mut profile = Self::further(measurements);
        let main = CurveKind::MAIN.map(|kind| Curve::measured(kind, measurements));
        profile.curves.splice(0..0, main);
        profile
    }

    /// A model's counterpart of this measured profile. The model is sampled once at most.
    pub fn of_model(&self, model: &Model) -> Self {
        let view = ModelView::new(model, &self.windows);
        let mean_gap = model.mean_gap();
        Self {
            mean_gap,
            scv: model.gap_variance() / model.gap_moment(1).powi(2),
            third_moment: model.gap_moment(3) / mean_gap.powi(3),
            lag1: model.autocorrelation(&[1])[0],
            curves: (self.curves.iter().map(|curve| curve.of_model(&view))).collect(),
            exactness: match (model.has_exact_statistics(), view.map()) {
                (true, Some(_)) => Exactness::Exact,
                (true, None) => Exactness::ExactMoments,
                (false, _) => Exactness::Sampled,
            },
            holding: self.holding,
            windows: self.windows.clone(),
        }
    }

    /// See [`HOLDING_GAPS`]. None where the trace is too short for it.
    pub fn peakedness(&self) -> Option<f64> {
        let is_near = |point: &&[f64; 2]| (point[0] / self.holding).log2().abs() < 0.5;
        Some(self.points(CurveKind::Peakedness)?.iter().find(is_near)?[1])
    }

    /// From the variance-time plot and from the wavelet plot.
    pub fn hurst_parameters(&self) -> [Option<f64>; 2] {
        [CurveKind::VarianceTime, CurveKind::WaveletEnergy]
            .map(|kind| Some(kind.hurst_estimator()?.line(self.points(kind)?)?.hurst))
    }

    fn points(&self, kind: CurveKind) -> Option<&[[f64; 2]]> {
        Some(&self.curves.iter().find(|curve| curve.kind == kind)?.points)
    }
}

/// [`Profile::of_model`], as work that another worker can do.
#[derive(Serialize, Deserialize)]
pub struct ProfileModel {
    pub(crate) measured: Profile,
    pub(crate) model: Model,
}

impl Part for ProfileModel {
    type Output = Profile;

    fn run(&self, _: Progress) -> Profile {
        self.measured.of_model(&self.model)
    }
}
