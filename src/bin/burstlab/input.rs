//! The TRACE argument and its options.

use std::error::Error;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use burstlab_numeric::units::parse_time;
use burstlab_trace::{
    Cause, Choice, DateOrder, DecimalMark, Filter, Format, Placement, ReadError, ReadOptions,
    Reading, Separator, Unit, Values,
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

    /// The column of counts per bin
    #[arg(long, value_name = "C", help_heading = HEADING)]
    count_column: Option<String>,
    /// The length of a bin, such as 10ms
    #[arg(long, value_name = "T", value_parser = parse_time, help_heading = HEADING)]
    bin_width: Option<f64>,
    /// Where in its bin each counted arrival goes
    #[arg(long, value_parser = choice::<Placement>(), help_heading = HEADING)]
    placement: Option<Placement>,

    /// Keep rows with C=VALUE, C!=VALUE or C~TEXT (contains). Can be repeated
    #[arg(long = "where", value_name = "TEST", help_heading = HEADING)]
    row_filters: Vec<Filter>,
    /// Keep a capture's packets on this interface: a name, or a number from 0
    #[arg(long, help_heading = HEADING)]
    interface: Option<String>,
    /// Keep packets from an address, a network, :PORT, ADDRESS:PORT or a MAC address
    #[arg(long, value_name = "END", help_heading = HEADING)]
    src: Option<String>,
    /// Keep packets to such an end
    #[arg(long, value_name = "END", help_heading = HEADING)]
    dst: Option<String>,
    /// Keep packets from or to such an end
    #[arg(long, value_name = "END", help_heading = HEADING)]
    endpoint: Option<String>,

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
}

fn choice<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::ALL.iter().map(|choice| choice.name()))
        .try_map(|name| T::named(&name).ok_or("not a possible value"))
}

impl TraceArgs {
    pub fn read(&self) -> Result<Reading, Box<dyn Error>> {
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
        let reading = burstlab_trace::read(inputs, &self.options());
        bar.finish_and_clear();
        Ok(reading.map_err(|error| self.explain(&error))?)
    }

    fn options(&self) -> ReadOptions {
        ReadOptions {
            format: self.input_format,
            encoding: self.encoding.clone(),
            separator: self.separator,
            sheet: self.sheet.clone(),
            header_line: self.header_line,
            decimal_mark: self.decimal_mark,
            values: self.values,
            unit: self.unit,
            time_column: self.time_column.clone(),
            date_column: self.date_column.clone(),
            date_order: self.date_order,
            size_column: self.size_column.clone(),
            size_unit: self.size_unit,
            move_back_by: self.move_back_by.clone(),
            move_back_unit: self.move_back_unit,
            count_column: self.count_column.clone(),
            bin_width: self.bin_width,
            placement: self.placement,
            filters: self.row_filters.clone(),
            interface: self.interface.clone(),
            source: self.src.clone(),
            destination: self.dst.clone(),
            endpoint: self.endpoint.clone(),
            keep_wild: self.keep_wild,
            spread_ties: self.spread_ties,
            tick: self.tick,
            seed: self.spread_seed,
        }
    }

    fn explain(&self, error: &ReadError) -> String {
        let at_fault = error
            .input
            .map_or(&self.paths[..], |index| &self.paths[index..=index]);
        let name = |path: &PathBuf| match is_standard_stream(path) {
            true => "standard input".to_owned(),
            false => path.display().to_string(),
        };
        let names: Vec<_> = at_fault.iter().map(name).collect();
        let flag = match error.cause {
            Cause::WhichColumn(_) => " with --time-column",
            Cause::WhichUnit(..) => " with --unit",
            _ => "",
        };
        format!("{}: {error}{flag}", names.join(", "))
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
