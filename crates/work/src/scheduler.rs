//! Computes whatever a computation asks for and lacks, the most wanted first, in small work items.

use std::collections::{HashMap, HashSet};

use crate::cache::{Cache, Key, Query, Results};
use crate::part::{PartOutput, Registry};
use crate::task::{Place, Task, Work, WorkId, WorkItem, WorkLabel, WorkOutput};

/// Puts an output together from the results of queries.
pub trait Computation: Send {
    type Parts: Registry;
    type Output: Send;

    /// Asks for all that it needs, in order of urgency, and makes do with what is known so far.
    ///
    /// It is called again after every new result, so it must be quick. Work that it no longer asks
    /// for is cancelled.
    fn evaluate(&self, results: &mut Results<Self::Parts>) -> Self::Output;
}

/// A part for a worker that shares no memory with the scheduler.
pub struct RemoteWork {
    pub label: WorkLabel,
    /// For [`Registry::run_packed`].
    pub packed: Vec<u8>,
}

/// Holds a computation, its output so far, and the work that is left. Its caller decides when
/// and where that work is done.
pub struct Scheduler<C: Computation> {
    computation: C,
    output: C::Output,
    cache: Cache,
    /// In order of urgency.
    tasks: Vec<Task<C::Parts>>,
    tasks_started: u64,
    revision: u64,
}

impl<C: Computation> Scheduler<C> {
    pub fn new(computation: C) -> Self {
        let mut cache = Cache::default();
        let mut scheduler = Self {
            output: computation.evaluate(&mut Results::new(&mut cache)),
            computation,
            cache,
            tasks: Vec::new(),
            tasks_started: 0,
            revision: 0,
        };
        scheduler.evaluate();
        scheduler
    }

    pub fn computation(&self) -> &C {
        &self.computation
    }

    /// Results and running work carry over wherever the new computation asks the same queries.
    pub fn replace(&mut self, computation: C) {
        self.computation = computation;
        self.cache.next_generation();
        self.evaluate();
        self.cache.drop_unused();
    }

    /// A query's result at once, on this thread if it is not yet known.
    pub fn compute<Q: Query>(&mut self, query: Q) -> Q::Output {
        let key = Key::of(&query);
        let output = self.cache.compute(query);
        if self.tasks.iter().any(|task| task.key == key) {
            self.evaluate();
        }
        output
    }

    /// Complete once [`Self::stage`] is `None`.
    pub fn output(&self) -> &C::Output {
        &self.output
    }

    /// Rises whenever the output may have changed.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The most urgent work that is left, in a few words.
    pub fn stage(&self) -> Option<&str> {
        self.tasks.first().map(|task| &*task.stage)
    }

    /// The queries that are asked for and have no result yet. More may follow from theirs.
    pub fn pending(&self) -> usize {
        self.tasks.len()
    }

    /// As [`Self::stage`], for what [`Self::advance`] would do next in that place.
    pub fn next_stage(&self, place: Place) -> Option<&str> {
        let task = self.tasks.iter().find(|task| task.has_item_for(place))?;
        Some(&task.stage)
    }

    /// Does one work item if there is any for that place, telling `on_stage` how far it is.
    pub fn advance(&mut self, place: Place, on_stage: &dyn Fn(&str, f64)) {
        if let Some(item) = self.take(place) {
            let (id, output) = item.run(on_stage);
            self.complete(id, output);
        }
    }

    /// The most urgent part that another worker can do. Its output goes to [`Self::deliver`].
    pub fn take_remote(&mut self) -> Option<RemoteWork> {
        let WorkItem { label, work } = self.take(Place::Remote)?;
        let Work::Part(part) = work else {
            unreachable!("only parts are offered to remote workers")
        };
        let packed = part.packed();
        Some(RemoteWork { label, packed })
    }

    /// Output that is no longer wanted is dropped.
    pub fn deliver(&mut self, id: WorkId, output: Vec<u8>) {
        self.complete(id, WorkOutput::Part(PartOutput::Packed(output)));
    }

    /// False once a change has made that work pointless.
    pub fn wants(&self, id: WorkId) -> bool {
        self.tasks.iter().any(|task| task.id == id.task)
    }

    pub(crate) fn take(&mut self, place: Place) -> Option<WorkItem<C::Parts>> {
        let mut tasks = self.tasks.iter_mut();
        tasks.find(|task| task.has_item_for(place))?.take()
    }

    pub(crate) fn complete(&mut self, id: WorkId, output: WorkOutput<C::Parts>) {
        if let Some(task) = self.tasks.iter_mut().find(|task| task.id == id.task)
            && let Some(value) = task.complete(id, output)
        {
            self.cache.insert(task.key.clone(), value);
            self.evaluate();
        }
    }

    fn evaluate(&mut self) {
        let mut results = Results::new(&mut self.cache);
        self.output = self.computation.evaluate(&mut results);
        self.revision += 1;
        let mut under_way: HashMap<_, _> = (self.tasks.drain(..))
            .map(|task| (task.key.clone(), task))
            .collect();
        let mut seen = HashSet::new();
        for query in results.into_missing() {
            if seen.insert(query.key.clone()) {
                let task = under_way.remove(&query.key).unwrap_or_else(|| {
                    self.tasks_started += 1;
                    Task::new(self.tasks_started, query)
                });
                self.tasks.push(task);
            }
        }
    }
}
