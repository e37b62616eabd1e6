//! The candidates built so far, by design.

use super::binned::BinnedTrace;
use super::designs::Design;
use super::trial::Candidate;

/// Building a candidate takes several passes over the trace, and the thorough search has many of
/// the quick one's designs, so each is built once.
#[derive(Default)]
pub(super) struct BuiltCandidates(Vec<(Design, Option<Candidate>)>);

impl BuiltCandidates {
    /// Builds the candidates of those designs that are new to it.
    pub fn extend(&mut self, designs: &[Design], binned: BinnedTrace) {
        for design in designs {
            if self.0.iter().all(|(known, _)| known != design) {
                let candidate = Candidate::new(design, binned);
                self.0.push((design.clone(), candidate));
            }
        }
    }

    /// The candidates that it has for these designs, in their order.
    pub fn of(&self, designs: &[Design]) -> Vec<Candidate> {
        let candidate =
            |design: &Design| self.0.iter().find(|(known, _)| known == design)?.1.clone();
        designs.iter().filter_map(candidate).collect()
    }
}
