//! Recorded waits against replayed ones, for people and for programs.

use burstlab_capacity::{RecordedWaits, ServerFit, Verdict, WaitCheck};
use burstlab_numeric::units::{format_count, format_digits, format_time};
use burstlab_queue::{Point, QueueResult, QueueSpec};
use burstlab_study::CheckFigures;
use serde::{Deserialize, Serialize};

use crate::reading_warnings::reading_warnings;
use crate::share::percent;
use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table, sentence};

/// With fewer served jobs, a 99th percentile rests on a handful.
const MIN_SERVED: usize = 1000;
const REPLAYED: &str = "replayed";

/// What `burstlab check` prints. Its fields' names are released: see docs/command.md.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CheckReport {
    pub answer: String,
    /// As given, or else as found.
    pub servers: u32,
    pub best_servers: u32,
    pub verdict: Verdict,
    pub error_factor: f64,
    pub correlation: Option<f64>,
    pub recorded: RecordedWaits,
    pub replayed: QueueResult,
    pub warnings: Vec<String>,
    pub sections: Vec<Section>,
}

impl CheckReport {
    pub fn of(figures: &CheckFigures) -> Self {
        let check = &*figures.check;
        let checked = &check.checked;
        let warnings = warnings(check);
        let queue = QueueSpec {
            servers: checked.servers,
            ..figures.spec.queue.clone()
        };
        let mut blocks = vec![Block::Text(format!(
            "The replay is first come, first served, and starts empty: {queue}. Waits are those of \
             the {} jobs that were served.",
            format_count(check.recorded.served as u64)
        ))];
        blocks.extend(check.note.iter().map(sentence).map(Block::Text));
        blocks.extend(warnings.iter().cloned().map(Block::Warning));
        blocks.extend([Block::Table(table(check)), Block::Chart(tails(check))]);
        blocks.extend(advice(check).map(|text| Block::Text(text.to_owned())));
        Self {
            answer: answer(check, figures.spec.find_servers && !checked.is_schedule),
            servers: checked.servers,
            best_servers: check.best.servers,
            verdict: checked.verdict,
            error_factor: checked.error_factor,
            correlation: checked.correlation,
            recorded: check.recorded.clone(),
            replayed: checked.replayed.clone(),
            warnings: [reading_warnings(&figures.origin), warnings].concat(),
            sections: vec![Section::new("check", "Recorded against replayed", blocks)],
        }
    }
}

fn servers(fit: &ServerFit) -> String {
    match fit.servers {
        _ if fit.is_schedule => "the scheduled servers".to_owned(),
        1 => "1 server".to_owned(),
        count => format!("{} servers", format_count(count.into())),
    }
}

fn answer(check: &WaitCheck, was_found: bool) -> String {
    let (recorded, checked, best) = (&check.recorded, &check.checked, &check.best);
    let mut figures = format!(
        "replayed, jobs wait {} on average against {} recorded, and the 99th percentile is {} against {}",
        format_time(checked.replayed.mean_wait),
        format_time(recorded.mean_wait),
        format_time(checked.replayed.p99_wait),
        format_time(recorded.p99_wait)
    );
    if checked.replayed.abandoned > 0.0 && recorded.abandoned > 0.0 {
        figures += &format!(
            ", while {} give up against {}",
            percent(checked.replayed.abandoned),
            percent(recorded.abandoned)
        );
    }
    let (count, best_count) = (servers(checked), servers(best));
    let finding = match (checked.verdict, was_found) {
        (Verdict::Explains, _) => format!("A queue with {count} explains the recorded waits"),
        (Verdict::Roughly, _) => {
            format!("A queue with {count} explains the recorded waits only roughly")
        }
        (Verdict::Inconclusive, true) => format!(
            "Hardly any job waited, so the trace shows only that there were {count} or more"
        ),
        (Verdict::Inconclusive, false) => format!(
            "Hardly any job waited, which fits {count}, and any number from {} up",
            format_count(best.servers.min(checked.servers).into())
        ),
        (Verdict::Coincidence, true) => format!(
            "No number of servers explains the recorded waits. With {count} the figures come near, but other jobs wait"
        ),
        (Verdict::Coincidence, false) => format!(
            "A queue with {count} does not explain the recorded waits. Its figures come near, but other jobs wait"
        ),
        (Verdict::DoesNotExplain, true) => {
            format!("No number of servers explains the recorded waits. The nearest is {count}")
        }
        (Verdict::DoesNotExplain, false) => {
            format!("A queue with {count} does not explain the recorded waits")
        }
    };
    let better = match best.verdict {
        _ if was_found || checked.verdict == Verdict::Inconclusive => String::new(),
        Verdict::Coincidence | Verdict::DoesNotExplain => {
            " No fixed number of servers explains them.".to_owned()
        }
        _ if !fails(checked) && checked.error_factor <= best.error_factor => String::new(),
        _ if best == checked => String::new(),
        Verdict::Inconclusive => format!(" So few jobs waited that it takes {best_count} or more."),
        Verdict::Explains => format!(" The best fit is {best_count}."),
        Verdict::Roughly => format!(" The best fit, a rough one, is {best_count}."),
    };
    format!("{finding}: {figures}.{better}")
}

fn fails(fit: &ServerFit) -> bool {
    matches!(fit.verdict, Verdict::Coincidence | Verdict::DoesNotExplain)
}

fn advice(check: &WaitCheck) -> Option<&'static str> {
    (fails(&check.checked) && fails(&check.best)).then_some(
        "The real system is then not this queue. Its servers may have varied over time, some jobs \
         may have had priority or a line of their own, a server may be busy for longer than the \
         logged duration, or the log may lack jobs. Try a shorter range or one kind of job, and do \
         not plan on this queue until it fits.",
    )
}

fn warnings(check: &WaitCheck) -> Vec<String> {
    let mut warnings = check.checked.replayed.warnings.clone();
    if check.recorded.served < MIN_SERVED {
        warnings.push(format!(
            "Only {} jobs were served, so the 99th percentiles rest on a handful of them.",
            check.recorded.served
        ));
    }
    warnings
}

fn table(check: &WaitCheck) -> Table {
    let recorded = &check.recorded;
    let has_losses = recorded.abandoned > 0.0
        || (check.fits.iter()).any(|fit| fit.replayed.abandoned + fit.replayed.loss > 0.0);
    let unserved = |share| has_losses.then(|| Cell::formatted(share, percent));
    let mut cells = vec![
        Cell::text("Recorded"),
        Cell::time(recorded.mean_wait),
        Cell::time(recorded.p99_wait),
        Cell::formatted(recorded.p_wait, percent),
    ];
    cells.extend(unserved(recorded.abandoned));
    cells.extend([Cell::dash(), Cell::dash()]);
    let mut rows = vec![Row::keyed(TRACE, cells)];
    for fit in &check.fits {
        let result = &fit.replayed;
        let is_best = *fit == check.best;
        let mut cells = vec![
            Cell::text(format!("On {}", servers(fit))).with_detail(if is_best {
                "nearest"
            } else {
                ""
            }),
            Cell::estimate(result.mean_wait_estimate(), format_time),
            Cell::estimate(result.p99_wait_estimate(), format_time),
            Cell::estimate(result.p_wait_estimate(), percent),
        ];
        cells.extend(unserved(result.abandoned + result.loss));
        cells.push(Cell::number(fit.error_factor));
        let correlation = |value| Cell::formatted(value, |it| format_digits(it, 3));
        cells.push(fit.correlation.map_or(Cell::dash(), correlation));
        rows.push(match *fit == check.checked {
            true => Row::keyed(REPLAYED, cells),
            false => Row::new(cells),
        });
    }
    let mut columns = vec![
        ("Waits", ""),
        ("Mean", ""),
        ("99th percentile", "One job in a hundred waits longer"),
        ("Jobs that wait", "The share whose wait is above 0"),
    ];
    columns.extend(has_losses.then_some(("Not served", "The share that gave up or was blocked")));
    columns.extend([
        (
            "Error factor",
            "The largest factor between the means, the percentiles and, with patience, the shares that gave up",
        ),
        (
            "Correlation",
            "Of each job's recorded and replayed wait: 1 if the very same jobs wait",
        ),
    ]);
    let caption = format!("Recorded, and {}", check.checked.replayed.provenance());
    Table::new("check-waits", caption, &columns, rows)
}

fn tails(check: &WaitCheck) -> Chart {
    let tail = |key: &str, label: &str, tail: &[Point]| {
        Series::banded(key, label, tail.iter().map(|it| (it.at, it.estimate)))
    };
    let mut series = vec![tail(TRACE, "Recorded", &check.recorded.tail)];
    series.extend(check.fits.iter().map(|fit| {
        let label = format!("Replayed on {}", servers(fit));
        match *fit == check.checked {
            true => tail(REPLAYED, &label, &fit.replayed.tail),
            false => tail(&label, &label, &fit.replayed.tail).styled(Style::Dashed),
        }
    }));
    Chart::new(
        "check-tails",
        "Recorded and replayed waits",
        "The share of served jobs that wait longer than x. Where the queue explains the log, the two solid lines coincide.",
        [Axis::log("Wait x", "s"), Axis::log("P(wait > x)", "")],
        series,
    )
}
