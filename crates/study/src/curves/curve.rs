//! The points of one curve.

use burstlab_model::Model;
use burstlab_stats::Measurements;
use serde::{Deserialize, Serialize};

use super::kind::CurveKind;
use super::model_view::ModelView;

/// A trace's or a model's curve.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Curve {
    pub kind: CurveKind,
    /// Finite, in rising order of x.
    pub points: Vec<[f64; 2]>,
    /// Whether a model's curve was measured on a sample, for lack of a formula.
    pub is_sampled: bool,
}

impl Curve {
    pub(crate) fn measured(kind: CurveKind, measurements: &Measurements) -> Self {
        Self::new(kind, kind.measure(measurements), false)
    }

    /// A model's curve over the range of this measured one.
    pub(super) fn of_model(&self, view: &ModelView) -> Self {
        let kind = self.kind;
        let xs: Vec<f64> = self.points.iter().map(|point| point[0]).collect();
        if let Some(ys) = kind.formula(view, &xs) {
            let points = xs.into_iter().zip(ys).map(<[f64; 2]>::from);
            return Self::new(kind, points.collect(), !view.model.has_exact_statistics());
        }
        let sampled = view.sample().map(|sample| kind.measure(sample));
        let mut points = sampled.unwrap_or_default();
        if !matches!(kind, CurveKind::RateDistribution { .. }) {
            // A sample's own windows lie a little off the trace's.
            let reach = 1.2 * xs.last().unwrap_or(&0.0);
            points.retain(|point| point[0] <= reach);
        }
        Self::new(kind, points, true)
    }

    fn new(kind: CurveKind, mut points: Vec<[f64; 2]>, is_sampled: bool) -> Self {
        points.retain(|point| point.iter().all(|value| value.is_finite()));
        Self {
            kind,
            points,
            is_sampled,
        }
    }
}

/// A model's counterpart of each of the trace's [`CurveKind::MAIN`] curves.
pub fn model_curves(measured: &[Curve], model: &Model) -> Vec<Curve> {
    let view = ModelView::new(model, &[]);
    measured.iter().map(|curve| curve.of_model(&view)).collect()
}
