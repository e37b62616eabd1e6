//! The MMPP(2) and the SSMP(2) with exponential gaps, which are one process in two forms
//! (section 3 of Ding, "A Unified Correlated Input Process Model for Telecommunication Networks").

use crate::distribution::spec::DistributionSpec;
use crate::error::{ModelError, require};
use crate::map::{Map, MapSpec};
use crate::model::Model;
use crate::ssmp::Ssmp;

/// The parameters of a two-state Markov-modulated Poisson process: Poisson arrivals whose rate
/// switches between two values.
///
/// The mean rate is (λ₁r₂ + λ₂r₁) / (r₁ + r₂), and must be above 0. [`Self::model`] checks them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mmpp2 {
    /// λ₁ and λ₂: arrivals a second in each state, from 0.
    pub rates: [f64; 2],
    /// r₁ and r₂: the rate of leaving each state, per second.
    pub switch_rates: [f64; 2],
}

/// The parameters of a two-state SSMP with exponential gaps, whose rate is set by a chain that
/// moves at each arrival.
///
/// The gaps' autocovariance at lag k is P₁P₂ (1/μ₁ − 1/μ₂)² κᵏ. [`Self::model`] checks them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ssmp2 {
    /// μ₁ and μ₂: the reciprocal of each state's mean gap, above 0.
    pub rates: [f64; 2],
    /// P₁: the stationary probability of the first state, from 0 to 1.
    pub first_share: f64,
    /// κ: the chain's second eigenvalue, below 1 and at least 1 − 1 / max(P₁, P₂).
    pub correlation: f64,
}

/// The two numbers with this sum and product, the larger first.
fn roots(sum: f64, product: f64) -> [f64; 2] {
    let larger = 0.5 * (sum + (sum * sum - 4.0 * product).max(0.0).sqrt());
    [larger, product / larger]
}

/// The weight on the first of two values that gives this mean.
fn first_weight([first, second]: [f64; 2], mean: f64) -> f64 {
    match first == second {
        true => 0.5,
        false => ((mean - second) / (first - second)).clamp(0.0, 1.0),
    }
}

impl Mmpp2 {
    /// Eq. 32, solved for the SSMP. The busier state comes first.
    pub fn to_ssmp(self) -> Ssmp2 {
        let ([first, second], [leave_first, leave_second]) = (self.rates, self.switch_rates);
        let switching = leave_first + leave_second;
        let flow = first * leave_second + second * leave_first;
        let product = first * second + flow;
        let rates = roots(first + second + switching, product);
        Ssmp2 {
            rates,
            first_share: first_weight(rates.map(f64::recip), switching / flow),
            correlation: first * second / product,
        }
    }

    /// The checked model.
    pub fn model(self) -> Result<Model, ModelError> {
        Ok(Map::two_state(self.rates, self.switch_rates)?.into())
    }
}

impl Ssmp2 {
    /// Eq. 32, solved for the MMPP, which exists for κ from 0 up to 1. The busier state comes
    /// first.
    pub fn to_mmpp(self) -> Result<Mmpp2, ModelError> {
        let ([first, second], kappa) = (self.rates, self.correlation);
        let expected = "from 0 up to 1, as an MMPP has no negative correlation";
        require((0.0..1.0).contains(&kappa), "κ", kappa, expected)?;
        let mixed = self.first_share * second + (1.0 - self.first_share) * first;
        let switching = (1.0 - kappa) * mixed;
        let rates = roots(first + second - switching, kappa * first * second);
        let time_share = first_weight(rates, first * second / mixed);
        Ok(Mmpp2 {
            rates,
            switch_rates: [switching * (1.0 - time_share), switching * time_share],
        })
    }

    /// The checked model.
    pub fn model(self) -> Result<Model, ModelError> {
        let gaps = self
            .rates
            .map(|rate| DistributionSpec::Exponential { mean: 1.0 / rate });
        Ok(Ssmp::two_state(self.first_share, self.correlation, gaps, None)?.into())
    }
}

impl Model {
    /// An MMPP(2) as its SSMP(2), or an SSMP(2) with exponential gaps as its MMPP(2).
    pub fn converted(&self) -> Result<Self, ModelError> {
        if self.state_count() != 2 || self.mean_size().is_some() {
            return Err(ModelError::NoEquivalent);
        }
        if let Some(map) = self.as_map() {
            let (d0, d1) = (map.d0(), map.d1());
            if matches!(map.spec(), MapSpec::General { .. }) && d1[(0, 1)] + d1[(1, 0)] > 0.0 {
                return Err(ModelError::NoEquivalent);
            }
            let mmpp = Mmpp2 {
                rates: [d1[(0, 0)], d1[(1, 1)]],
                switch_rates: [d0[(0, 1)], d0[(1, 0)]],
            };
            return mmpp.to_ssmp().model();
        }
        let ssmp = self.as_ssmp().filter(|ssmp| ssmp.is_exponential());
        let ssmp = ssmp.ok_or(ModelError::NoEquivalent)?;
        let transitions = ssmp.transitions();
        let correlation = transitions[(0, 0)] - transitions[(1, 0)];
        let parameters = Ssmp2 {
            rates: [0, 1].map(|state| ssmp.states()[state].gap().mean().recip()),
            first_share: ssmp.stationary()[0],
            // A renewal process may have come out a rounding error below 0.
            correlation: if correlation.abs() < 1e-15 {
                0.0
            } else {
                correlation
            },
        };
        parameters.to_mmpp()?.model()
    }
}
