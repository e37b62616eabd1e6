//! A whole study, for people and for programs.

use burstlab_capacity::{Basis, Growth, SizedQueue, Target};
use burstlab_fit::{Agreement, ErrorFactor};
use burstlab_model::Model;
use burstlab_queue::QueueResult;
use burstlab_study::{Candidate, Figures, Holdout, Origin, TrafficFigures};
use burstlab_trace::ReadNotes;
use serde::{Deserialize, Serialize};

use crate::experiments::{experiment_answer, experiment_sections};
use crate::trace_report::TraceReport;
use crate::view::{Block, Section, sentence};
use crate::{sections, warnings};

/// What `burstlab analyze` prints. Its fields' names are released: see docs/command.md. Whatever
/// is not worked out yet is absent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The finding in one sentence.
    pub answer: Option<String>,
    pub trace: Option<TraceReport>,
    /// Why the queue has no result, such as that it is unstable.
    pub queue_refusal: Option<String>,
    pub replay: Option<QueueResult>,
    pub models: Vec<ModelReport>,
    /// The key of the best model.
    pub recommended: Option<String>,
    /// Whether that model is near enough to the replay, in the queue asked, to be relied on.
    pub trusted: Option<bool>,
    pub holdout: Option<Holdout>,
    pub sizing: Option<SizingReport>,
    pub warnings: Vec<String>,
    /// All of the above for people to read, in order.
    pub sections: Vec<Section>,
}

/// One model, and how it does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModelReport {
    /// The fitting method, or `model` for one that was given.
    pub key: String,
    pub title: String,
    pub model: Option<Model>,
    #[serde(rename = "miss")]
    pub error_factor: Option<ErrorFactor>,
    pub result: Option<QueueResult>,
    /// Each figure of that result over the replay's.
    pub over_replay: Option<Agreement>,
    /// Why there is no model, or no result for it.
    pub refusal: Option<String>,
}

/// The answers to a target.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SizingReport {
    pub target: Target,
    /// For the traffic as it is.
    #[serde(flatten)]
    pub answers: SizingAnswers,
    /// The model's figures over the replay's, in the queue that the replay found.
    pub model_over_replay: Option<Agreement>,
    /// For the study's growth, taken each way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub faster: Option<SizingAnswers>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub independent: Option<SizingAnswers>,
}

/// The queue that meets the target for one amount of traffic, on each basis.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SizingAnswers {
    pub model: Option<SizedQueue>,
    pub replay: Option<SizedQueue>,
    pub poisson: Option<SizedQueue>,
    /// Why any of them is absent.
    pub refusals: Vec<String>,
}

impl Report {
    pub fn of(figures: &Figures) -> Self {
        let (answer, sections) = match figures {
            Figures::Traffic(figures) => return Self::of_traffic(figures),
            Figures::Nothing => (None, Vec::new()),
            Figures::Experiment(result) => match &**result {
                Ok(result) => (Some(experiment_answer(result)), experiment_sections(result)),
                Err(error) => {
                    let blocks = vec![Block::Warning(sentence(error))];
                    (
                        None,
                        vec![Section::new("experiment", "The experiment", blocks)],
                    )
                }
            },
        };
        Self {
            answer,
            sections,
            ..Self::default()
        }
    }

    fn of_traffic(figures: &TrafficFigures) -> Self {
        let notes = match &figures.origin {
            Origin::Files(notes) => Some(ReadNotes::clone(notes)),
            Origin::Sample | Origin::Model(_) => None,
        };
        let trace = figures
            .has_trace()
            .then(|| TraceReport::new(figures.summary, figures.job_means, notes));
        let of_reading = trace.iter().flat_map(|trace| trace.warnings.clone());
        Self {
            answer: sections::answer(figures),
            sections: sections::all(figures, trace.as_ref()),
            warnings: of_reading.chain(warnings::all(figures)).collect(),
            trace,
            queue_refusal: figures.queue_refusal().map(ToString::to_string),
            replay: figures.replayed().cloned(),
            models: figures.candidates.iter().map(ModelReport::of).collect(),
            recommended: figures.recommended().map(|best| best.key().to_owned()),
            trusted: figures.is_trusted(),
            holdout: figures.holdout.clone().and_then(Result::ok),
            sizing: SizingReport::of(figures),
        }
    }

    pub fn recommended_model(&self) -> Option<&Model> {
        let key = self.recommended.as_ref()?;
        let recommended = self.models.iter().find(|model| &model.key == key)?;
        recommended.model.as_ref()
    }
}

impl ModelReport {
    fn of(candidate: &Candidate) -> Self {
        Self {
            key: candidate.key().to_owned(),
            title: candidate.title().to_owned(),
            model: candidate.model().map(|model| Model::clone(model)),
            error_factor: candidate.scored().map(|score| score.error_factor),
            result: candidate.solved().cloned(),
            over_replay: candidate.agreement,
            refusal: sections::refusal(candidate),
        }
    }
}

impl SizingReport {
    fn of(figures: &TrafficFigures) -> Option<Self> {
        let (mut today, mut faster, mut independent) = (None, None, None);
        for (scenario, outcome) in &figures.sized {
            let answers: &mut Option<SizingAnswers> = match scenario.growth {
                Growth::None => &mut today,
                Growth::Faster(_) => &mut faster,
                Growth::Independent(_) => &mut independent,
            };
            answers.get_or_insert_default().add(scenario.basis, outcome);
        }
        Some(Self {
            target: figures.target?,
            answers: today?,
            model_over_replay: figures.sized_agreement,
            faster,
            independent,
        })
    }
}

impl SizingAnswers {
    fn add(&mut self, basis: Basis, outcome: &Result<SizedQueue, String>) {
        let answer = match basis {
            Basis::Model => &mut self.model,
            Basis::Replay => &mut self.replay,
            Basis::Poisson => &mut self.poisson,
        };
        match outcome {
            Ok(sized) => *answer = Some(sized.clone()),
            Err(reason) => {
                self.refusals.push(format!("{}: {reason}", basis.title()));
                self.refusals.sort();
            }
        }
    }
}
