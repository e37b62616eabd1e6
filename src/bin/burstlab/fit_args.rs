//! Fitting by a named method, and the flags for the choices that the fits leave open.

use burstlab_fit::{FitOptions, Focus, Method, fit_with, fitting_for};
use burstlab_model::Model;
use burstlab_numeric::units::parse_time;
use burstlab_stats::Measurements;

use crate::output::with_progress;

#[derive(clap::Args)]
#[command(
    next_help_heading = "Choices within the fits (times are chosen from the trace unless given)"
)]
pub struct FitOptionArgs {
    /// gusella: match the IDC at this window, in place of the least-squares adjustment
    #[arg(long, value_name = "T", value_parser = parse_time)]
    t0: Option<f64>,
    /// heffes-lucantoni: match the IDC at this window
    #[arg(long, value_name = "T", value_parser = parse_time)]
    t1: Option<f64>,
    /// heffes-lucantoni: match the third moment of counts at this window
    #[arg(long, value_name = "T", value_parser = parse_time)]
    t2: Option<f64>,
    /// gusella and heffes-lucantoni: take the IDC at this window for its limit
    #[arg(long, value_name = "T", value_parser = parse_time)]
    t_limit: Option<f64>,
    /// cmpp: the number of states
    #[arg(long, value_name = "N", default_value_t = FitOptions::default().cmpp_states)]
    cmpp_states: usize,
    /// cmpp: the most exponentials in the rate's autocorrelation
    #[arg(long, value_name = "N", default_value_t = FitOptions::default().exponentials)]
    exponentials: usize,
    /// cmpp: count the rate over intervals of this length
    #[arg(long, value_name = "T", value_parser = parse_time)]
    rate_interval: Option<f64>,
    /// em: the number of states [default: as many as the trace supports, up to 8]
    #[arg(long, value_name = "N")]
    em_states: Option<usize>,
}

impl FitOptionArgs {
    pub fn options(&self) -> FitOptions {
        FitOptions {
            t0: self.t0,
            t1: self.t1,
            t2: self.t2,
            t_limit: self.t_limit,
            cmpp_states: self.cmpp_states,
            exponentials: self.exponentials,
            rate_interval: self.rate_interval,
            em_states: self.em_states,
        }
    }

    /// Under a progress bar. Only the multiscale method reads the focus. A refusal names the method.
    pub fn fit(
        &self,
        method: Method,
        measurements: &Measurements,
        focus: &Focus,
        seed: u64,
    ) -> Result<Model, String> {
        let fitted = with_progress("Fitting", |progress| match method {
            Method::Multiscale => fitting_for(focus, measurements, seed, progress).finish(progress),
            _ => fit_with(method, measurements, &self.options(), seed, progress),
        });
        fitted.map_err(|refusal| format!("{} does not fit this trace: {refusal}", method.title()))
    }
}
