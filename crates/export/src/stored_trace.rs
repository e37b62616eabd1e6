//! What a link says of a trace: the figures that were replayed from it, and how it was read.

use burstlab_numeric::units::round_to_digits;
use burstlab_report::Findings;
use burstlab_report::view::{Block, Row, Section, ids};
use burstlab_study::Study;
use burstlab_trace::{ReadNotes, ReadOptions, WeekFilter};
use serde::{Deserialize, Serialize};

/// The sections that rest on the trace, and so cannot be worked out again from a link.
const STORED: [&str; 7] = [
    ids::CAPACITY,
    ids::HEADROOM,
    ids::SCHEDULE,
    ids::BACKTEST,
    ids::LIMIT,
    ids::CHECK,
    ids::TRAFFIC,
];
/// Of a chart's x and y. More would only lengthen the link.
const DIGITS: [usize; 2] = [8, 5];

/// It holds no arrival, no row of the file and no client's name, unless the user typed one into an
/// option.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredTrace {
    /// The options that the user set, so that the file is read the same way again.
    pub reading: ReadOptions,
    /// As in the [`Study`], which cannot keep them where a model stands in for the trace.
    pub range: Option<[f64; 2]>,
    pub hours: Option<WeekFilter>,
    pub findings: Findings,
    pub sections: Vec<Section>,
}

impl StoredTrace {
    /// `sections` may be all of a report's.
    pub fn new(
        study: &Study,
        (reading, notes): (&ReadOptions, &ReadNotes),
        findings: &Findings,
        sections: &[Section],
    ) -> Self {
        let mut sections: Vec<Section> = sections
            .iter()
            .filter(|it| is_stored(it))
            .cloned()
            .collect();
        for section in &mut sections {
            section
                .blocks
                .retain(|block| !matches!(block, Block::Table(it) if it.id == ids::CLIENTS));
            section
                .blocks
                .iter_mut()
                .for_each(|block| clean(block, notes));
        }
        let mut findings = findings.clone();
        findings
            .warnings
            .iter_mut()
            .for_each(|warning| redact(warning, notes));
        Self {
            reading: reading.clone(),
            range: study.range,
            hours: study.hours.clone(),
            findings,
            sections,
        }
    }
}

/// Whether a link carries this section.
pub fn is_stored(section: &Section) -> bool {
    STORED.contains(&&*section.id)
}

fn clean(block: &mut Block, notes: &ReadNotes) {
    match block {
        Block::Text(text) | Block::Warning(text) => redact(text, notes),
        Block::Table(table) => {
            let lists_hosts =
                |row: &Row| row.cells.iter().any(|it| it.text.starts_with("Busiest "));
            table.rows.retain(|row| !lists_hosts(row));
            for cell in table.rows.iter_mut().flat_map(|row| &mut row.cells) {
                redact(&mut cell.text, notes);
            }
        }
        Block::Chart(chart) => {
            for point in chart
                .series
                .iter_mut()
                .flat_map(|series| &mut series.points)
            {
                *point = [0, 1].map(|axis| round_to_digits(point[axis], DIGITS[axis]));
            }
        }
    }
}

/// Takes out a capture's addresses, and whatever is quoted from the file but a column's name.
fn redact(text: &mut String, notes: &ReadNotes) {
    let mut hosts: Vec<&str> = notes.hosts.iter().map(|host| &*host.address).collect();
    while let Some(longest) = (0..hosts.len()).max_by_key(|&index| hosts[index].len()) {
        *text = text.replace(hosts.swap_remove(longest), "a host");
    }
    let (Some(first), Some(last)) = (text.find('"'), text.rfind('"')) else {
        return;
    };
    // A quoted row may have quotes of its own, so all from the first to the last goes.
    let mut quoted = text[first..=last].split('"').skip(1).step_by(2);
    if !quoted.all(|part| notes.columns.iter().any(|column| column == part)) {
        text.replace_range(first..=last, "\"…\"");
    }
}
