//! A steady rise or fall of the rate.

/// In standard errors. Neighbouring stretches are not independent, so 2 would find too many.
const MIN_SIGNIFICANCE: f64 = 3.0;
/// From the start of the trace to its end, over the mean.
const MIN_CHANGE: f64 = 0.05;
const MIN_STRETCHES: usize = 5;
/// A steep line would be negative at one end.
const MIN_LEVEL: f64 = 0.1;

/// A straight line through the rate over its mean, once any cycle is taken out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trend {
    /// Seconds after the first arrival at which the rate is its mean.
    middle: f64,
    /// The change in a second, as a share of the mean rate.
    pub slope: f64,
}

/// The arrivals in some stretch of a trace, and those that its cycle or its mean rate would give.
#[derive(Clone, Copy)]
pub struct Stretch {
    /// Its middle, in seconds after the first arrival.
    pub time: f64,
    pub count: f64,
    pub expected: f64,
}

impl Trend {
    /// By least squares, weighted with the expected counts. None unless it is clear.
    pub fn of(stretches: &[Stretch], duration: f64) -> Option<Self> {
        let stretches: Vec<&Stretch> = stretches.iter().filter(|it| it.expected > 0.0).collect();
        let sum = |term: &dyn Fn(&Stretch) -> f64| {
            stretches
                .iter()
                .map(|it| it.expected * term(it))
                .sum::<f64>()
        };
        let (weight, total) = (sum(&|_| 1.0), sum(&|it| it.count / it.expected));
        let middle = sum(&|it| it.time) / weight;
        let level = |it: &Stretch| it.count / it.expected * weight / total;
        let spread = sum(&|it| (it.time - middle).powi(2));
        let slope = sum(&|it| (it.time - middle) * level(it)) / spread;
        let squares = sum(&|it| (level(it) - 1.0 - slope * (it.time - middle)).powi(2));
        // No steadier than Poisson counts, whatever a few stretches suggest.
        let error = ((squares / (stretches.len() as f64 - 2.0)).max(1.0) / spread).sqrt();
        let is_clear = slope.abs() > (MIN_SIGNIFICANCE * error).max(MIN_CHANGE / duration);
        (stretches.len() >= MIN_STRETCHES && is_clear).then_some(Self { middle, slope })
    }

    /// The rate at so many seconds after the first arrival, over the trace's mean rate.
    pub fn level_at(self, time: f64) -> f64 {
        (1.0 + self.slope * (time - self.middle)).max(MIN_LEVEL)
    }

    /// The inverse of [`Self::level_at`].
    pub fn time_of(self, level: f64) -> f64 {
        self.middle + (level - 1.0) / self.slope
    }
}
