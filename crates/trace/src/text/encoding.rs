//! Text in any encoding to UTF-8.

use std::io::{self, BufRead, ErrorKind, Read};

use encoding_rs::{
    Decoder, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251,
    WINDOWS_1252,
};

use crate::error::Cause;
use crate::notes::{ReadNotes, quoted};
use crate::window::Window;

const HEAD: usize = 1 << 16;
/// Bytes in which a header's words are sought.
const HEADER: usize = 1024;
/// Code pages, each with words that a table of times in its languages is likely to have.
const CODE_PAGES: [(&Encoding, &[&str]); 4] = [
    (SHIFT_JIS, &["日時", "時間", "時刻", "日付", "年"]),
    (GBK, &["时间", "日期", "年"]),
    (EUC_KR, &["시간", "일시", "날짜", "년"]),
    (WINDOWS_1251, &["ремя", "ата"]),
];

/// UTF-8 passes through unchecked: parsers work on bytes, and only text that is shown is mended.
pub fn decode<'a>(
    mut window: Window<'a>,
    label: Option<&str>,
    notes: &mut ReadNotes,
) -> Result<Window<'a>, Cause> {
    let head = window.peek(HEAD)?;
    let (encoding, mark) = match (Encoding::for_bom(head), label) {
        (Some(marked), _) => marked,
        (None, Some(label)) => {
            let named = Encoding::for_label_no_replacement(label.as_bytes());
            let unknown = || format!("{} is not an encoding, such as windows-1251", quoted(label));
            (named.ok_or_else(|| Cause::BadOption(unknown()))?, 0)
        }
        (None, None) => (guess(head), 0),
    };
    window.consume(mark);
    notes.resolved.encoding = Some(encoding.name().to_owned());
    if encoding == UTF_8 {
        return Ok(window);
    }
    let assumed = label.is_none() && mark == 0 && encoding.is_ascii_compatible();
    notes.decide("Encoding", encoding.name(), assumed);
    Ok(Window::new(Transcoder {
        window,
        decoder: encoding.new_decoder_without_bom_handling(),
        pending: io::Cursor::default(),
    }))
}

fn guess(head: &[u8]) -> &'static Encoding {
    let zeros = |parity| {
        head.iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) > head.len() / 4 && even.min(odd) <= head.len() / 32 {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    let (mut valid, mut invalid) = (0, 0);
    for chunk in head.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    if invalid <= valid {
        return UTF_8;
    }
    let fitting = CODE_PAGES.iter().find(|(encoding, words)| {
        let (text, _) = encoding.decode_without_bom_handling(&head[..head.len().min(HEADER)]);
        words.iter().any(|word| text.contains(word))
    });
    fitting.map_or(WINDOWS_1252, |(encoding, _)| encoding)
}

struct Transcoder<'a> {
    window: Window<'a>,
    decoder: Decoder,
    pending: io::Cursor<Vec<u8>>,
}

impl Read for Transcoder<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while self.pending.fill_buf()?.is_empty() {
            let source = self.window.peek(HEAD)?;
            if source.is_empty() {
                return match self.window.is_cut_off() {
                    true => Err(ErrorKind::UnexpectedEof.into()),
                    false => Ok(0),
                };
            }
            let text = self.pending.get_mut();
            text.resize(4 * source.len() + 16, 0);
            let (_, read, written, _) = self.decoder.decode_to_utf8(source, text, false);
            text.truncate(written);
            self.pending.set_position(0);
            self.window.consume(read);
        }
        self.pending.read(into)
    }
}
