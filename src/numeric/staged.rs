//! Work in rounds of independent parts, which threads or web workers may share.
//!
//! A round's answers are always taken in the order of its parts, so a result does not depend on
//! who did what.

use std::any::{Any, type_name};
use std::ops::Range;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Progress;

/// Work that needs nothing but its own fields. Each kind is listed as a [`Handler`] too.
pub trait Part: Serialize + DeserializeOwned + Send + Sync + 'static {
    type Done: Serialize + DeserializeOwned + Send;

    fn run(&self, progress: Progress) -> Self::Done;

    /// Whether handing it to another worker would cost more than it saves.
    fn is_light(&self) -> bool {
        false
    }
}

/// A part of any kind.
pub trait AnyPart: Send + Sync {
    fn answer(&self, progress: Progress) -> Answer;
    /// For a [`Handler`] in another worker of the same build.
    fn packed(&self) -> Vec<u8>;
}

pub enum Answer {
    Plain(Box<dyn Any + Send>),
    Packed(Vec<u8>),
}

/// Gives the packed answer to a packed part, if that is of its kind.
pub type Handler = fn(&[u8], Progress) -> Option<Vec<u8>>;

pub fn handler<P: Part>(packed: &[u8], progress: Progress) -> Option<Vec<u8>> {
    let fields = packed.strip_prefix(tag::<P>().as_slice())?;
    Some(pack(&unpack::<P>(fields).run(progress)))
}

impl<P: Part> AnyPart for P {
    fn answer(&self, progress: Progress) -> Answer {
        Answer::Plain(Box::new(self.run(progress)))
    }

    fn packed(&self) -> Vec<u8> {
        [tag::<P>(), pack(self)].concat()
    }
}

fn tag<P>() -> Vec<u8> {
    pack(&type_name::<P>())
}

/// As MessagePack, because JSON has no infinity.
fn pack(value: &impl Serialize) -> Vec<u8> {
    rmp_serde::to_vec_named(value).expect("parts and answers are plain data")
}

fn unpack<T: DeserializeOwned>(bytes: &[u8]) -> T {
    rmp_serde::from_slice(bytes).expect("it was packed by this build")
}

pub enum Staged<'a, T> {
    Finished(T),
    Round(Round<'a, T>),
}

pub struct Round<'a, T> {
    pub parts: Vec<Box<dyn AnyPart>>,
    is_light: bool,
    /// The shares of the whole work that are done before it and after it.
    pub span: Range<f64>,
    pub then: Box<dyn FnOnce(Vec<Answer>) -> Staged<'a, T> + Send + 'a>,
}

impl<'a, T: 'a> Staged<'a, T> {
    pub fn round<P: Part>(
        parts: impl IntoIterator<Item = P>,
        span: Range<f64>,
        then: impl FnOnce(Vec<P::Done>) -> Self + Send + 'a,
    ) -> Self {
        let parts: Vec<P> = parts.into_iter().collect();
        let open = |answer| match answer {
            Answer::Plain(done) => *done.downcast().expect("it answers this round's part"),
            Answer::Packed(bytes) => unpack(&bytes),
        };
        Self::Round(Round {
            is_light: parts.iter().all(P::is_light),
            parts: parts.into_iter().map(|part| Box::new(part) as _).collect(),
            span,
            then: Box::new(move |answers| then(answers.into_iter().map(open).collect())),
        })
    }

    pub fn and_then<U: 'a>(
        self,
        next: impl FnOnce(T) -> Staged<'a, U> + Send + 'a,
    ) -> Staged<'a, U> {
        match self {
            Self::Finished(value) => next(value),
            Self::Round(Round {
                parts,
                is_light,
                span,
                then,
            }) => Staged::Round(Round {
                parts,
                is_light,
                span,
                then: Box::new(move |answers| then(answers).and_then(next)),
            }),
        }
    }

    pub fn map<U: 'a>(self, change: impl FnOnce(T) -> U + Send + 'a) -> Staged<'a, U> {
        self.and_then(|value| Staged::Finished(change(value)))
    }

    /// Does rounds here until one is worth sharing.
    pub fn past_light_rounds(mut self, progress: Progress) -> Self {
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
                Self::Round(round) => self = round.run(super::threads::cores(), progress),
            }
        }
    }
}

impl<'a, T: 'a, E: 'a> Staged<'a, Result<T, E>> {
    /// For work that may be refused before it starts.
    pub fn unless_refused(start: Result<Self, E>) -> Self {
        start.unwrap_or_else(|refusal| Self::Finished(Err(refusal)))
    }
}

impl<T: Send + 'static> Staged<'_, T> {
    /// A single round of a single part.
    pub fn of(part: impl Part<Done = T>) -> Self {
        Self::round([part], 0.0..1.0, |mut done| Self::Finished(done.remove(0)))
    }

    /// A round of no parts, so that work which is more wanted can go first. `done` is a share.
    pub fn pause(value: T, done: f64) -> Self {
        Self::Round(Round {
            parts: Vec::new(),
            is_light: false,
            span: done..done,
            then: Box::new(move |_| Self::Finished(value)),
        })
    }
}

impl<'a, T> Round<'a, T> {
    fn run(self, threads: usize, progress: Progress) -> Staged<'a, T> {
        let Self { parts, span, .. } = &self;
        let report = |share: f64| progress(span.start + share * (span.end - span.start));
        let answers = super::threads::map(parts, threads, &report, |part, progress| {
            part.answer(progress)
        });
        (self.then)(answers)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::SILENT;

    #[derive(Serialize, serde::Deserialize)]
    struct Reciprocal(f64);

    impl Part for Reciprocal {
        type Done = f64;

        fn run(&self, _: Progress) -> f64 {
            self.0.recip()
        }
    }

    #[test]
    fn answers_keep_their_order_and_infinity_on_threads_and_when_packed() {
        let start = || {
            Staged::round(
                (0..9).map(|k| Reciprocal(k.into())),
                0.0..1.0,
                Staged::Finished,
            )
        };
        let expected: Vec<f64> = (0..9).map(|k| f64::from(k).recip()).collect();
        let [Staged::Round(threaded), Staged::Round(packed)] = [start(), start()] else {
            panic!()
        };
        assert_eq!(threaded.run(4, SILENT).finish(SILENT), expected);
        let answers = packed
            .parts
            .iter()
            .map(|part| Answer::Packed(handler::<Reciprocal>(&part.packed(), SILENT).unwrap()));
        assert_eq!((packed.then)(answers.collect()).finish(SILENT), expected);
    }
}
