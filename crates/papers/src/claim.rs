//! A finding of a paper, tested against the figures of a run.

use std::ops::RangeInclusive;

use serde::Serialize;

/// The ratios of a figure to a reference that it is no lower than.
pub const HIGHER: RangeInclusive<f64> = 1.0..=f64::INFINITY;
/// The ratios of a figure to a reference that it is no higher than.
pub const LOWER: RangeInclusive<f64> = 0.0..=1.0;

/// The ratios that differ from 1 by at most this share.
pub fn within(share: f64) -> RangeInclusive<f64> {
    1.0 - share..=1.0 + share
}

/// What a paper says, as a range that some ratios of figures must all lie in. The range is our
/// reading of its words or tables. docs/experiments.md lists the verdicts that depend on the seed.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Claim {
    /// The finding, as a sentence.
    pub statement: &'static str,
    /// Which figure is divided by which.
    pub comparison: &'static str,
    /// The lowest and highest ratio that bear it out. The highest may be infinite.
    pub allowed: [f64; 2],
    /// The lowest and highest ratio of this run; None if it has none of the figures.
    pub found: Option<[f64; 2]>,
    /// The number of ratios, counting those that the run lacks because a fit was refused.
    pub compared: usize,
    /// How many of them are allowed.
    pub agreeing: usize,
    pub confirmed: bool,
}

impl Claim {
    /// A ratio is None where one of its figures is missing, which does not bear the claim out.
    pub(crate) fn new(
        statement: &'static str,
        comparison: &'static str,
        allowed: RangeInclusive<f64>,
        ratios: Vec<Option<f64>>,
    ) -> Self {
        let known = (ratios.iter().flatten().copied()).filter(|ratio| ratio.is_finite());
        let agreeing = known.clone().filter(|it| allowed.contains(it)).count();
        let ends = [f64::min, f64::max].map(|pick| known.clone().reduce(pick));
        Self {
            statement,
            comparison,
            allowed: allowed.into_inner().into(),
            found: ends[0].zip(ends[1]).map(Into::into),
            compared: ratios.len(),
            agreeing,
            confirmed: agreeing == ratios.len() && agreeing > 0,
        }
    }
}

/// Whether a run bears its paper out.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Tested(Vec<Claim>),
    /// The labels of the parameters whose change makes this another experiment than the paper's.
    Changed(Vec<&'static str>),
}

impl Verdict {
    pub fn claims(&self) -> &[Claim] {
        match self {
            Self::Tested(claims) => claims,
            Self::Changed(_) => &[],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_ratio_must_be_there_and_allowed() {
        let claim = |ratios: &[Option<f64>]| Claim::new("", "", within(0.1), ratios.to_vec());
        assert!(claim(&[Some(0.95), Some(1.05)]).confirmed);
        for other in [Some(1.2), Some(f64::NAN), None] {
            let claim = claim(&[Some(0.95), other]);
            assert_eq!((claim.confirmed, claim.agreeing), (false, 1));
        }
        assert_eq!(claim(&[Some(1.2), Some(0.5)]).found, Some([0.5, 1.2]));
        assert!(!claim(&[]).confirmed);
    }
}
