//! What the query interfaces of monitoring systems return.

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{
    Declaration, Derive, Derived, Layout, Meaning, RecordShape, Syntax,
};
use crate::formats::textual::first_rows::FirstRows;
use crate::options::{Unit, Values};
use crate::table::schema::Schema;

const LOKI_LIMIT: usize = 100;

pub const LOKI: Declaration = Declaration {
    name: "loki",
    label: "Loki log entries",
    layouts: &[Layout {
        syntax: Syntax::Nested {
            path: "data.result.values",
            mark: "\"streams\"",
            shape: RecordShape::Rows(&["time", "line"]),
        },
        meaning: Meaning {
            job: "each log entry, of all streams",
            time: &["time"],
            units: &[("time", Unit::Ns)],
            refine: |first, schema| {
                if first.rows.len() == LOKI_LIMIT {
                    schema.warnings.push(format!(
                        "There are just {LOKI_LIMIT} entries, which is Loki's default limit. \
                         If the range had more, ask again with a higher limit."
                    ));
                }
            },
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample {
            text: r#"{"status":"success","data":{"resultType":"streams","result":[
{"stream":{"pod":"shop-1"},"values":[["1900000000507000000","sold"]]},
{"stream":{"pod":"shop-0"},"values":[["1900000000250000000","sold"]]}],"stats":{}}}"#,
            ..Sample::TWO_ARRIVALS
        }],
    }],
};

const BINS: Meaning = Meaning {
    job: "each request that the metric counts",
    values: None,
    ..Meaning::PLAIN
};

pub const PROMETHEUS: Declaration = Declaration {
    name: "prometheus",
    label: "Prometheus range query",
    layouts: &[Layout {
        syntax: Syntax::Nested {
            path: "data.result.values",
            mark: "\"matrix\"",
            shape: RecordShape::Rows(&["time", "value"]),
        },
        meaning: Meaning {
            derived: &[Derived {
                name: "series",
                prepare: series,
            }],
            time: &["time"],
            count: Some("value"),
            queue: Some("series"),
            refine: notice_counter,
            ..BINS
        },
        #[cfg(test)]
        samples: &[Sample {
            text: r#"{"status":"success","data":{"resultType":"matrix","result":[{"metric":{"__name__":"orders_total","job":"shop"},
"values":[[1900000000,"70"],[1900000001,"71"],[1900000002,"71"],[1900000003,"72"]]}]}}"#,
            arrivals: &[0.0, 2000.0],
            ..Sample::TWO_ARRIVALS.coarse()
        }],
    }],
};

/// The values of a series' labels.
fn series(columns: &[String]) -> Derive {
    let is_label = |&index: &usize| columns[index].starts_with("metric.");
    let labels: Vec<_> = (0..columns.len()).filter(is_label).collect();
    Box::new(move |row, cell| {
        for &index in labels.iter().filter(|&&it| !row.cell(it).is_empty()) {
            cell.extend((!cell.is_empty()).then_some(b'/'));
            cell.extend(row.cell(index));
        }
    })
}

/// Functions such as `rate` and `increase` drop the metric's name, and look alike.
fn notice_counter(first: &FirstRows, schema: &mut Schema) {
    let is_counter = |name: &[u8]| name.ends_with(b"_total") || name.ends_with(b"_count");
    if first.mostly("metric.__name__", is_counter) {
        schema.values = Some(Values::Totals);
    }
}

const DATAPOINTS: Meaning = Meaning {
    time: &["Timestamp"],
    values: Some(Values::Counts),
    ..BINS
};

pub const CLOUDWATCH: Declaration = Declaration {
    name: "cloudwatch",
    label: "CloudWatch metric",
    layouts: &[
        // get-metric-statistics, of a count such as RequestCount.
        Layout {
            syntax: Syntax::Columns(&["Timestamp", "Sum", "Unit"]),
            meaning: Meaning {
                confirm: |first| first.has("Unit", "Count") || first.has("Unit", "None"),
                count: Some("Sum"),
                ..DATAPOINTS
            },
            #[cfg(test)]
            samples: &[Sample {
                text: r#"{"Label":"Invocations","Datapoints":[{"Timestamp":"2031-05-06T10:00:02Z","Sum":1.0,"Unit":"Count"},
{"Timestamp":"2031-05-06T10:00:00Z","Sum":1.0,"Unit":"Count"},{"Timestamp":"2031-05-06T10:00:01Z","Sum":0.0,"Unit":"Count"}]}"#,
                arrivals: &[0.0, 2000.0],
                ..Sample::TWO_ARRIVALS.coarse()
            }],
        },
        // The same of a latency or a size, which has one sample for each request.
        Layout {
            syntax: Syntax::Columns(&["Timestamp", "SampleCount", "Unit"]),
            meaning: Meaning {
                job: "each sample of the metric",
                count: Some("SampleCount"),
                ..DATAPOINTS
            },
            #[cfg(test)]
            samples: &[Sample {
                text: r#"{"Datapoints":[{"Timestamp":"2031-05-06T10:00:00Z","SampleCount":1.0,"Sum":31.5,"Unit":"Seconds"},
{"Timestamp":"2031-05-06T10:00:01Z","SampleCount":1.0,"Sum":7.25,"Unit":"Seconds"}]}"#,
                arrivals: &[0.0, 1000.0],
                ..Sample::TWO_ARRIVALS.coarse()
            }],
        },
        Layout {
            syntax: Syntax::Columns(&["Timestamp", "Unit"]),
            meaning: Meaning {
                confirm: |first| {
                    let statistics = ["Average", "Maximum", "Minimum", "Sum"];
                    first.options.count_column.is_none()
                        && ["Seconds", "Milliseconds", "Count", "Percent", "Bytes"]
                            .iter()
                            .any(|unit| first.has("Unit", unit))
                        && statistics.iter().any(|name| first.has_values(name))
                },
                refusal: Some(
                    "a CloudWatch statistic that counts no requests; ask for the Sum of a count, \
                     or for the SampleCount",
                ),
                ..Meaning::PLAIN
            },
            #[cfg(test)]
            samples: &[Sample {
                text: r#"{"Datapoints":[{"Timestamp":"2031-05-06T10:00:00Z","Average":0.3,"Unit":"Seconds"},
{"Timestamp":"2031-05-06T10:01:00Z","Average":0.4,"Unit":"Seconds"}]}"#,
                ..Sample::TWO_ARRIVALS
            }],
        },
        // get-metric-data, which does not say what statistic it holds.
        Layout {
            syntax: Syntax::Nested {
                path: "MetricDataResults",
                mark: "\"Timestamps\"",
                shape: RecordShape::Columns,
            },
            meaning: Meaning {
                time: &["Timestamps"],
                count: Some("Values"),
                queue: Some("Id"),
                warning: Some("The values were assumed to be the Sum of a count in each period."),
                refine: |first, schema| {
                    if first.has("StatusCode", "PartialData") {
                        let warning =
                            "CloudWatch marks the data as partial; ask for the other pages too.";
                        schema.warnings.push(warning.to_owned());
                    }
                },
                ..DATAPOINTS
            },
            #[cfg(test)]
            samples: &[Sample {
                text: r#"{"MetricDataResults":[{"Id":"m1","Label":"RequestCount","Timestamps":["2031-05-06T10:00:02Z","2031-05-06T10:00:01Z","2031-05-06T10:00:00Z"],
"Values":[1.0,0.0,1.0],"StatusCode":"PartialData"}],"Messages":[]}"#,
                arrivals: &[0.0, 2000.0],
                warning: Some("partial"),
                ..Sample::TWO_ARRIVALS.coarse()
            }],
        },
    ],
};
