//! One axis: the values it spans and where its ticks go.

use burstlab_numeric::units::{format_digits, format_number, format_time, time_unit};
use burstlab_report::view::Axis;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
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

impl Scale {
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

    pub fn admits(&self, value: f64) -> bool {
        value.is_finite() && (!self.log || value > 0.0)
    }

    /// From 0 at the low end to 1 at the high end.
    pub fn share_of(&self, value: f64) -> f64 {
        let [low, high, value] = [self.low, self.high, value].map(|it| self.warp(it));
        (value - low) / (high - low)
    }

    pub fn value_at(&self, share: f64) -> f64 {
        let warped = self.warp(self.low) * (1.0 - share) + self.warp(self.high) * share;
        if self.log { warped.exp() } else { warped }
    }

    fn warp(&self, value: f64) -> f64 {
        match self.log {
            true => value.max(f64::MIN_POSITIVE).ln(),
            false => value,
        }
    }

    /// With room for about `most` labels.
    pub(super) fn ticks(&self, axis: &Axis, most: usize) -> Ticks {
        let is_time = axis.unit == "s";
        let titled = |unit: &str| match unit {
            "" => axis.label.clone(),
            _ => format!("{} ({unit})", axis.label),
        };
        if let Some(values) = self.log_ticks(most) {
            let label = |value: f64| match is_time {
                true if value < 1.0 => format_time(value),
                true => format!("{} s", tick_text(value)),
                false => tick_text(value),
            };
            return Ticks {
                title: titled(if is_time { "" } else { &axis.unit }),
                marks: values.into_iter().map(|it| (it, label(it))).collect(),
            };
        }
        let (unit, length) = match is_time {
            true => time_unit(self.high),
            false => (&*axis.unit, 1.0),
        };
        let step = round_step((self.high - self.low) / length / most as f64);
        let [first, last] = [self.low, self.high].map(|end| end / length / step);
        let multiples = (first - 1e-9).ceil() as i64..=(last + 1e-9).floor() as i64;
        let values = multiples.map(|multiple| multiple as f64 * step);
        Ticks {
            title: titled(unit),
            marks: values.map(|it| (it * length, tick_text(it))).collect(),
        }
    }

    /// None where the scale is linear, or so short that even steps serve better.
    fn log_ticks(&self, most: usize) -> Option<Vec<f64>> {
        let [low, high] = [self.low, self.high].map(f64::log10);
        if !self.log || high - low < 0.9 {
            return None;
        }
        let has_room_between = (high - low) * 3.0 <= most.max(4) as f64 || high - low < 2.0;
        let multiples: &[f64] = match has_room_between {
            true => &[1.0, 2.0, 5.0],
            false => &[1.0],
        };
        let stride = ((high - low) / most as f64).ceil() as i32;
        let powers = (low.floor() as i32..=high.ceil() as i32).filter(|power| power % stride == 0);
        let values =
            powers.flat_map(|power| multiples.iter().map(move |it| it * 10_f64.powi(power)));
        let within = |value: &f64| (-1e-9..1.0 + 1e-9).contains(&self.share_of(*value));
        Some(values.filter(within).collect())
    }
}

/// The least of 1, 2 or 5 times a power of ten that is at least this.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|multiple| multiple * power);
    (steps.into_iter().find(|&step| step >= least)).unwrap_or(10.0 * power)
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
    match &*axis.unit {
        "s" => format_time(value),
        "" => format_number(value),
        unit => format!("{} {}", format_number(value), unit.replace("1/", "/")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ends: [f64; 2], axis: &Axis) -> (String, Vec<String>) {
        let ticks = Scale::covering(ends, axis.log).ticks(axis, 6);
        let labels = ticks.marks.into_iter().map(|(_, label)| label);
        (ticks.title, labels.collect())
    }

    #[test]
    fn times_get_a_fitting_unit() {
        let (title, marks) = labels([0.0, 3500.0], &Axis::linear("Time", "s"));
        assert_eq!(title, "Time (min)");
        assert_eq!(marks, ["0", "10", "20", "30", "40", "50"]);
        let (_, marks) = labels([0.005, 2000.0], &Axis::log("Wait", "s"));
        assert_eq!(marks, ["10 ms", "100 ms", "1 s", "10 s", "100 s", "1000 s"]);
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
            let scale = Scale::covering(values.iter().copied(), log);
            assert!((scale.share_of(scale.value_at(0.3)) - 0.3).abs() < 1e-9);
            let marks = scale.ticks(&Axis::linear("", ""), 6).marks;
            assert!((1..=8).contains(&marks.len()), "{scale:?}: {marks:?}");
        }
    }
}
