//! The choices that the fits leave open.

use serde::{Deserialize, Serialize};

use crate::em::pass::MAX_HIDDEN_STATES;
use crate::method::Method;
use crate::refusal::Refusal;
use burstlab_model::MAX_STATES;

const MAX_EXPONENTIALS: usize = 6;

/// The choices that the papers leave to the user. Each method reads only its own.
///
/// Times are seconds, from 1 ns to 1e10 s; one that is absent is chosen from the trace. IDC is the
/// index of dispersion for counts. [`Self::check`] enforces the ranges.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FitOptions {
    /// Gusella: match the IDC at this window, in place of the least-squares adjustment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub t0: Option<f64>,
    /// Heffes and Lucantoni: the window at which the IDC is matched.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub t1: Option<f64>,
    /// Heffes and Lucantoni: the window at which the third moment of counts is matched.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub t2: Option<f64>,
    /// Gusella, and Heffes and Lucantoni: the window whose IDC stands for the limit I∞.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub t_limit: Option<f64>,
    /// CMPP: the number of states, from 2 to 512.
    pub cmpp_states: usize,
    /// CMPP: the maximum number of exponentials in the rate's autocorrelation, from 1 to 6.
    pub exponentials: usize,
    /// CMPP: the interval over which the rate is counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate_interval: Option<f64>,
    /// Maximum likelihood: the number of states, from 1 to 16.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub em_states: Option<usize>,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self {
            t0: None,
            t1: None,
            t2: None,
            t_limit: None,
            cmpp_states: 100,
            exponentials: 2,
            rate_interval: None,
            em_states: None,
        }
    }
}

impl FitOptions {
    /// Only the choices that this method reads.
    pub fn of(&self, method: Method) -> Self {
        let mut own = Self::default();
        match method {
            Method::Gusella => (own.t0, own.t_limit) = (self.t0, self.t_limit),
            Method::HeffesLucantoni => {
                (own.t1, own.t2, own.t_limit) = (self.t1, self.t2, self.t_limit)
            }
            Method::Cmpp => {
                (own.cmpp_states, own.exponentials) = (self.cmpp_states, self.exponentials);
                own.rate_interval = self.rate_interval;
            }
            Method::Em => own.em_states = self.em_states,
            _ => {}
        }
        own
    }

    /// Refuses values that suit no trace.
    pub fn check(&self) -> Result<(), Refusal> {
        let times = [
            ("t0", self.t0),
            ("t1", self.t1),
            ("t2", self.t2),
            ("the limit's window", self.t_limit),
            ("the rate interval", self.rate_interval),
        ];
        for (name, time) in times {
            if let Some(time) = time.filter(|time| !(1e-9..=1e10).contains(time)) {
                return Err(Refusal(format!(
                    "{name} is {time:?} s, but must be from 1 ns to 1e10 s"
                )));
            }
        }
        let counts = [
            ("CMPP states", self.cmpp_states, 2, MAX_STATES),
            ("exponentials", self.exponentials, 1, MAX_EXPONENTIALS),
            (
                "hidden states",
                self.em_states.unwrap_or(1),
                1,
                MAX_HIDDEN_STATES,
            ),
        ];
        for (name, count, min, max) in counts {
            if !(min..=max).contains(&count) {
                return Err(Refusal(format!(
                    "the number of {name} is {count}, but must be from {min} to {max}"
                )));
            }
        }
        Ok(())
    }
}
