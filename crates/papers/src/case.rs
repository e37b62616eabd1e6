//! One independent case of an experiment, as a part that any worker can run.

use std::marker::PhantomData;

use burstlab_numeric::parameter::Parameter;
use burstlab_work::{Part, Progress};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::claim::{Claim, Verdict};
use crate::error::Result;
use crate::preset::{Arguments, Preset};
use crate::run::CaseRun;

/// The figures of one case of an experiment, and how to get them.
pub trait Case: Serialize + DeserializeOwned + Send + Sync + 'static {
    const PRESET: Preset;

    /// The parameters that must keep their defaults for the paper's findings to apply.
    const SETUP: &'static [Parameter];

    /// How many cases the experiment has.
    fn count(arguments: &Arguments) -> usize;

    /// The most steps that one case takes. See [`CaseRun`].
    fn steps(arguments: &Arguments) -> usize;

    /// Case number `index`, from 0.
    fn run(run: &CaseRun, index: usize) -> Result<Self>;

    /// The paper's findings, tested against all the cases.
    fn claims(cases: &[Self]) -> Vec<Claim>;

    fn verdict(cases: &[Self], arguments: &Arguments) -> Verdict {
        let changed = Self::SETUP.iter().filter(|it| arguments[it] != it.default);
        match changed.map(|it| it.label).collect::<Vec<_>>() {
            labels if labels.is_empty() => Verdict::Tested(Self::claims(cases)),
            labels => Verdict::Changed(labels),
        }
    }
}

/// Runs the case with this index.
#[derive(Serialize, Deserialize)]
pub struct RunCase<C> {
    arguments: Arguments,
    seed: u64,
    index: usize,
    case: PhantomData<C>,
}

impl<C: Case> RunCase<C> {
    pub fn all(arguments: &Arguments, seed: u64) -> impl Iterator<Item = Self> {
        (0..C::count(arguments)).map(move |index| Self {
            arguments: arguments.clone(),
            seed,
            index,
            case: PhantomData,
        })
    }
}

impl<C: Case> Part for RunCase<C> {
    /// The figures with their warnings.
    type Output = std::result::Result<(C, Vec<String>), String>;

    fn run(&self, progress: Progress) -> Self::Output {
        let steps = C::steps(&self.arguments);
        let steps = self.index * steps..(self.index + 1) * steps;
        let run = CaseRun::new(&self.arguments, self.seed, steps, progress);
        let figures = C::run(&run, self.index).map_err(|error| error.to_string())?;
        Ok((figures, run.into_warnings()))
    }
}
