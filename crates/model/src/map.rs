//! Markovian arrival processes, of which the Markov-modulated Poisson process is one.

use std::sync::OnceLock;

use nalgebra::{DMatrix, DVector};
use rand::RngExt;
use rand_distr::Exp1;

use crate::error::{
    ModelError, SUM_TOLERANCE, non_negative, positive, require, require_length, require_states,
    square_matrix,
};
use crate::process::{Arrival, Arrivals, GapStatistics, Process};
use burstlab_numeric::dense::inverse;
use burstlab_numeric::exponential::Propagator;
use burstlab_numeric::markov::{between_powers, mixing_steps, stationary};
use burstlab_numeric::random::{CategoricalSampler, Random};

/// The unchecked description of a [`Map`], in one of three forms.
///
/// Rates are per second, from 0 to 1e30. Matrices are square and given row by row. Each row of the
/// generator, or of D₀ + D₁, sums to 0, to within 1e-5 of its rates.
#[derive(Clone, Debug, PartialEq)]
pub enum MapSpec {
    /// Poisson arrivals at `rates[i]` while a chain with this generator is in state i.
    Mmpp {
        generator: Vec<Vec<f64>>,
        rates: Vec<f64>,
    },
    /// A circulant-modulated Poisson process: an MMPP that moves from any state to the one k + 1
    /// further round a ring at rate `jumps[k]`, so that all states are equally likely.
    Circulant { jumps: Vec<f64>, rates: Vec<f64> },
    /// `d1` has the rates of moves that bring an arrival, `d0` of those that do not.
    General {
        d0: Vec<Vec<f64>>,
        d1: Vec<Vec<f64>>,
    },
}

/// A Markovian arrival process (MAP): a continuous-time Markov chain, some of whose transitions
/// are arrivals.
///
/// D₁ holds the rates of the transitions that bring an arrival, and D₀ the rest, so D₀ + D₁ is the
/// chain's generator. With φ the distribution of the state just after an arrival,
/// P(gap > x) = φ e^(D₀x) 1 and E gapᵏ = k! φ (−D₀)⁻ᵏ 1. An MMPP is a MAP whose D₁ is diagonal.
///
/// It has 1 to [`MAX_STATES`](crate::MAX_STATES) states, one closed class and a positive mean rate.
/// D₀ is singular in floating point once arrivals are about 1e15 times rarer than other
/// transitions, and such a process is refused.
///
/// Lucantoni, Meier-Hellstern and Neuts, "A single-server queue with server vacations and a class
/// of non-renewal arrival processes".
#[derive(Clone, Debug)]
pub struct Map {
    spec: MapSpec,
    d0: DMatrix<f64>,
    d1: DMatrix<f64>,
    stationary: DVector<f64>,
    /// The distribution of the state just after an arrival.
    after_arrival: DVector<f64>,
    /// (−D₀)⁻¹: the expected time in each state before the next arrival.
    sojourns: DMatrix<f64>,
    /// For generating: each state's mean sojourn, and a sampler over its row of D₁ and then of D₀.
    moves: OnceLock<Vec<(f64, CategoricalSampler)>>,
}

impl Map {
    /// Checks the description. The time grows as the cube of the number of states.
    pub fn new(spec: MapSpec) -> Result<Self, ModelError> {
        let (name, mut d0, d1) = match &spec {
            MapSpec::Mmpp { generator, rates } => {
                let generator = square_matrix("the generator", generator, rates.len())?;
                let d1 = DMatrix::from_diagonal(&DVector::from_column_slice(rates));
                ("the generator", generator - &d1, d1)
            }
            MapSpec::Circulant { jumps, rates } => {
                let generator = circulant(jumps, rates.len())?;
                let d1 = DMatrix::from_diagonal(&DVector::from_column_slice(rates));
                ("the generator", generator - &d1, d1)
            }
            MapSpec::General { d0, d1 } => (
                "d0 + d1",
                square_matrix("d0", d0, d0.len())?,
                square_matrix("d1", d1, d0.len())?,
            ),
        };
        for from in 0..d0.nrows() {
            let (mut arriving, mut switching) = (0.0, 0.0);
            for to in 0..d0.nrows() {
                arriving += non_negative("an arrival rate", d1[(from, to)])?;
                if to != from {
                    switching += non_negative("a switching rate", d0[(from, to)])?;
                }
            }
            let leaving = arriving + switching;
            let sum = d0[(from, from)] + leaving;
            let row = format!("the sum of row {} of {name}", from + 1);
            require(sum.abs() <= SUM_TOLERANCE * leaving, &row, sum, "0")?;
            d0[(from, from)] = -leaving;
        }
        let stationary = stationary(&(&d0 + &d1))?;
        let flow = d1.tr_mul(&stationary);
        let after_arrival = &flow / positive("the mean arrival rate", flow.sum())?;
        let sojourns = inverse(-&d0).filter(|times| times.iter().all(|time| time.is_finite()));
        let sojourns = sojourns.ok_or_else(|| ModelError::OutOfRange {
            name: "the mean arrival rate".to_owned(),
            value: flow.sum(),
            expected: "within 15 digits of the switching rates",
        })?;
        Ok(Self {
            spec,
            d0,
            d1,
            stationary,
            after_arrival,
            sojourns,
            moves: OnceLock::new(),
        })
    }

    /// See [`MapSpec::Mmpp`].
    pub fn mmpp(generator: Vec<Vec<f64>>, rates: Vec<f64>) -> Result<Self, ModelError> {
        Self::new(MapSpec::Mmpp { generator, rates })
    }

    /// An MMPP(2) from its arrival rates λᵢ and the rates rᵢ of leaving each state.
    pub fn two_state(rates: [f64; 2], [first, second]: [f64; 2]) -> Result<Self, ModelError> {
        Self::mmpp(
            vec![vec![-first, first], vec![second, -second]],
            rates.into(),
        )
    }

    pub fn spec(&self) -> &MapSpec {
        &self.spec
    }

    /// D₀: the rates of transitions without an arrival, with minus the total rate on its diagonal.
    pub fn d0(&self) -> &DMatrix<f64> {
        &self.d0
    }

    /// D₁: the rates of transitions with an arrival.
    pub fn d1(&self) -> &DMatrix<f64> {
        &self.d1
    }

    /// The stationary distribution: the long-run fraction of time in each state.
    pub fn stationary(&self) -> &DVector<f64> {
        &self.stationary
    }

    /// E gapᵏ for `order` k.
    pub fn gap_moment(&self, order: i32) -> f64 {
        let step = |row: DVector<f64>, k: i32| self.sojourns.tr_mul(&row) * f64::from(k);
        (1..=order).fold(self.after_arrival.clone(), step).sum()
    }

    /// P(gap > x) at many x, for little more than the cost of one.
    pub fn gap_survivals(&self, xs: &[f64]) -> Vec<f64> {
        let (propagator, ones) = (
            self.no_arrival_propagator(xs),
            DVector::repeat(self.d0.nrows(), 1.0),
        );
        let at = |x: &f64| {
            self.after_arrival
                .dot(&propagator.apply(x.max(0.0), &ones))
                .clamp(0.0, 1.0)
        };
        xs.iter().map(at).collect()
    }

    /// e^(D₀x), the chain's transitions while nothing arrives, for x up to the largest of `times`.
    pub fn no_arrival_propagator(&self, times: &[f64]) -> Propagator {
        Propagator::new(&self.d0, times.iter().copied().fold(0.0, f64::max))
    }

    /// The distribution of the state just after an arrival.
    pub fn after_arrival(&self) -> &DVector<f64> {
        &self.after_arrival
    }

    /// (−D₀)⁻¹ D₁: the transition matrix of the chain embedded at arrivals.
    pub fn embedded_transitions(&self) -> DMatrix<f64> {
        &self.sojourns * &self.d1
    }

    /// The covariance of gaps that lie `lags` apart (rising, from 1).
    pub fn autocovariance(&self, lags: &[usize]) -> Vec<f64> {
        let centred = self.sojourns.column_sum().add_scalar(-self.gap_moment(1));
        let weighted = self.sojourns.tr_mul(&self.after_arrival);
        between_powers(
            &weighted,
            &self.embedded_transitions(),
            &centred,
            lags.iter().copied(),
        )
    }

    /// Endless arrivals, from the stationary state.
    pub fn arrivals(&self, random: Random) -> impl Iterator<Item = Arrival> + '_ {
        self.arrivals_from(&self.after_arrival, random)
    }

    /// The wait from a random instant to the first arrival, and endless arrivals from there.
    pub(crate) fn after_instant(&self, random: Random) -> (f64, Arrivals<'_>) {
        let mut arrivals = self.arrivals_from(&self.stationary, random);
        (
            arrivals.next().map_or(0.0, |first| first.gap),
            Box::new(arrivals),
        )
    }

    fn arrivals_from<'a>(
        &'a self,
        initial: &DVector<f64>,
        mut random: Random,
    ) -> impl Iterator<Item = Arrival> + use<'a> {
        let size = self.d0.nrows();
        let moves_from = |from: usize| {
            let silent = self.d0.row(from).map(|rate| rate.max(0.0));
            let sampler = CategoricalSampler::new(self.d1.row(from).iter().chain(&silent).copied());
            (-self.d0[(from, from)].recip(), sampler)
        };
        let moves = self
            .moves
            .get_or_init(|| (0..size).map(moves_from).collect());
        let mut state = CategoricalSampler::new(initial.iter().copied()).pick(&mut random);
        std::iter::repeat_with(move || {
            let mut gap = 0.0;
            loop {
                let (mean_stay, sampler) = &moves[state];
                gap += mean_stay * random.sample::<f64, _>(Exp1);
                state = sampler.pick(&mut random);
                if state < size {
                    return Arrival { gap, size: 0.0 };
                }
                state -= size;
            }
        })
    }
}

impl Process for Map {
    fn state_count(&self) -> usize {
        self.d0.nrows()
    }

    fn mean_gap(&self) -> f64 {
        self.gap_moment(1)
    }

    fn gaps(&self) -> &dyn GapStatistics {
        self
    }

    fn memory(&self) -> f64 {
        mixing_steps(&self.embedded_transitions(), &self.after_arrival)
    }

    /// The mean number of transitions per arrival.
    fn cost_per_arrival(&self) -> f64 {
        -self.stationary.dot(&self.d0.diagonal()) * self.gap_moment(1)
    }

    fn boxed_arrivals(&self, random: Random) -> Arrivals<'_> {
        Box::new(self.arrivals(random))
    }
}

impl GapStatistics for Map {
    fn moment(&self, order: i32) -> f64 {
        self.gap_moment(order)
    }

    fn survivals(&self, xs: &[f64]) -> Vec<f64> {
        self.gap_survivals(xs)
    }

    fn covariances(&self, lags: &[usize]) -> Vec<f64> {
        self.autocovariance(lags)
    }
}

/// The generator of eq. 11 in Nogueira, Salvador and Valadas, "Fitting Algorithms for MMPP ATM
/// Traffic Models".
fn circulant(jumps: &[f64], size: usize) -> Result<DMatrix<f64>, ModelError> {
    require_states(size)?;
    require_length("the list of jumps", jumps.len(), size - 1)?;
    let staying = -jumps.iter().sum::<f64>();
    Ok(DMatrix::from_fn(size, size, |from, to| {
        match (to + size - from) % size {
            0 => staying,
            distance => jumps[distance - 1],
        }
    }))
}
