//! The special semi-Markov process of Ding, "A Unified Correlated Input Process Model for
//! Telecommunication Networks".

use std::sync::OnceLock;

use nalgebra::{DMatrix, DVector};
use rand::RngExt;

use super::error::{ModelError, normalised, positive, square_matrix};
use super::state::{State, StateSpec};
use super::{Arrival, DistributionSpec, Map, MapSpec, rows_of};
use burstlab_numeric::markov::{between_powers, stationary};
use burstlab_numeric::random::{CategoricalSampler, Random};
use burstlab_numeric::search::first_true;
use burstlab_trace::SizeKind;

/// An SSMP as it is written down.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SsmpSpec {
    /// Seconds in the slot that discrete laws count.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slot: Option<f64>,
    /// What the states' sizes measure; bytes unless said.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size_unit: Option<SizeKind>,
    pub transitions: Vec<Vec<f64>>,
    pub states: Vec<StateSpec>,
}

/// A Markov chain moves once per arrival. The state of an arrival sets the distribution of its
/// size, if it has one, and of the gap that follows it. One state makes a renewal process.
#[derive(Clone, Debug)]
pub struct Ssmp {
    spec: SsmpSpec,
    transitions: DMatrix<f64>,
    shares: DVector<f64>,
    states: Vec<State>,
    /// For generating: the next state from each.
    moves: OnceLock<Vec<CategoricalSampler>>,
}

impl Ssmp {
    pub fn new(spec: SsmpSpec) -> Result<Self, ModelError> {
        spec.slot
            .map(|slot| positive("the slot", slot))
            .transpose()?;
        let rows =
            spec.transitions.iter().enumerate().map(|(index, row)| {
                normalised(&format!("row {} of the transitions", index + 1), row)
            });
        let rows: Vec<Vec<f64>> = rows.collect::<Result<_, _>>()?;
        let transitions = square_matrix("the transitions", &rows, spec.states.len())?;
        let states = spec.states.iter().enumerate().map(|(index, state)| {
            State::new(state, spec.slot).map_err(|cause| ModelError::InState {
                number: index + 1,
                cause: Box::new(cause),
            })
        });
        let states: Vec<State> = states.collect::<Result<_, _>>()?;
        let mut sized = states
            .iter()
            .flat_map(State::jobs)
            .map(|job| job.size.is_some());
        if sized.clone().any(|has| has) && !sized.all(|has| has) {
            return Err(ModelError::PartlySized);
        }
        let shares = stationary(&transitions)?;
        let ssmp = Self {
            spec,
            transitions,
            shares,
            states,
            moves: OnceLock::new(),
        };
        positive("the mean gap", ssmp.gap_moment(1))?;
        Ok(ssmp)
    }

    /// An SSMP without sizes.
    pub fn from_gaps(
        transitions: Vec<Vec<f64>>,
        gaps: Vec<DistributionSpec>,
        slot: Option<f64>,
    ) -> Result<Self, ModelError> {
        let states = gaps.into_iter().map(StateSpec::from).collect();
        Self::new(SsmpSpec {
            slot,
            size_unit: None,
            transitions,
            states,
        })
    }

    /// Independent gaps.
    pub fn renewal(gap: DistributionSpec, slot: Option<f64>) -> Result<Self, ModelError> {
        Self::from_gaps(vec![vec![1.0]], vec![gap], slot)
    }

    /// Two states, from the first one's share P₁ and the chain's correlation κ (eq. 49, whose
    /// indices the paper has swapped).
    pub fn two_state(
        first_share: f64,
        correlation: f64,
        gaps: [DistributionSpec; 2],
        slot: Option<f64>,
    ) -> Result<Self, ModelError> {
        let leave_first = (1.0 - first_share) * (1.0 - correlation);
        let leave_second = first_share * (1.0 - correlation);
        let transitions = vec![
            vec![1.0 - leave_first, leave_first],
            vec![leave_second, 1.0 - leave_second],
        ];
        Self::from_gaps(transitions, gaps.into(), slot)
    }

    pub fn spec(&self) -> &SsmpSpec {
        &self.spec
    }

    pub fn transitions(&self) -> &DMatrix<f64> {
        &self.transitions
    }

    /// The long-run share of arrivals in each state, Pᵢ.
    pub fn shares(&self) -> &DVector<f64> {
        &self.shares
    }

    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// Whether every gap is exponential, which makes it a MAP too.
    pub fn is_exponential(&self) -> bool {
        self.states.iter().all(|state| state.gap().is_exponential())
    }

    /// D₀ and D₁ of the same arrivals, without sizes, if every gap is exponential.
    pub fn map_matrices(&self) -> Option<[DMatrix<f64>; 2]> {
        let rates = self.states.iter().map(|state| state.gap().mean().recip());
        let rates = DVector::from_iterator(self.states.len(), rates);
        self.is_exponential().then(|| {
            let d1 = DMatrix::from_diagonal(&rates) * &self.transitions;
            [DMatrix::from_diagonal(&-rates), d1]
        })
    }

    /// The MAP that has those matrices.
    pub fn to_map(&self) -> Option<Map> {
        let [d0, d1] = self.map_matrices()?.each_ref().map(rows_of);
        Map::new(MapSpec::General { d0, d1 }).ok()
    }

    /// The long-run average over arrivals of a quantity of their state.
    pub fn average(&self, of_state: impl Fn(&State) -> f64) -> f64 {
        let visited = self
            .states
            .iter()
            .zip(&self.shares)
            .filter(|(_, share)| **share > 0.0);
        visited.map(|(state, share)| share * of_state(state)).sum()
    }

    pub fn gap_moment(&self, order: i32) -> f64 {
        self.average(|state| state.gap().moment(order))
    }

    /// P(gap > x), the complement of eq. 1.
    pub fn gap_survival(&self, x: f64) -> f64 {
        self.average(|state| state.gap().survival(x))
    }

    /// The covariance of gaps that lie `lags` apart (rising, from 1): the numerator of eq. 2.
    pub fn autocovariance(&self, lags: &[usize]) -> Vec<f64> {
        let means = self.states.iter().map(|state| state.gap().mean());
        let means = DVector::from_iterator(self.states.len(), means);
        let centred = means.add_scalar(-means.dot(&self.shares));
        let weighted = centred.component_mul(&self.shares);
        between_powers(&weighted, &self.transitions, &centred, lags.iter().copied())
    }

    /// What the sizes measure and their mean, if arrivals have sizes.
    pub fn mean_size(&self) -> Option<(SizeKind, f64)> {
        self.states[0].mean_size()?;
        let mean = self.average(|state| state.mean_size().unwrap_or(0.0));
        Some((self.spec.size_unit.unwrap_or(SizeKind::Bytes), mean))
    }

    /// Endless arrivals, from the stationary state.
    pub fn arrivals(&self, mut random: Random) -> impl Iterator<Item = Arrival> + '_ {
        let state = CategoricalSampler::new(self.shares.iter().copied()).pick(&mut random);
        self.arrivals_from(state, random)
    }

    /// The wait from a random instant to the first arrival, and endless arrivals from there.
    /// Such an instant favours long gaps, and falls evenly within its gap.
    pub(super) fn after_instant(
        &self,
        mut random: Random,
    ) -> (f64, impl Iterator<Item = Arrival> + '_) {
        let times = self
            .states
            .iter()
            .zip(&self.shares)
            .map(|(state, share)| share * state.gap().mean());
        let state = CategoricalSampler::new(times).pick(&mut random);
        let gap = self.states[state].gap();
        let beyond = gap.mean() * (1.0 - random.random::<f64>());
        let wait = first_true(gap.mean(), 1e-9, |wait| gap.excess(wait) <= beyond);
        let next = self.moves()[state].pick(&mut random);
        (wait, self.arrivals_from(next, random))
    }

    fn moves(&self) -> &[CategoricalSampler] {
        let rows = self.transitions.row_iter();
        self.moves.get_or_init(|| {
            rows.map(|row| CategoricalSampler::new(row.iter().copied()))
                .collect()
        })
    }

    fn arrivals_from(
        &self,
        mut state: usize,
        mut random: Random,
    ) -> impl Iterator<Item = Arrival> + '_ {
        let moves = self.moves();
        std::iter::repeat_with(move || {
            let arrival = self.states[state].sample(&mut random);
            state = moves[state].pick(&mut random);
            arrival
        })
    }
}
