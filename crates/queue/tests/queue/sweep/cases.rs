//! Seeded models and queues, each with its oracle.

use rand::RngExt;

use super::chains::{Matrix, Pool, normalised};
use super::lattice::{self, Table};
use super::poisson_input;
use super::truth::{Truth, poisson_pmf};
use burstlab_model::{Distribution, DistributionSpec, Map, MapSpec, Model, Ssmp};
use burstlab_numeric::random::{Random, stream};
use burstlab_queue::{Buffer, Patience, QueueSpec, Service};

/// Places to wait in the chain that stands for a queue without a limit.
const MANY_PLACES: usize = 200;

pub struct Case {
    pub model: Model,
    pub queue: QueueSpec,
    pub truth: Truth,
    /// Times at which the tail jumps or bends.
    pub awkward_waits: Vec<f64>,
}

/// None where the oracle would take too long.
pub type Family = fn(&mut Random) -> Option<Case>;

pub const FAMILIES: [(&str, Family); 10] = [
    ("MAP, exponential service", map_with_exponential_service),
    ("SSMP, exponential service", ssmp_with_exponential_service),
    ("tables in few slots", |random| on_lattice(random, 12, 1)),
    ("tables in many slots", |random| on_lattice(random, 700, 1)),
    ("tables, constant pool", pool_on_lattice),
    ("tables off any lattice", |random| {
        let slots = [12, 200][random.random_range(0..2)];
        on_lattice(random, slots, 1).map(off_lattice)
    }),
    ("the same, constant pool", |random| {
        pool_on_lattice(random).map(off_lattice)
    }),
    ("Poisson, service table", poisson_with_table),
    (
        "Poisson, lognormal or gamma",
        poisson_with_continuous_service,
    ),
    ("Poisson, constant pool", poisson_with_constant_pool),
];

/// The case of a family that has this number.
pub fn case(family: usize, number: u64) -> Option<Case> {
    FAMILIES[family].1(&mut stream(family as u64, number))
}

fn log_uniform(random: &mut Random, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.random())
}

fn probabilities(random: &mut Random, count: usize) -> Vec<f64> {
    normalised((0..count).map(|_| log_uniform(random, 0.03, 1.0)).collect())
}

fn transitions(random: &mut Random) -> Matrix {
    let phases = random.random_range(1..4);
    (0..phases).map(|_| probabilities(random, phases)).collect()
}

/// Now and then each state is split into copies, which tries the solvers' settings for large models.
fn ssmp(random: &mut Random, transitions: &Matrix, gaps: &[DistributionSpec]) -> Model {
    let copies = if random.random_bool(0.1) {
        24 / gaps.len() / random.random_range(1..3)
    } else {
        1
    };
    let states = || (0..gaps.len() * copies).map(|state| state / copies);
    let row = |from: usize| {
        let shares = probabilities(random, copies);
        let entries = states().zip(shares.iter().cycle());
        entries
            .map(|(to, share)| transitions[from][to] * share)
            .collect()
    };
    let gaps = states().map(|state| gaps[state].clone()).collect();
    Ssmp::from_gaps(states().map(row).collect(), gaps, None)
        .unwrap()
        .into()
}

fn poisson(random: &mut Random) -> Model {
    match random.random_bool(0.3) {
        true => Map::mmpp(vec![vec![0.0]], vec![1.0]).unwrap().into(),
        false => ssmp(
            random,
            &vec![vec![1.0]],
            &[DistributionSpec::Exponential { mean: 1.0 }],
        ),
    }
}

/// Half have a limit. Gives the load too.
fn pool(random: &mut Random, abandonment: f64) -> (Pool, f64) {
    let servers = log_uniform(random, 1.0, 60.0) as usize;
    let places = if random.random_bool(0.5) {
        MANY_PLACES
    } else {
        random.random_range(0..30)
    };
    let max_load = if places == MANY_PLACES && abandonment == 0.0 {
        0.8
    } else {
        1.4
    };
    let pool = Pool {
        servers,
        capacity: servers + places,
        abandonment,
    };
    (pool, random.random_range(0.2..max_load))
}

fn exponential_case(model: Model, pool: Pool, found: &[f64]) -> Case {
    let queue = QueueSpec {
        servers: pool.servers as u32,
        capacity: (found[pool.capacity] > 1e-18 || pool.capacity < pool.servers + MANY_PLACES)
            .then_some(pool.capacity as u32),
        patience: (pool.abandonment > 0.0).then(|| Patience::Exponential(pool.abandonment.recip())),
        ..Service::Exponential(1.0).into()
    };
    let (truth, awkward_waits) = (pool.truth(found), Vec::new());
    Case {
        model,
        queue,
        truth,
        awkward_waits,
    }
}

fn map_with_exponential_service(random: &mut Random) -> Option<Case> {
    let abandonment = f64::from(random.random_bool(0.5)) * log_uniform(random, 0.03, 3.0);
    let ((pool, load), phases) = (pool(random, abandonment), random.random_range(1..4));
    let [mut d0, d1] = [0.3, 3.0].map(|most| -> Matrix {
        let row = |_| {
            (0..phases)
                .map(|_| log_uniform(random, 0.01, most))
                .collect()
        };
        (0..phases).map(row).collect()
    });
    for (phase, row) in d0.iter_mut().enumerate() {
        row[phase] -= row.iter().chain(&d1[phase]).sum::<f64>();
    }
    let map = |[d0, d1]: [Matrix; 2]| Map::new(MapSpec::General { d0, d1 }).unwrap();
    let speed = load * pool.servers as f64 * map([d0.clone(), d1.clone()]).gap_moment(1);
    let mut matrices = [d0, d1];
    matrices
        .iter_mut()
        .flatten()
        .flatten()
        .for_each(|rate| *rate *= speed);
    let found = pool.found_by_map(&matrices[0], &matrices[1]);
    Some(exponential_case(map(matrices).into(), pool, &found))
}

fn ssmp_with_exponential_service(random: &mut Random) -> Option<Case> {
    let ((pool, load), transitions) = (pool(random, 0.0), transitions(random));
    let means: Vec<f64> = transitions
        .iter()
        .map(|_| log_uniform(random, 0.1, 1.0))
        .collect();
    let constant = means
        .iter()
        .copied()
        .map(DistributionSpec::Constant)
        .collect();
    let mean = Ssmp::from_gaps(transitions.clone(), constant, None)
        .ok()?
        .gap_moment(1);
    let gap = |own: &f64| gap_and_events(random, own / mean / load, pool.servers as f64);
    let (gaps, events): (Vec<_>, Vec<_>) = means.iter().map(gap).unzip();
    let found = pool.found_by_ssmp(&transitions, &events);
    Some(exponential_case(
        ssmp(random, &transitions, &gaps),
        pool,
        &found,
    ))
}

/// A gap in which a Poisson stream at this rate has so many events on average, and their
/// distribution: a mixture of Poisson ones, negative binomial, or that of a uniform gap.
fn gap_and_events(random: &mut Random, events: f64, rate: f64) -> (DistributionSpec, Vec<f64>) {
    let mean = events / rate;
    match random.random_range(0..3) {
        0 => {
            let share = random.random_range(0.05..1.0);
            let mut pmf: Vec<f64> = poisson_pmf(events / share)
                .iter()
                .map(|it| it * share)
                .collect();
            pmf[0] += 1.0 - share;
            let (values, probabilities) = (vec![0.0, mean / share], vec![1.0 - share, share]);
            (
                DistributionSpec::Table {
                    values,
                    probabilities,
                },
                pmf,
            )
        }
        1 => {
            let shape = log_uniform(random, 0.4, 20.0);
            let ratio = events / (events + shape);
            let next = |&(count, it): &(f64, f64)| {
                Some((count + 1.0, it * ratio * (shape + count) / (count + 1.0)))
            };
            let terms = std::iter::successors(Some((0.0, (1.0 - ratio).powf(shape))), next);
            let pmf = terms
                .map(|term| term.1)
                .take_while(|&it| it > 1e-22)
                .collect();
            (DistributionSpec::Gamma { shape, mean }, pmf)
        }
        _ => {
            let pmf = normalised(lattice::tails(&poisson_pmf(2.0 * events)));
            let (p, x) = (vec![0.0, 1.0], vec![0.0, 2.0 * mean]);
            (DistributionSpec::Quantiles { p, x }, pmf)
        }
    }
}

fn table(random: &mut Random, rows: usize, least: usize, most: usize) -> Table {
    let probabilities = probabilities(random, rows).into_iter();
    probabilities
        .map(|it| (random.random_range(least..=most), it))
        .collect()
}

fn in_seconds(table: &Table, slot: f64) -> Vec<(f64, f64)> {
    table
        .iter()
        .map(|row| (row.0 as f64 * slot, row.1))
        .collect()
}

fn table_spec(rows: Vec<(f64, f64)>) -> DistributionSpec {
    let (values, probabilities) = rows.into_iter().unzip();
    DistributionSpec::Table {
        values,
        probabilities,
    }
}

/// Gaps are often on a coarser lattice than the service, as a recorder's clock makes them.
fn on_lattice(random: &mut Random, longest: usize, servers: usize) -> Option<Case> {
    let (slot, transitions) = (1e-3, transitions(random));
    let tick = [1, 2, longest / 3][random.random_range(0..3)];
    let gap = |_| {
        let rows = random.random_range(1..5);
        let ticks = table(random, rows, 0, 3 * longest / tick).into_iter();
        ticks.map(|row| (row.0 * tick, row.1)).collect()
    };
    let gaps: Vec<Table> = transitions.iter().map(gap).collect();
    let rows = if servers == 1 {
        random.random_range(1..4)
    } else {
        1
    };
    let services = table(
        random,
        rows,
        (longest * servers / 4).max(1),
        longest * servers,
    );
    let specs: Vec<_> = gaps
        .iter()
        .map(|it| table_spec(in_seconds(it, slot)))
        .collect();
    gaps.iter().flatten().find(|row| row.0 > 0)?;
    let model = ssmp(random, &transitions, &specs);
    let first = services[0].0;
    let buffer =
        (servers == 1 && random.random_bool(0.4)).then(|| first * random.random_range(4..40));
    let queue = QueueSpec {
        servers: servers as u32,
        buffer: buffer.map(|slots| Buffer::Seconds(slots as f64 * slot)),
        ..Service::Table(in_seconds(&services, slot)).into()
    };
    let load = queue.utilization((&model).into()).ok()?;
    (0.15..if buffer.is_some() { 1.5 } else { 0.9 })
        .contains(&load)
        .then_some(())?;
    let found = lattice::work_found(
        &lattice::gap_sum(&transitions, &gaps, servers),
        &services,
        buffer,
    )?;
    let levels = [first, 2 * first, first.abs_diff(gaps[0][0].0), first + tick];
    Some(Case {
        model,
        queue,
        truth: lattice::truth(&found, &services, buffer, slot),
        awkward_waits: levels.map(|level| level as f64 * slot).into(),
    })
}

fn pool_on_lattice(random: &mut Random) -> Option<Case> {
    let [slots, servers] = [
        [6, 60][random.random_range(0..2)],
        random.random_range(2..7),
    ];
    on_lattice(random, slots, servers)
}

/// Service that is shorter by less than a tie leaves the truth as it is, but hides the lattice.
fn off_lattice(case: Case) -> Case {
    let service = case.queue.slowed(1.0 - 1e-11).service;
    Case {
        queue: QueueSpec {
            service,
            ..case.queue
        },
        ..case
    }
}

fn poisson_with_table(random: &mut Random) -> Option<Case> {
    let rows = random.random_range(1..4);
    let mut slots = table(random, rows, 1, 20);
    if random.random_bool(0.4) {
        slots.iter_mut().for_each(|row| row.1 *= 0.99);
        slots.push((random.random_range(20..60), 0.01));
    }
    let mean: f64 = slots.iter().map(|row| row.0 as f64 * row.1).sum();
    let slot = log_uniform(random, 0.01, 0.9) / mean;
    let rows = in_seconds(&slots, slot);
    let service = Distribution::new(&table_spec(rows.clone()), None).ok()?;
    let steps_per_slot = 2.0 * (400.0 * slot / service.largest()).ceil();
    let near = |row: &(f64, f64)| [1.0, 1.045, 0.98].map(|factor| row.0 * factor);
    Some(Case {
        model: poisson(random),
        truth: poisson_input::single_server(&service, slot / steps_per_slot),
        awkward_waits: rows.iter().rev().take(2).flat_map(near).collect(),
        queue: Service::Table(rows).into(),
    })
}

fn poisson_with_continuous_service(random: &mut Random) -> Option<Case> {
    let (mean, cv) = (
        random.random_range(0.05..0.9),
        log_uniform(random, 0.1, 2.0),
    );
    let gamma = DistributionSpec::Gamma {
        shape: cv.powi(-2),
        mean,
    };
    let (service, times) = match random.random_bool(0.5) {
        true => (Service::Gamma { mean, cv }, Distribution::new(&gamma, None)),
        false => (
            Service::Lognormal { mean, cv },
            Distribution::lognormal(mean, cv),
        ),
    };
    Some(Case {
        model: poisson(random),
        queue: service.into(),
        truth: poisson_input::single_server(&times.ok()?, mean * cv.min(1.0) / 80.0),
        awkward_waits: vec![mean],
    })
}

fn poisson_with_constant_pool(random: &mut Random) -> Option<Case> {
    let servers = log_uniform(random, 2.0, 300.0).floor();
    // By the square-root rule, this keeps the share that waits between about 0.1% and 80%.
    let service = servers / (1.0 + random.random_range(0.2..4.0) / servers.sqrt());
    Some(Case {
        model: poisson(random),
        queue: QueueSpec {
            servers: servers as u32,
            ..Service::Constant(service).into()
        },
        truth: poisson_input::constant_pool(service, servers as usize)?,
        awkward_waits: vec![service, 0.97 * service],
    })
}
