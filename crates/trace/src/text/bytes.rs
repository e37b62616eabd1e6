//! Small tests on text that is held as bytes.

/// Without blanks at either end, counting no-break spaces, NULs and stray byte-order marks.
#[inline]
pub fn trim(text: &[u8]) -> &[u8] {
    match text {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => trim_padded(text),
    }
}

#[inline(never)]
fn trim_padded(mut text: &[u8]) -> &[u8] {
    while let [0..=b' ', rest @ ..] | [0xc2, 0xa0, rest @ ..] | [0xef, 0xbb, 0xbf, rest @ ..] = text
    {
        text = rest;
    }
    while let [rest @ .., 0..=b' '] | [rest @ .., 0xc2, 0xa0] = text {
        text = rest;
    }
    text
}

/// The number of digits that `text` starts with.
pub fn digit_count(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

pub fn is_one_of(text: &[u8], words: &[&str]) -> bool {
    words
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
}
