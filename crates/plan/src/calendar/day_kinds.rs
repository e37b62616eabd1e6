//! Which weekdays are alike, and which single days are unlike their kind.
//!
//! Two groups of weekdays stay apart only if they differ, in their total or in their shape over
//! the day, by clearly more than two days of one weekday do.

use super::coverage::STEPS;
use super::days::{Day, median};

/// Shapes are compared in this many parts of a day.
const BLOCKS: usize = 12;
/// In standard errors. The test is made for many pairs, so these are above the usual 2.
const MAX_LEVEL_DEVIATION: f64 = 3.5;
const MAX_SHAPE_DEVIATION: f64 = 4.5;
/// Weekdays whose counts differ by less than this share, in root mean square and beyond chance, are
/// alike however sure the difference.
const MIN_DIFFERENCE: f64 = 0.2;
/// An unusual day is at least this many times busier or quieter than its kind.
const MIN_UNUSUAL_FACTOR: f64 = 1.5;
/// The median of the square of a standard normal variable.
const MEDIAN_SQUARE: f64 = 0.455;

/// A day whose total is far from that of its kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnusualDay {
    /// Days since a Monday, as the trace's clock counts them.
    pub day: i64,
    /// Its arrivals over the usual number.
    pub factor: f64,
}

/// One whole day, with the trace's steady growth taken out.
struct Summary {
    number: i64,
    weekday: usize,
    blocks: [f64; BLOCKS],
    /// The logarithm of its total.
    level: f64,
}

/// The whole days of a trace, and how much days that are alike differ.
pub struct Comparison {
    days: Vec<Summary>,
    level_variance: f64,
    /// The variance of a block's count over Poisson's.
    dispersion: f64,
}

impl Comparison {
    pub fn of(days: &[Day]) -> Self {
        let summary = |day: &Day| Summary {
            number: day.number,
            weekday: day.weekday(),
            blocks: std::array::from_fn(|block| {
                day.counts[block * STEPS / BLOCKS..][..STEPS / BLOCKS]
                    .iter()
                    .sum()
            }),
            level: (day.total() + 0.5).ln(),
        };
        let mut days: Vec<Summary> = days
            .iter()
            .filter(|it| it.is_whole())
            .map(summary)
            .collect();
        let pairs_at = |days: &[Summary], lag: i64| -> Vec<[usize; 2]> {
            let partner =
                |day: &Summary| days.binary_search_by_key(&(day.number + lag), |it| it.number);
            (0..days.len())
                .filter_map(|first| Some([first, partner(&days[first]).ok()?]))
                .collect()
        };
        let change = |days: &[Summary], &[first, second]: &[usize; 2]| {
            days[second].level - days[first].level
        };
        let mut pairs = pairs_at(&days, 7);
        if pairs.len() >= 4 {
            let weekly = median(pairs.iter().map(|pair| change(&days, pair))).unwrap_or(0.0);
            let middle = days[days.len() / 2].number;
            for day in &mut days {
                let growth = (weekly * (day.number - middle) as f64 / 7.0).clamp(-3.0, 3.0);
                day.level -= growth;
                day.blocks = day.blocks.map(|count| count / growth.exp());
            }
        } else {
            // Most neighbouring days are alike, so their median difference is that of like days.
            pairs.extend(pairs_at(&days, 1));
        }
        let squares = pairs.iter().map(|pair| change(&days, pair).powi(2));
        let shapes = pairs.iter().map(|&[first, second]| {
            let (statistic, freedom) = shape_statistic(&days[first].blocks, &days[second].blocks);
            statistic / freedom
        });
        Self {
            level_variance: median(squares).unwrap_or(0.0) / (2.0 * MEDIAN_SQUARE),
            dispersion: median(shapes).unwrap_or(1.0).max(1.0),
            days,
        }
    }

    /// Each weekday's kind, numbered from 0. A weekday with no whole day joins the busiest kind.
    pub fn kinds(&self) -> [usize; 7] {
        let seen = (0..7).filter(|&weekday| self.days.iter().any(|it| it.weekday == weekday));
        let mut groups: Vec<Vec<usize>> = seen.map(|weekday| vec![weekday]).collect();
        loop {
            let pairs =
                (0..groups.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
            let distances = pairs.map(|(first, second)| {
                (
                    self.distance(&groups[first], &groups[second]),
                    first,
                    second,
                )
            });
            match distances.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((distance, first, second)) if distance < 1.0 => {
                    let merged = groups.remove(second);
                    groups[first].extend(merged);
                }
                _ => break,
            }
        }
        let level = |kind: usize| self.pooled(&groups[kind]).level;
        let busiest = (0..groups.len()).max_by(|&a, &b| level(a).total_cmp(&level(b)));
        std::array::from_fn(|weekday| {
            let own = groups.iter().position(|group| group.contains(&weekday));
            own.or(busiest).unwrap_or(0)
        })
    }

    /// The weekdays of which the trace has no whole day.
    pub fn unseen_weekdays(&self) -> impl Iterator<Item = usize> {
        (0..7).filter(|&weekday| self.days.iter().all(|day| day.weekday != weekday))
    }

    /// Only a kind with three days or more has a usual total.
    pub fn unusual_days(&self, kinds: &[usize; 7]) -> Vec<UnusualDay> {
        let levels = |kind| {
            self.days
                .iter()
                .filter(move |it| kinds[it.weekday] == kind)
                .map(|it| it.level)
        };
        let usual: [Option<f64>; 7] =
            std::array::from_fn(|kind| median(levels(kind)).filter(|_| levels(kind).count() >= 3));
        let unusual = |day: &Summary| {
            let deviation = day.level - usual[kinds[day.weekday]]?;
            let usual_total = (day.blocks.iter().sum::<f64>() + 0.5) / deviation.exp();
            let error = self.level_variance.max(usual_total.recip()).sqrt();
            let is_unusual =
                deviation.abs() > (MAX_LEVEL_DEVIATION * error).max(MIN_UNUSUAL_FACTOR.ln());
            is_unusual.then_some(UnusualDay {
                day: day.number,
                factor: deviation.exp(),
            })
        };
        self.days.iter().filter_map(unusual).collect()
    }

    /// Below 1 if the two groups of weekdays are alike.
    fn distance(&self, first: &[usize], second: &[usize]) -> f64 {
        let [a, b] = [first, second].map(|weekdays| self.pooled(weekdays));
        let variance =
            |it: &Pooled| self.level_variance.max(it.days / (it.total() + 0.5)) / it.days;
        let level = (a.level - b.level).abs() / (variance(&a) + variance(&b)).sqrt();
        let (statistic, freedom) = shape_statistic(&a.blocks, &b.blocks);
        let shape = (statistic / self.dispersion - freedom) / (2.0 * freedom).sqrt();
        let means = a
            .blocks
            .iter()
            .zip(b.blocks)
            .map(|(x, y)| (x / a.days, y / b.days));
        let beyond_chance =
            |(x, y): (f64, f64)| (x - y).powi(2) - self.dispersion * (x / a.days + y / b.days);
        let size: f64 = means.clone().map(|(x, y)| ((x + y) / 2.0).powi(2)).sum();
        let difference = (means.map(beyond_chance).sum::<f64>().max(0.0) / (size + 0.5)).sqrt();
        (level / MAX_LEVEL_DEVIATION)
            .max(shape / MAX_SHAPE_DEVIATION)
            .min(difference / MIN_DIFFERENCE)
    }

    fn pooled(&self, weekdays: &[usize]) -> Pooled {
        let days = self
            .days
            .iter()
            .filter(|day| weekdays.contains(&day.weekday));
        Pooled {
            days: days.clone().count() as f64,
            blocks: std::array::from_fn(|block| days.clone().map(|day| day.blocks[block]).sum()),
            // The median, so that one holiday does not set its weekday apart.
            level: median(days.map(|day| day.level)).unwrap_or(0.0),
        }
    }
}

/// Several days together.
struct Pooled {
    days: f64,
    blocks: [f64; BLOCKS],
    level: f64,
}

impl Pooled {
    fn total(&self) -> f64 {
        self.blocks.iter().sum()
    }
}

/// Pearson's statistic for two rows of counts being in proportion, and its degrees of freedom.
fn shape_statistic(first: &[f64; BLOCKS], second: &[f64; BLOCKS]) -> (f64, f64) {
    let [a, b] = [first, second].map(|row| row.iter().sum::<f64>());
    let columns = first.iter().zip(second).filter(|(x, y)| *x + *y > 0.0);
    let terms = columns
        .clone()
        .map(|(x, y)| (x * b - y * a).powi(2) / (x + y));
    let freedom = (columns.count() as f64 - 1.0).max(1.0);
    (terms.sum::<f64>() / (a * b).max(1.0), freedom)
}
