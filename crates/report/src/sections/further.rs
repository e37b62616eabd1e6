//! The folded section for specialists.

use burstlab_study::TrafficFigures;

use super::names::measured_label;
use crate::measurements::{NamedProfile, TITLE, measurements_section};
use crate::view::{Section, ids};

/// Only a title until its view is open and its first figures are there.
pub fn section(figures: &TrafficFigures) -> Section {
    let section = match &figures.further {
        Some(further) => {
            let models = further.models.iter().map(|(index, profile)| {
                let candidate = &figures.candidates[*index];
                NamedProfile {
                    key: candidate.key(),
                    title: candidate.title(),
                    profile,
                }
            });
            let models: Vec<_> = models.collect();
            measurements_section(&further.measured, measured_label(figures), &models)
        }
        None => Section::new(ids::MEASUREMENTS, TITLE, Vec::new()),
    };
    Section {
        folded: true,
        ..section
    }
}
