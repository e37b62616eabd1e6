//! Times one piece of the engine's work for `scripts/bench`, natively or in a web worker.

#[cfg(target_arch = "wasm32")]
#[path = "../src/web/worker/blobs.rs"]
#[expect(dead_code, reason = "the page's worker uses the rest")]
mod blobs;

use std::error::Error;
use std::io::Read;

use burstlab_capacity::Goal;
use burstlab_export::model_file;
use burstlab_fit::em::pass::HiddenMarkovModel;
use burstlab_model::Model;
use burstlab_plan::replay_servers;
use burstlab_queue::{
    ExtraMetrics, QueueResult, QueueSpec, Service, Simulation, Solver, Stop, simulate, solve, sweep,
};
use burstlab_trace::{ReadOptions, Trace, read_sized};
use burstlab_work::SILENT;
use nalgebra::{DMatrix, DVector};
use serde::Deserialize;
use serde_json::{Value, json};

type Outcome<T> = Result<T, Box<dyn Error>>;
type Open<'a> = &'a dyn Fn() -> Outcome<Box<dyn Read + 'a>>;

/// Each takes one file: symbols a byte each, a trace, or a model.
#[derive(Deserialize)]
#[serde(tag = "work", rename_all = "snake_case")]
enum Work {
    Em {
        transitions: Vec<Vec<f64>>,
        emissions: Vec<Vec<f64>>,
        iterations: usize,
    },
    Read,
    Sweep {
        loads: Vec<f64>,
    },
    Curve {
        servers: Vec<u32>,
    },
    Solve {
        queue: QueueSpec,
        #[serde(default)]
        solver: Solver,
        #[serde(default)]
        waits: Vec<f64>,
    },
    Simulate {
        queue: QueueSpec,
        arrivals: u64,
        precision: Option<f64>,
    },
}

impl Work {
    fn measure(self, open: Open, length: u64) -> Outcome<Value> {
        let bytes = || -> Outcome<Vec<u8>> {
            let mut bytes = Vec::new();
            open()?.read_to_end(&mut bytes)?;
            Ok(bytes)
        };
        let trace = || -> Outcome<Trace> {
            Ok(read_sized([(open()?, length)], &ReadOptions::default())?.trace)
        };
        let model = || -> Outcome<Model> { Ok(model_file::read(&bytes()?)?) };
        match self {
            Self::Em {
                transitions,
                emissions,
                iterations,
            } => {
                let labels = bytes()?;
                timed(|| Ok(baum_welch(&labels, [&transitions, &emissions], iterations)))
            }
            Self::Read => timed(|| {
                let trace = trace()?;
                Ok(json!({"arrivals": trace.arrivals(), "duration": trace.duration()}))
            }),
            Self::Sweep { loads } => {
                let trace = trace()?;
                let queues: Vec<QueueSpec> = loads
                    .iter()
                    .map(|&load| Service::Load(load).into())
                    .collect();
                timed(|| {
                    let means: Vec<f64> =
                        sweep(&trace, &queues)?.iter().map(|it| it.mean).collect();
                    Ok(json!({"mean_waits": means}))
                })
            }
            Self::Curve { servers } => {
                let trace = trace()?;
                timed(|| {
                    let curve = replay_servers(&trace, Goal::MeanWait(1.0), &servers)?;
                    let means: Vec<f64> = curve.iter().map(|it| it.value).collect();
                    Ok(json!({"mean_waits": means}))
                })
            }
            Self::Solve {
                queue,
                solver,
                waits,
            } => {
                let (model, extras) = (
                    model()?,
                    ExtraMetrics {
                        waits,
                        ..ExtraMetrics::default()
                    },
                );
                timed(|| Ok(figures(&solve(&model, &queue, &extras, solver, 0, SILENT)?)))
            }
            Self::Simulate {
                queue,
                arrivals,
                precision,
            } => {
                let plan = Simulation {
                    stop: precision.map_or(Stop::Length, Stop::Precision),
                    ..Simulation::of_length(arrivals, 0)
                };
                let model = model()?;
                timed(|| {
                    Ok(figures(&simulate(
                        &model,
                        &queue,
                        &ExtraMetrics::default(),
                        plan,
                        SILENT,
                    )?))
                })
            }
        }
    }
}

fn figures(result: &QueueResult) -> Value {
    let tails = result.p_wait_over.iter().map(|point| point.estimate);
    json!({
        "mean_wait": result.mean_wait,
        "mean_margin": result.mean_wait_estimate().margin(),
        "loss": result.loss,
        "abandoned": result.abandoned,
        "tails": tails.map(|tail| tail.value).collect::<Vec<_>>(),
    })
}

/// Plain EM from these rows of transitions and emissions, on the pass that the fit uses.
fn baum_welch(labels: &[u8], start: [&[Vec<f64>]; 2], iterations: usize) -> Value {
    let [transitions, emissions] = start
        .map(|rows| DMatrix::from_fn(rows.len(), rows[0].len(), |row, column| rows[row][column]));
    let start = DVector::repeat(transitions.nrows(), (transitions.nrows() as f64).recip());
    let mut model = HiddenMarkovModel {
        start,
        transitions,
        emissions,
    };
    let mut log_likelihood = 0.0;
    for _ in 0..iterations {
        let counts = model.expect(labels, std::slice::from_ref(&(0..labels.len())), |_, _| {});
        [model.transitions, model.emissions] = [counts.moves, counts.bins].map(|mut counts| {
            counts.row_iter_mut().for_each(|mut row| row /= row.sum());
            counts
        });
        log_likelihood = counts.log_likelihood;
    }
    json!({"log_likelihood": log_likelihood, "staying": model.transitions.diagonal().as_slice()})
}

/// The rule of `timed` in peers.py: the least of three batches, or of one that takes over 5 s.
fn timed(mut work: impl FnMut() -> Outcome<Value>) -> Outcome<Value> {
    let (mut least, mut answer) = (f64::INFINITY, Value::Null);
    for _ in 0..3 {
        let (start, mut runs) = (seconds(), 0.0);
        while runs == 0.0 || seconds() - start < 0.3 {
            answer = work()?;
            runs += 1.0;
        }
        least = least.min((seconds() - start) / runs);
        if least > 5.0 {
            break;
        }
    }
    answer["seconds"] = least.into();
    Ok(answer)
}

#[cfg(target_arch = "wasm32")]
fn seconds() -> f64 {
    js_sys::Date::now() / 1e3
}

#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn measure(work: &str, file: &web_sys::Blob) -> Result<String, String> {
    let open = || Ok(Box::new(blobs::BlobReader::new(file, &|_| {})) as Box<dyn Read>);
    let measured = || serde_json::from_str::<Work>(work)?.measure(&open, file.size() as u64);
    measured()
        .map(|answer| answer.to_string())
        .map_err(|error| error.to_string())
}

#[cfg(target_arch = "wasm32")]
fn main() {}

#[cfg(not(target_arch = "wasm32"))]
fn seconds() -> f64 {
    static START: std::sync::LazyLock<std::time::Instant> =
        std::sync::LazyLock::new(std::time::Instant::now);
    START.elapsed().as_secs_f64()
}

#[cfg(not(target_arch = "wasm32"))]
fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, work, path] = &arguments[..] else {
        return Err("give the work as JSON, and its file".into());
    };
    let open = || Ok(Box::new(std::fs::File::open(path)?) as Box<dyn Read>);
    println!(
        "{}",
        serde_json::from_str::<Work>(work)?.measure(&open, std::fs::metadata(path)?.len())?
    );
    Ok(())
}
