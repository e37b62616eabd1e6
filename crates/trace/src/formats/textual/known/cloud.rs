//! The load balancers and stores of Amazon and Google.

use std::io::Write;

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{Declaration, Derive, Derived, Layout, Meaning, Syntax};
use crate::formats::textual::first_rows::{Picker, number};
use crate::options::{Moment, NO_COLUMN, Unit};
use crate::text::date::Stamp;
use crate::text::instant::DAY;

const LOAD_BALANCER_MEANING: Meaning = Meaning {
    derived: &[Derived {
        name: "total_time",
        prepare: total_time,
    }],
    time: &["request_creation_time", "time"],
    duration: &["total_time"],
    bytes: &["sent_bytes"],
    units: &[
        ("total_time", Unit::S),
        ("request_processing_time", Unit::S),
        ("target_processing_time", Unit::S),
        ("response_processing_time", Unit::S),
    ],
    ..Meaning::PLAIN
};

pub const LOAD_BALANCER: Declaration = Declaration {
    name: "aws-elb",
    label: "AWS load balancer log",
    layouts: &[
        // The Application Load Balancer, whose first time is that of the response.
        Layout {
            syntax: Syntax::Patterns {
                patterns: &[
                    r#"{type} {time@} {elb} {client} {target} {request_processing_time#} {target_processing_time#} {response_processing_time#} {elb_status_code#} {target_status_code#} {received_bytes#} {sent_bytes#} "{request"}" "{user_agent"}" {ssl_cipher} {ssl_protocol} {target_group_arn} "{trace_id"}"{?} "{domain_name"}" "{chosen_cert_arn"}"{?} {matched_rule_priority}{?} {request_creation_time}{?} "{actions_executed"}""#,
                ],
                ignored: &[],
            },
            meaning: Meaning {
                refine: |first, schema| {
                    if !first.has_values("request_creation_time") {
                        schema.time_marks = Some(Moment::End);
                    }
                },
                ..LOAD_BALANCER_MEANING
            },
            #[cfg(test)]
            samples: &[Sample::two_jobs(
                r#"h2 2031-05-06T10:00:00.547000Z app/shop/1 192.0.2.2:5002 198.51.100.7:80 0.001 0.037 0.002 200 200 90 64 "GET https://shop.example:443/b HTTP/2.0" "a b" - - arn:t "Root=1-2" "-" "-" 0 2031-05-06T10:00:00.507000Z "forward" "-"
h2 2031-05-06T10:00:01.150000Z app/shop/1 192.0.2.1:5001 198.51.100.7:80 -1 -1 -1 460 - 95 512 "GET https://shop.example:443/a HTTP/2.0" "a b" - - arn:t "Root=1-1" "-" "-" 0 2031-05-06T10:00:00.250000Z "forward" "-""#,
            )],
        },
        // The Classic Load Balancer, whose time is that of the request.
        Layout {
            syntax: Syntax::Patterns {
                patterns: &[
                    r#"{time@} {elb} {client} {target} {request_processing_time#} {target_processing_time#} {response_processing_time#} {elb_status_code#} {target_status_code#} {received_bytes#} {sent_bytes#} "{request"}"{?} "{user_agent"}""#,
                ],
                ignored: &[],
            },
            meaning: LOAD_BALANCER_MEANING,
            #[cfg(test)]
            samples: &[Sample::two_jobs(
                r#"2031-05-06T10:00:00.250000Z shop 192.0.2.1:5001 198.51.100.7:80 0.00004 0.89993 0.00003 200 200 0 512 "GET http://shop.example:80/a HTTP/1.1" "a b" - -
2031-05-06T10:00:00.507000Z shop 192.0.2.2:5002 198.51.100.7:80 0.00004 0.03993 0.00003 200 200 0 64 "GET http://shop.example:80/b HTTP/1.1" "a b" - -"#,
            )],
        },
    ],
};

/// The sum of the three timers. They are -1 where the target gave no answer, and then the time
/// from the request's creation to the response stands in.
fn total_time(columns: &[String]) -> Derive {
    let stages = ["request", "target", "response"].map(|it| format!("{it}_processing_time"));
    let timers = Picker::new(columns, stages.each_ref().map(String::as_str));
    let stamps = Picker::new(columns, ["request_creation_time", "time"]);
    Box::new(move |row, cell| {
        let timers = timers
            .pick(row)
            .map(|it| number(it).filter(|&it| it >= 0.0));
        let total = timers.into_iter().sum::<Option<f64>>().or_else(|| {
            let [start, end] = stamps.pick(row).map(|cell| Stamp::parse(cell)?.time);
            let elapsed = (end? - start?).rem_euclid(DAY);
            (elapsed < DAY / 2).then_some(elapsed as f64 / 1e9)
        });
        if let Some(total) = total {
            let _ = write!(cell, "{total:.6}");
        }
    })
}

pub const CLOUDFRONT: Declaration = Declaration {
    name: "cloudfront",
    label: "CloudFront log",
    layouts: &[Layout {
        syntax: Syntax::Columns(&["x-edge-location", "time-taken"]),
        meaning: Meaning {
            time: &["timestamp(ms)", "time", "timestamp"],
            date: Some("date"),
            time_marks: Moment::End,
            duration: &["time-taken"],
            bytes: &["sc-bytes"],
            units: &[("time-taken", Unit::S), ("time-to-first-byte", Unit::S)],
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample {
            text: "#Version: 1.0
#Fields: date time x-edge-location sc-bytes cs(Host) sc-status cs-bytes time-taken
2031-05-06\t10:00:09\tLHR3-C1\t512\tcdn.example\t200\t90\t9.000
2031-05-06\t10:00:10\tLHR3-C1\t64\tcdn.example\t200\t95\t0.040",
            arrivals: &[0.0, 9960.0],
            durations: &[9000.0, 40.0],
            ..Sample::TWO_JOBS.coarse()
        }],
    }],
};

pub const S3: Declaration = Declaration {
    name: "s3",
    label: "S3 access log",
    layouts: &[Layout {
        syntax: Syntax::Patterns {
            patterns: &[
                r#"{owner} {bucket} [{time@}] {client} {requester} {request_id} {operation} {key} "{request"}" {status#} {error} {bytes_sent#} {object_size#} {total_time#} {turn_around_time#}"#,
                "{owner} {bucket} [{time@}] {client} {requester} {request_id} {operation} {key} - \
                 {status#} {error} {bytes_sent#} {object_size#} {total_time#} {turn_around_time#}",
            ],
            ignored: &[],
        },
        meaning: Meaning {
            derived: &[Derived {
                name: "bytes",
                prepare: |columns| bytes_or_zero(columns, "bytes_sent"),
            }],
            time: &["time"],
            duration: &["total_time"],
            bytes: &["bytes"],
            units: &[("total_time", Unit::Ms), ("turn_around_time", Unit::Ms)],
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample {
            text: r#"7c1e photos [06/May/2031:10:00:00 +0000] 192.0.2.1 - R1 REST.GET.OBJECT a.jpg "GET /a.jpg HTTP/1.1" 200 - 512 512 900 12 "-" "a b" -
7c1e photos [06/May/2031:10:00:02 +0000] 192.0.2.2 7c1e R2 REST.PUT.OBJECT b.jpg "PUT /b.jpg HTTP/1.1" 200 - - 7000 40 9 "-" "a b" -"#,
            arrivals: &[0.0, 2000.0],
            bytes: &[512.0, 0.0],
            ..Sample::TWO_JOBS
        }],
    }],
};

const FLOWS: Meaning = Meaning {
    job: "each flow record, whatever its number of packets",
    time: &["start"],
    bytes: &["bytes"],
    // A record with no data only says that the interval was quiet.
    filters: &["bytes!=-"],
    warning: Some(
        "A flow log's times may be up to 60 s late, and a long flow has a record for each \
         interval, so the trace says little of bursts shorter than a minute.",
    ),
    ..Meaning::PLAIN
};

pub const VPC_FLOWS: Declaration = Declaration {
    name: "vpc-flow",
    label: "VPC flow log",
    layouts: &[
        Layout {
            syntax: Syntax::Columns(&["srcaddr", "dstaddr", "bytes", "start", "log-status"]),
            meaning: FLOWS,
            #[cfg(test)]
            samples: &[Sample {
                text: "srcaddr dstaddr packets bytes start end log-status
192.0.2.1 198.51.100.7 4 512 1900000000 1900000031 OK
- - - - 1900000001 1900000060 NODATA
192.0.2.2 198.51.100.7 1 64 1900000002 1900000009 OK",
                arrivals: &[0.0, 2000.0],
                durations: &[],
                ..Sample::TWO_JOBS
            }],
        },
        // The default fields, which have no header in CloudWatch Logs.
        Layout {
            syntax: Syntax::Patterns {
                patterns: &[
                    "{version=2} {account-id} {interface-id} {srcaddr} {dstaddr} {srcport#} \
                     {dstport#} {protocol#} {packets#} {bytes#} {start#} {end#} {action} \
                     {log-status=OK,NODATA,SKIPDATA}",
                ],
                ignored: &["version account-id interface-id srcaddr"],
            },
            meaning: FLOWS,
            #[cfg(test)]
            samples: &[Sample {
                text: "2 42 eni-7 192.0.2.1 198.51.100.7 5001 53 17 4 512 1900000000 1900000031 ACCEPT OK
2 42 eni-7 192.0.2.2 198.51.100.7 5002 22 6 1 64 1900000002 1900000009 REJECT OK",
                arrivals: &[0.0, 2000.0],
                durations: &[],
                ..Sample::TWO_JOBS
            }],
        },
    ],
};

/// Cloud Logging's entries, from a load balancer or from Cloud Run.
pub const GOOGLE: Declaration = Declaration {
    name: "google-cloud",
    label: "Google Cloud request log",
    layouts: &[Layout {
        syntax: Syntax::Columns(&["timestamp", "httpRequest.latency"]),
        meaning: Meaning {
            time: &["timestamp"],
            duration: &["httpRequest.latency"],
            derived: &[Derived {
                name: "bytes",
                prepare: |columns| bytes_or_zero(columns, "httpRequest.responseSize"),
            }],
            bytes: &["bytes"],
            units: &[("httpRequest.latency", Unit::S)],
            filters: &["httpRequest.latency!="],
            refine: |first, schema| {
                if !first.has_values("httpRequest.responseSize") {
                    schema.size_column = Some(NO_COLUMN.to_owned());
                }
            },
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample::two_jobs(
            r#"{"entries":[
{"httpRequest":{"latency":"0.040s","requestSize":"90","responseSize":"64"},"receiveTimestamp":"2031-05-06T10:00:04Z","timestamp":"2031-05-06T10:00:00.507Z"},
{"textPayload":"warming up","receiveTimestamp":"2031-05-06T10:00:04Z","timestamp":"2031-05-06T10:00:00.300Z"},
{"httpRequest":{"latency":"0.900s","requestSize":"95","responseSize":"512"},"receiveTimestamp":"2031-05-06T10:00:04Z","timestamp":"2031-05-06T10:00:00.250Z"}
],"nextPageToken":"x"}"#,
        )],
    }],
};

/// For logs that write a dash or nothing where no bytes were sent.
fn bytes_or_zero(columns: &[String], name: &str) -> Derive {
    let sent = Picker::new(columns, [name]);
    Box::new(move |row, cell| match sent.pick(row) {
        [b"" | b"-"] => cell.push(b'0'),
        [bytes] => cell.extend(bytes),
    })
}
