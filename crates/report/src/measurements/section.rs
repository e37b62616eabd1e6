//! The table of moments, peakedness and Hurst estimates, and every curve with each model over it.

use burstlab_numeric::units::format_count;
use burstlab_study::curves::{Curve, Exactness, HOLDING_GAPS, Profile, SAMPLE_ARRIVALS};

use super::chart::{curve_chart, model_series};
use crate::view::{Block, Cell, Row, Section, TRACE, Table, ids};

pub const TITLE: &str = "Further measurements";

/// A model's profile, with the key of its colour and its name.
#[derive(Clone, Copy, Debug)]
pub struct NamedProfile<'a> {
    pub key: &'a str,
    pub title: &'a str,
    pub profile: &'a Profile,
}

/// `label` names the measured series.
pub fn measurements_section(measured: &Profile, label: &str, models: &[NamedProfile]) -> Section {
    let mut rows = vec![row(TRACE, label, measured)];
    rows.extend((models.iter()).map(|model| row(model.key, model.title, model.profile)));
    let mut blocks = vec![Block::Table(table(rows))];
    if !models.is_empty() {
        blocks.push(Block::Text(format!(
            "A model's figures are exact unless marked as sampled: those are measured on up to {} of its arrivals, and so have noise of their own.",
            format_count(SAMPLE_ARRIVALS as u64)
        )));
    }
    let chart = |(index, curve): (usize, &Curve)| {
        let mut chart = curve_chart(curve, label);
        let series = |model: &NamedProfile| {
            model_series(model.key, model.title, &model.profile.curves[index])
        };
        chart.series.extend(models.iter().map(series));
        Block::Chart(chart)
    };
    blocks.extend(measured.curves.iter().enumerate().map(chart));
    Section::new(ids::MEASUREMENTS, TITLE, blocks)
}

fn table(rows: Vec<Row>) -> Table {
    let hurst = "Read from the plot below, over the same windows for all. 0.5 means no memory.";
    let peakedness = format!("For a mean holding time of {HOLDING_GAPS} mean gaps. Poisson has 1.");
    let columns = [
        ("Traffic", ""),
        ("Mean gap", ""),
        (
            "SCV",
            "The gaps' variance over their squared mean. Poisson has 1.",
        ),
        (
            "Third moment",
            "The mean cubed gap over the cubed mean gap. Poisson has 6.",
        ),
        (
            "Lag-1 correlation",
            "Of each gap with the next. Poisson has 0.",
        ),
        ("Peakedness", &peakedness),
        ("Hurst, variance", hurst),
        ("Hurst, wavelet", hurst),
        ("Obtained", ""),
    ];
    Table::new(
        "moments",
        "Moments, peakedness and Hurst parameter",
        &columns,
        rows,
    )
}

fn row(key: &str, title: &str, profile: &Profile) -> Row {
    // What is left of an exact 0 after rounding is not worth printing.
    let rounded = |value: f64| Cell::number(if value.abs() < 1e-12 { 0.0 } else { value });
    let moments = [profile.scv, profile.third_moment, profile.lag1];
    let mut cells = vec![Cell::text(title), Cell::time(profile.mean_gap)];
    cells.extend(moments.map(|value| Cell::unless_infinite(value, rounded)));
    cells.push(Cell::optional(profile.peakedness()));
    cells.extend(profile.hurst_parameters().map(Cell::optional));
    cells.push(Cell::text(match profile.exactness {
        Exactness::Measured => "measured",
        Exactness::Exact => "exact",
        Exactness::ExactMoments => "exact; peakedness and Hurst sampled",
        Exactness::Sampled => "sampled",
    }));
    Row::keyed(key, cells)
}
