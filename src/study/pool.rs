//! A study's tasks on several threads, in rounds of all that are ready.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::findings::Findings;
use super::tasks::{self, Record};
use super::{Scope, Study};

pub(super) fn finish(
    study: &Study,
    findings: &mut Findings,
    scope: Scope,
    threads: usize,
    on_stage: &(dyn Fn(&str, f64) + Sync),
) {
    loop {
        // Later tasks tend to be the longer ones, and starting those first evens the threads out.
        let mut ready = tasks::ready(study, findings, scope);
        ready.reverse();
        let (taken, shared) = (AtomicUsize::new(0), &*findings);
        let work = || {
            let mine = std::iter::from_fn(|| ready.get(taken.fetch_add(1, Ordering::Relaxed)));
            let records = mine.filter_map(|task| {
                let stage = task.describe(shared);
                on_stage(&stage, 0.0);
                task.perform(study, shared, &|share| on_stage(&stage, share))
            });
            records.collect::<Vec<Record>>()
        };
        let records: Vec<Record> = std::thread::scope(|scope| {
            let others: Vec<_> = (1..threads.min(ready.len()))
                .map(|_| scope.spawn(work))
                .collect();
            let own = work();
            others
                .into_iter()
                .flat_map(|thread| {
                    thread
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                })
                .chain(own)
                .collect()
        });
        if records.is_empty() {
            return;
        }
        records.into_iter().for_each(|record| record(findings));
    }
}
