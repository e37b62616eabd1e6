//! Work in rounds of independent parts, which threads or web workers may share.
//!
//! A round's outputs are always taken in the order of its parts, so a result does not depend on
//! who did what.

use std::ops::Range;

use crate::part::{Part, PartOutput, Registry};
use crate::progress::Progress;
use crate::threads;

/// A computation of a `T` that is finished, or waits for a round of parts from the registry `R`.
pub enum Staged<'a, R, T> {
    Finished(T),
    Round(Round<'a, R, T>),
}

/// Parts that may run in any order, and the step that follows once all have.
pub struct Round<'a, R, T> {
    pub(crate) parts: Vec<R>,
    is_light: bool,
    /// The shares of the whole work that are done before it and after it.
    pub(crate) span: Range<f64>,
    pub(crate) then: Continuation<'a, R, T>,
}

pub(crate) type Continuation<'a, R, T> =
    Box<dyn FnOnce(Vec<PartOutput>) -> Staged<'a, R, T> + Send + 'a>;

impl<'a, R: Registry, T: 'a> Staged<'a, R, T> {
    /// Runs `parts`, which take up `span` of the whole work, and goes on with their outputs.
    pub fn round<P: Part + Into<R>>(
        parts: impl IntoIterator<Item = P>,
        span: Range<f64>,
        then: impl FnOnce(Vec<P::Output>) -> Self + Send + 'a,
    ) -> Self {
        let parts: Vec<P> = parts.into_iter().collect();
        Self::Round(Round {
            is_light: parts.iter().all(P::is_light),
            parts: parts.into_iter().map(Into::into).collect(),
            span,
            then: Box::new(move |outputs| {
                then(outputs.into_iter().map(PartOutput::open::<P>).collect())
            }),
        })
    }

    /// Goes on with more staged work, whose registry may be a larger one.
    pub fn and_then<S: Registry + From<R>, U: 'a>(
        self,
        next: impl FnOnce(T) -> Staged<'a, S, U> + Send + 'a,
    ) -> Staged<'a, S, U> {
        match self {
            Self::Finished(value) => next(value),
            Self::Round(round) => Staged::Round(Round {
                parts: round.parts.into_iter().map(S::from).collect(),
                is_light: round.is_light,
                span: round.span,
                then: Box::new(move |outputs| (round.then)(outputs).and_then(next)),
            }),
        }
    }

    pub fn map<U: 'a>(self, change: impl FnOnce(T) -> U + Send + 'a) -> Staged<'a, R, U> {
        self.and_then(|value| Staged::Finished(change(value)))
    }

    /// The same work, for a registry that includes this one.
    pub fn widen<S: Registry + From<R>>(self) -> Staged<'a, S, T> {
        self.and_then(Staged::Finished)
    }

    /// Does rounds here until one is worth sharing.
    pub(crate) fn past_light_rounds(mut self, progress: Progress) -> Self {
        loop {
            match self {
                Self::Round(round) if round.is_light => self = round.run(1, progress),
                other => return other,
            }
        }
    }

    /// Does all that is left, natively on a thread for each core.
    pub fn finish(mut self, progress: Progress) -> T {
        loop {
            match self.past_light_rounds(progress) {
                Self::Finished(value) => return value,
                Self::Round(round) => self = round.run(threads::cores(), progress),
            }
        }
    }
}

impl<'a, R: Registry, T: 'a, E: 'a> Staged<'a, R, Result<T, E>> {
    /// For work that may be refused before it starts.
    pub fn unless_refused(start: Result<Self, E>) -> Self {
        start.unwrap_or_else(|refusal| Self::Finished(Err(refusal)))
    }
}

impl<R: Registry, T: Send + 'static> Staged<'_, R, T> {
    /// A single round of a single part.
    pub fn of(part: impl Part<Output = T> + Into<R>) -> Self {
        Self::round([part], 0.0..1.0, |mut done| Self::Finished(done.remove(0)))
    }

    /// A round of no parts, so that more urgent work can go first. `done` is the share done so far.
    pub fn pause(value: T, done: f64) -> Self {
        Self::Round(Round {
            parts: Vec::new(),
            is_light: false,
            span: done..done,
            then: Box::new(move |_| Self::Finished(value)),
        })
    }
}

impl<'a, R: Registry, T> Round<'a, R, T> {
    fn run(self, threads: usize, progress: Progress) -> Staged<'a, R, T> {
        let Self { parts, span, .. } = &self;
        let report = |share: f64| progress(span.start + share * (span.end - span.start));
        let outputs = threads::map(parts, threads, &report, R::run_local);
        (self.then)(outputs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::progress::SILENT;

    #[derive(serde::Serialize, serde::Deserialize)]
    struct Reciprocal(f64);

    impl Part for Reciprocal {
        type Output = f64;

        fn run(&self, _: Progress) -> f64 {
            self.0.recip()
        }
    }

    crate::register_parts! { enum Inner { Reciprocal(Reciprocal) } }
    crate::register_parts! { enum Outer { Inner(Inner) } }

    #[test]
    fn outputs_keep_their_order_and_infinity_on_threads_and_when_packed() {
        let start = || {
            let parts = (0..9).map(|k| Reciprocal(k.into()));
            Staged::<Inner, _>::round(parts, 0.0..1.0, Staged::Finished).widen::<Outer>()
        };
        let expected: Vec<f64> = (0..9).map(|k| f64::from(k).recip()).collect();
        let [Staged::Round(threaded), Staged::Round(packed)] = [start(), start()] else {
            panic!()
        };
        assert_eq!(threaded.run(4, SILENT).finish(SILENT), expected);
        let outputs = (packed.parts.iter())
            .map(|part| PartOutput::Packed(Outer::run_packed(&part.packed(), SILENT)));
        assert_eq!((packed.then)(outputs.collect()).finish(SILENT), expected);
    }
}
