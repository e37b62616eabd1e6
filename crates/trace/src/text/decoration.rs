//! What terminals, chats and word processors leave in text: colour codes and unusual blanks.

use std::io::{self, BufRead, ErrorKind, Read};

use crate::window::Window;

const ESCAPE: u8 = 0x1b;
/// Bytes in the longest colour code that is looked for.
const MAX_CODE: usize = 64;
const SLICE: usize = 1 << 16;

/// The length of the ANSI control sequence that `text` starts with, if it does.
fn code_length(text: &[u8]) -> Option<usize> {
    let rest = text.strip_prefix(b"\x1b[")?;
    let is_parameter = |byte: &&u8| matches!(byte, b'0'..=b'?');
    let parameters = rest
        .iter()
        .take(MAX_CODE - 3)
        .take_while(is_parameter)
        .count();
    matches!(rest.get(parameters)?, b'@'..=b'~').then_some(parameters + 3)
}

/// The line without colour codes and zero-width spaces, and with plain blanks for no-break ones.
#[inline]
pub fn plain<'t>(line: &'t [u8], scratch: &'t mut Vec<u8>) -> &'t [u8] {
    if memchr::memchr3(ESCAPE, 0xc2, 0xe2, line).is_none() {
        return line;
    }
    scratch.clear();
    let mut rest = line;
    while let Some(&first) = rest.first() {
        let (length, byte) = match rest {
            [0xc2, 0xa0, ..] => (2, Some(b' ')),
            [0xe2, 0x80, 0x80..=0x8a | 0xaf, ..] => (3, Some(b' ')),
            [0xe2, 0x80, 0x8b | 0x8e | 0x8f, ..] => (3, None),
            _ => code_length(rest).map_or((1, Some(first)), |length| (length, None)),
        };
        scratch.extend(byte);
        rest = &rest[length..];
    }
    scratch
}

/// Takes the colour codes out of a whole text, if there are any near its start.
pub fn without_colours(mut window: Window, head: usize) -> io::Result<Window> {
    let head = window.peek(head)?;
    let has_codes = memchr::memchr_iter(ESCAPE, head).any(|at| code_length(&head[at..]).is_some());
    Ok(if has_codes {
        Window::new(Uncoloured(window))
    } else {
        window
    })
}

struct Uncoloured<'a>(Window<'a>);

impl Read for Uncoloured<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while let Some(length) = code_length(self.0.peek(MAX_CODE)?) {
            self.0.consume(length);
        }
        let text = self.0.peek(into.len().min(SLICE))?;
        let Some(after_first) = text.get(1..) else {
            return match self.0.is_cut_off() {
                true => Err(ErrorKind::UnexpectedEof.into()),
                false => Ok(0),
            };
        };
        let length = 1 + memchr::memchr(ESCAPE, after_first).unwrap_or(after_first.len());
        self.0.read(&mut into[..length])
    }
}
