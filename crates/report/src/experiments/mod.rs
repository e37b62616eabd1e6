//! The papers' experiments as sections, one file a paper.

mod adeyemo;
mod ding;
mod ding_decker;
mod nogueira;
mod verdict;

use burstlab_papers::{ExperimentFigures, ExperimentResult};

pub use verdict::experiment_answer;

use crate::abbreviations;
use crate::view::{Block, Section};

/// Of the warnings from an experiment's many queues, this many are shown.
const MAX_WARNINGS: usize = 4;

/// An experiment's verdict, and then its tables and charts. Its warnings end the first section of those.
pub fn experiment_sections(result: &ExperimentResult) -> Vec<Section> {
    let mut sections = match &result.figures {
        ExperimentFigures::DingSuperposition(cases) => {
            cases.iter().map(ding::superposition).collect()
        }
        ExperimentFigures::DingDeckerBounds(cases) => {
            cases.iter().map(ding_decker::bounds).collect()
        }
        ExperimentFigures::DingDeckerCorrelation(curves) => vec![ding_decker::correlation(curves)],
        ExperimentFigures::AdeyemoDispersion(cases) => vec![adeyemo::dispersion(cases)],
        ExperimentFigures::AdeyemoQueue(rows) => vec![adeyemo::queue(rows)],
        ExperimentFigures::NogueiraBuffers(scenarios) => nogueira::buffers(scenarios),
        ExperimentFigures::NogueiraCmpp(cases) => vec![nogueira::cmpp(cases)],
    };
    let mut warnings = result.warnings.clone();
    if warnings.len() > MAX_WARNINGS + 1 {
        let more = warnings.split_off(MAX_WARNINGS).len();
        warnings.push(format!("There are {more} more warnings."));
    }
    sections[0]
        .blocks
        .extend(warnings.into_iter().map(Block::Warning));
    sections.insert(0, verdict::section(result));
    let key = abbreviations::key(&sections, &[]);
    sections[0].blocks.splice(1..1, key);
    sections
}
