//! A compressed stream of any number of members, as `cat` and parallel compressors make them.

use std::io::{self, BufRead, ErrorKind, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lz4_flex::frame::FrameDecoder as Lz4Decoder;

use super::codec::{Codec, SIGNATURE, skippable_frame};
use super::xz::XzDecoder;
use super::zstd::ZstdDecoder;
use crate::error::Cause;
use crate::formats::budget::Budget;
use crate::limits::{self, Limit};
use crate::notes::shown;
use crate::window::Window;

/// Takes every layer of compression off a stream, and adds their names to those in `layers`.
pub fn decompress<'a>(
    mut window: Window<'a>,
    layers: &mut Vec<&'static str>,
    budget: &'a Budget,
) -> Result<Window<'a>, Cause> {
    while let Some(codec) = Codec::recognise(window.peek(SIGNATURE)?) {
        add_layer(layers, codec.name())?;
        window = Window::new(decoder(window, budget)?);
    }
    Ok(window)
}

pub fn add_layer(layers: &mut Vec<&'static str>, name: &'static str) -> Result<(), Limit> {
    layers.push(name);
    match layers.len() > limits::LAYERS {
        true => Err(Limit::Layers),
        false => Ok(()),
    }
}

/// Takes one layer off. A stream that is cut off ends in [`ErrorKind::UnexpectedEof`].
pub fn decoder<'a>(window: Window<'a>, budget: &'a Budget) -> io::Result<impl Read + 'a> {
    let member = next_member(window, budget)?;
    Ok(budget.unpacked(Members {
        member,
        budget,
        has_failed: false,
    }))
}

type OpenMember<'a> = (Codec, Box<dyn Member<'a> + 'a>);

struct Members<'a> {
    member: Option<OpenMember<'a>>,
    budget: &'a Budget,
    /// An archive's walk goes on after one file fails, and must not be given what follows damage.
    has_failed: bool,
}

impl Read for Members<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while let Some((codec, member)) = &mut self.member {
            if self.has_failed {
                return Err(damaged(*codec, "its data are corrupt"));
            }
            match member.read(into) {
                // The lz4 decoder takes a cut between blocks for the end.
                Ok(0) if *codec == Codec::Lz4 && member.source().ran_out => {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
                Ok(0) => {}
                Ok(length) => return Ok(length),
                Err(error) => {
                    self.has_failed = true;
                    return Err(member.source().explain(error, *codec));
                }
            }
            if let Some((_, finished)) = self.member.take() {
                self.member = next_member(finished.into_source().window, self.budget)?;
            }
        }
        Ok(0)
    }
}

/// Passes over the zeros that tapes and preallocated files leave between members.
fn next_member<'a>(mut window: Window<'a>, budget: &Budget) -> io::Result<Option<OpenMember<'a>>> {
    loop {
        let head = window.peek(SIGNATURE)?;
        if head.is_empty() {
            return match window.is_cut_off() {
                true => Err(ErrorKind::UnexpectedEof.into()),
                false => Ok(None),
            };
        } else if head[0] == 0 {
            let zeros = window.buffered().iter().take_while(|&&byte| byte == 0);
            window.consume(zeros.count());
        } else if let Some(length) = skippable_frame(head) {
            io::copy(&mut window.by_ref().take(length), &mut io::sink())?;
        } else if let Some(codec) = Codec::recognise(head) {
            return Ok(Some((codec, open(codec, window))));
        } else {
            budget.has_trailing_data.set(true);
            return Ok(None);
        }
    }
}

fn open<'a>(codec: Codec, window: Window<'a>) -> Box<dyn Member<'a> + 'a> {
    let source = Source {
        window,
        ran_out: false,
        failure: None,
    };
    match codec {
        Codec::Gzip => Box::new(GzDecoder::new(source)),
        Codec::Bzip2 => Box::new(BzDecoder::new(source)),
        Codec::Xz => Box::new(XzDecoder::new(source)),
        Codec::Zstd => Box::new(ZstdDecoder::new(source)),
        Codec::Lz4 => Box::new(Lz4Decoder::new(source)),
    }
}

/// A decoder that stops at the end of one member, and gives its source back.
trait Member<'a>: Read {
    fn source(&mut self) -> &mut Source<'a>;
    fn into_source(self: Box<Self>) -> Source<'a>;
}

macro_rules! member {
    ($($decoder:ident),+) => {$(
        impl<'a> Member<'a> for $decoder<Source<'a>> {
            fn source(&mut self) -> &mut Source<'a> {
                self.get_mut()
            }

            fn into_source(self: Box<Self>) -> Source<'a> {
                self.into_inner()
            }
        }
    )+};
}

member!(GzDecoder, BzDecoder, XzDecoder, ZstdDecoder, Lz4Decoder);

/// A decoder's input. Each library words its errors differently, so this records their cause.
struct Source<'a> {
    window: Window<'a>,
    ran_out: bool,
    failure: Option<io::Error>,
}

impl Source<'_> {
    fn explain(&mut self, error: io::Error, codec: Codec) -> io::Error {
        if let Some(failure) = self.failure.take() {
            failure
        } else if error.get_ref().is_some_and(|inner| inner.is::<Cause>()) {
            error
        } else if self.ran_out {
            ErrorKind::UnexpectedEof.into()
        } else {
            damaged(codec, &error.to_string())
        }
    }
}

fn damaged(codec: Codec, fault: &str) -> io::Error {
    io::Error::other(Cause::Damaged {
        format: codec.name(),
        fault: shown(fault),
    })
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match self.window.fill_buf() {
            Ok(bytes) => {
                self.ran_out |= bytes.is_empty();
                Ok(bytes)
            }
            Err(failure) => {
                self.failure = Some(failure);
                Err(ErrorKind::Other.into())
            }
        }
    }

    fn consume(&mut self, length: usize) {
        self.window.consume(length);
    }
}

impl Read for Source<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if into.is_empty() {
            return Ok(0);
        }
        let length = self.fill_buf()?.read(into)?;
        self.consume(length);
        Ok(length)
    }
}
