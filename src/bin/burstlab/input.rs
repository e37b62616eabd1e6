//! The TRACE argument and its options.

use std::error::Error;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use burstlab_numeric::units::parse_time;
use burstlab_trace::{
    Cause, Choice, DateOrder, DecimalMark, DurationKind, Filter, Format, Moment, NO_COLUMN,
    Placement, PossibleReading, ReadError, ReadOptions, Reading, Separator, SizeKind, Unit, Values,
};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};

use crate::files::is_standard_stream;

const HEADING: &str = "Reading the trace (found from the content unless given)";

#[derive(clap::Args)]
pub struct TraceArgs {
    /// Files to read, or - for standard input. Several are merged into one stream
    #[arg(value_name = "TRACE", required = true)]
    paths: Vec<PathBuf>,

    /// What each row stands for
    #[arg(long, value_parser = choice::<Values>(), help_heading = HEADING)]
    values: Option<Values>,
    /// The unit of bare numbers in the time column
    #[arg(long, value_parser = choice::<Unit>(), help_heading = HEADING)]
    unit: Option<Unit>,
    /// The column of times or gaps: a name, or a number from 1
    #[arg(long, value_name = "C", help_heading = HEADING)]
    time_column: Option<String>,
    /// The column of dates that goes with times of day, or none
    #[arg(long, value_name = "C", help_heading = HEADING)]
    date_column: Option<String>,
    /// How to read 01/02/03
    #[arg(long, value_name = "ORDER", value_parser = choice::<DateOrder>(), help_heading = HEADING)]
    date_order: Option<DateOrder>,
    /// The time zone of dates that name none, such as Europe/Berlin
    #[arg(long, help_heading = HEADING)]
    zone: Option<String>,
    /// Whether a row's time is its job's arrival or its end
    #[arg(long, value_name = "MOMENT", value_parser = choice::<Moment>(), help_heading = HEADING)]
    time_marks: Option<Moment>,

    /// Each job's duration: a column, END-START, a sum such as "0.1ms*tokens + 5ms", or none
    #[arg(long, value_name = "EXPR", help_heading = HEADING)]
    duration: Option<String>,
    /// The unit of bare numbers in the durations
    #[arg(long, value_name = "UNIT", value_parser = choice::<Unit>(), help_heading = HEADING)]
    duration_unit: Option<Unit>,
    /// Whether the durations are service times, or response times that include the recorded wait
    #[arg(long, value_name = "KIND", value_parser = choice::<DurationKind>(), help_heading = HEADING)]
    duration_kind: Option<DurationKind>,
    /// Each job's recorded wait: a column, END-START, or none
    #[arg(long, value_name = "C", help_heading = HEADING)]
    wait_column: Option<String>,
    /// The unit of bare numbers in the waits
    #[arg(long, value_name = "UNIT", value_parser = choice::<Unit>(), help_heading = HEADING)]
    wait_unit: Option<Unit>,
    /// The rows of jobs that gave up waiting, such as outcome=HANG, or none. Can be repeated
    #[arg(long, value_name = "TEST", value_parser = filter_or_none, help_heading = HEADING)]
    gave_up: Vec<MaybeFilter>,
    /// The column of bytes or durations, or none
    #[arg(long, value_name = "C", help_heading = HEADING)]
    size_column: Option<String>,
    /// Read the size column as durations in this unit
    #[arg(long, value_name = "UNIT", value_parser = choice::<Unit>(), help_heading = HEADING)]
    size_unit: Option<Unit>,
    /// Take this column of durations off the times, for logs that stamp a request's end
    #[arg(long, value_name = "C", help_heading = HEADING)]
    move_back_by: Option<String>,
    /// The unit of those durations
    #[arg(long, value_name = "UNIT", value_parser = choice::<Unit>(), help_heading = HEADING)]
    move_back_unit: Option<Unit>,

    /// The column of counts per bin, rates or running totals
    #[arg(long, value_name = "C", help_heading = HEADING)]
    count_column: Option<String>,
    /// The time that rates are per
    #[arg(long, value_name = "UNIT", value_parser = choice::<Unit>(), help_heading = HEADING)]
    rate_unit: Option<Unit>,
    /// The length of a bin, such as 10ms
    #[arg(long, value_name = "T", value_parser = parse_time, help_heading = HEADING)]
    bin_width: Option<f64>,
    /// Where in its bin each counted arrival goes
    #[arg(long, value_parser = choice::<Placement>(), help_heading = HEADING)]
    placement: Option<Placement>,

    /// Keep rows with C=VALUE, C!=VALUE or C~TEXT (contains). Can be repeated
    #[arg(long = "where", value_name = "TEST", help_heading = HEADING)]
    row_filters: Vec<Filter>,
    /// Keep a capture's packets on this interface: a name, description or number; in, out or
    /// NAME:in for tcpdump -i any; all keeps packets seen twice. Can be repeated
    #[arg(long, help_heading = HEADING)]
    interface: Vec<String>,
    /// Keep packets from an address, a network, :PORT, ADDRESS:PORT or a MAC address. Can be repeated
    #[arg(long, value_name = "END", help_heading = HEADING)]
    src: Vec<String>,
    /// Keep packets to such an end
    #[arg(long, value_name = "END", help_heading = HEADING)]
    dst: Vec<String>,
    /// Keep packets from or to such an end
    #[arg(long, value_name = "END", help_heading = HEADING)]
    endpoint: Vec<String>,

    /// Keep timestamps that lie far from all the others
    #[arg(long, help_heading = HEADING)]
    keep_wild: bool,
    /// Move each arrival to a random point in its tick of the clock
    #[arg(long, help_heading = HEADING)]
    spread_ties: bool,
    /// The clock's tick, such as 1s
    #[arg(long, value_name = "T", value_parser = parse_time, help_heading = HEADING)]
    tick: Option<f64>,
    /// The seed for spreading ties and placing counts
    #[arg(long, value_name = "S", default_value_t = 0, help_heading = HEADING)]
    spread_seed: u64,

    /// The kind of file
    #[arg(long, value_name = "FORMAT", value_parser = choice::<Format>(), help_heading = HEADING)]
    input_format: Option<Format>,
    /// The text's encoding, such as windows-1251
    #[arg(long, help_heading = HEADING)]
    encoding: Option<String>,
    /// What stands between the cells of a table
    #[arg(long, value_parser = choice::<Separator>(), help_heading = HEADING)]
    separator: Option<Separator>,
    /// The mark before a number's decimals
    #[arg(long, value_name = "MARK", value_parser = choice::<DecimalMark>(), help_heading = HEADING)]
    decimal_mark: Option<DecimalMark>,
    /// The line that names the columns, or 0 if none does
    #[arg(long, value_name = "N", help_heading = HEADING)]
    header_line: Option<u64>,
    /// A workbook's sheet: a name, or a number from 1
    #[arg(long, help_heading = HEADING)]
    sheet: Option<String>,
    /// An archive's members or a .mat file's arrays: names or patterns with *, separated by commas
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    member: Option<String>,
    /// The path of keys to the records in nested JSON
    #[arg(long, value_name = "PATH", help_heading = HEADING)]
    records: Option<String>,
}

/// Named, as clap gives `Vec<Option<_>>` a meaning of its own.
type MaybeFilter = Option<Filter>;

fn filter_or_none(text: &str) -> Result<MaybeFilter, String> {
    (text != NO_COLUMN).then(|| text.parse()).transpose()
}

fn choice<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::ALL.iter().map(|choice| choice.name()))
        .try_map(|name| T::named(&name).ok_or("not a possible value"))
}

impl TraceArgs {
    pub fn read(&self) -> Result<Reading, Box<dyn Error>> {
        self.read_with_clients(None)
    }

    /// Also reads whose each job is, from this column.
    pub fn read_with_clients(&self, column: Option<&str>) -> Result<Reading, Box<dyn Error>> {
        let options = ReadOptions {
            client: column.map(str::to_owned),
            ..self.options()
        };
        let sizes = self.paths.iter().map(|path| {
            let file = path.metadata().ok().filter(|metadata| metadata.is_file());
            file.map(|metadata| metadata.len())
        });
        // The bar hides itself unless standard error is a terminal.
        let (bar, template) = match sizes.sum() {
            Some(total) => (
                ProgressBar::new(total),
                "Reading {wide_bar} {bytes}/{total_bytes}",
            ),
            None => (ProgressBar::no_length(), "Reading {bytes}"),
        };
        bar.set_style(ProgressStyle::with_template(template)?);
        // Each file is opened in its turn: there may be more than a process can hold open.
        let inputs = self.paths.iter().map(|path| bar.wrap_read(open(path)));
        let reading = burstlab_trace::read(inputs, &options);
        bar.finish_and_clear();
        let mut reading = reading.map_err(|error| self.explain(&error, &options))?;
        // Durations that were asked for are what a fitted model should carry.
        if let Some(timed) = (self.duration.as_ref()).and(reading.trace.sized_by(SizeKind::Seconds))
        {
            reading.trace = timed;
        }
        Ok(reading)
    }

    fn options(&self) -> ReadOptions {
        let joined = |values: &[String]| (!values.is_empty()).then(|| values.join(","));
        let gave_up = self.gave_up.iter().flatten().cloned().collect();
        ReadOptions {
            format: self.input_format,
            encoding: self.encoding.clone(),
            separator: self.separator,
            sheet: self.sheet.clone(),
            member: self.member.clone(),
            records: self.records.clone(),
            header_line: self.header_line,
            decimal_mark: self.decimal_mark,
            values: self.values,
            unit: self.unit,
            time_column: self.time_column.clone(),
            date_column: self.date_column.clone(),
            date_order: self.date_order,
            zone: self.zone.clone(),
            time_marks: self.time_marks,
            duration: self.duration.clone(),
            duration_unit: self.duration_unit,
            duration_kind: self.duration_kind,
            wait_column: self.wait_column.clone(),
            wait_unit: self.wait_unit,
            gave_up: (!self.gave_up.is_empty()).then_some(gave_up),
            client: None,
            size_column: self.size_column.clone(),
            size_unit: self.size_unit,
            move_back_by: self.move_back_by.clone(),
            move_back_unit: self.move_back_unit,
            count_column: self.count_column.clone(),
            rate_unit: self.rate_unit,
            bin_width: self.bin_width,
            placement: self.placement,
            filters: self.row_filters.clone(),
            interface: joined(&self.interface),
            source: joined(&self.src),
            destination: joined(&self.dst),
            endpoint: joined(&self.endpoint),
            keep_wild: self.keep_wild,
            spread_ties: self.spread_ties,
            tick: self.tick,
            seed: self.spread_seed,
        }
    }

    fn explain(&self, error: &ReadError, given: &ReadOptions) -> String {
        let at_fault = error
            .input
            .map_or(&self.paths[..], |index| &self.paths[index..=index]);
        let name = |path: &PathBuf| match is_standard_stream(path) {
            true => "standard input".to_owned(),
            false => path.display().to_string(),
        };
        let names: Vec<_> = at_fault.iter().map(name).collect();
        let flag = match error.cause {
            Cause::WhichMember(_) => " with --member",
            Cause::WhichColumn(_) | Cause::UnreadableDates { .. } => " with --time-column",
            Cause::WhichUnit(..) => " with --unit",
            _ => "",
        };
        let readings: String = error
            .notes
            .readings
            .iter()
            .map(|it| offer(it, given))
            .collect();
        format!("{}: {error}{flag}{readings}", names.join(", "))
    }
}

/// A line with a reading and the further flags that choose it.
fn offer(reading: &PossibleReading, given: &ReadOptions) -> String {
    let mut flags = String::new();
    let (set, already) = (reading.options.changes(), given.changes());
    for (field, value) in set
        .iter()
        .filter(|(field, value)| already.get(*field) != Some(value))
    {
        let (flag, value) = match (field.as_str(), value.as_str()) {
            ("filters", _) => {
                for filter in reading.options.filters.iter().skip(given.filters.len()) {
                    flags += &format!(" --where {}", shell_word(&filter.to_string()));
                }
                continue;
            }
            ("format", Some(text)) => ("input-format".to_owned(), text.to_owned()),
            (_, text) => (
                field.replace('_', "-"),
                text.map_or(value.to_string(), str::to_owned),
            ),
        };
        flags += &format!(" --{flag} {}", shell_word(&value));
    }
    format!("\n  {}:{flags}", reading.label)
}

fn shell_word(text: &str) -> String {
    match text
        .chars()
        .all(|it| it.is_alphanumeric() || "_-./=".contains(it))
    {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

fn open(path: &Path) -> Box<dyn Read> {
    if is_standard_stream(path) {
        return Box::new(io::stdin());
    }
    match File::open(path) {
        Ok(file) => Box::new(file),
        Err(error) => Box::new(Unopened(Some(error))),
    }
}

/// Reports why a file could not be opened once it is read.
struct Unopened(Option<io::Error>);

impl Read for Unopened {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
