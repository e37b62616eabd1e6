//! The report on screen. While a change is worked out, parts of the one before fill its gaps.

use std::collections::{BTreeMap, BTreeSet};

use burstlab_export::stored_trace::{StoredTrace, is_stored};
use burstlab_report::Findings;
use burstlab_report::view::{Block, Section};

use crate::messages::PageReport;

/// A report, and which parts of it are out of date.
#[derive(Clone, Debug, PartialEq)]
pub struct Displayed {
    pub report: PageReport,
    pub stale: Stale,
}

/// The parts that belong to earlier settings.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stale {
    pub answer: bool,
    /// The ids of whole tables and charts, and those that [`sentences`] gives.
    pub blocks: BTreeSet<String>,
    /// The keys of rows and series, by the id of their table or chart.
    pub keys: BTreeMap<String, Vec<String>>,
}

impl From<PageReport> for Displayed {
    fn from(report: PageReport) -> Self {
        let stale = Stale::default();
        Self { report, stale }
    }
}

impl Displayed {
    /// An unfinished report, filled in so that nothing jumps or blinks.
    pub fn filled(mut report: PageReport, earlier: &PageReport) -> Self {
        let mut stale = Stale::default();
        if report.answer.is_none() {
            (report.answer, stale.answer) = (earlier.answer.clone(), true);
        }
        if report.findings.answer.is_none() {
            let old = &earlier.findings;
            (report.findings.goal, report.findings.unit) = (old.goal, old.unit);
            report.findings.warnings.clone_from(&old.warnings);
        }
        let mut old = earlier.findings.clone();
        for ((id, new), (_, old)) in sentences(&mut report.findings)
            .into_iter()
            .zip(sentences(&mut old))
        {
            if new.is_none() && old.is_some() {
                *new = old.take();
                stale.blocks.insert(id.to_owned());
            }
        }
        for (index, old) in earlier.sections.iter().enumerate() {
            let sections = &mut report.sections;
            let place = sections.iter().position(|section| section.id == old.id);
            let place = place.unwrap_or_else(|| {
                let (place, blocks) = (index.min(sections.len()), Vec::new());
                sections.insert(
                    place,
                    Section {
                        blocks,
                        ..old.clone()
                    },
                );
                place
            });
            fill_blocks(&mut sections[place].blocks, &old.blocks, &mut stale);
        }
        Self { report, stale }
    }
}

/// Each with the id of its element.
pub fn sentences(findings: &mut Findings) -> [(&'static str, &mut Option<String>); 5] {
    [
        ("answer", &mut findings.answer),
        ("advice", &mut findings.advice),
        ("trial", &mut findings.trial),
        ("limit-answer", &mut findings.limit),
        ("check-answer", &mut findings.check),
    ]
}

/// The report with a link's figures in place of those that it has no trace for.
pub fn with_stored(mut report: PageReport, stored: &StoredTrace) -> PageReport {
    report.sections.retain(|section| !is_stored(section));
    let sections = stored.sections.iter().filter(|section| is_stored(section));
    report.sections.splice(0..0, sections.cloned());
    report.findings = stored.findings.clone();
    report
}

/// None for a block of text, which has no identity from one report to the next.
pub fn id_of(block: &Block) -> Option<&str> {
    match block {
        Block::Table(table) => Some(&table.id),
        Block::Chart(chart) => Some(&chart.id),
        Block::Text(_) | Block::Warning(_) => None,
    }
}

fn fill_blocks(blocks: &mut Vec<Block>, earlier: &[Block], stale: &mut Stale) {
    for (index, old) in earlier.iter().enumerate() {
        let Some(id) = id_of(old) else { continue };
        let keys = match (blocks.iter_mut().find(|it| id_of(it) == Some(id)), old) {
            (Some(Block::Table(new)), Block::Table(old)) if new.columns == old.columns => {
                fill_keyed(&mut new.rows, &old.rows, |row| row.key.as_ref())
            }
            (Some(Block::Chart(new)), Block::Chart(old))
                if (&new.x, &new.y) == (&old.x, &old.y) =>
            {
                fill_keyed(&mut new.series, &old.series, |series| Some(&series.key))
            }
            (Some(_), _) => continue,
            (None, _) => {
                blocks.insert(index.min(blocks.len()), old.clone());
                stale.blocks.insert(id.to_owned());
                continue;
            }
        };
        stale.keys.insert(id.to_owned(), keys);
    }
}

/// Puts back the earlier items whose keys are missing, and gives those keys.
fn fill_keyed<T: Clone>(
    items: &mut Vec<T>,
    earlier: &[T],
    key_of: fn(&T) -> Option<&String>,
) -> Vec<String> {
    let present: Vec<String> = items.iter().filter_map(key_of).cloned().collect();
    let mut missing = Vec::new();
    for (index, item) in earlier.iter().enumerate() {
        if let Some(key) = key_of(item).filter(|key| !present.contains(key)) {
            missing.push(key.clone());
            items.insert(index.min(items.len()), item.clone());
        }
    }
    missing
}
