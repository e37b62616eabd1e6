//! What a user can decide about a file. Whatever is left unset is found from the content.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::choice::{Choice, choice};
use crate::format::Format;

/// Columns are given by name, or by number from 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ReadOptions {
    pub format: Option<Format>,
    /// A label of the WHATWG Encoding Standard, such as `windows-1251`.
    pub encoding: Option<String>,
    pub separator: Option<Separator>,
    /// A workbook's sheet: a name, or a number from 1.
    pub sheet: Option<String>,
    /// An archive's members, or the arrays of a .mat or .npz file: names, or patterns with `*`,
    /// separated by commas.
    pub member: Option<String>,
    /// The path of keys to the records in nested JSON.
    pub records: Option<String>,
    /// The line that names the columns, or 0 if none does.
    pub header_line: Option<u64>,
    pub decimal_mark: Option<DecimalMark>,

    pub values: Option<Values>,
    /// The unit of bare numbers in the time column.
    pub unit: Option<Unit>,
    pub time_column: Option<String>,
    /// The dates that go with times of day, or [`NO_COLUMN`].
    pub date_column: Option<String>,
    pub date_order: Option<DateOrder>,
    /// The time zone of dates that name none, such as `Europe/Berlin`.
    pub zone: Option<String>,
    pub time_marks: Option<Moment>,

    /// A column, `END-START`, a sum such as `0.1ms*tokens + 5ms`, or [`NO_COLUMN`].
    pub duration: Option<String>,
    /// The unit of bare numbers in `duration`.
    pub duration_unit: Option<Unit>,
    pub duration_kind: Option<DurationKind>,
    /// The wait that the file records for each job, written as `duration` is.
    pub wait_column: Option<String>,
    pub wait_unit: Option<Unit>,
    /// A job gave up waiting if its row passes any of these.
    pub gave_up: Option<Vec<Filter>>,

    /// The column that says whose each job is. For a capture, `source` or `destination`.
    pub client: Option<String>,

    /// Bytes or durations, or [`NO_COLUMN`].
    pub size_column: Option<String>,
    /// Makes the size column a duration in this unit.
    pub size_unit: Option<Unit>,
    /// A column of durations to take off the times, for logs that stamp a request's end.
    pub move_back_by: Option<String>,
    pub move_back_unit: Option<Unit>,

    /// The column of counts, rates or running totals.
    pub count_column: Option<String>,
    /// The time that rates are per.
    pub rate_unit: Option<Unit>,
    /// Seconds.
    pub bin_width: Option<f64>,
    pub placement: Option<Placement>,

    /// A row must pass all of these, but of several `=` or `~` on one column, any one.
    pub filters: Vec<Filter>,
    /// A capture's interface: a name, or a number from 0.
    pub interface: Option<String>,
    /// Where packets come from: an address, a network, `:port`, `address:port` or a MAC address.
    pub source: Option<String>,
    pub destination: Option<String>,
    /// As `source`, for either end.
    pub endpoint: Option<String>,

    /// Keeps timestamps that lie far from all the others.
    pub keep_wild: bool,
    pub spread_ties: bool,
    /// The clock's tick in seconds.
    pub tick: Option<f64>,
    /// For spreading ties and placing arrivals in bins.
    pub seed: u64,
}

impl ReadOptions {
    /// The options that are set, by their names in JSON.
    pub fn changes(&self) -> Map<String, Value> {
        let (mut set, unset) = (self.fields(), Self::default().fields());
        set.retain(|name, value| unset.get(name) != Some(value));
        set
    }

    /// These options, with those that `other` sets put in their place. Filters are added.
    pub(crate) fn with(&self, other: &Self) -> Self {
        let mut fields = self.fields();
        fields.extend(other.changes());
        Self {
            filters: [&self.filters[..], &other.filters].concat(),
            ..serde_json::from_value(fields.into()).unwrap_or_default()
        }
    }

    fn fields(&self) -> Map<String, Value> {
        match serde_json::to_value(self) {
            Ok(Value::Object(fields)) => fields,
            _ => Map::new(),
        }
    }
}

/// Turns off a column that would otherwise be taken.
pub const NO_COLUMN: &str = "none";

choice!(Separator {
    Comma: "comma", "comma";
    Semicolon: "semicolon", "semicolon";
    Tab: "tab", "tab";
    Pipe: "pipe", "pipe";
    Blanks: "blanks", "blanks";
    None: "none", "none (one column)";
});

impl Separator {
    /// The one byte that it is, if it is one.
    #[inline]
    pub(super) fn byte(self) -> Option<u8> {
        match self {
            Self::Comma => Some(b','),
            Self::Semicolon => Some(b';'),
            Self::Tab => Some(b'\t'),
            Self::Pipe => Some(b'|'),
            Self::Blanks | Self::None => None,
        }
    }
}

choice!(DecimalMark {
    Point: "point", "point (1,234.5)";
    Comma: "comma", "comma (1.234,5)";
});

impl DecimalMark {
    #[inline]
    pub(super) fn byte(self) -> u8 {
        match self {
            Self::Point => b'.',
            Self::Comma => b',',
        }
    }
}

choice!(
    /// What each row stands for.
    Values {
        Times: "times", "arrival times";
        Gaps: "gaps", "gaps between arrivals";
        Counts: "counts", "counts per bin";
        Rates: "rates", "rates";
        Totals: "totals", "running totals";
    }
);

impl Values {
    /// Whether a row stands for a period with many arrivals.
    pub fn are_bins(self) -> bool {
        matches!(self, Self::Counts | Self::Rates | Self::Totals)
    }
}

choice!(
    /// The moment in a job's life at which its row was stamped.
    Moment {
        Arrival: "arrival", "each job's arrival";
        End: "end", "each job's end";
    }
);

choice!(
    /// Whether a duration includes the job's wait.
    DurationKind {
        Service: "service", "service times";
        Response: "response", "response times, waiting included";
    }
);

choice!(Unit {
    S: "s", "seconds";
    Ms: "ms", "milliseconds";
    Us: "us", "microseconds";
    Ns: "ns", "nanoseconds";
    Min: "min", "minutes";
    H: "h", "hours";
    D: "d", "days";
    Ticks: "100ns", "ticks of 100 ns";
});

choice!(DateOrder {
    DayFirst: "dmy", "day first";
    MonthFirst: "mdy", "month first";
    YearFirst: "ymd", "year first";
});

choice!(
    /// Where in its bin each counted arrival goes.
    Placement {
        Random: "random", "at random within each bin";
        Even: "even", "evenly within each bin";
        Start: "start", "together at the start of each bin";
    }
);

choice!(Comparison {
    Is: "=", "is";
    IsNot: "!=", "is not";
    Contains: "~", "contains";
});

/// A test on one cell of each row, written `status=200`, `status!=404` or `path~/api/`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    pub column: String,
    pub comparison: Comparison,
    pub value: String,
}

impl FromStr for Filter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let splits = Comparison::ALL
            .iter()
            .filter_map(|&comparison| Some((text.split_once(comparison.name())?, comparison)));
        let ((column, value), comparison) = splits
            .min_by_key(|((column, _), _)| column.len())
            .ok_or_else(|| format!("\"{text}\" is not a filter, such as status=200"))?;
        // Cells are trimmed, so blanks count only in text that is searched for, and not in `a ~ b`.
        let keeps_blanks = comparison == Comparison::Contains && !column.ends_with(' ');
        Ok(Self {
            column: column.trim().to_owned(),
            comparison,
            value: if keeps_blanks { value } else { value.trim() }.to_owned(),
        })
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let comparison = self.comparison.name();
        write!(formatter, "{}{comparison}{}", self.column, self.value)
    }
}
