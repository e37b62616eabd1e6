//! How often the recommended capacity holds on the next part of a trace, and the calibration of its
//! weights.

use std::path::Path;

use burstlab_capacity::Goal;
use burstlab_plan::{CapacityUnit, Headroom, PlanSpec, Signs, Weights};

use super::plans::{ALIBABA, BANK, Fallible, Planner, TAXI, percentile, public_trace};

pub const TRACES: [&str; 13] = [
    BANK,
    ALIBABA,
    TAXI,
    "elb-request-counts.csv",
    "phone-storage.csv.gz",
    "haproxy-8-slots.log.gz",
    "azure-llm-2023-code.csv",
    "azure-llm-2023-conv.csv",
    "bellcore-pAug89-100k.TL",
    "bellcore-pAug89-gaps.txt.gz",
    "disk-websearch.trace",
    "mooncake-conversation.jsonl.gz",
    "nasa-http-1995.tsv",
];
/// The calibration keeps the mean of recommended over needed within this, which leaves room below
/// 1.3 for traces that it has not seen.
const MAX_MEAN_RATIO: f64 = 1.25;
/// It counts a case as partly held within about this share of its need, so that no one case decides.
const SOFTNESS: f64 = 0.05;

/// One part of a trace, one goal, and the part that follows.
#[derive(Clone, Copy)]
pub struct Case {
    pub trace: &'static str,
    is_whole: bool,
    signs: Signs,
    needed: f64,
    next_needed: f64,
    /// With servers as a fraction.
    next_need: f64,
}

/// The first half on the second, and each of the first two thirds on the next, for three goals.
pub fn cases(folder: &Path, file: &'static str) -> Fallible<Vec<Case>> {
    let trace = public_trace(folder, file)?;
    let has_bytes_only = trace.mean_bytes().is_some() && trace.mean_duration().is_none();
    let spec = PlanSpec {
        unit: has_bytes_only.then_some(CapacityUnit::BitRate),
        ..PlanSpec::default()
    };
    let whole = Planner::new(trace.clone()).plan(spec.clone())?;
    let (is_whole, wait) = (
        whole.demand.queue.unit == CapacityUnit::Servers,
        whole.goal.limit(),
    );
    let goals = match is_whole {
        true => [
            whole.goal,
            percentile(80.0, wait / 2.0),
            Goal::MeanWait(wait / 2.0),
        ],
        false => [
            whole.goal,
            percentile(99.0, 5.0 * wait),
            Goal::MeanWait(wait / 5.0),
        ],
    };
    let (times, mut cases) = (trace.times(), Vec::new());
    for parts in [2, 3] {
        let span = times[times.len() - 1] - times[0] + 1;
        let start =
            |part: i64| times.partition_point(|&time| (time - times[0]) < span * part / parts);
        let slices =
            (0..parts).map(|part| trace.slice(start(part)..start(part + 1)).map(Planner::new));
        let mut planners = slices.collect::<Result<Vec<_>, _>>()?;
        for goal in goals {
            let mut found = Vec::new();
            for planner in &mut planners {
                let plan = planner.plan(PlanSpec {
                    goal: Some(goal),
                    ..spec.clone()
                })?;
                found.push((
                    plan.needed.capacity,
                    plan.recommended
                        .ok_or("nothing is recommended")?
                        .headroom
                        .signs,
                ));
            }
            cases.extend(found.windows(2).map(|pair| Case {
                trace: file,
                is_whole,
                signs: pair[0].1,
                needed: pair[0].0,
                next_needed: pair[1].0,
                next_need: pair[1].1.need,
            }));
        }
    }
    Ok(cases)
}

impl Case {
    fn rounded(self, capacity: f64) -> f64 {
        if self.is_whole {
            (capacity - 1e-9).ceil()
        } else {
            capacity
        }
        .max(self.needed)
    }

    pub fn recommended(self, weights: Weights) -> f64 {
        self.rounded(Headroom::new(self.signs, weights).capacity())
    }
}

/// Of some rule over some cases.
#[derive(Clone, Copy, Debug)]
pub struct Score {
    pub held: usize,
    pub cases: usize,
    /// Of recommended over needed.
    pub mean_ratio: f64,
}

pub fn score<'a>(
    cases: impl IntoIterator<Item = &'a Case>,
    recommend: impl Fn(Case) -> f64,
) -> Score {
    let outcomes: Vec<(bool, f64)> = cases
        .into_iter()
        .map(|&case| {
            (
                recommend(case) >= case.next_needed,
                recommend(case) / case.needed,
            )
        })
        .collect();
    Score {
        held: outcomes.iter().filter(|it| it.0).count(),
        cases: outcomes.len(),
        mean_ratio: outcomes.iter().map(|it| it.1).sum::<f64>() / outcomes.len() as f64,
    }
}

/// The weights, on a grid, that hold most often within the mean ratio allowed.
pub fn calibrated(cases: &[Case]) -> Weights {
    let grid = (2..=15).flat_map(|margin| {
        (0..=12).map(move |variation| Weights {
            margin: f64::from(margin) / 50.0,
            variation: f64::from(variation) / 5.0,
        })
    });
    let softly_held = |weights: &Weights| -> f64 {
        let spare = |case: &Case| {
            (Headroom::new(case.signs, *weights).capacity() - case.next_need) / case.signs.need
        };
        cases
            .iter()
            .map(|case| (1.0 + (-spare(case) / SOFTNESS).exp()).recip())
            .sum()
    };
    let allowed = grid.filter(|&weights| {
        score(cases, |case| case.recommended(weights)).mean_ratio <= MAX_MEAN_RATIO
    });
    allowed
        .max_by(|a, b| softly_held(a).total_cmp(&softly_held(b)))
        .unwrap_or(Weights {
            margin: 0.0,
            variation: 0.0,
        })
}

/// The rule that gives each case the weights calibrated without its own trace. The two Bellcore
/// files are one recording, so they are left out together.
pub fn left_out(cases: &[Case]) -> impl Fn(Case) -> f64 + use<> {
    let source = |file: &'static str| {
        if file.starts_with("bellcore") {
            "bellcore"
        } else {
            file
        }
    };
    let without = |file| {
        let others: Vec<Case> = cases
            .iter()
            .copied()
            .filter(|case| source(case.trace) != source(file))
            .collect();
        (file, calibrated(&others))
    };
    let weights = std::collections::BTreeMap::from(TRACES.map(without));
    move |case| case.recommended(weights[case.trace])
}

/// What a flat margin is added to, before servers are rounded up.
#[derive(Clone, Copy)]
pub enum Base {
    Needed,
    /// The need with servers as a fraction, as for the plan's own headroom.
    Fraction,
}

/// The largest flat margin whose mean ratio is no more than this.
pub fn flat(cases: &[Case], base: Base, mean_ratio: f64) -> (f64, Score) {
    let base_of = |case: Case| match base {
        Base::Needed => case.needed,
        Base::Fraction => case.signs.need,
    };
    let with = |margin: f64| {
        (
            margin,
            score(cases, |case| case.rounded(base_of(case) * (1.0 + margin))),
        )
    };
    let margins = (1..200).map(|step| with(f64::from(step) / 200.0));
    margins
        .take_while(|it| it.1.mean_ratio <= mean_ratio)
        .last()
        .unwrap_or(with(0.0))
}
