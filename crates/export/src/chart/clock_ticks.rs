//! Ticks at round times of a clock.

use burstlab_trace::LocalClock;

const MINUTE: f64 = 60.0;
const HOUR: f64 = 3600.0;
const DAY: f64 = 86_400.0;
const STEPS: [f64; 18] = [
    1.0,
    2.0,
    5.0,
    15.0,
    30.0,
    MINUTE,
    2.0 * MINUTE,
    5.0 * MINUTE,
    15.0 * MINUTE,
    30.0 * MINUTE,
    HOUR,
    2.0 * HOUR,
    3.0 * HOUR,
    6.0 * HOUR,
    12.0 * HOUR,
    DAY,
    2.0 * DAY,
    7.0 * DAY,
];

/// A title, and labelled seconds after the first arrival. None for under a few seconds or for
/// centuries, where a clock says little.
pub(super) fn on_clock(
    clock: &LocalClock,
    ends: [f64; 2],
    max_count: usize,
) -> Option<(String, Vec<(f64, String)>)> {
    let (locals, step) = round_times(ends.map(|elapsed| clock.local(elapsed)), max_count)?;
    let label = |local: f64| match local.rem_euclid(DAY) {
        0.0 if step > 7.0 * DAY || !clock.is_dated() => clock.format_date(local),
        0.0 => format!(
            "{} {}",
            weekday(local),
            clock.format_date(local).get(5..).unwrap_or_default()
        ),
        _ => time_of_day(local, step),
    };
    let title = format!(
        "Time, from {}",
        clock.format_date(clock.local(ends[0].max(0.0)))
    );
    Some((
        title,
        locals
            .map(|local| (clock.elapsed(local), label(local)))
            .collect(),
    ))
}

/// The same for seconds after Monday 00:00.
pub(super) fn in_week(ends: [f64; 2], max_count: usize) -> Option<Vec<(f64, String)>> {
    let (times, step) = round_times(ends, max_count.max(8))?;
    let label = |time: f64| match time.rem_euclid(DAY) {
        0.0 => weekday(time).to_owned(),
        _ => time_of_day(time, step),
    };
    Some(times.map(|time| (time, label(time))).collect())
}

/// `Tue 09:30`.
pub(super) fn time_of_week(time: f64) -> String {
    format!("{} {}", weekday(time), time_of_day(time, MINUTE))
}

fn round_times(
    [low, high]: [f64; 2],
    max_count: usize,
) -> Option<(impl Iterator<Item = f64>, f64)> {
    let least = (high - low) / max_count as f64;
    let weeks = (least / (7.0 * DAY)).ceil() * 7.0 * DAY;
    let step = STEPS
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(weeks);
    let multiples = (low / step).ceil() as i64..=(high / step).floor() as i64;
    (high - low > 4.0 && low.abs().max(high.abs()) < 1e10)
        .then(|| (multiples.map(move |it| it as f64 * step), step))
}

fn weekday(time: f64) -> &'static str {
    &burstlab_trace::WEEKDAYS[(time / DAY).floor().rem_euclid(7.0) as usize % 7][..3]
}

fn time_of_day(time: f64, step: f64) -> String {
    let seconds = time.rem_euclid(DAY) as u32;
    let clock = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if step < MINUTE {
        format!("{clock}:{:02}", seconds % 60)
    } else {
        clock
    }
}
