//! Results kept under the inputs that they were computed from.
//!
//! Nothing is ever invalidated: other inputs make another key, and a result that is no longer
//! asked for is dropped after a while.

use std::any::{Any, TypeId};
use std::collections::HashMap;

use serde::Serialize;

use crate::part::{Registry, pack};
use crate::progress::{Progress, SILENT};
use crate::staged::Staged;

/// Something to compute, with all of its inputs as fields.
///
/// Its serialized form is its key in the cache. As [`Self::start`] can read nothing else, a
/// cached result cannot be stale. Wrap large inputs and outputs in [`Shared`](crate::Shared).
pub trait Query: Serialize + Send + 'static {
    type Parts: Registry;
    type Output: Clone + Send + 'static;

    /// How many changes of the computation its result outlives once it is not asked for. Keeping
    /// it makes going back, or opening a view again, free; 0 suits results that take much memory.
    const KEPT_FOR: u64 = 8;

    /// What a user is told while it runs.
    fn stage(&self) -> String;

    /// Does the work up to the first round of parallel parts, or to the end.
    fn start(self, progress: Progress) -> Staged<'static, Self::Parts, Self::Output>;
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Key(TypeId, Vec<u8>);

impl Key {
    pub fn of<Q: Query>(query: &Q) -> Self {
        Self(TypeId::of::<Q>(), pack(query))
    }
}

/// The output of a query of any kind.
pub(crate) struct Value {
    output: Box<dyn Any + Send>,
    kept_for: u64,
}

impl Value {
    fn of<Q: Query>(output: Q::Output) -> Self {
        Self {
            output: Box::new(output),
            kept_for: Q::KEPT_FOR,
        }
    }
}

/// Work on a query that stays in this worker, up to its next round of parts or its end.
pub(crate) type Step<R> = Box<dyn FnOnce(Progress) -> Staged<'static, R, Value> + Send>;

#[derive(Default)]
pub(crate) struct Cache {
    /// Each with the generation in which it was last asked for.
    values: HashMap<Key, (Value, u64)>,
    generation: u64,
}

impl Cache {
    fn get<Q: Query>(&mut self, key: &Key) -> Option<Q::Output> {
        let (value, last_used) = self.values.get_mut(key)?;
        *last_used = self.generation;
        value.output.downcast_ref().cloned()
    }

    pub fn insert(&mut self, key: Key, value: Value) {
        self.values.insert(key, (value, self.generation));
    }

    pub fn compute<Q: Query>(&mut self, query: Q) -> Q::Output {
        let key = Key::of(&query);
        self.get::<Q>(&key).unwrap_or_else(|| {
            let output = query.start(SILENT).finish(SILENT);
            self.insert(key, Value::of::<Q>(output.clone()));
            output
        })
    }

    pub fn next_generation(&mut self) {
        self.generation += 1;
    }

    pub fn drop_unused(&mut self) {
        let now = self.generation;
        self.values
            .retain(|_, (value, last_used)| now - *last_used <= value.kept_for);
    }
}

/// A query that was asked for and has no result yet.
pub(crate) struct Missing<R> {
    pub key: Key,
    pub stage: String,
    pub first_step: Step<R>,
}

/// The cache, as a [`Computation`](crate::Computation) sees it.
pub struct Results<'a, R> {
    cache: &'a mut Cache,
    missing: Vec<Missing<R>>,
}

impl<'a, R: Registry> Results<'a, R> {
    pub(crate) fn new(cache: &'a mut Cache) -> Self {
        let missing = Vec::new();
        Self { cache, missing }
    }

    /// The query's result if it is known. Otherwise the query is scheduled, after those that were
    /// asked for before it.
    pub fn get<Q: Query>(&mut self, query: Q) -> Option<Q::Output>
    where
        R: From<Q::Parts>,
    {
        let key = Key::of(&query);
        let output = self.cache.get::<Q>(&key);
        if output.is_none() {
            self.missing.push(Missing {
                key,
                stage: query.stage(),
                first_step: Box::new(|progress| query.start(progress).map(Value::of::<Q>).widen()),
            });
        }
        output
    }

    pub(crate) fn into_missing(self) -> Vec<Missing<R>> {
        self.missing
    }
}
