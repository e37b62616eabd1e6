//! How evenly rows are spaced in time: the evidence that they are bins.

use crate::clock::common_divisor;
use crate::text::instant::SECOND;

const SAMPLED_ROWS: usize = 100_000;

pub struct Grid {
    /// The sorted distances between neighbouring times that differ, in nanoseconds.
    steps: Vec<u64>,
    /// Rows whose time another row has before them.
    pub repeats: usize,
    /// Whether every time has the same number of rows.
    pub is_balanced: bool,
}

impl Grid {
    /// The times may be in any order.
    pub fn of(times: &[i64]) -> Self {
        let mut times = times[..times.len().min(SAMPLED_ROWS)].to_vec();
        times.sort_unstable();
        let steps = times.windows(2).map(|pair| pair[1].abs_diff(pair[0]));
        let mut steps: Vec<_> = steps.filter(|&step| step > 0).collect();
        steps.sort_unstable();
        let mut rows_at_each = times.chunk_by(i64::eq).map(<[i64]>::len);
        let first = rows_at_each.next();
        Self {
            repeats: times.len().saturating_sub(steps.len() + 1),
            is_balanced: rows_at_each.all(|rows| Some(rows) == first),
            steps,
        }
    }

    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// A few, as a repeated hour gives, do not count.
    pub fn has_repeats(&self) -> bool {
        self.repeats > (self.steps.len() / 50).max(usize::from(self.steps.len() >= 20))
    }

    /// The share of steps that are the usual one, give or take a sampler's jitter.
    pub fn even_share(&self) -> f64 {
        self.steps.get(self.steps.len() / 4).map_or(0.0, |&usual| {
            // A poller that stamps whole seconds is a second off either way.
            let jitter = (usual / 50).max(if usual >= 20 * SECOND as u64 {
                2 * SECOND as u64
            } else {
                0
            });
            let even = self
                .steps
                .iter()
                .filter(|step| step.abs_diff(usual) <= jitter);
            even.count() as f64 / self.steps.len() as f64
        })
    }

    /// Whether the rows could be bins, of which some may be left out.
    pub fn could_be_bins(&self) -> bool {
        let tick = common_divisor(self.steps.iter().copied());
        let ticks = self.steps.iter().map(|&step| step as f64).sum::<f64>() / tick as f64;
        let steps = self.steps.len() as f64;
        // Events on a clock of seconds are on a grid too, but about this many would share a tick.
        let chance_repeats = steps * steps / (2.0 * ticks);
        let is_well_filled = steps >= 10.0
            && (2.0 * steps >= ticks
                || tick >= 2 * SECOND as u64
                || (self.repeats == 0 && chance_repeats >= 8.0));
        self.even_share() > 0.5 || tick >= 60 * SECOND as u64 || is_well_filled
    }

    /// The width of a bin in nanoseconds, and whether every step is a multiple of it.
    pub fn width(&self) -> Option<(u64, bool)> {
        let tick = common_divisor(self.steps.iter().copied());
        let is_exact = *self.steps.first()? == tick;
        Some(
            match is_exact
                || (self.even_share() <= 0.5
                    && tick % (60 * SECOND as u64) == 0
                    && self.steps[0] <= 4 * tick)
            {
                true => (tick, is_exact),
                false => (self.steps[self.steps.len() / 2], false),
            },
        )
    }

    /// Bins of this width that lie between the rows.
    pub fn missing(&self, width: u64) -> u64 {
        let bins = self
            .steps
            .iter()
            .map(|&step| (step as f64 / width as f64).round() as u64);
        bins.fold(0, |sum, bins| sum.saturating_add(bins.saturating_sub(1)))
    }
}
