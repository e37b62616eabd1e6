//! Self-contained pieces of work, which can be sent to a thread or to a web worker.

use std::any::Any;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::progress::Progress;

/// Work that needs nothing but its own fields.
///
/// To be used in a round it must also be listed in its crate's [`register_parts!`](crate::register_parts).
pub trait Part: Serialize + DeserializeOwned + Send + Sync + 'static {
    type Output: Serialize + DeserializeOwned + Send;

    fn run(&self, progress: Progress) -> Self::Output;

    /// Whether sending it to another worker would cost more than it saves.
    fn is_light(&self) -> bool {
        false
    }
}

/// The output of a part of any kind.
pub enum PartOutput {
    /// From a thread that shares our memory.
    Local(Box<dyn Any + Send>),
    /// From a web worker, as MessagePack.
    Packed(Vec<u8>),
}

impl PartOutput {
    pub(crate) fn open<P: Part>(self) -> P::Output {
        match self {
            Self::Local(output) => *output.downcast().expect("it is this part's output"),
            Self::Packed(bytes) => unpack(&bytes),
        }
    }
}

/// A [`Part`], or a [`Registry`] of several kinds, with the type of its output hidden.
pub trait Runnable: Serialize + DeserializeOwned + Send + Sync + 'static {
    fn run_local(&self, progress: Progress) -> PartOutput;
    fn run_to_bytes(&self, progress: Progress) -> Vec<u8>;
}

impl<P: Part> Runnable for P {
    fn run_local(&self, progress: Progress) -> PartOutput {
        PartOutput::Local(Box::new(self.run(progress)))
    }

    fn run_to_bytes(&self, progress: Progress) -> Vec<u8> {
        pack(&self.run(progress))
    }
}

/// A closed list of kinds of part, made by [`register_parts!`](crate::register_parts).
///
/// A web worker shares no memory with the one that sends it work, so it can only run the kinds
/// that it knows how to unpack. Rounds therefore hold values of a registry, and a kind that is
/// not in it has no conversion and does not compile.
pub trait Registry: Runnable {
    /// For [`Self::run_packed`] in another worker of the same build.
    fn packed(&self) -> Vec<u8> {
        pack(self)
    }

    /// Gives the bytes of a [`PartOutput::Packed`].
    fn run_packed(part: &[u8], progress: Progress) -> Vec<u8> {
        unpack::<Self>(part).run_to_bytes(progress)
    }
}

/// As MessagePack, because JSON has no infinity.
pub(crate) fn pack(value: &impl Serialize) -> Vec<u8> {
    rmp_serde::to_vec_named(value).expect("parts, outputs and queries are plain data")
}

fn unpack<T: DeserializeOwned>(bytes: &[u8]) -> T {
    crate::unpack::unpack(bytes)
        .expect("it was packed by this build")
        .0
}
