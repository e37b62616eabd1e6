//! `burstlab limit`.

use burstlab_capacity::{LimitError, LimitSpec, Tokens};
use burstlab_numeric::units::{parse_bit_rate, parse_number};
use burstlab_report::LimitReport;
use burstlab_study::{LimitRefusal, limit_figures};

use crate::answer::{readable, work_out};
use crate::error::CommandResult;
use crate::subject_args::SubjectArgs;

#[derive(clap::Args)]
pub struct LimitArgs {
    /// The largest share of jobs that may be rejected, such as 0.01 or 1%
    #[arg(long, value_name = "P", value_parser = parse_number, allow_negative_numbers = true)]
    loss: f64,
    /// Tokens a second; or requests as 400r/s or 30r/m; or a rate such as 10Mbps [default: the
    /// knee of the curve]
    #[arg(long, value_name = "R", value_parser = parse_refill, allow_negative_numbers = true)]
    refill: Option<Refill>,
    /// What a token pays for [default: bytes for a refill such as 10Mbps, and for a capture with
    /// no refill; otherwise requests]
    #[arg(long)]
    tokens: Option<Tokens>,
    /// A bucket for each client, as this column names them. For a capture, source or destination
    #[arg(long, value_name = "COLUMN")]
    per: Option<String>,
    /// Fit no model, which is much quicker
    #[arg(long)]
    replay_only: bool,
    #[command(flatten)]
    subject: SubjectArgs,
}

#[derive(Clone, Copy)]
struct Refill {
    per_second: f64,
    /// `None` for a bare number.
    tokens: Option<Tokens>,
}

impl LimitArgs {
    pub fn run(&self) -> CommandResult {
        let given = match (self.tokens, self.refill.and_then(|it| it.tokens)) {
            (Some(named), Some(implied)) if named != implied => {
                return Err("--tokens and the unit of --refill disagree: leave one out".into());
            }
            (named, implied) => named.or(implied).or(self.refill.map(|_| Tokens::Requests)),
        };
        let reading = self.subject.trace.read_with_clients(self.per.as_deref())?;
        let spec = LimitSpec {
            loss: self.loss,
            refill: self.refill.map(|it| it.per_second),
            tokens: given.unwrap_or(Tokens::usual_for(&reading.notes)),
            per_client: self.per.is_some(),
        };
        let study = self.subject.study(&reading.trace)?;
        let with_model = !self.replay_only;
        let figures = work_out(reading, |traffic, results| {
            limit_figures(traffic, &study, spec, with_model, results)
        });
        let report = LimitReport::of(&figures.map_err(|refusal| match refusal {
            LimitRefusal::Limit(LimitError::NoBytes) => {
                format!("{refusal}: name their column with --size-column")
            }
            _ => refusal.to_string(),
        })?);
        let text = || readable(&report.answer, &report.sections);
        Ok(self
            .subject
            .common
            .output
            .print(&report, &report.warnings, text)?)
    }
}

fn parse_refill(text: &str) -> Result<Refill, &'static str> {
    const PERIODS: [(&str, f64); 5] = [
        ("r/s", 1.0),
        ("/s", 1.0),
        ("r/m", 60.0),
        ("/min", 60.0),
        ("/h", 3600.0),
    ];
    let refill = |per_second, tokens| Refill { per_second, tokens };
    let requests = PERIODS.into_iter().find_map(|(unit, seconds)| {
        let count = parse_number(text.strip_suffix(unit)?).ok()?;
        Some(refill(count / seconds, Some(Tokens::Requests)))
    });
    // "10k" could be requests or bits, so a rate must name bits or bytes.
    let bytes = (parse_bit_rate(text).ok())
        .filter(|_| text.contains(['b', 'B']))
        .map(|bits| refill(bits / 8.0, Some(Tokens::Bytes)));
    let bare = (parse_number(text).ok()).filter(|_| !text.contains('%'));
    (bare
        .map(|tokens| refill(tokens, None))
        .or(requests)
        .or(bytes))
    .ok_or("give tokens a second, or a rate such as 400r/s, 30r/m or 10Mbps")
}
