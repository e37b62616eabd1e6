//! Which jobs gave up waiting, by the word or the flag in their rows.

use super::filter::RowFilter;
use crate::notes::{ReadNotes, listed, quoted};
use crate::options::{Comparison, Filter};

/// Different outcomes that are remembered, of those that gave up and of the others.
const MAX_OUTCOMES: usize = 30;
const MAX_BYTES: usize = 60;

/// Outcomes in lower case, with all but their letters left out. A phantom call is one that ended
/// with no caller on the line.
const GAVE_UP: &str = "hang hangup hungup callerhangup callerhungup phantom abnd aban gaveup lwbs \
                       leftwithoutbeingseen leftqueue unanswered missed balked";
const GAVE_UP_STEMS: [&str; 2] = ["abandon", "reneg"];
const SERVED: &str = "agent answer answered served serviced handled connected seen ok done \
                      complete completed finished success succeeded successful resolved";

fn letters(cell: &[u8]) -> String {
    let letters = cell
        .iter()
        .take(MAX_BYTES)
        .filter(|byte| byte.is_ascii_alphabetic());
    letters
        .map(|byte| char::from(byte.to_ascii_lowercase()))
        .collect()
}

pub fn means_gave_up(cell: &[u8]) -> bool {
    let word = letters(cell);
    GAVE_UP.split(' ').any(|known| known == word)
        || (GAVE_UP_STEMS.iter().any(|stem| word.contains(stem)) && !word.starts_with("no"))
}

pub struct Outcomes {
    /// A job gave up if its row passes any of these.
    tests: RowFilter,
    /// A column whose words are judged as they come, since the first rows may not show them all.
    word_column: Option<usize>,
    /// Its different cells so far, and whether each means giving up.
    words: Vec<(Vec<u8>, bool)>,
}

impl Outcomes {
    pub fn new(tests: RowFilter, word_column: Option<usize>) -> Self {
        Self {
            tests,
            word_column,
            words: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.tests.is_empty() && self.word_column.is_none()
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.tests.columns().chain(self.word_column)
    }

    #[inline]
    pub fn gave_up<'c>(&mut self, cell: impl Fn(usize) -> &'c [u8]) -> bool {
        self.word_column
            .is_some_and(|column| self.judge(cell(column)))
            || self.tests.passes_any(cell)
    }

    fn judge(&mut self, cell: &[u8]) -> bool {
        if let Some((_, gave_up)) = self.words.iter().find(|(word, _)| word == cell) {
            return *gave_up;
        }
        let gave_up = means_gave_up(cell);
        let alike = self.words.iter().filter(|word| word.1 == gave_up);
        if alike.count() < MAX_OUTCOMES && cell.len() <= MAX_BYTES {
            self.words.push((cell.to_vec(), gave_up));
        }
        gave_up
    }

    /// Notes the tests, and the words that may have been misjudged. Says whether there is any test.
    pub fn note(&self, notes: &mut ReadNotes) -> bool {
        let (mut tests, mut unknown) = (self.tests.filters(), Vec::new());
        let name = self
            .word_column
            .map_or("", |column| &notes.columns[column])
            .to_owned();
        for (word, gave_up) in &self.words {
            let spelled = letters(word);
            if *gave_up {
                tests.push(Filter {
                    column: name.clone(),
                    comparison: Comparison::Is,
                    value: String::from_utf8_lossy(word).into_owned(),
                });
            } else if !spelled.is_empty() && !SERVED.split(' ').any(|known| known == spelled) {
                unknown.push(quoted(word));
            }
        }
        if !unknown.is_empty() {
            notes.warn(format!(
                "Jobs with {} in column {} were counted as served. If they gave up waiting, say so.",
                listed(&unknown),
                quoted(name)
            ));
        }
        if tests.is_empty() {
            return false;
        }
        let written: Vec<_> = tests.iter().map(Filter::to_string).collect();
        notes.decide("Gave up if", written.join(", "), false);
        notes.resolved.gave_up = Some(tests);
        true
    }
}
