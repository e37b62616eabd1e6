//! Changes to a model that keep its rows summing as they must, so each can be made on its own.

use burstlab_model::{DistributionSpec, Model, ModelSpec, Ssmp, SsmpSpec, StateSpec, rows_of};

type Matrix = Vec<Vec<f64>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Ssmp,
    Mmpp,
    Map,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Ssmp, Self::Mmpp, Self::Map];

    /// None for a model that is not one chain of states.
    pub fn of(model: &Model) -> Option<Self> {
        match model.spec() {
            ModelSpec::Ssmp(_) => Some(Self::Ssmp),
            ModelSpec::Mmpp { .. } | ModelSpec::Cmpp { .. } => Some(Self::Mmpp),
            ModelSpec::Map { .. } => Some(Self::Map),
            _ => None,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Ssmp => "SSMP: any gaps in each state",
            Self::Mmpp => "MMPP: a Poisson rate in each state",
            Self::Map => "MAP: D0 and D1",
        }
    }

    /// For each of [`matrices`]: the start of its fields' names, and its caption.
    pub fn captions(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Ssmp => &[(
                "Transition",
                "The chance of moving from the row's state to the column's, at each arrival",
            )],
            Self::Mmpp => &[(
                "Switching",
                "Moves a second from the row's state to the column's",
            )],
            Self::Map => &[
                ("D0", "D0: moves a second without an arrival"),
                ("D1", "D1: moves a second with an arrival"),
            ],
        }
    }

    /// A new model of two states with this mean gap.
    pub fn fresh(self, mean_gap: f64) -> ModelSpec {
        let per_gap =
            |rows: [[f64; 2]; 2]| rows.map(|row| row.map(|it| it / mean_gap).into()).into();
        match self {
            Self::Ssmp => ModelSpec::Ssmp(two_states(mean_gap)),
            Self::Mmpp => ModelSpec::Mmpp {
                generator: per_gap([[-0.02, 0.02], [0.02, -0.02]]),
                rates: vec![1.6 / mean_gap, 0.4 / mean_gap],
            },
            Self::Map => ModelSpec::Map {
                d0: per_gap([[-1.62, 0.02], [0.02, -0.42]]),
                d1: per_gap([[1.6, 0.0], [0.0, 0.4]]),
            },
        }
    }
}

/// A CMPP is edited as the MMPP that it is.
pub fn spec_of(model: &Model) -> ModelSpec {
    match (model.spec(), model.as_map()) {
        (ModelSpec::Cmpp { rates, .. }, Some(map)) => {
            let generator = rows_of(&(map.d0() + map.d1()));
            ModelSpec::Mmpp { generator, rates }
        }
        (spec, _) => spec,
    }
}

pub fn starting_point() -> Model {
    let ssmp = Ssmp::new(two_states(0.01));
    ssmp.expect("the starting point is valid").into()
}

fn two_states(mean_gap: f64) -> SsmpSpec {
    let state = |share: f64| {
        DistributionSpec::Exponential {
            mean: share * mean_gap,
        }
        .into()
    };
    SsmpSpec {
        slot: None,
        size_unit: None,
        transitions: vec![vec![0.98, 0.02], vec![0.02, 0.98]],
        states: vec![state(0.4), state(1.6)],
    }
}

/// The first one's diagonal follows from all the other entries.
pub fn matrices(spec: &mut ModelSpec) -> Vec<&mut Matrix> {
    match spec {
        ModelSpec::Ssmp(ssmp) => vec![&mut ssmp.transitions],
        ModelSpec::Mmpp { generator, .. } => vec![generator],
        ModelSpec::Map { d0, d1 } => vec![d0, d1],
        _ => Vec::new(),
    }
}

/// Sets the diagonal to what the other entries leave.
pub fn balance(spec: &mut ModelSpec) -> Result<(), String> {
    let is_stochastic = matches!(spec, ModelSpec::Ssmp(_));
    let mut matrices = matrices(spec);
    for state in 0..matrices[0].len() {
        matrices[0][state][state] = 0.0;
        let others: f64 = matrices.iter().flat_map(|matrix| &matrix[state]).sum();
        if is_stochastic && others > 1.0 + 1e-9 {
            return Err(format!(
                "the chances of leaving state {} add up to more than 1",
                state + 1
            ));
        }
        matrices[0][state][state] = if is_stochastic {
            (1.0 - others).max(0.0)
        } else {
            -others
        };
    }
    Ok(())
}

/// Splits the last state into two alike, which leaves the traffic as it was.
pub fn add_state(spec: &mut ModelSpec) {
    match spec {
        ModelSpec::Ssmp(ssmp) => ssmp.states.extend(ssmp.states.last().cloned()),
        ModelSpec::Mmpp { rates, .. } => rates.extend(rates.last().copied()),
        _ => {}
    }
    for matrix in matrices(spec) {
        let last = matrix.len() - 1;
        for row in &mut matrix[..last] {
            row[last] /= 2.0;
            row.push(row[last]);
        }
        // The twins swap now and then, so that neither is cut off.
        let leaving: f64 = matrix[last][..last].iter().sum();
        let swap = if last == 0 { 0.01 } else { leaving };
        let swap = swap.min(matrix[last][last].abs());
        let (stay, twin) = (matrix[last][last] - swap, matrix[last][..last].to_vec());
        matrix[last] = [&twin[..], &[stay, swap]].concat();
        matrix.push([&twin[..], &[swap, stay]].concat());
    }
    if let ModelSpec::Mmpp { generator, .. } = spec
        && generator.len() == 2
    {
        (generator[0][1], generator[1][0]) = (1.0, 1.0);
    }
}

pub fn remove_state(spec: &mut ModelSpec, state: usize) {
    match spec {
        ModelSpec::Ssmp(ssmp) => _ = ssmp.states.remove(state),
        ModelSpec::Mmpp { rates, .. } => _ = rates.remove(state),
        _ => {}
    }
    for matrix in matrices(spec) {
        matrix.remove(state);
        matrix.iter_mut().for_each(|row| _ = row.remove(state));
    }
}

/// The law of the gap after each kind of job in an SSMP's state.
pub fn gaps(spec: &mut ModelSpec, state: usize) -> Vec<&mut DistributionSpec> {
    let ModelSpec::Ssmp(ssmp) = spec else {
        return Vec::new();
    };
    match ssmp.states.get_mut(state) {
        Some(StateSpec::Single(job)) => vec![&mut job.gap],
        Some(StateSpec::Joint { jobs, .. }) => jobs.iter_mut().map(|job| &mut job.gap).collect(),
        None => Vec::new(),
    }
}
