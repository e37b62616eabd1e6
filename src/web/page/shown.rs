//! The outcome on screen. While a change is worked out, parts of the one before fill its gaps.

use std::collections::{BTreeMap, BTreeSet};

use burstlab_report::view::{Block, Section};

use crate::messages::Outcome;

#[derive(Clone, Debug, PartialEq)]
pub struct Shown {
    pub outcome: Outcome,
    pub stale: Stale,
}

/// The parts that belong to earlier settings.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stale {
    pub answer: bool,
    /// The ids of whole tables and charts.
    pub blocks: BTreeSet<String>,
    /// The keys of rows and series, by the id of their table or chart.
    pub keys: BTreeMap<String, Vec<String>>,
}

impl From<Outcome> for Shown {
    fn from(outcome: Outcome) -> Self {
        let stale = Stale::default();
        Self { outcome, stale }
    }
}

impl Shown {
    /// An unfinished outcome, filled in so that nothing jumps or blinks.
    pub fn filled(mut outcome: Outcome, earlier: &Outcome) -> Self {
        let mut stale = Stale::default();
        if outcome.answer.is_none() {
            (outcome.answer, stale.answer) = (earlier.answer.clone(), true);
        }
        for (index, old) in earlier.sections.iter().enumerate() {
            let sections = &mut outcome.sections;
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
        Self { outcome, stale }
    }
}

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
