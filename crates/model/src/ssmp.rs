//! The special semi-Markov process.

use std::sync::OnceLock;

use nalgebra::{DMatrix, DVector};
use rand::RngExt;

use crate::distribution::spec::DistributionSpec;
use crate::error::{ModelError, normalised, positive, square_matrix};
use crate::map::{Map, MapSpec};
use crate::matrix::rows_of;
use crate::process::{Arrival, Arrivals, GapStatistics, Process};
use crate::state::{State, StateSpec};
use burstlab_numeric::markov::{between_powers, mixing_steps, stationary};
use burstlab_numeric::random::{CategoricalSampler, Random};
use burstlab_numeric::search::first_true;
use burstlab_trace::SizeKind;

/// The unchecked description of an [`Ssmp`].
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SsmpSpec {
    /// Seconds in the slot that discrete distributions count.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slot: Option<f64>,
    /// What the states' sizes measure; bytes unless said.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size_unit: Option<SizeKind>,
    /// Row i has the probabilities of the next arrival's state after one in state i. Each row sums
    /// to within 1e-5 of 1.
    pub transitions: Vec<Vec<f64>>,
    /// One for each row of `transitions`. Either all have sizes or none has.
    pub states: Vec<StateSpec>,
}

/// A special semi-Markov process (SSMP): a Markov chain that moves once per arrival.
///
/// The state i of an arrival sets the distribution Fᵢ of the gap that follows it, and of its size
/// if it has one. With Pᵢ the stationary distribution, the gaps have the distribution Σ Pᵢ Fᵢ(x),
/// and are correlated only through the chain. One state makes a renewal process.
///
/// It has 1 to [`MAX_STATES`](crate::MAX_STATES) states, one closed class, and a mean gap from
/// 1e-30 to 1e30 seconds. A state may have gaps of 0, which makes batches.
///
/// Ding, "A Unified Correlated Input Process Model for Telecommunication Networks", whose equation
/// numbers are used here.
#[derive(Clone, Debug)]
pub struct Ssmp {
    spec: SsmpSpec,
    transitions: DMatrix<f64>,
    stationary: DVector<f64>,
    states: Vec<State>,
    /// For generating: a sampler of the next state from each.
    next_states: OnceLock<Vec<CategoricalSampler>>,
}

impl Ssmp {
    /// Checks the description.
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
        let stationary = stationary(&transitions)?;
        let ssmp = Self {
            spec,
            transitions,
            stationary,
            states,
            next_states: OnceLock::new(),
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

    /// The transition matrix, with its rows rescaled to sum to 1.
    pub fn transitions(&self) -> &DMatrix<f64> {
        &self.transitions
    }

    /// The stationary distribution Pᵢ: the long-run fraction of arrivals in each state.
    pub fn stationary(&self) -> &DVector<f64> {
        &self.stationary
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

    /// The MAP with the [`Self::map_matrices`].
    pub fn to_map(&self) -> Option<Map> {
        let [d0, d1] = self.map_matrices()?.each_ref().map(rows_of);
        Map::new(MapSpec::General { d0, d1 }).ok()
    }

    /// The long-run average over arrivals of a quantity of their state.
    pub fn average(&self, of_state: impl Fn(&State) -> f64) -> f64 {
        let visited = self
            .states
            .iter()
            .zip(&self.stationary)
            .filter(|(_, share)| **share > 0.0);
        visited.map(|(state, share)| share * of_state(state)).sum()
    }

    /// E gapᵏ for `order` k from 1 to 3.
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
        let centred = means.add_scalar(-means.dot(&self.stationary));
        let weighted = centred.component_mul(&self.stationary);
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
        let state = CategoricalSampler::new(self.stationary.iter().copied()).pick(&mut random);
        self.arrivals_from(state, random)
    }

    /// The wait from a random instant to the first arrival, and endless arrivals from there.
    /// Such an instant favours long gaps, and falls evenly within its gap.
    pub(crate) fn after_instant(&self, mut random: Random) -> (f64, Arrivals<'_>) {
        let times = self
            .states
            .iter()
            .zip(&self.stationary)
            .map(|(state, share)| share * state.gap().mean());
        let state = CategoricalSampler::new(times).pick(&mut random);
        let gap = self.states[state].gap();
        let excess = gap.mean() * (1.0 - random.random::<f64>());
        let wait = first_true(gap.mean(), 1e-9, |wait| gap.excess(wait) <= excess);
        let next = self.next_states()[state].pick(&mut random);
        (wait, Box::new(self.arrivals_from(next, random)))
    }

    fn next_states(&self) -> &[CategoricalSampler] {
        let rows = self.transitions.row_iter();
        self.next_states.get_or_init(|| {
            rows.map(|row| CategoricalSampler::new(row.iter().copied()))
                .collect()
        })
    }

    fn arrivals_from(
        &self,
        mut state: usize,
        mut random: Random,
    ) -> impl Iterator<Item = Arrival> + '_ {
        let next_states = self.next_states();
        std::iter::repeat_with(move || {
            let arrival = self.states[state].sample(&mut random);
            state = next_states[state].pick(&mut random);
            arrival
        })
    }
}

impl Process for Ssmp {
    fn state_count(&self) -> usize {
        self.states.len()
    }

    fn mean_gap(&self) -> f64 {
        self.gap_moment(1)
    }

    fn gaps(&self) -> &dyn GapStatistics {
        self
    }

    fn memory(&self) -> f64 {
        mixing_steps(&self.transitions, &self.stationary)
    }

    fn cost_per_arrival(&self) -> f64 {
        1.0
    }

    fn boxed_arrivals(&self, random: Random) -> Arrivals<'_> {
        Box::new(self.arrivals(random))
    }

    fn slot(&self) -> Option<f64> {
        self.spec.slot
    }

    fn mean_size(&self) -> Option<(SizeKind, f64)> {
        Ssmp::mean_size(self)
    }
}

impl GapStatistics for Ssmp {
    fn moment(&self, order: i32) -> f64 {
        self.gap_moment(order)
    }

    fn survivals(&self, xs: &[f64]) -> Vec<f64> {
        xs.iter().map(|&x| self.gap_survival(x)).collect()
    }

    fn covariances(&self, lags: &[usize]) -> Vec<f64> {
        self.autocovariance(lags)
    }
}
