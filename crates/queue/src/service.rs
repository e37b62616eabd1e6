//! A queue's service as a user describes it.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::QueueError;
use crate::traffic::TrafficSummary;
use burstlab_numeric::units::{parse_number, parse_time};

/// How long one server takes over a job.
///
/// Times are in seconds. The mean service time, and any load, rate or speed, must lie between
/// 10⁻³⁰ and 10³⁰. Random service times are independent of each other and of the arrivals.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Service {
    /// Constant, at this multiple of the mean gap. It is the total load of all the servers.
    Load(f64),
    /// Constant, at this time.
    Constant(f64),
    /// Exponential, with this mean.
    Exponential(f64),
    /// Lognormal. `cv` is the coefficient of variation, standard deviation over mean: 0, or from
    /// 0.01 to 100.
    Lognormal { mean: f64, cv: f64 },
    /// Gamma, of shape 1 / `cv`². `cv` is 0, or from 0.01 to 4.4; at 1 it is exponential.
    Gamma { mean: f64, cv: f64 },
    /// The probabilities of 0, 1, 2, … of the traffic's slots. They sum to 1.
    Pmf(Vec<f64>),
    /// Times of 0 or more, each with its probability. Those sum to 1.
    Table(Vec<(f64, f64)>),
    /// Each job's bytes, sent at this many bits a second: 8 × size / rate.
    Rate(f64),
    /// Each job's recorded duration, on a server this many times as fast: duration / speed.
    Speed(f64),
}

impl FromStr for Service {
    type Err = QueueError;

    /// `det:5ms`, `exp:5ms`, `lognormal:5ms,1.5`, `gamma:5ms,0.5`, `pmf:0,0.5,0.5` or
    /// `table:1ms=0.9,20ms=0.1`.
    fn from_str(text: &str) -> Result<Self, QueueError> {
        let unknown = || QueueError::UnknownService(text.to_owned());
        let (kind, rest) = text.split_once(':').ok_or_else(unknown)?;
        let mean_and_cv = || match rest.split(',').collect::<Vec<_>>()[..] {
            [mean, cv] => Ok((parse_time(mean)?, parse_number(cv)?)),
            _ => Err(unknown()),
        };
        match kind.trim() {
            "det" => Ok(Self::Constant(parse_time(rest)?)),
            "exp" => Ok(Self::Exponential(parse_time(rest)?)),
            "lognormal" => mean_and_cv().map(|(mean, cv)| Self::Lognormal { mean, cv }),
            "gamma" => mean_and_cv().map(|(mean, cv)| Self::Gamma { mean, cv }),
            "pmf" => Ok(Self::Pmf(
                rest.split(',')
                    .map(parse_number)
                    .collect::<Result<_, _>>()?,
            )),
            "table" => Self::parse_table(rest),
            _ => Err(unknown()),
        }
    }
}

impl Service {
    /// Each time with its probability, for a table, or for a pmf where the traffic has a slot.
    pub fn rows(&self, traffic: TrafficSummary) -> Option<Vec<(f64, f64)>> {
        match self {
            Self::Table(rows) => Some(rows.clone()),
            Self::Pmf(probabilities) => {
                let slot = traffic.slot?;
                let times = (0..).map(|slots| f64::from(slots) * slot);
                Some(times.zip(probabilities.iter().copied()).collect())
            }
            _ => None,
        }
    }

    /// Reads rows of `time = probability`, separated by semicolons or line ends. Without either,
    /// commas separate them; otherwise a comma is a decimal mark.
    pub fn parse_table(text: &str) -> Result<Self, QueueError> {
        let commas_part_rows = !text.trim().contains([';', '\n']) && text.matches('=').count() > 1;
        let rows = text.split(|c| c == ';' || c == '\n' || (c == ',' && commas_part_rows));
        let parse_row = |row: &str| {
            let (time, probability) = row
                .split_once('=')
                .ok_or_else(|| QueueError::TableRow(row.trim().to_owned()))?;
            Ok((parse_time(time)?, parse_number(probability)?))
        };
        let rows = rows.filter(|row| !row.trim().is_empty()).map(parse_row);
        rows.collect::<Result<_, _>>().map(Self::Table)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_spelling() {
        assert_eq!("det:5ms".parse(), Ok(Service::Constant(0.005)));
        assert_eq!(
            "pmf:0,0.5,0.5".parse(),
            Ok(Service::Pmf(vec![0.0, 0.5, 0.5]))
        );
        let (mean, cv) = (0.005, 1.5);
        assert_eq!(
            "lognormal:5ms,1.5".parse(),
            Ok(Service::Lognormal { mean, cv })
        );
        assert_eq!("gamma:5ms, 1.5".parse(), Ok(Service::Gamma { mean, cv }));
        assert!("gamma:0,5,1,5".parse::<Service>().is_err());
        let table = Ok(Service::Table(vec![(0.001, 0.9), (0.02, 0.1)]));
        assert_eq!("table:1ms=0.9,20ms=0.1".parse(), table);
        assert_eq!(Service::parse_table("1 ms = 0,9\n20 ms = 10%\n"), table);
        let refusal = "normal:1".parse::<Service>().unwrap_err();
        assert!(refusal.to_string().contains("normal:1"));
    }
}
