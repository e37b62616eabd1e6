//! A rate limit's tables and chart.

use burstlab_capacity::{ClientLimit, ClientLimits, RateLimit, TokenBucket, Tokens};
use burstlab_numeric::units::{format_count, format_time};
use burstlab_study::{LimitFigures, ModelLimit, burst_error};

use super::settings::Setting;
use super::words::{self, REFILL_DIGITS};
use crate::share::percent;
use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table, sentence};

const MAX_CLIENT_ROWS: usize = 10;
const REFILL: (&str, &str) = ("Refill", "The rate at which tokens are added");
const BURST: (&str, &str) = ("Burst", "The most tokens that the bucket holds");
const REJECTED: (&str, &str) = ("Rejected", "The share of jobs that find too few tokens");

pub fn section(figures: &LimitFigures, setting: Option<&Setting>, warnings: &[String]) -> Section {
    let model = figures.model.as_ref().and_then(|it| it.as_ref().ok());
    let mut blocks = vec![Block::Text(words::choice(figures))];
    blocks.extend(warnings.iter().cloned().map(Block::Warning));
    blocks.push(Block::Chart(chart(figures, model)));
    blocks.extend(setting_blocks(figures, setting));
    blocks.push(Block::Table(buckets(figures)));
    let clients = figures.replay.clients.as_ref();
    blocks.extend(clients.map(|it| Block::Table(client_table(it, figures.spec.tokens))));
    blocks.push(Block::Table(curve_table(figures, model)));
    Section::new("limit", "The rate limit", blocks)
}

fn burst_cell(burst: u64, tokens: Tokens) -> Cell {
    Cell::formatted(burst as f64, |_| words::burst(burst, tokens))
}

fn limit_cells(RateLimit { bucket, loss }: RateLimit, tokens: Tokens) -> [Cell; 3] {
    [
        Cell::formatted(bucket.refill, |it| words::refill(it, tokens, REFILL_DIGITS)),
        burst_cell(bucket.burst, tokens),
        Cell::formatted(loss, percent),
    ]
}

fn buckets(figures: &LimitFigures) -> Table {
    let row = |key: &str, name: Cell, limit, error: Cell| {
        let cells = limit_cells(limit, figures.spec.tokens);
        Row::keyed(key, [name].into_iter().chain(cells).chain([error]))
    };
    let replayed = Cell::text("Trace").with_detail("replayed");
    let mut rows = vec![row(TRACE, replayed, figures.replay.limit, Cell::dash())];
    rows.extend(figures.model.as_ref().map(|model| match model {
        Ok(model) => row(
            model.key,
            Cell::text(model.title).with_detail("model, in the long run"),
            model.limit,
            Cell::formatted(model.error_factor, words::error_factor).with_detail(
                match model.compared_at > figures.spec.loss {
                    true => format!("at a loss of {}", percent(model.compared_at)),
                    false => String::new(),
                },
            ),
        ),
        Err(reason) => Row::new([Cell::text("Model"), Cell::text(sentence(reason))]),
    }));
    let error = (
        "Against the replay",
        "The factor, up or down, between the model's burst and the trace's",
    );
    let columns = [("Based on", ""), REFILL, BURST, REJECTED, error];
    Table::new("limit-buckets", "The smallest bucket", &columns, rows)
}

fn setting_blocks(figures: &LimitFigures, setting: Option<&Setting>) -> Vec<Block> {
    let per_client = figures.spec.per_client;
    let Some(Setting { lines, loss }) = setting else {
        let reason = match per_client {
            true => "tc's token bucket filter has one bucket for all clients",
            false => "tc's token bucket filter takes no bucket of 4 GiB or more",
        };
        return vec![Block::Text(format!("There is no line to copy: {reason}."))];
    };
    let loss = percent(*loss);
    let (program, remark) = match figures.replay.tbf {
        Some(tbf) => (
            "Linux",
            format!(
                "Put your interface in place of eth0. The filter also queues up to {} bytes, for at \
                 most {}. Replayed with that queue, this line drops {loss} of the trace.",
                format_count(tbf.limit.into()),
                format_time(f64::from(tbf.limit) / tbf.rate as f64)
            ),
        ),
        None => (
            "nginx",
            format!(
                "The first line goes in the http block, and the second in a server or a location. {}\
                 nginx takes whole requests a second or a minute, so the burst was found again for the \
                 rate as written, and is one less than the bucket. Replayed on its millisecond clock, \
                 these lines reject {loss} of the trace.",
                match per_client {
                    true =>
                        "If clients are not addresses, make the key the variable that names them. ",
                    false => "",
                }
            ),
        ),
    };
    let rows = lines.iter().map(|line| Row::new([Cell::text(line)]));
    let caption = format!("For {program}");
    let table = Table::new("limit-setting", caption, &[("Setting", "")], rows.collect());
    vec![Block::Table(table), Block::Text(remark)]
}

fn client_table(clients: &ClientLimits, tokens: Tokens) -> Table {
    let row = |client: &ClientLimit| {
        let share = client.rejected as f64 / client.arrivals as f64;
        Row::new([
            Cell::text(&client.client),
            Cell::count(client.arrivals as u64),
            Cell::formatted(share, percent),
            burst_cell(client.burst, tokens),
        ])
    };
    let caption = format!(
        "Clients with a job rejected: {} of {}. Those with the most come first",
        format_count(clients.limited as u64),
        format_count(clients.count as u64)
    );
    let own = (
        "Its own burst",
        "The burst that meets the target for this client alone, at the same refill",
    );
    let rows = clients.listed.iter().take(MAX_CLIENT_ROWS).map(row);
    let columns = [("Client", ""), ("Jobs", ""), REJECTED, own];
    Table::new("limit-clients", caption, &columns, rows.collect())
}

fn curve_table(figures: &LimitFigures, model: Option<&ModelLimit>) -> Table {
    let tokens = figures.spec.tokens;
    let row = |&point: &RateLimit| {
        let solved = model.map(|model| match model.burst_at(point.bucket.refill) {
            Some(burst) => {
                burst_cell(burst, tokens).with_detail(match model.compared_at > figures.spec.loss {
                    true => "beyond what the trace can show".to_owned(),
                    false => words::error_factor(burst_error(burst, point.bucket.burst)),
                })
            }
            None => Cell::dash(),
        });
        Row::new(limit_cells(point, tokens).into_iter().chain(solved))
    };
    let mut columns = vec![REFILL, BURST, REJECTED];
    columns.extend(model.map(|_| ("Model's burst", "Solved at some refills, to a few percent")));
    let rows = figures.curve.points.iter().map(row).collect();
    Table::new("limit-points", "The trace at other refills", &columns, rows)
}

fn chart(figures: &LimitFigures, model: Option<&ModelLimit>) -> Chart {
    let (per_token, axes) = match figures.spec.tokens {
        Tokens::Requests => (
            1.0,
            [Axis::log("Refill", "jobs/s"), Axis::log("Burst", "jobs")],
        ),
        Tokens::Bytes => (
            8.0,
            [Axis::log("Refill", "bit/s"), Axis::log("Burst", "bytes")],
        ),
    };
    let line = |key: &str, label: &str, limits: &[RateLimit]| {
        let point = |TokenBucket { refill, burst }| [per_token * refill, burst as f64];
        Series::line(key, label, limits.iter().map(|limit| point(limit.bucket)))
    };
    let mut series = vec![line(TRACE, "Trace", &figures.curve.points)];
    series.extend(model.map(|model| match model.is_trusted() {
        true => line(model.key, model.title, &model.curve),
        false => {
            let label = format!("{} (not trusted)", model.title);
            line(model.key, &label, &model.curve).styled(Style::Dashed)
        }
    }));
    series.push(line("answer", "The answer", &[figures.replay.limit]).styled(Style::Dots));
    let caption = format!(
        "A bucket on or above the trace's line rejects at most {} of its jobs.",
        percent(figures.spec.loss)
    );
    Chart::new("limit-curve", "Burst against refill", caption, axes, series)
}
