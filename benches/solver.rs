//! The direct solver beside the iteration, simulation and line-solver, as ratios in one run.
//!
//! `BURSTLAB_DATA` names the folder with traces/, and `BURSTLAB_PYTHON` a Python that has the
//! package line-solver. What lacks either is skipped.

#[path = "../tests/engine/common.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod common;

use std::alloc::{GlobalAlloc, Layout, System};
use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use burstlab::export::model_file;
use burstlab::fit::{Method, fit};
use burstlab::model::Model;
use burstlab::numeric::SILENT;
use burstlab::queue::{Extras, Queue, QueueResult, Service, Simulation, Solver, Stop, simulate};
use burstlab::stats::Measurements;
use burstlab::trace::{ReadOptions, read};
use common::{assert_close, ding_decker, solved};

type Outcome = Result<(), Box<dyn Error>>;

/// Prints the loss and the least seconds of five runs.
const LINE_SOLVER: &str = "
import json, sys, timeit, numpy
from line_solver.api.qsys import qsys_mapg1k
model = json.load(open(sys.argv[1]))
d0, d1 = numpy.array(model['d0']), numpy.array(model['d1'])
run = lambda: qsys_mapg1k(d0, d1, {'type': 'det', 'd': float(sys.argv[2])}, 100)
print(run()['lossProbability'], min(timeit.repeat(run, number=1, repeat=5)))
";

/// Counts the bytes in use, and their peak.
struct Counting;

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

// SAFETY: every request goes to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(
            IN_USE.fetch_add(layout.size(), Relaxed) + layout.size(),
            Relaxed,
        );
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The result, the least seconds of five runs, and the peak megabytes.
fn direct(model: &Model, queue: &Queue) -> (QueueResult, f64, f64) {
    let before = IN_USE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let run = || timed(|| solved(model, queue.clone(), &Extras::default(), Solver::Auto));
    let (result, first) = run();
    let seconds = (1..5).map(|_| run().1).fold(first, f64::min);
    (result, seconds, (PEAK.load(Relaxed) - before) as f64 / 1e6)
}

fn report(work: &str, beside: &str, (ours, megabytes): (f64, f64), theirs: f64) {
    println!(
        "| {work} | {:.1} ms, {megabytes:.0} MB | {beside} | {theirs:.3} s | {:.0} |",
        1e3 * ours,
        theirs / ours
    );
}

fn against_iteration() {
    let (model, queue) = (ding_decker(0.9, 0.9), Queue::from(Service::Constant(1.0)));
    let (result, seconds, megabytes) = direct(&model, &queue);
    let (bounds, theirs) = timed(|| solved(&model, queue, &Extras::default(), Solver::Iteration));
    assert!(bounds.mean_wait_figure().contains(result.mean_wait));
    report(
        "Ding and Decker's model, ρ = κ = 0.9",
        "the two-sided iteration",
        (seconds, megabytes),
        theirs,
    );
}

fn against_simulation(traces: &Path) -> Outcome {
    let trace = read(
        [File::open(traces.join("bellcore-pAug89-gaps.txt.gz"))?],
        &ReadOptions::default(),
    )?
    .trace;
    let model = fit(Method::Multiscale, &Measurements::new(trace), SILENT)?;
    let queue = Service::Load(0.8).into();
    let (result, seconds, megabytes) = direct(&model, &queue);
    let plan = Simulation {
        seed: 0,
        stop: Stop::Precision(0.02),
        most_arrivals: 10_000_000_000,
    };
    let (simulated, theirs) = timed(|| simulate(&model, &queue, &Extras::default(), plan, SILENT));
    assert_close(simulated?.mean_wait, result.mean_wait, 0.04);
    let margin = 100.0 * result.mean_wait_figure().margin() / result.mean_wait;
    let work = format!(
        "{} states fitted to Bellcore, load 0.8, to ±{margin:.2}%",
        model.state_count()
    );
    report(&work, "simulation to ±2%", (seconds, megabytes), theirs);
    Ok(())
}

fn against_line_solver(traces: &Path, python: PathBuf) -> Outcome {
    let path = traces.join("bellcore-kpc-map16.json");
    let model = model_file::read(&fs::read(&path)?)?;
    for load in [0.5, 0.8] {
        let (result, seconds, megabytes) =
            direct(&model, &Queue::from(Service::Load(load)).with_capacity(100));
        let output = Command::new(&python)
            .args(["-c", LINE_SOLVER])
            .arg(&path)
            .arg(result.mean_service.to_string())
            .output()?;
        let numbers: Vec<f64> = String::from_utf8(output.stdout)?
            .split_whitespace()
            .map(str::parse)
            .collect::<Result<_, _>>()?;
        let [loss, theirs] = numbers[..] else {
            return Err(String::from_utf8(output.stderr)?.into());
        };
        assert!(
            result.loss_figure().contains(loss),
            "{loss} is outside {:?}",
            result.loss_figure()
        );
        report(
            &format!("KPC-Toolbox's MAP(16), load {load}, capacity 100"),
            "line-solver's `qsys_mapg1k`",
            (seconds, megabytes),
            theirs,
        );
    }
    Ok(())
}

fn main() -> Outcome {
    println!(
        "| work | direct solver | beside | its time | ratio |\n| --- | --- | --- | --- | --- |"
    );
    let traces = std::env::var_os("BURSTLAB_DATA").map(|data| Path::new(&data).join("traces"));
    match (&traces, std::env::var_os("BURSTLAB_PYTHON")) {
        (Some(traces), Some(python)) => against_line_solver(traces, python.into())?,
        _ => eprintln!("skipped line-solver: it needs BURSTLAB_DATA and BURSTLAB_PYTHON"),
    }
    match &traces {
        Some(traces) => against_simulation(traces)?,
        None => eprintln!("skipped simulation: it needs BURSTLAB_DATA"),
    }
    against_iteration();
    Ok(())
}
