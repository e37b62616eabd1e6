//! The textbook formulas for Poisson arrivals at c servers with exponential service.
//!
//! Rates are per second and times in seconds, all above 0.

/// Erlang B: the share of arrivals blocked where there is no place to wait (M/G/c/c). The
/// `offered` load is the arrival rate times the mean service time.
pub fn erlang_b(servers: u32, offered: f64) -> f64 {
    (1..=servers).fold(1.0, |blocked, count| {
        offered * blocked / (f64::from(count) + offered * blocked)
    })
}

/// Erlang C: the waits where every job stays until it is served (M/M/c).
#[derive(Clone, Copy, Debug)]
pub struct ErlangC {
    p_wait: f64,
    /// cμ − λ, the rate at which the tail of the wait falls.
    decay: f64,
}

impl ErlangC {
    /// None if the servers cannot keep up.
    pub fn new(arrival_rate: f64, mean_service: f64, servers: u32) -> Option<Self> {
        let (offered, count) = (arrival_rate * mean_service, f64::from(servers));
        let blocked = erlang_b(servers, offered);
        (offered < count).then(|| Self {
            p_wait: count * blocked / (count - offered * (1.0 - blocked)),
            decay: (count - offered) / mean_service,
        })
    }

    /// P(wait > `time`).
    pub fn wait_survival(&self, time: f64) -> f64 {
        self.p_wait * (-self.decay * time).exp()
    }

    pub fn mean_wait(&self) -> f64 {
        self.p_wait / self.decay
    }
}

/// Erlang A: the waits and abandonment where patience is exponential (M/M/c+M). Any load is stable.
#[derive(Clone, Copy, Debug)]
pub struct ErlangA {
    mean_patience: f64,
    /// The mean arrivals, and the mean departures of c busy servers, in one mean patience.
    arrivals: f64,
    departures: f64,
    /// The logarithm of the probability that all servers are busy and no job waits.
    ln_just_busy: f64,
    abandoned: f64,
    mean_wait: f64,
}

impl ErlangA {
    /// With no servers every job gives up, and the waits are 0.
    pub fn new(arrival_rate: f64, mean_service: f64, servers: u32, mean_patience: f64) -> Self {
        let arrivals = arrival_rate * mean_patience;
        let departures = f64::from(servers) / mean_service * mean_patience;
        let blocked = erlang_b(servers, arrival_rate * mean_service);
        // A job that finds j others waiting is served with probability a / (a + j + 1), for a
        // departures, and has then waited 1 / (a + 1) + … + 1 / (a + j + 1) patiences on average.
        let mut wait = 0.0;
        let (ln_scale, [busy, abandoned, served, waited]) = series(departures, arrivals, |ahead| {
            let stage = (departures + ahead + 1.0).recip();
            wait += stage;
            let served = departures * stage;
            [1.0, (ahead + 1.0) * stage, served, served * wait]
        });
        let idle = (1.0 - blocked) * (-ln_scale).exp();
        let total = idle + blocked * busy;
        Self {
            mean_patience,
            arrivals,
            departures,
            ln_just_busy: (blocked / total).ln() - ln_scale,
            abandoned: blocked * abandoned / total,
            mean_wait: mean_patience * blocked * waited
                / (idle + blocked * served).max(f64::MIN_POSITIVE),
        }
    }

    /// The share of arrivals that give up.
    pub fn abandoned(&self) -> f64 {
        self.abandoned
    }

    /// Over the jobs served.
    pub fn mean_wait(&self) -> f64 {
        self.mean_wait
    }

    /// P(wait > `time`), over the jobs served.
    pub fn wait_survival(&self, time: f64) -> f64 {
        (self.served_after(time) / (1.0 - self.abandoned).max(f64::MIN_POSITIVE)).min(1.0)
    }

    /// The share of arrivals that give up or wait longer than `time`.
    pub fn late(&self, time: f64) -> f64 {
        (self.abandoned + self.served_after(time)).min(1.0)
    }

    /// The share of arrivals served after a wait over `time`: an incomplete gamma function.
    fn served_after(&self, time: f64) -> f64 {
        let (patiences, shape) = (time / self.mean_patience, self.departures + 1.0);
        let (ln_scale, [sum]) = series(shape, self.arrivals * (-patiences).exp(), |_| [1.0]);
        let exponent = -self.arrivals * (-patiences).exp_m1() - shape * patiences;
        (self.ln_just_busy + ln_scale + exponent).exp() * sum * self.departures / shape
    }
}

/// Σ over j ≥ 0 of `factors(j)` yʲ / ((a + 1) … (a + j)), as the logarithm of a scale and the sums
/// in that scale. The factors must grow slowly.
fn series<const N: usize>(
    a: f64,
    y: f64,
    mut factors: impl FnMut(f64) -> [f64; N],
) -> (f64, [f64; N]) {
    const RESCALE_AT: f64 = 1e100;
    let (mut ln_scale, mut sums, mut term, mut largest) = (0.0, [0.0; N], 1.0_f64, 1.0_f64);
    let mut index = 0.0;
    while term > 1e-22 * largest {
        for (sum, factor) in sums.iter_mut().zip(factors(index)) {
            *sum += term * factor;
        }
        index += 1.0;
        term *= y / (a + index);
        largest = largest.max(term);
        if term > RESCALE_AT {
            ln_scale += term.ln();
            sums = sums.map(|sum| sum / term);
            (term, largest) = (1.0, 1.0);
        }
    }
    (ln_scale, sums)
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_numeric::assert_close;

    #[test]
    fn two_servers_match_the_sums_by_hand() {
        assert_close(erlang_b(2, 1.0), 0.2, 1e-15);
        let waits = ErlangC::new(0.5, 2.0, 2).unwrap();
        assert_close(waits.wait_survival(2.0), (-1.0_f64).exp() / 3.0, 1e-15);
        assert_close(waits.mean_wait(), 2.0 / 3.0, 1e-15);
        assert!(ErlangC::new(1.0, 2.0, 2).is_none());
    }

    #[test]
    fn erlang_a_tends_to_c_with_long_patience_and_to_b_with_short() {
        let [patient, hasty] = [1e9, 1e-9].map(|mean| ErlangA::new(45.0, 2.0, 100, mean));
        let waits = ErlangC::new(45.0, 2.0, 100).unwrap();
        assert_close(patient.mean_wait(), waits.mean_wait(), 1e-6);
        assert_close(patient.late(0.3), waits.wait_survival(0.3), 1e-6);
        assert_close(hasty.abandoned(), erlang_b(100, 90.0), 1e-6);
    }

    #[test]
    fn far_beyond_saturation_the_excess_gives_up() {
        // Those served have waited until half have left.
        let queue = ErlangA::new(2000.0, 1.0, 1000, 50.0);
        assert_close(queue.abandoned(), 0.5, 1e-9);
        assert_close(queue.mean_wait(), 50.0 * 2.0_f64.ln(), 1e-4);
        assert_close(queue.wait_survival(30.0), 1.0, 1e-8);
        assert_eq!(ErlangA::new(1.0, 1.0, 0, 5.0).late(1.0), 1.0);
    }
}
