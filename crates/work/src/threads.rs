//! Threads, where there are any. WebAssembly on a static page has none.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::progress::{Progress, SILENT};

thread_local! {
    static IS_ONE_OF_SEVERAL: Cell<bool> = const { Cell::new(false) };
}

/// Those that this thread may use: only its own, where work is already being shared out.
pub fn cores() -> usize {
    match IS_ONE_OF_SEVERAL.get() {
        true => 1,
        false => std::thread::available_parallelism().map_or(1, usize::from),
    }
}

fn as_one_of_several<T>(work: impl FnOnce() -> T) -> T {
    let before = IS_ONE_OF_SEVERAL.replace(true);
    let result = work();
    IS_ONE_OF_SEVERAL.set(before);
    result
}

/// Runs `other` on all but one of `count` threads and `own` on this one, whose result comes first.
pub fn side_by_side<T: Send>(
    count: usize,
    own: impl FnOnce() -> T,
    other: impl Fn() -> T + Sync,
) -> Vec<T> {
    if cfg!(target_arch = "wasm32") || count < 2 {
        return vec![own()];
    }
    std::thread::scope(|scope| {
        let others: Vec<_> = (1..count)
            .map(|_| scope.spawn(|| as_one_of_several(&other)))
            .collect();
        let joined = others.into_iter().map(|thread| {
            thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        [as_one_of_several(own)].into_iter().chain(joined).collect()
    })
}

/// The result for each item, in order. Only this thread reports its progress.
pub(crate) fn map<I: Sync, T: Send>(
    items: &[I],
    threads: usize,
    progress: Progress,
    work: impl Fn(&I, Progress) -> T + Sync,
) -> Vec<T> {
    let taken = AtomicUsize::new(0);
    let share_of_work = |progress: Progress| {
        let indices = std::iter::repeat_with(|| taken.fetch_add(1, Relaxed));
        let results = indices.map_while(|index| {
            let item = items.get(index)?;
            let report = |share: f64| progress((index as f64 + share) / items.len() as f64);
            report(0.0);
            Some((index, work(item, &report)))
        });
        results.collect::<Vec<_>>()
    };
    let shares = side_by_side(
        threads.min(items.len()),
        || share_of_work(progress),
        || share_of_work(SILENT),
    );
    let mut results: Vec<(usize, T)> = shares.into_iter().flatten().collect();
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
