//! A model's states for display: the transitions between them, and the gaps in each.

use burstlab_model::{Map, MapSpec, Model, Ssmp, rows_of};
use burstlab_numeric::log_spaced;
use burstlab_numeric::units::format_number;
use burstlab_report::view::{Axis, Block, Cell, Chart, Row, Series, Table};

/// More lines than this cannot be told apart, so further states start switched off.
const MAX_SHOWN_STATES: usize = 8;

/// What is shown of a model that is one Markov chain.
#[derive(Clone, Debug, PartialEq)]
pub struct StateDetails {
    /// The transition matrices, each with its caption.
    pub matrices: Vec<(&'static str, Vec<Vec<f64>>)>,
    /// A chart of each state's gap distribution, and a table of the states.
    pub blocks: Vec<Block>,
}

/// None for a model that is not one chain of states.
pub fn of(model: &Model) -> Option<StateDetails> {
    let ssmp = model.as_ssmp().map(of_ssmp);
    ssmp.or_else(|| model.as_map().map(of_map))
}

fn of_ssmp(ssmp: &Ssmp) -> StateDetails {
    let states = ssmp.states().iter().enumerate();
    let rows = states.map(|(index, state)| {
        let gap = state.gap();
        let scv = (gap.moment(2) / gap.mean().powi(2) - 1.0).max(0.0);
        let sojourn = (1.0 - ssmp.transitions()[(index, index)]).recip();
        let cells = [
            Cell::number(ssmp.stationary()[index]),
            Cell::time(gap.mean()),
            Cell::unless_infinite(scv, Cell::number),
            Cell::unless_infinite(sojourn, Cell::number),
        ];
        state_row(index, cells)
    });
    let columns = [
        (
            "Probability",
            "Stationary: the share of arrivals in this state.",
        ),
        ("Mean gap", ""),
        ("SCV", "The gaps' variance over their squared mean."),
        (
            "Mean sojourn",
            "Arrivals in a row before the state changes.",
        ),
    ];
    let curves = ssmp.states().iter().map(|state| {
        let gap = state.gap();
        let longest = gap.inverse_survival(1e-4).max(gap.mean());
        survival(gap.mean(), longest, |x| gap.survival(x))
    });
    let caption = "Transition probabilities, from the row's state to the column's at each arrival.";
    StateDetails {
        matrices: vec![(caption, rows_of(ssmp.transitions()))],
        blocks: blocks(&columns, rows, curves),
    }
}

fn of_map(map: &Map) -> StateDetails {
    let rates = map.d1().column_sum();
    let generator = map.d0() + map.d1();
    let rows = rates.iter().enumerate().map(|(index, &rate)| {
        let cells = [
            Cell::number(map.stationary()[index]),
            Cell::formatted(rate, |rate| format!("{} /s", format_number(rate))),
            Cell::unless_infinite(generator[(index, index)].abs().recip(), Cell::time),
        ];
        state_row(index, cells)
    });
    let columns = [
        (
            "Probability",
            "Stationary: the share of time in this state.",
        ),
        ("Arrival rate", ""),
        ("Mean sojourn", "The time before the state changes."),
    ];
    let curves =
        (rates.iter()).map(|&rate| survival(rate.recip(), 9.0 / rate, |x| (-rate * x).exp()));
    let matrices = match map.spec() {
        MapSpec::Mmpp { .. } | MapSpec::Circulant { .. } => vec![(
            "Transition rates per second, from the row's state to the column's.",
            rows_of(&generator),
        )],
        MapSpec::General { .. } => vec![
            (
                "D0: transition rates without an arrival.",
                rows_of(map.d0()),
            ),
            ("D1: transition rates with an arrival.", rows_of(map.d1())),
        ],
    };
    StateDetails {
        matrices,
        blocks: blocks(&columns, rows, curves),
    }
}

fn survival(mean: f64, longest: f64, at: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    let gaps = log_spaced(mean / 100.0, longest, 80);
    gaps.map(|gap| [gap, at(gap)]).collect()
}

fn blocks(
    columns: &[(&str, &str)],
    rows: impl Iterator<Item = Row>,
    curves: impl ExactSizeIterator<Item = Vec<[f64; 2]>>,
) -> Vec<Block> {
    let stride = curves.len().div_ceil(MAX_SHOWN_STATES);
    let series = curves.enumerate().map(|(index, points)| Series {
        hidden: index % stride != 0,
        ..Series::line(&state_name(index), &state_name(index), points)
    });
    let chart = Chart::new(
        "state-gaps",
        "Gaps in each state",
        "The share of gaps longer than each length, while the state lasts.",
        [Axis::log("Gap x", "s"), Axis::linear("P(gap > x)", "")],
        series.collect(),
    );
    let columns = [&[("State", "")], columns].concat();
    let table = Table::new("states", "The states", &columns, rows.collect());
    vec![Block::Chart(chart), Block::Table(table)]
}

fn state_name(index: usize) -> String {
    format!("State {}", index + 1)
}

fn state_row(index: usize, cells: impl IntoIterator<Item = Cell>) -> Row {
    let name = state_name(index);
    Row::keyed(&name, [Cell::text(&name)].into_iter().chain(cells))
}
