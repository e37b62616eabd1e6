//! A study, as the scheduler runs it.

use burstlab_papers::{Experiment, ExperimentError, ExperimentPart, ExperimentResult};
use burstlab_work::{Computation, Progress, Query, Shared, Staged};
use serde::Serialize;

use crate::answers::{Answers, Questions};
use crate::figures::Figures;
use crate::parts::{Results, StudyPart};
use crate::spec::{Source, Study};
use crate::traffic::Traffic;
use crate::traffic_study::traffic_figures;
use crate::views::Views;

/// A checked study with its traffic, and the views that are open on it.
pub struct StudyComputation {
    pub(crate) study: Study,
    /// None for an experiment, and before there is a study.
    pub(crate) traffic: Option<Traffic>,
    pub(crate) views: Views,
    pub(crate) questions: Questions,
}

impl StudyComputation {
    pub(crate) fn idle() -> Self {
        Self {
            study: Study::default(),
            traffic: None,
            views: Views::NONE,
            questions: Questions::default(),
        }
    }
}

impl Computation for StudyComputation {
    type Parts = StudyPart;
    type Output = (Answers, Figures);

    fn evaluate(&self, results: &mut Results) -> (Answers, Figures) {
        let answers = (self.traffic.as_ref())
            .map(|traffic| Answers::of(traffic, &self.study, self.questions, results));
        let figures = match (&self.traffic, &self.study.source) {
            (Some(traffic), _) => traffic_figures(traffic, &self.study, self.views, results)
                .and_then(Result::ok)
                .map(|figures| Figures::Traffic(Box::new(figures))),
            (None, Source::Experiment(experiment)) => results
                .get(RunExperiment(experiment.clone(), self.study.seed))
                .map(Figures::Experiment),
            (None, _) => None,
        };
        (
            answers.unwrap_or_default(),
            figures.unwrap_or(Figures::Nothing),
        )
    }
}

/// With a seed.
#[derive(Serialize)]
struct RunExperiment(Experiment, u64);

impl Query for RunExperiment {
    type Parts = ExperimentPart;
    type Output = Shared<Result<ExperimentResult, ExperimentError>>;

    fn stage(&self) -> String {
        "Running the experiment".to_owned()
    }

    fn start(self, _: Progress) -> Staged<'static, ExperimentPart, Self::Output> {
        self.0.running(self.1).map(Shared::new)
    }
}
