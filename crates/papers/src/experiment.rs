//! The list of experiments, and running one.

use burstlab_numeric::parameter::{Settings, position_of, resolve};
use burstlab_work::{Progress, Staged};
use serde::{Deserialize, Serialize};

use crate::case::{Case, RunCase};
use crate::claim::Verdict;
use crate::error::{ExperimentError, Result};
use crate::preset::{Arguments, Preset};
use crate::{adeyemo, ding, ding_decker, nogueira};

type Running = Staged<'static, ExperimentPart, Result<ExperimentResult>>;

/// Makes the three lists that an experiment must be in from one.
macro_rules! experiments {
    ($($variant:ident($case:ty)),+ $(,)?) => {
        /// Every experiment. Naming these does not link the code that runs them.
        pub const PRESETS: &[Preset] = &[$(<$case>::PRESET),+];

        /// The figures of each of an experiment's cases, of which there is at least one.
        #[derive(Debug)]
        pub enum ExperimentFigures {
            $($variant(Vec<$case>)),+
        }

        burstlab_work::register_parts! {
            /// The work on an experiment that another worker can do.
            pub enum ExperimentPart { $($variant(RunCase<$case>)),+ }
        }

        /// In the order of [`PRESETS`].
        const STARTS: &[fn(&Arguments, u64) -> Running] =
            &[$(|arguments, seed| start(arguments, seed, ExperimentFigures::$variant)),+];
    };
}

experiments! {
    DingSuperposition(ding::Superposition),
    DingDeckerBounds(ding_decker::Bounds),
    DingDeckerCorrelation(ding_decker::CorrelationCurve),
    AdeyemoDispersion(adeyemo::Dispersion),
    AdeyemoQueue(adeyemo::QueueRow),
    NogueiraBuffers(nogueira::BufferScenario),
    NogueiraCmpp(nogueira::CmppComparison),
}

/// A preset with what the user has changed. Links store this.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    /// A [`Preset::key`].
    pub key: String,
    #[serde(default, skip_serializing_if = "Settings::is_empty")]
    pub parameters: Settings,
}

/// What an experiment found.
#[derive(Debug)]
pub struct ExperimentResult {
    pub preset: Preset,
    pub figures: ExperimentFigures,
    pub verdict: Verdict,
    /// Of its fits, solutions and simulations, each headed by the case that it is about.
    pub warnings: Vec<String>,
}

impl Experiment {
    /// With the default parameters.
    pub fn new(key: &str) -> Self {
        Self {
            key: key.to_owned(),
            parameters: Settings::new(),
        }
    }

    pub fn preset(&self) -> Result<Preset> {
        Ok(PRESETS[self.index()?])
    }

    /// Refuses an unknown experiment or parameter, and a value out of range.
    pub fn check(&self) -> Result<()> {
        resolve(self.preset()?.parameters, &self.parameters)?;
        Ok(())
    }

    pub fn running(&self, seed: u64) -> Running {
        let arguments = Arguments(self.parameters.clone());
        let index = self.check().and_then(|()| self.index());
        Staged::unless_refused(index.map(|index| STARTS[index](&arguments, seed)))
    }

    pub fn run(&self, seed: u64, progress: Progress) -> Result<ExperimentResult> {
        self.running(seed)
            .finish(progress)
            .inspect(|_| progress(1.0))
    }

    fn index(&self) -> Result<usize> {
        position_of(&self.key, PRESETS.iter().map(|preset| preset.key)).map_err(|known| {
            let key = self.key.clone();
            ExperimentError::Unknown { key, known }
        })
    }
}

fn start<C: Case>(
    arguments: &Arguments,
    seed: u64,
    figures: fn(Vec<C>) -> ExperimentFigures,
) -> Running
where
    ExperimentPart: From<RunCase<C>>,
{
    let (parts, arguments) = (RunCase::<C>::all(arguments, seed), arguments.clone());
    Staged::round(parts, 0.0..1.0, move |cases| {
        let cases = cases
            .into_iter()
            .map(|case| case.map_err(ExperimentError::InCase));
        Staged::Finished(cases.collect::<Result<(Vec<C>, Vec<Vec<String>>)>>().map(
            |(cases, warnings)| ExperimentResult {
                preset: C::PRESET,
                verdict: C::verdict(&cases, &arguments),
                figures: figures(cases),
                warnings: warnings.concat(),
            },
        ))
    })
}
