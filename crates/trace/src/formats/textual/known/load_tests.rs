//! The results of load generators, and the requests that a browser records.

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{Declaration, Layout, Meaning, RecordShape, Syntax};
use crate::formats::textual::first_rows::{FirstRows, equals};
use crate::formats::textual::keys::Keys;
use crate::formats::textual::line::parser::{Parsed, is_digits};
use crate::options::{Moment, NO_COLUMN, Unit, Values};
use crate::table::row::Row;
use crate::table::schema::Schema;

const K6_MEANING: Meaning = Meaning {
    time: &["timestamp", "data.time"],
    time_marks: Moment::End,
    duration: &["metric_value", "data.value"],
    units: &[("metric_value", Unit::Ms), ("data.value", Unit::Ms)],
    filters: &["type=Point"],
    refine: choose_metric,
    ..Meaning::PLAIN
};

pub const K6: Declaration = Declaration {
    name: "k6",
    label: "k6 results",
    layouts: &[
        Layout {
            syntax: Syntax::Columns(&["metric_name", "timestamp", "metric_value"]),
            meaning: Meaning {
                filters: &[],
                ..K6_MEANING
            },
            #[cfg(test)]
            samples: &[Sample::two_jobs(
                "metric_name,timestamp,metric_value,status
http_reqs,1900000000547,1.000000,200
http_req_duration,1900000000547,40.000000,200
vus,1900000001000,2.000000,
http_reqs,1900000001150,1.000000,200
http_req_duration,1900000001150,900.000000,200",
            )
            .without_bytes()],
        },
        Layout {
            syntax: Syntax::Columns(&["metric", "type", "data.time", "data.value"]),
            meaning: K6_MEANING,
            #[cfg(test)]
            samples: &[Sample::two_jobs(
                r#"{"type":"Metric","data":{"name":"grpc_req_duration","type":"trend"},"metric":"grpc_req_duration"}
{"metric":"grpc_req_duration","type":"Point","data":{"time":"2031-05-06T10:00:00.547+02:00","value":40}}
{"metric":"data_sent","type":"Point","data":{"time":"2031-05-06T10:00:00.6+02:00","value":90}}
{"metric":"grpc_req_duration","type":"Point","data":{"time":"2031-05-06T10:00:01.15+02:00","value":900}}"#,
            )
            .without_bytes()],
        },
    ],
};

/// k6 writes a row for every metric of a request, and only some of those are durations.
fn choose_metric(first: &FirstRows, schema: &mut Schema) {
    let Some(column) = first.spelling("metric_name").or(first.spelling("metric")) else {
        return;
    };
    let chosen = first.filters_on(&column).next().map(|it| it.value.as_str());
    let metrics = ["http_req_duration", "grpc_req_duration", "http_reqs"];
    let metric = chosen.or(metrics
        .into_iter()
        .find(|metric| first.has(&column, metric)));
    let metric = metric.unwrap_or(metrics[0]);
    schema.filters.push(equals(&column, metric));
    if !metric.ends_with("_duration") {
        schema.duration = Some(NO_COLUMN.to_owned());
        schema.time_marks = Some(Moment::Arrival);
        if chosen.is_none() {
            let warning = "k6 stamps the end of each request, and this file has no durations to \
                           find the starts by.";
            schema.warnings.push(warning.to_owned());
        }
    }
}

pub const GATLING: Declaration = Declaration {
    name: "gatling",
    label: "Gatling log",
    layouts: &[Layout {
        // Versions 3.4 to 3.10, then 3.0 to 3.3, then 2.2 and 2.3. Later ones write binary logs.
        syntax: Syntax::Patterns {
            patterns: &[
                "{record=REQUEST}\t{group}\t{name}\t{start#}\t{end#}\t{status=OK,KO}",
                "{record=REQUEST}\t{_#}\t{group}\t{name}\t{start#}\t{end#}\t{status=OK,KO}",
                "{record=REQUEST}\t{_}\t{_#}\t{group}\t{name}\t{start#}\t{end#}\t{status=OK,KO}",
            ],
            ignored: &["RUN\t", "USER\t", "GROUP\t", "ERROR\t", "ASSERTION\t"],
        },
        meaning: Meaning {
            time: &["start"],
            duration: &["end - start"],
            units: &[("start", Unit::Ms), ("end", Unit::Ms)],
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[
            Sample::two_jobs(
                "RUN\tshop.Rush\trush\t1899999999000\t \t3.9.5
USER\tBuy\tSTART\t1900000000200
REQUEST\tCheck out\tpay now\t1900000000507\t1900000000547\tKO\tstatus was 500
REQUEST\t\tfront page\t1900000000250\t1900000001150\tOK\t ",
            )
            .without_bytes(),
            Sample::two_jobs(
                "REQUEST\t2\t\tpay\t1900000000507\t1900000000547\tOK\t 
REQUEST\t1\t\t404\t1900000000250\t1900000001150\tOK\t ",
            )
            .without_bytes(),
        ],
    }],
};

pub const LOCUST: Declaration = Declaration {
    name: "locust",
    label: "Locust statistics",
    layouts: &[
        Layout {
            syntax: Syntax::Columns(&["Timestamp", "Name", "Total Request Count"]),
            meaning: Meaning {
                job: "each request that the running total counts, as it ends",
                time: &["Timestamp"],
                // With --csv-full-history, each request's name has rows of its own too.
                refine: |first, schema| schema.filters = first.keeping("Name", &["Aggregated"]),
                count: Some("Total Request Count"),
                values: Some(Values::Totals),
                ..Meaning::PLAIN
            },
            #[cfg(test)]
            samples: &[Sample {
                text: "Timestamp,User Count,Type,Name,Requests/s,Total Request Count
1900000000,0,,Aggregated,0.0,0
1900000001,9,GET,/a,0.0,1
1900000001,9,,Aggregated,0.0,1
1900000002,9,GET,/a,1.0,1
1900000002,9,,Aggregated,1.0,1
1900000003,9,GET,/a,0.5,2
1900000003,9,,Aggregated,0.5,2",
                arrivals: &[0.0, 2000.0],
                ..Sample::TWO_ARRIVALS.coarse()
            }],
        },
        Layout {
            syntax: Syntax::Columns(&["Name", "Request Count", "Median Response Time"]),
            meaning: Meaning {
                refusal: Some(
                    "Locust's summary, which has no times; use the file that ends in \
                     _stats_history.csv",
                ),
                ..Meaning::PLAIN
            },
            #[cfg(test)]
            samples: &[Sample {
                text: "Type,Name,Request Count,Median Response Time\nGET,/a,70,12\nGET,/b,90,31",
                ..Sample::TWO_ARRIVALS
            }],
        },
    ],
};

const VEGETA_MEANING: Meaning = Meaning {
    time: &["timestamp"],
    duration: &["latency"],
    bytes: &["bytes_in"],
    units: &[("latency", Unit::Ns)],
    ..Meaning::PLAIN
};

pub const VEGETA: Declaration = Declaration {
    name: "vegeta",
    label: "vegeta results",
    layouts: &[
        Layout {
            syntax: Syntax::Columns(&["timestamp", "code", "latency", "bytes_out", "bytes_in"]),
            meaning: VEGETA_MEANING,
            #[cfg(test)]
            samples: &[Sample::two_jobs(
                r#"{"attack":"","seq":1,"code":200,"timestamp":"2031-05-06T10:00:00.507Z","latency":40000000,"bytes_out":9,"bytes_in":64,"error":""}
{"attack":"","seq":0,"code":200,"timestamp":"2031-05-06T10:00:00.25Z","latency":900000000,"bytes_out":9,"bytes_in":512,"error":""}"#,
            )],
        },
        Layout {
            syntax: Syntax::Csv(&[
                "timestamp",
                "code",
                "latency",
                "bytes_out",
                "bytes_in",
                "error",
                "body",
                "attack",
                "seq",
            ]),
            meaning: Meaning {
                confirm: |first| {
                    let is_status = |cell: &[u8]| matches!(cell, b"0" | [b'1'..=b'5', _, _]);
                    let counts = ["code", "latency", "bytes_out", "bytes_in", "seq"];
                    first.rows.iter().all(|row| is_digits(row.cell(0)))
                        && first.mostly("timestamp", |cell| cell.len() == 19)
                        && first.mostly("code", is_status)
                        && first.mostly("error", |cell| !is_digits(cell))
                        && counts.iter().all(|name| first.mostly(name, is_digits))
                },
                ..VEGETA_MEANING
            },
            #[cfg(test)]
            samples: &[Sample::two_jobs(
                r#"1900000000507000000,500,40000000,9,64,"500 no, sorry",,,1,GET,http://shop.example/b,
1900000000250000000,200,900000000,9,512,,b2s=,,0,GET,http://shop.example/a,"#,
            )],
        },
    ],
};

pub const HEY: Declaration = Declaration {
    name: "hey",
    label: "hey results",
    layouts: &[Layout {
        syntax: Syntax::Columns(&["response-time", "status-code", "offset"]),
        meaning: Meaning {
            time: &["offset"],
            duration: &["response-time"],
            units: &[("offset", Unit::S), ("response-time", Unit::S)],
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample::two_jobs(
            "response-time,Response-delay,status-code,offset\n\
             0.0400,0.0390,200,0.2600\n0.9000,0.8990,200,0.0030",
        )
        .without_bytes()],
    }],
};

/// What `ab -g` writes. Its `wait` is the time to the first byte, and no queue's.
pub const AB: Declaration = Declaration {
    name: "ab",
    label: "ApacheBench results",
    layouts: &[Layout {
        syntax: Syntax::Columns(&["starttime", "seconds", "ctime", "dtime", "ttime"]),
        meaning: Meaning {
            time: &["seconds"],
            duration: &["ttime"],
            units: &[("ttime", Unit::Ms), ("dtime", Unit::Ms), ("wait", Unit::Ms)],
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample {
            text: "starttime\tseconds\tctime\tdtime\tttime\twait
Sun Mar 17 17:46:42 2030\t1900000002\t1\t39\t40\t38
Sun Mar 17 17:46:40 2030\t1900000000\t1\t899\t900\t890",
            arrivals: &[0.0, 2000.0],
            ..Sample::TWO_JOBS.without_bytes()
        }],
    }],
};

pub const WRK: Declaration = Declaration {
    name: "wrk",
    label: "wrk summary",
    layouts: &[Layout {
        syntax: Syntax::Lines(|_| {
            Box::new(|line: &[u8], _: &mut Keys, _: &mut Row| {
                let is_heading = line.trim_ascii_start().starts_with(b"Thread Stats   Avg");
                if is_heading {
                    Parsed::Row
                } else {
                    Parsed::Ignored
                }
            })
        }),
        meaning: Meaning {
            refusal: Some("wrk's summary, which has no request's time; use the server's log"),
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample {
            text: "Running 5s test @ http://shop.example/
  1 threads and 4 connections
  Thread Stats   Avg      Stdev     Max   +/- Stdev
    Latency     8.00ms    2.00ms  19.00ms   70.00%",
            ..Sample::TWO_ARRIVALS
        }],
    }],
};

pub const HAR: Declaration = Declaration {
    name: "har",
    label: "HTTP archive (HAR)",
    layouts: &[Layout {
        syntax: Syntax::Nested {
            path: "log.entries",
            mark: "\"startedDateTime\"",
            shape: RecordShape::Rows(&[]),
        },
        meaning: Meaning {
            time: &["startedDateTime"],
            duration: &["time"],
            // Chrome leaves the body's size unknown for HTTP/2.
            bytes: &[
                "response._transferSize",
                "response.bodySize",
                "response.content.size",
            ],
            units: &[("time", Unit::Ms), ("timings.wait", Unit::Ms)],
            refine: |first, schema| {
                if first.cells("response.bodySize").all(is_digits) {
                    let body = first.spelling("response.bodySize");
                    schema.size_column = body.or(schema.size_column.take());
                }
            },
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample::two_jobs(
            r#"{"log":{"pages":[{"startedDateTime":"2031-05-06T10:00:00Z"},{"startedDateTime":"2031-05-06T10:00:09Z"}],"entries":[
{"startedDateTime":"2031-05-06T10:00:00.250Z","time":900,"request":{"bodySize":0},"response":{"bodySize":-1,"_transferSize":512},"timings":{"wait":880}},
{"startedDateTime":"2031-05-06T10:00:00.507Z","time":40,"request":{"bodySize":0},"response":{"bodySize":-1,"_transferSize":64},"timings":{"wait":30}}]}}"#,
        )],
    }],
};
