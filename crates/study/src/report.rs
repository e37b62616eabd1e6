//! The outcome of a study.

use serde::{Deserialize, Serialize};

use super::findings::{Candidate, Findings};
use super::sizing::{Basis, Growth, SizedQueue, Target};
use super::trust::{self, Holdout};
use super::view::Section;
use super::{Study, sections};
use burstlab_fit::ErrorFactor;
use burstlab_model::Model;
use burstlab_queue::QueueResult;
use burstlab_stats::Summary;
use burstlab_trace::ReadNotes;

/// Whatever is not worked out yet is absent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The finding in one sentence.
    pub answer: Option<String>,
    pub trace: Option<TraceReport>,
    /// Why the queue has no result, such as that it is unstable.
    pub queue_refusal: Option<String>,
    pub replay: Option<QueueResult>,
    pub models: Vec<ModelReport>,
    /// The key of the model to trust.
    pub recommended: Option<String>,
    pub holdout: Option<Holdout>,
    pub sizing: Option<SizingReport>,
    pub warnings: Vec<String>,
    /// All of the above for people to read, in order.
    pub sections: Vec<Section>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TraceReport {
    #[serde(flatten)]
    pub summary: Summary,
    pub warnings: Vec<String>,
    /// Absent for a generated trace.
    pub read: Option<ReadNotes>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModelReport {
    /// The fitting method, or `model` for one that was given.
    pub key: String,
    pub title: String,
    pub model: Option<Model>,
    pub miss: Option<ErrorFactor>,
    pub result: Option<QueueResult>,
    /// Why there is no model, or no result for it.
    pub refusal: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SizingReport {
    pub target: Target,
    /// For the traffic as it is.
    #[serde(flatten)]
    pub answers: SizingAnswers,
    /// For the study's growth, taken each way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub faster: Option<SizingAnswers>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub independent: Option<SizingAnswers>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SizingAnswers {
    pub model: Option<SizedQueue>,
    pub replay: Option<SizedQueue>,
    pub poisson: Option<SizedQueue>,
    /// Why any of them is absent.
    pub refusals: Vec<String>,
}

impl TraceReport {
    pub fn new(summary: Summary, read: Option<ReadNotes>) -> Self {
        let warnings = read
            .as_ref()
            .map(|notes| notes.warnings.clone())
            .unwrap_or_default();
        Self {
            summary,
            warnings,
            read,
        }
    }
}

impl Report {
    pub(super) fn of(study: &Study, findings: &Findings, notes: Option<&ReadNotes>) -> Self {
        let trace = findings
            .has_trace()
            .then(|| TraceReport::new(*findings.measurements.summary(), notes.cloned()));
        let model_report = |candidate: &Candidate| ModelReport {
            key: candidate.key().to_owned(),
            title: candidate.title().to_owned(),
            model: candidate.model().cloned(),
            miss: candidate.assessed().map(|standing| standing.miss),
            result: candidate.solved().cloned(),
            refusal: candidate.refusal(),
        };
        let answers = |growth| SizingAnswers::of(findings, growth);
        Self {
            answer: sections::answer(study, findings),
            sections: sections::all(study, findings, trace.as_ref()),
            warnings: trace
                .iter()
                .flat_map(|trace| trace.warnings.clone())
                .chain(trust::all_warnings(findings))
                .collect(),
            trace,
            queue_refusal: findings.queue_refusal().map(ToString::to_string),
            replay: findings.replayed().cloned(),
            models: findings.candidates.iter().map(model_report).collect(),
            recommended: findings
                .trusted()
                .map(|candidate| candidate.key().to_owned()),
            holdout: findings.holdout.clone().and_then(Result::ok),
            sizing: study
                .target
                .zip(answers(Growth::None))
                .map(|(target, present)| SizingReport {
                    target,
                    answers: present,
                    faster: answers(Growth::Faster),
                    independent: answers(Growth::Independent),
                }),
        }
    }

    pub fn recommended_model(&self) -> Option<&Model> {
        let recommended = self
            .models
            .iter()
            .find(|model| Some(&model.key) == self.recommended.as_ref());
        recommended?.model.as_ref()
    }
}

impl SizingAnswers {
    fn of(findings: &Findings, growth: Growth) -> Option<Self> {
        let mut answers = Self::default();
        for (case, outcome) in findings
            .sized
            .iter()
            .filter(|(case, _)| case.growth == growth)
        {
            let place = match case.basis {
                Basis::Model => &mut answers.model,
                Basis::Replay => &mut answers.replay,
                Basis::Poisson => &mut answers.poisson,
            };
            *place = outcome.clone().ok();
            answers.refusals.extend(
                outcome
                    .as_ref()
                    .err()
                    .map(|reason| format!("{}: {reason}", case.basis.title())),
            );
        }
        answers.refusals.sort();
        Some(answers).filter(|answers| *answers != Self::default())
    }
}
