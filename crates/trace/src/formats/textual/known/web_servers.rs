//! Web servers and proxies with formats of their own.

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{Declaration, Layout, Meaning, Syntax};
use crate::formats::textual::first_rows::number;
use crate::options::{Moment, Unit};

const ENVOY_MEANING: Meaning = Meaning {
    time: &["start_time", "time"],
    duration: &["duration"],
    bytes: &["bytes_sent"],
    units: &[("duration", Unit::Ms), ("upstream_service_time", Unit::Ms)],
    ..Meaning::PLAIN
};

pub const ENVOY: Declaration = Declaration {
    name: "envoy",
    label: "Envoy log",
    layouts: &[
        Layout {
            // Envoy's default, then Istio's since 1.9 and before. The first columns are named as
            // in an access log.
            syntax: Syntax::Patterns {
                patterns: &[
                    r#"[{time@}] "{method} {path} {_"}" {status#} {flags} {bytes_received#} {bytes#} {duration#} {upstream_service_time#} "{client"}" "{agent"}"{?} "{request_id"}" "{authority"}" "{upstream_host"}""#,
                    r#"[{time@}] "{method} {path} {_"}" {status#} {flags} {details} {_} "{_"}" {bytes_received#} {bytes#} {duration#} {upstream_service_time#} "{client"}" "{agent"}" "{request_id"}" "{authority"}" "{upstream_host"}"{?} {upstream_cluster}"#,
                    r#"[{time@}] "{method} {path} {_"}" {status#} {flags} "{_"}" "{_"}" {bytes_received#} {bytes#} {duration#} {upstream_service_time#} "{client"}" "{agent"}""#,
                ],
                ignored: &[],
            },
            meaning: Meaning {
                bytes: &["bytes"],
                ..ENVOY_MEANING
            },
            #[cfg(test)]
            samples: &[
                Sample::two_jobs(
                    r#"[2031-05-06T10:00:00.507Z] "GET /b HTTP/2" 503 UF,URX 7 64 40 - "-" "a b" "r2" "shop.example" "198.51.100.7:80"
[2031-05-06T10:00:00.250Z] "GET /a HTTP/2" 200 - 0 512 900 897 "-" "a b" "r1" "shop.example" "198.51.100.7:80""#,
                ),
                Sample::two_jobs(
                    r#"[pod/shop-0/istio-proxy] [2031-05-06T10:00:00.507Z] "- - -" 0 - - - "-" 7 64 40 - "-" "-" "-" "-" "198.51.100.7:5432" outbound|5432||db - -
[pod/shop-0/istio-proxy] [2031-05-06T10:00:00.250Z] "GET /a HTTP/2" 200 - via_upstream - "-" 0 512 900 897 "-" "a b" "r1" "shop.example" "198.51.100.7:80" inbound|80|| - -"#,
                ),
            ],
        },
        Layout {
            syntax: Syntax::Columns(&["start_time", "duration", "response_flags"]),
            meaning: ENVOY_MEANING,
            #[cfg(test)]
            samples: &[Sample::two_jobs(
                r#"{"bytes_received":7,"bytes_sent":64,"duration":40,"response_flags":"-","start_time":"2031-05-06T10:00:00.507Z"}
{"bytes_received":0,"bytes_sent":512,"duration":900,"response_flags":"-","start_time":"2031-05-06T10:00:00.250Z"}"#,
            )],
        },
    ],
};

pub const CADDY: Declaration = Declaration {
    name: "caddy",
    label: "Caddy log",
    layouts: &[Layout {
        syntax: Syntax::Columns(&["request.method", "duration", "size", "status"]),
        meaning: Meaning {
            confirm: |first| first.has_values("ts") || first.has_values("logged"),
            time: &["ts"],
            time_marks: Moment::End,
            duration: &["duration"],
            bytes: &["size"],
            units: &[("duration", Unit::S)],
            // Its other messages, errors among them, may go to the same file.
            filters: &["size!="],
            // Those stay JSON if only the requests are in the console format, which has no "ts".
            refine: |first, schema| {
                let mut rows = first.cells("ts").zip(first.cells("size"));
                if !rows.any(|(time, size)| !time.is_empty() && !size.is_empty()) {
                    schema.time_column = None;
                }
            },
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[
            Sample::two_jobs(
                r#"shop-1  | {"level":"info","ts":1899999990.5,"msg":"serving initial configuration"}
shop-1  | {"ts":1900000000.547,"logger":"http.log.access","request":{"method":"GET"},"bytes_read":0,"duration":0.04,"size":64,"status":200}
shop-1  | {"ts":1900000001.15,"logger":"http.log.access","request":{"method":"GET"},"bytes_read":0,"duration":0.9,"size":512,"status":200}"#,
            ),
            Sample::two_jobs(
                "{\"ts\":1935827990.5,\"msg\":\"started\"}
{\"ts\":1935827990.6,\"msg\":\"listening\"}
2031/05/06 10:00:00.547\tINFO\thttp.log.access\thandled request\t{\"request\": {\"method\": \"GET\"}, \"duration\": 0.04, \"size\": 64, \"status\": 200}
2031/05/06 10:00:01.150\tINFO\thttp.log.access\thandled request\t{\"request\": {\"method\": \"GET\"}, \"duration\": 0.9, \"size\": 512, \"status\": 200}",
            ),
        ],
    }],
};

/// Traefik's text format is an access log.
pub const TRAEFIK: Declaration = Declaration {
    name: "traefik-json",
    label: "Traefik log (JSON)",
    layouts: &[Layout {
        syntax: Syntax::Columns(&["Duration", "DownstreamStatus"]),
        meaning: Meaning {
            confirm: |first| first.has_values("StartUTC") || first.has_values("StartLocal"),
            time: &["StartUTC", "StartLocal"],
            duration: &["Duration"],
            bytes: &["DownstreamContentSize"],
            units: &[
                ("Duration", Unit::Ns),
                ("OriginDuration", Unit::Ns),
                ("Overhead", Unit::Ns),
            ],
            filters: &["DownstreamStatus!="],
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample::two_jobs(
            r#"{"log":"{\"DownstreamContentSize\":64,\"DownstreamStatus\":200,\"Duration\":40000000,\"StartUTC\":\"2031-05-06T10:00:00.507Z\"}\n","stream":"stdout","time":"2031-05-06T10:00:00.548Z"}
{"log":"{\"DownstreamContentSize\":512,\"DownstreamStatus\":200,\"Duration\":900000000,\"StartUTC\":\"2031-05-06T10:00:00.25Z\"}\n","stream":"stdout","time":"2031-05-06T10:00:01.151Z"}"#,
        )],
    }],
};

/// A site chooses its own keys, but nearly always after nginx's variables.
const NGINX_MEANING: Meaning = Meaning {
    confirm: |first| {
        let variables = [
            "msec",
            "time_local",
            "time_iso8601",
            "remote_addr",
            "body_bytes_sent",
            "upstream_response_time",
            "reqtime",
        ];
        let is_duration =
            |cell: &[u8]| cell.contains(&b'.') && number(cell).is_some_and(|seconds| seconds < 1e6);
        variables.iter().any(|name| first.spelling(name).is_some())
            && ["request_time", "reqtime"]
                .iter()
                .any(|name| first.cells(name).any(is_duration))
    },
    time: &[
        "msec",
        "time_iso8601",
        "time_local",
        "time",
        "timestamp",
        "ts",
    ],
    time_marks: Moment::End,
    duration: &["request_time", "reqtime"],
    bytes: &["body_bytes_sent", "bytes_sent", "bytes", "size"],
    units: &[
        ("request_time", Unit::S),
        ("reqtime", Unit::S),
        ("msec", Unit::S),
        ("upstream_response_time", Unit::S),
    ],
    ..Meaning::PLAIN
};

/// nginx's text format is an access log.
pub const NGINX: Declaration = Declaration {
    name: "nginx-json",
    label: "nginx log (named fields)",
    layouts: &[Layout {
        syntax: Syntax::Columns(&[]),
        meaning: NGINX_MEANING,
        #[cfg(test)]
        samples: &[
            Sample::two_jobs(
                r#"{"time_local":"17/Mar/2030:17:46:40 +0000","msec":"1900000000.547","request_length":"90","body_bytes_sent":"64","request_time":"0.040"}
{"time_local":"17/Mar/2030:17:46:41 +0000","msec":"1900000001.150","request_length":"95","body_bytes_sent":"512","request_time":"0.900"}"#,
            ),
            Sample::two_jobs(
                "time:1900000000.547\treq:GET /b HTTP/1.1\tsize:64\treqtime:0.040
time:1900000001.150\treq:GET /a HTTP/1.1\tsize:512\treqtime:0.900",
            ),
        ],
    }],
};

pub const SQUID: Declaration = Declaration {
    name: "squid",
    label: "Squid log",
    layouts: &[Layout {
        syntax: Syntax::Patterns {
            patterns: &[
                "{time#} {elapsed#} {client} {result} {bytes#} {method} {url} {user} {peer} {type}",
            ],
            ignored: &[],
        },
        meaning: Meaning {
            // As in TCP_MISS/200.
            confirm: |first| {
                first.mostly("result", |cell| {
                    matches!(cell, [b'A'..=b'Z', .., b'/', b'0'..=b'9', _, _])
                })
            },
            time: &["time"],
            time_marks: Moment::End,
            duration: &["elapsed"],
            bytes: &["bytes"],
            units: &[("elapsed", Unit::Ms)],
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample::two_jobs(
            "1900000000.547     40 192.0.2.2 TCP_MEM_HIT/200 64 GET http://shop.example/b - HIER_NONE/- text/css
1900000001.150    900 192.0.2.1 TCP_TUNNEL/200 512 CONNECT shop.example:443 - HIER_DIRECT/198.51.100.7 -",
        )],
    }],
};

pub const IIS: Declaration = Declaration {
    name: "iis",
    label: "IIS or W3C web log",
    layouts: &[Layout {
        syntax: Syntax::Columns(&["time", "time-taken"]),
        meaning: Meaning {
            // Any table may have a "time_taken".
            confirm: |first| {
                first.spelling("sc-status").is_some()
                    || first.columns.iter().any(|name| name == "time-taken")
            },
            time: &["time"],
            date: Some("date"),
            time_marks: Moment::End,
            duration: &["time-taken"],
            bytes: &["sc-bytes", "bytes"],
            // Other servers follow the W3C's draft, and write seconds with decimals.
            refine: |first, schema| {
                let in_seconds = first.cells("time-taken").any(|cell| cell.contains(&b'.'));
                let unit = if in_seconds { Unit::S } else { Unit::Ms };
                schema
                    .units
                    .extend(first.spelling("time-taken").zip(Some(unit)));
            },
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[
            Sample {
                text: "#Software: Microsoft Internet Information Services 10.0
#Fields: date time cs-method cs-uri-stem sc-status sc-bytes time-taken
2031-05-06 10:00:09 GET /a 200 512 9000
#Fields: date time s-ip cs-method cs-uri-stem sc-status sc-bytes time-taken
2031-05-06 10:00:10 198.51.100.7 GET /b 200 64 40",
                arrivals: &[0.0, 9960.0],
                durations: &[9000.0, 40.0],
                ..Sample::TWO_JOBS.coarse()
            },
            Sample::two_jobs(
                r#"#Fields: date time cs(User-Agent) bytes time-taken
2031-05-06 10:00:00.547 "a ""b"" c" 64  0.040
2031-05-06 10:00:01.150 - 512 0.900"#,
            ),
        ],
    }],
};
