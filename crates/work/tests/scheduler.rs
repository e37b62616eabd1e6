//! The scheduler and its cache, on sums of squares.

use burstlab_work::{
    Computation, Part, Place, Progress, Query, Registry, Results, SILENT, Scheduler, Staged,
};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Square(u64);

impl Part for Square {
    type Output = u64;

    fn run(&self, _: Progress) -> u64 {
        self.0 * self.0
    }
}

burstlab_work::register_parts! { enum Parts { Square(Square) } }

#[derive(Serialize)]
struct SumOfSquares(u64);

impl Query for SumOfSquares {
    type Parts = Parts;
    type Output = u64;

    fn stage(&self) -> String {
        self.0.to_string()
    }

    fn start(self, _: Progress) -> Staged<'static, Parts, u64> {
        Staged::round((1..=self.0).map(Square), 0.0..1.0, |squares| {
            Staged::Finished(squares.into_iter().sum())
        })
    }
}

/// For each n, the sum up to n and then the sum up to that sum.
struct Twice(Vec<u64>);

impl Computation for Twice {
    type Parts = Parts;
    type Output = Vec<Option<u64>>;

    fn evaluate(&self, results: &mut Results<Parts>) -> Self::Output {
        let twice = |&n: &u64| {
            let first = results.get(SumOfSquares(n))?;
            results.get(SumOfSquares(first))
        };
        self.0.iter().map(twice).collect()
    }
}

fn expected(n: u64) -> Option<u64> {
    let sum = |n: u64| n * (n + 1) * (2 * n + 1) / 6;
    Some(sum(sum(n)))
}

/// The queries that had to be computed, in order.
fn run(scheduler: &mut Scheduler<Twice>) -> Vec<String> {
    let mut stages = Vec::new();
    while let Some(stage) = scheduler.stage() {
        stages.push(stage.to_owned());
        scheduler.advance(Place::Anywhere, &|_, _| {});
    }
    stages.dedup();
    stages
}

#[test]
fn each_query_runs_once_in_the_order_asked_and_a_change_runs_only_what_is_new() {
    let mut scheduler = Scheduler::new(Twice(vec![3, 2, 3]));
    assert_eq!(run(&mut scheduler), ["3", "14", "2", "5"]);
    assert_eq!(scheduler.output(), &[3, 2, 3].map(expected));
    scheduler.replace(Twice(vec![5]));
    assert_eq!(run(&mut scheduler), ["55"]);
    scheduler.replace(Twice(vec![3]));
    assert!(run(&mut scheduler).is_empty());
}

#[test]
fn results_that_are_not_asked_for_are_dropped_in_the_end() {
    let mut scheduler = Scheduler::new(Twice(vec![2, 3]));
    run(&mut scheduler);
    for _ in 0..=SumOfSquares::KEPT_FOR {
        scheduler.replace(Twice(vec![3]));
    }
    scheduler.replace(Twice(vec![2, 3]));
    assert_eq!(run(&mut scheduler), ["2", "5"]);
}

#[test]
fn work_goes_on_while_it_is_asked_for_and_late_output_of_other_work_is_dropped() {
    let mut scheduler = Scheduler::new(Twice(vec![1, 2]));
    (0..2).for_each(|_| scheduler.advance(Place::Local, &|_, _| {}));
    let taken: Vec<_> = std::iter::from_fn(|| scheduler.take_remote()).collect();
    scheduler.replace(Twice(vec![2]));
    let wanted = taken.iter().map(|work| scheduler.wants(work.label.id));
    assert_eq!(wanted.collect::<Vec<_>>(), [false, true, true]);
    for work in taken.into_iter().rev() {
        scheduler.deliver(work.label.id, Parts::run_packed(&work.packed, SILENT));
    }
    assert!(scheduler.take_remote().is_none());
    run(&mut scheduler);
    assert_eq!(scheduler.output(), &[expected(2)]);
}

#[test]
fn threads_give_the_same_output() {
    let mut scheduler = Scheduler::new(Twice((0..8).collect()));
    scheduler.finish(3, &|_, _| {});
    assert_eq!(
        scheduler.output(),
        &(0..8).map(expected).collect::<Vec<_>>()
    );
}
