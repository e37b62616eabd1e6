//! The models drawn over the measured curves.

use crate::study::findings::Findings;
use crate::study::view::{Block, Section, Series};

pub(super) fn section(findings: &Findings) -> Section {
    let charts = findings.curves.iter().enumerate().map(|(index, curve)| {
        let mut chart = curve.chart.clone();
        chart
            .series
            .extend(findings.candidates.iter().filter_map(|candidate| {
                Some(Series::line(
                    candidate.key(),
                    candidate.title(),
                    candidate.fit()?.overlays[index].iter().copied(),
                ))
            }));
        Block::Chart(chart)
    });
    Section::new("models", "The models", charts.collect())
}
