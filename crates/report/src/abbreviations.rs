//! A key to the abbreviations that a report uses.

use std::collections::BTreeSet;

use crate::view::{Block, Section};

const MEANINGS: [(&str, &str); 16] = [
    (
        "ATM",
        "asynchronous transfer mode, a network of 53-byte cells",
    ),
    ("CMPP", "circulant-modulated Poisson process"),
    ("CV", "coefficient of variation"),
    ("EM", "expectation-maximisation"),
    ("GEO", "geometric gaps"),
    ("GI", "general independent gaps"),
    ("IDC", "index of dispersion for counts"),
    ("IDI", "index of dispersion for intervals"),
    ("IDP", "interrupted deterministic process"),
    ("IPP", "interrupted Poisson process"),
    ("LRE", "limited relative error"),
    ("MAP", "Markovian arrival process"),
    ("MMPP", "Markov-modulated Poisson process"),
    ("SCV", "squared coefficient of variation"),
    ("SSMP", "special semi-Markov process"),
    ("W", "the wait"),
];

/// Those in the names of fits and sources, and in the forms that build a model. They are listed
/// from the start, so that the key does not grow as fits arrive.
pub const OF_MODELS: &[&str] = &[
    "CMPP", "GEO", "GI", "IDC", "IDP", "IPP", "MAP", "MMPP", "SCV", "SSMP", "W",
];

/// A paragraph that spells out those in `sections` and those in `also`. None if there are none.
pub fn key(sections: &[Section], also: &[&str]) -> Option<Block> {
    let texts = sections.iter().flat_map(|it| &it.blocks).flat_map(texts_of);
    let words = texts.flat_map(|text| text.split(|letter: char| !letter.is_alphabetic()));
    let used: BTreeSet<&str> = (words.map(|word| word.trim_end_matches('s')))
        .chain(also.iter().copied())
        .collect();
    let entries: Vec<String> = (MEANINGS.iter().filter(|(short, _)| used.contains(short)))
        .map(|(short, meaning)| format!("{short}: {meaning}."))
        .collect();
    (!entries.is_empty()).then(|| Block::Text(format!("Abbreviations. {}", entries.join(" "))))
}

fn texts_of(block: &Block) -> Vec<&String> {
    match block {
        Block::Text(text) | Block::Warning(text) => vec![text],
        Block::Table(table) => {
            let headings = table.columns.iter().flat_map(|it| [&it.title, &it.help]);
            let cells = table.rows.iter().flat_map(|row| &row.cells);
            let cells = cells.flat_map(|cell| [&cell.text, &cell.detail]);
            headings.chain(cells).chain([&table.caption]).collect()
        }
        Block::Chart(chart) => [&chart.title, &chart.caption, &chart.x.label, &chart.y.label]
            .into_iter()
            .chain(chart.series.iter().map(|series| &series.label))
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_words_are_spelt_out_and_each_once() {
        let of = |text: &str| key(&[Section::new("", "", vec![Block::Text(text.into())])], &[]);
        let expected =
            "Abbreviations. GI: general independent gaps. MMPP: Markov-modulated Poisson process.";
        assert_eq!(
            of("Two MMPPs and (GI,GI)"),
            Some(Block::Text(expected.into()))
        );
        assert_eq!(of("We MAPPED a GIF"), None);
    }
}
