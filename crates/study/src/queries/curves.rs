//! The trace's measured curves, and each model's own.

use burstlab_model::Model;
use burstlab_stats::Measurements;
use burstlab_work::{Progress, Query, Shared};
use serde::Serialize;

use crate::curves::{Curve, CurveKind, Profile, ProfileModel, model_curves};
use crate::parts::{Staged, StudyPart};

const MAIN_STAGE: &str = "Measuring the traffic";
const FURTHER_STAGE: &str = "Taking further measurements";

/// The trace's [`CurveKind::MAIN`] curves.
#[derive(Serialize)]
pub struct MainCurves(pub Shared<Measurements>);

impl Query for MainCurves {
    type Parts = StudyPart;
    type Output = Shared<Vec<Curve>>;

    fn stage(&self) -> String {
        MAIN_STAGE.to_owned()
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        let curves = CurveKind::MAIN.map(|kind| Curve::measured(kind, &self.0));
        Staged::Finished(Shared::new(curves.into()))
    }
}

/// A model's counterparts of those measured curves.
#[derive(Serialize)]
pub struct MainCurvesOfModel(pub Shared<Vec<Curve>>, pub Shared<Model>);

impl Query for MainCurvesOfModel {
    type Parts = StudyPart;
    type Output = Shared<Vec<Curve>>;

    fn stage(&self) -> String {
        MAIN_STAGE.to_owned()
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        Staged::Finished(Shared::new(model_curves(&self.0, &self.1)))
    }
}

/// The trace's moments and further curves.
#[derive(Serialize)]
pub struct FurtherProfile(pub Shared<Measurements>);

impl Query for FurtherProfile {
    type Parts = StudyPart;
    type Output = Shared<Profile>;

    fn stage(&self) -> String {
        FURTHER_STAGE.to_owned()
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        Staged::Finished(Shared::new(Profile::further(&self.0)))
    }
}

/// A model's counterpart of that measured profile.
#[derive(Serialize)]
pub struct FurtherProfileOfModel(pub Shared<Profile>, pub Shared<Model>);

impl Query for FurtherProfileOfModel {
    type Parts = StudyPart;
    type Output = Shared<Profile>;

    fn stage(&self) -> String {
        FURTHER_STAGE.to_owned()
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        let part = ProfileModel {
            measured: Profile::clone(&self.0),
            model: Model::clone(&self.1),
        };
        Staged::of(part).map(Shared::new)
    }
}
