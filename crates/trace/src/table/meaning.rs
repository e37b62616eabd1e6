//! Whether the rows are times, gaps or bins, and of bins, whether they hold counts, rates or totals.

use burstlab_numeric::units::{format_number, format_time};

use super::bins::sums_by_time;
use super::choose::Chosen;
use super::choose_counts::Hint;
use super::column::{Column, Kind, is_trending};
use super::grid::Grid;
use super::names::{COUNT, Role};
use crate::error::Cause;
use crate::format::Format;
use crate::notes::{EXAMPLE_ROWS, PossibleReading, ReadNotes, quoted};
use crate::options::{ReadOptions, Unit, Values};
use crate::part::{Origin, Part};
use crate::text::instant::SECOND;

/// The fewest even steps that make rows look like bins when no name says that they are.
const MIN_EVEN_STEPS: usize = 5;
/// The fewest rises in a row that are unlikely for counts per bin.
const MIN_RISES: usize = 8;
const MAX_COLUMNS_OFFERED: usize = 4;

/// What the rows are, and whether that is only assumed.
type Verdict = (Values, bool);

pub struct Evidence<'a> {
    pub columns: &'a [Column],
    pub chosen: &'a Chosen,
    pub options: &'a ReadOptions,
    /// The number in each row of the column of counts.
    pub amounts: &'a [f64],
}

impl Evidence<'_> {
    pub fn values(&self, part: &mut Part) -> Result<Verdict, Cause> {
        if let Some(values) = self.options.values {
            return Ok((values, false));
        }
        let time = self.chosen.time.map(|index| &self.columns[index]);
        let is_gap = |time: &Column| time.role == Role::Gap && part.origin != Origin::Epoch;
        let are_gaps = time.is_some_and(is_gap);
        if let Some(count) = self.chosen.count
            && (self.options.count_column.is_some() || !are_gaps || is_trending(&part.jobs.times))
            && let Some(verdict) = self.bins(&self.columns[count], part)?
        {
            return Ok(verdict);
        }
        Ok(match time {
            Some(time) if !are_gaps => times_or_gaps(time, part),
            _ => (Values::Gaps, false),
        })
    }

    /// `None` if the rows are no bins.
    fn bins(&self, count: &Column, part: &mut Part) -> Result<Option<Verdict>, Cause> {
        let (hint, grid) = (Hint::of(count), Grid::of(&part.jobs.times));
        let are_known_bins = self.options.count_column.is_some() || self.chosen.time.is_none();
        let series = self.chosen.series.as_ref();
        let is_one_to_a_bin =
            !grid.has_repeats() || grid.is_balanced || series.is_some_and(|it| it.is_labelled);
        let width = grid.width().map_or(0, |(width, _)| width);
        let is_as_wide_as = |seconds: u64| width >= seconds * (SECOND as u64 * 49 / 50);
        let is_sampled =
            grid.even_share() > 0.8 && grid.step_count() >= MIN_EVEN_STEPS && is_as_wide_as(1);
        let is_alone = series.is_none_or(|series| series.unnamed.len() <= 1);
        let are_surely_bins = match hint {
            _ if are_known_bins => true,
            _ if !grid.could_be_bins() => return Ok(None),
            // Each of several events at one time can have a `click_count` of its own.
            Hint::Count
                if !is_one_to_a_bin
                    && !count.name.has_only_units_and(&[COUNT, "request n num of"]) =>
            {
                return Ok(None);
            }
            Hint::Count | Hint::Total | Hint::Rate => is_one_to_a_bin,
            Hint::OtherCount if is_one_to_a_bin && grid.even_share() > 0.5 => true,
            Hint::Value if is_sampled => is_alone,
            Hint::Value if grid.step_count() >= 2 * MIN_EVEN_STEPS && is_as_wide_as(60) => false,
            // A probe that sends once a second has sizes, and is no table of bins.
            Hint::None if is_sampled && (self.chosen.size.is_none() || is_as_wide_as(10)) => false,
            _ => return Ok(None),
        };
        let sums = sums_by_time(&part.jobs.times, self.amounts);
        let steps = || sums.windows(2).map(|pair| pair[1].1 - pair[0].1);
        let (rises, falls) = (
            steps().filter(|&it| it > 0.0).count(),
            steps().filter(|&it| it < 0.0).count(),
        );
        // A counter falls only when its process restarts.
        let restarts = sums
            .windows(2)
            .filter(|pair| pair[1].1 < pair[0].1 / 2.0)
            .count();
        let keeps_rising = rises >= 2 && falls == restarts && 5 * falls <= rises;
        let is_whole = self
            .amounts
            .iter()
            .all(|amount| amount.is_nan() || amount.fract() == 0.0);
        let mut kinds = match hint {
            Hint::Rate => vec![Values::Rates],
            Hint::Total if keeps_rising => vec![Values::Totals],
            Hint::Value | Hint::None if keeps_rising && rises >= MIN_RISES && !is_whole => {
                vec![Values::Totals, Values::Rates, Values::Counts]
            }
            _ if keeps_rising && rises >= MIN_RISES => vec![Values::Totals, Values::Counts],
            Hint::Value | Hint::None if !is_whole => vec![Values::Rates, Values::Counts],
            _ => vec![Values::Counts],
        };
        if let ([values], true) = (&kinds[..], are_surely_bins) {
            return Ok(Some((*values, !are_known_bins && !hint.is_telling())));
        }
        if !(are_known_bins || (are_surely_bins && hint.is_telling())) {
            kinds.push(Values::Times);
        }
        Err(self.ask(count.index, &kinds, &grid, &mut part.notes))
    }

    fn ask(&self, count: usize, kinds: &[Values], grid: &Grid, notes: &mut ReadNotes) -> Cause {
        let width = grid.width().map_or(1.0, |(width, _)| width as f64 / 1e9);
        let width = self.options.bin_width.unwrap_or(width);
        let others = self.chosen.series.iter().flat_map(|series| &series.unnamed);
        let others =
            others.filter(|&&other| other != count && !Hint::of(&self.columns[count]).is_telling());
        let others = others
            .take(MAX_COLUMNS_OFFERED - 1)
            .map(|&other| (other, kinds[0]));
        let offers = kinds.iter().map(|&kind| (count, kind)).chain(others);
        let readings = offers
            .map(|(at, kind)| reading(&self.columns[at], kind, width, notes))
            .collect();
        let question = format!(
            "its rows are {} apart, and the file does not say what column {} measures; choose a reading",
            format_time(width),
            quoted(&notes.columns[count])
        );
        let shared = format!(
            "column {} may count arrivals, but rows share their times as single events do; choose a reading",
            quoted(&notes.columns[count])
        );
        let has_repeats = grid.has_repeats() && Hint::of(&self.columns[count]).is_telling();
        notes.ask(if has_repeats { shared } else { question }, readings)
    }
}

/// `width` is a bin's, in seconds.
fn reading(column: &Column, values: Values, width: f64, notes: &ReadNotes) -> PossibleReading {
    let name = &notes.columns[column.index];
    let per = column.name.rate_unit().unwrap_or(Unit::S);
    let label = match values {
        Values::Rates => format!("{} is arrivals per {}", quoted(name), per.singular()),
        Values::Totals => format!("{} is a running total of arrivals", quoted(name)),
        Values::Counts => format!("{} is the arrivals in each bin", quoted(name)),
        Values::Times | Values::Gaps => "each row is one arrival".to_owned(),
    };
    let example = |(index, &value): (usize, &f64)| {
        let arrivals = match values {
            Values::Rates => value * width / per.seconds(),
            Values::Totals => (value - column.values[index.saturating_sub(1)]).max(0.0),
            Values::Counts => value,
            Values::Times | Values::Gaps => return [value.to_string(), "1 arrival".to_owned()],
        };
        [
            value.to_string(),
            format!(
                "{} arrivals in {}",
                format_number(arrivals),
                format_time(width)
            ),
        ]
    };
    let first = usize::from(values == Values::Totals);
    PossibleReading {
        label,
        options: ReadOptions {
            values: Some(values),
            count_column: values.are_bins().then(|| name.clone()),
            ..ReadOptions::default()
        },
        examples: column
            .values
            .iter()
            .enumerate()
            .skip(first)
            .take(EXAMPLE_ROWS)
            .map(example)
            .collect(),
    }
}

fn times_or_gaps(time: &Column, part: &Part) -> Verdict {
    let times = &part.jobs.times;
    let trending = || is_trending(times);
    let by_trend = || {
        if trending() || times.len() < 2 {
            Values::Times
        } else {
            Values::Gaps
        }
    };
    if part.notes.resolved.format == Some(Format::Tcpdump) && times.first() == Some(&0) {
        (by_trend(), false)
    } else if time.kind != Kind::Numbers || part.origin == Origin::Epoch {
        (Values::Times, false)
    } else if matches!(time.role, Role::Start | Role::Time | Role::End) && !time.name.is_unit() {
        (Values::Times, !trending())
    } else {
        (by_trend(), true)
    }
}
