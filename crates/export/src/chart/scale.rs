//! One axis: the values it spans and where its ticks go.

use burstlab_numeric::units::{
    format_bit_rate, format_digits, format_number, format_time, prefix_of, time_unit,
};
use burstlab_report::view::{Axis, Marks};

use super::clock_ticks;

const BIT_RATE: &str = "bit/s";

/// The range of an axis, with `low` below `high`, and above 0 if it is logarithmic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AxisScale {
    pub low: f64,
    pub high: f64,
    pub log: bool,
}

/// An axis's title, and its labelled values.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Ticks {
    pub title: String,
    pub marks: Vec<(f64, String)>,
}

impl AxisScale {
    /// None unless the ends are far enough apart to tell values between them from each other.
    pub fn new([low, high]: [f64; 2], log: bool) -> Option<Self> {
        let scale = Self { low, high, log };
        let is_wide = high - low > (1e-10 * low.abs()).max(1e-200) && (high - low).is_finite();
        (is_wide && scale.admits(low)).then_some(scale)
    }

    /// The narrowest scale that holds the values, or one around them if they are all alike.
    pub(super) fn covering(values: impl IntoIterator<Item = f64>, log: bool) -> Self {
        let unit = Self {
            low: if log { 0.1 } else { 0.0 },
            high: 1.0,
            log,
        };
        let admitted = values.into_iter().filter(|&value| unit.admits(value));
        let [low, high] = admitted.fold([f64::INFINITY, -f64::INFINITY], |[low, high], value| {
            [low.min(value), high.max(value)]
        });
        let around = [low - low.abs() / 2.0, high + high.abs() / 2.0];
        (Self::new([low, high], log).or(Self::new(around, log))).unwrap_or(unit)
    }

    /// Whether the value can be placed on a scale of this kind, within its range or not.
    pub fn admits(&self, value: f64) -> bool {
        value.is_finite() && (!self.log || value > 0.0)
    }

    /// From 0 at the low end to 1 at the high end.
    pub fn fraction_of(&self, value: f64) -> f64 {
        let [low, high, value] = [self.low, self.high, value].map(|it| self.transformed(it));
        (value - low) / (high - low)
    }

    /// The inverse of [`Self::fraction_of`].
    pub fn value_at(&self, fraction: f64) -> f64 {
        let position =
            self.transformed(self.low) * (1.0 - fraction) + self.transformed(self.high) * fraction;
        if self.log { position.exp() } else { position }
    }

    fn transformed(&self, value: f64) -> f64 {
        match self.log {
            true => value.max(f64::MIN_POSITIVE).ln(),
            false => value,
        }
    }

    /// About `max_count` ticks, at round values.
    pub(super) fn ticks(&self, axis: &Axis, max_count: usize) -> Ticks {
        let is_time = axis.is_time();
        let titled = |unit: &str| match unit {
            "" => axis.label.clone(),
            _ => format!("{} ({unit})", axis.label),
        };
        if let Some(values) = self.log_ticks(max_count, is_time) {
            let label = |value: f64| match (is_time, value) {
                (true, 60.0..3600.0) => format!("{} min", tick_text(value / 60.0)),
                (true, 3600.0..86_400.0) => format!("{} h", tick_text(value / 3600.0)),
                (true, 86_400.0..) => format!("{} d", tick_text(value / 86_400.0)),
                (true, _) => format_time(value),
                _ if axis.unit == BIT_RATE => format_bit_rate(value),
                _ => tick_text(value),
            };
            return Ticks {
                title: titled(if is_time || axis.unit == BIT_RATE {
                    ""
                } else {
                    &axis.unit
                }),
                marks: values.into_iter().map(|it| (it, label(it))).collect(),
            };
        }
        // Dates are wider than numbers.
        let (ends, fewer) = ([self.low, self.high], (max_count * 3 / 4).max(3));
        let on_clock = match &axis.marks {
            Some(Marks::Clock(clock)) => clock_ticks::on_clock(clock, ends, fewer),
            Some(Marks::Week) => clock_ticks::in_week(ends, fewer).map(|marks| (titled(""), marks)),
            Some(Marks::Whole) | None => None,
        };
        if let Some((title, marks)) = on_clock {
            return Ticks { title, marks };
        }
        let (prefix, multiple) = prefix_of(self.high);
        let prefixed = format!("{prefix}{BIT_RATE}");
        let (unit, length) = match &*axis.unit {
            _ if is_time => time_unit(self.high),
            BIT_RATE => (&*prefixed, multiple),
            unit => (unit, 1.0),
        };
        let min_step = if axis.marks == Some(Marks::Whole) {
            1.0
        } else {
            0.0
        };
        let step = round_step((self.high - self.low) / length / max_count as f64).max(min_step);
        let [first, last] = [self.low, self.high].map(|end| end / length / step);
        let multiples = (first - 1e-9).ceil() as i64..=(last + 1e-9).floor() as i64;
        let values = multiples.map(|multiple| multiple as f64 * step);
        Ticks {
            title: titled(unit),
            marks: values.map(|it| (it * length, tick_text(it))).collect(),
        }
    }

    /// None where the scale is linear, or so short that even steps serve better.
    fn log_ticks(&self, max_count: usize, is_time: bool) -> Option<Vec<f64>> {
        let [low, high] = [self.low, self.high].map(f64::log10);
        if !self.log || high - low < 0.9 {
            return None;
        }
        let has_minor_ticks = (high - low) * 3.0 <= max_count.max(4) as f64 || high - low < 2.0;
        let multiples: &[f64] = match has_minor_ticks {
            true => &[1.0, 2.0, 5.0],
            false => &[1.0],
        };
        let stride = ((high - low) / max_count as f64).ceil() as i32;
        let powers = (low.floor() as i32..=high.ceil() as i32).filter(|power| power % stride == 0);
        // Past ten seconds, each power of ten gives way to the round time nearest to it.
        let major = move |power: i32| match (is_time, power) {
            (true, 2..=4) => [60.0, 600.0, 3600.0][power as usize - 2],
            (true, 5..) => 86_400.0 * 10_f64.powi(power - 5),
            _ => 10_f64.powi(power),
        };
        let values = powers.flat_map(|power| {
            let values = multiples
                .iter()
                .map(move |multiple| multiple * major(power));
            values.filter(move |value| *value < 0.7 * major(power + 1))
        });
        let within = |value: &f64| (-1e-9..1.0 + 1e-9).contains(&self.fraction_of(*value));
        Some(values.filter(within).collect())
    }
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least this.
fn round_step(min_step: f64) -> f64 {
    let power = 10_f64.powf(min_step.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|multiple| multiple * power);
    (steps.into_iter().find(|&step| step >= min_step)).unwrap_or(10.0 * power)
}

fn tick_text(value: f64) -> String {
    let text = format_digits(value, 12);
    match text.parse::<f64>() {
        Ok(round) if round.abs() >= 1e6 || round.abs() == 1e-4 => format!("{round:e}"),
        _ => text,
    }
}

/// A value on this axis, with its unit.
pub fn format_value(axis: &Axis, value: f64) -> String {
    match &axis.marks {
        Some(Marks::Clock(clock)) => return clock.format_date_time(clock.local(value)),
        Some(Marks::Week) => return clock_ticks::time_of_week(value),
        Some(Marks::Whole) | None => {}
    }
    match &*axis.unit {
        _ if axis.is_time() => format_time(value),
        BIT_RATE => format_bit_rate(value),
        "" => format_number(value),
        unit => format!("{} {}", format_number(value), unit.replace("1/", "/")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ends: [f64; 2], axis: &Axis) -> (String, Vec<String>) {
        let ticks = AxisScale::covering(ends, axis.log).ticks(axis, 6);
        let labels = ticks.marks.into_iter().map(|(_, label)| label);
        (ticks.title, labels.collect())
    }

    #[test]
    fn times_get_a_fitting_unit() {
        let (title, marks) = labels([0.0, 3500.0], &Axis::linear("Time", "s"));
        assert_eq!(title, "Time (min)");
        assert_eq!(marks, ["0", "10", "20", "30", "40", "50"]);
        let (_, marks) = labels([0.005, 2000.0], &Axis::log("Wait", "s"));
        assert_eq!(marks, ["10 ms", "100 ms", "1 s", "10 s", "1 min", "10 min"]);
        let (_, marks) = labels([500.0, 2e6], &Axis::log("Wait", "s"));
        assert_eq!(marks, ["10 min", "1 h", "1 d", "10 d"]);
    }

    #[test]
    fn a_long_log_axis_skips_powers() {
        let (_, marks) = labels([1e-9, 1.0], &Axis::log("P", ""));
        assert_eq!(marks, ["1e-8", "1e-6", "1e-4", "0.01", "1"]);
    }

    #[test]
    fn any_values_give_a_usable_scale() {
        let cases: [&[f64]; 5] = [
            &[],
            &[0.0],
            &[3.0, 3.0],
            &[-1.0, f64::NAN],
            &[1e-320, 1e300],
        ];
        for (values, log) in cases.iter().flat_map(|it| [(it, false), (it, true)]) {
            let scale = AxisScale::covering(values.iter().copied(), log);
            assert!((scale.fraction_of(scale.value_at(0.3)) - 0.3).abs() < 1e-9);
            let marks = scale.ticks(&Axis::linear("", ""), 6).marks;
            assert!((1..=8).contains(&marks.len()), "{scale:?}: {marks:?}");
        }
    }
}
