//! Curves measured on a trace, and the same curves for a model.

mod curve;
mod kind;
mod model_view;
mod profile;

pub use curve::Curve;
pub(crate) use curve::model_curves;
pub use kind::CurveKind;
pub use model_view::SAMPLE_ARRIVALS;
pub use profile::{Exactness, HOLDING_GAPS, Profile, ProfileModel};
