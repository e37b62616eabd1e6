//! The sentences and sections of the questions that a replay answers, as the page shows them.

use burstlab_capacity::{Goal, Tokens};
use burstlab_numeric::units::{format_bit_rate, format_bytes};
use burstlab_plan::CapacityUnit;
use burstlab_study::{Answers, LimitFigures};
use serde::{Deserialize, Serialize};

use crate::check::CheckReport;
use crate::limit::report::LimitReport;
use crate::plan::report::PlanText;
use crate::share::percent;
use crate::view::{Section, sentence};

/// Each sentence is absent until it is known, and is the reason where there is no answer. Links
/// store this, so no field may change its meaning.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Findings {
    /// What the trace needed.
    pub answer: Option<String>,
    pub advice: Option<String>,
    pub trial: Option<String>,
    pub limit: Option<String>,
    pub check: Option<String>,
    /// Of the plan, and then of reading the file.
    pub warnings: Vec<String>,
    /// Those that the plan used, whether or not they were asked for.
    pub goal: Option<Goal>,
    pub unit: Option<CapacityUnit>,
}

impl Findings {
    pub fn of(answers: &Answers, reading_warnings: &[String]) -> (Self, Vec<Section>) {
        let (mut findings, mut sections) = (Self::default(), Vec::new());
        match &answers.plan {
            Some(Ok((figures, scope))) => {
                let text = PlanText::of(figures, scope);
                sections = text.sections;
                findings = Self {
                    answer: Some(text.answer),
                    advice: text.advice,
                    trial: text.trial,
                    warnings: text.warnings,
                    goal: Some(figures.goal),
                    unit: Some(figures.demand.queue.unit),
                    ..findings
                };
            }
            Some(Err(refusal)) => findings.answer = Some(sentence(refusal)),
            None => {}
        }
        findings.warnings.extend_from_slice(reading_warnings);
        findings.limit = answers.limit.as_ref().map(|limit| {
            limit.as_ref().map_or_else(sentence, |figures| {
                let report = LimitReport::of(figures);
                sections.extend(report.sections);
                report.answer + &as_buffer(figures).unwrap_or_default()
            })
        });
        findings.check = answers.check.as_ref().map(|check| {
            check.as_ref().map_or_else(sentence, |figures| {
                let report = CheckReport::of(figures);
                sections.extend(report.sections);
                report.answer
            })
        });
        (findings, sections)
    }
}

/// A bucket of bytes admits the same jobs as a link with that rate and buffer.
fn as_buffer(figures: &LimitFigures) -> Option<String> {
    let limit = figures.replay.limit;
    (figures.spec.tokens == Tokens::Bytes && !figures.spec.per_client).then(|| {
        format!(
            " Equally, a link of {} with a buffer of {} loses {}.",
            format_bit_rate(8.0 * limit.bucket.refill),
            format_bytes(limit.bucket.burst as f64),
            percent(limit.loss)
        )
    })
}
