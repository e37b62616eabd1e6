//! One state of an SSMP: the joint distribution of a job's size and the gap after it.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value, from_value};

use crate::distribution::shape::Distribution;
use crate::distribution::spec::DistributionSpec;
use crate::error::{ModelError, normalised, require_length};
use crate::process::Arrival;
use burstlab_numeric::random::{CategoricalSampler, Random};

/// The unchecked description of a [`State`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum StateSpec {
    /// One kind of job.
    Single(JobSpec),
    /// Several kinds of job, which is how size and gap depend on each other within a state.
    Joint {
        probabilities: Vec<f64>,
        jobs: Vec<JobSpec>,
    },
}

/// The unchecked description of a [`Job`]: a kind of job whose size and following gap are
/// independent.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct JobSpec {
    #[serde(flatten)]
    pub gap: DistributionSpec,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<DistributionSpec>,
}

impl StateSpec {
    pub(crate) fn jobs(&self) -> &[JobSpec] {
        match self {
            Self::Single(job) => std::slice::from_ref(job),
            Self::Joint { jobs, .. } => jobs,
        }
    }
}

impl From<DistributionSpec> for StateSpec {
    fn from(gap: DistributionSpec) -> Self {
        Self::Single(JobSpec { gap, size: None })
    }
}

// Both are read by hand because serde's flattened and untagged forms hide what was wrong.
impl<'de> Deserialize<'de> for JobSpec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut fields = Map::deserialize(deserializer)?;
        let size = fields.remove("size").map(from_value).transpose();
        if fields.len() != 1 {
            let names: Vec<&String> = fields.keys().collect();
            return Err(D::Error::custom(format!(
                "a state names one distribution of gaps, and this names {names:?}"
            )));
        }
        Ok(Self {
            gap: from_value(Value::Object(fields)).map_err(D::Error::custom)?,
            size: size.map_err(D::Error::custom)?,
        })
    }
}

impl<'de> Deserialize<'de> for StateSpec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Joint {
            probabilities: Vec<f64>,
            jobs: Vec<JobSpec>,
        }
        let value = Value::deserialize(deserializer)?;
        let state = match value.get("jobs") {
            Some(_) => from_value(value).map(
                |Joint {
                     probabilities,
                     jobs,
                 }| Self::Joint {
                    probabilities,
                    jobs,
                },
            ),
            None => from_value(value).map(Self::Single),
        };
        state.map_err(D::Error::custom)
    }
}

/// A checked kind of job, with its probability within its state.
#[derive(Clone, Debug)]
pub struct Job {
    pub probability: f64,
    /// Seconds until the next arrival.
    pub gap: Distribution,
    /// In the SSMP's unit of size.
    pub size: Option<Distribution>,
}

/// One state of an SSMP: a mixture of kinds of [`Job`], whose probabilities sum to 1.
#[derive(Clone, Debug)]
pub struct State {
    jobs: Vec<Job>,
    sampler: CategoricalSampler,
    gap: Distribution,
}

impl State {
    pub(crate) fn new(spec: &StateSpec, slot: Option<f64>) -> Result<Self, ModelError> {
        let specs = spec.jobs();
        let probabilities = match spec {
            StateSpec::Single(_) => vec![1.0],
            StateSpec::Joint { probabilities, .. } => {
                require_length("the jobs' probabilities", probabilities.len(), specs.len())?;
                normalised("the jobs' probabilities", probabilities)?
            }
        };
        let mut jobs = Vec::with_capacity(specs.len());
        for (&probability, JobSpec { gap, size }) in probabilities.iter().zip(specs) {
            let size = size
                .as_ref()
                .map(|size| Distribution::new(size, slot))
                .transpose()?;
            jobs.push(Job {
                probability,
                gap: Distribution::new(gap, slot)?,
                size,
            });
        }
        let gap = Distribution::mixture(
            jobs.iter()
                .map(|job| (job.probability, job.gap.clone()))
                .collect(),
        );
        Ok(Self {
            jobs,
            sampler: CategoricalSampler::new(probabilities),
            gap,
        })
    }

    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The gap's distribution over all kinds of job, Fᵢ.
    pub fn gap(&self) -> &Distribution {
        &self.gap
    }

    /// None if its jobs have no sizes.
    pub fn mean_size(&self) -> Option<f64> {
        self.jobs
            .iter()
            .map(|job| Some(job.probability * job.size.as_ref()?.mean()))
            .sum()
    }

    #[inline]
    pub(crate) fn sample(&self, random: &mut Random) -> Arrival {
        let job = match &self.jobs[..] {
            [only] => only,
            several => &several[self.sampler.pick(random)],
        };
        Arrival {
            size: job.size.as_ref().map_or(0.0, |size| size.sample(random)),
            gap: job.gap.sample(random),
        }
    }
}
