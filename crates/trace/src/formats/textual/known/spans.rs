//! Distributed traces, and Chrome's trace events.

use std::collections::BTreeMap;

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{
    Declaration, Derive, Derived, Layout, Meaning, RecordShape, Syntax, decision,
};
use crate::formats::textual::first_rows::{FirstRows, Picker, by_frequency, equals};
use crate::formats::textual::line::parser::is_digits;
use crate::notes::{listed, quoted};
use crate::options::{Comparison, Unit};
use crate::table::row::SAMPLE_ROWS;
use crate::table::schema::Schema;

/// The columns that tell a format's spans apart.
struct SpanColumns {
    kind: &'static str,
    parent: &'static str,
    service: &'static str,
}

const SERVER: &[&str] = &["2", "SPAN_KIND_SERVER", "SERVER", "server"];
const CONSUMER: &[&str] = &["5", "SPAN_KIND_CONSUMER", "CONSUMER", "consumer"];
const NO_PARENT: &[&str] = &["", "[]", "0000000000000000"];

/// A request is one span in the service that handles it; its other spans are parts of that work.
/// Each service is a queue of its own, so only the one that requests enter by is taken.
fn choose_spans(columns: SpanColumns, first: &FirstRows, schema: &mut Schema) {
    let kinds = [
        ("server spans", columns.kind, SERVER),
        ("consumer spans", columns.kind, CONSUMER),
        ("root spans", columns.parent, NO_PARENT),
    ];
    let picker = Picker::new(first.columns, [columns.service, columns.parent]);
    let chosen: Vec<_> = first.filters_on(columns.service).collect();
    let is_among = |cell: &[u8], values: &[&str]| values.iter().any(|it| it.as_bytes() == cell);
    // For each service, its spans of a kind. Those with no parent outweigh all others.
    let weights = |column, values| {
        let mut weights = BTreeMap::new();
        let kind = Picker::new(first.columns, [column]);
        for row in first
            .rows
            .iter()
            .filter(|row| is_among(kind.pick(row)[0], values))
        {
            let [service, parent] = picker.pick(row);
            let weight = if is_among(parent, NO_PARENT) {
                1 << 32
            } else {
                1
            };
            if chosen.is_empty() || chosen.iter().any(|it| it.value.as_bytes() == service) {
                *weights.entry(service.to_vec()).or_insert(0) += weight;
            }
        }
        by_frequency(weights)
    };
    let found = kinds.into_iter().find_map(|(what, column, values)| {
        let services = weights(column, values);
        (!services.is_empty()).then_some((what, column, values, services))
    });
    let (what, column, values, services) = found.unwrap_or(match chosen.is_empty() {
        true => ("all spans", "", &[], Vec::new()),
        false => ("server spans", columns.kind, SERVER, Vec::new()),
    });
    // Whoever names the spans has said which count.
    let is_named = |name| {
        first
            .filters_on(name)
            .any(|it| it.comparison == Comparison::Is)
    };
    if is_named("name") || is_named("operationName") || is_named(columns.kind) {
        return schema.decisions.clear();
    }
    schema.filters = first.keeping(column, values);
    let (mut job, mut assumed) = (what.to_owned(), false);
    if let [(service, _), others @ ..] = &services[..]
        && !service.is_empty()
        && let Some(column) = first.spelling(columns.service)
    {
        job += &format!(" of the service {}", quoted(service));
        schema.filters.push(equals(&column, service));
        // Further services may follow the first rows.
        assumed = chosen.is_empty() && (!others.is_empty() || first.rows.len() >= SAMPLE_ROWS);
        if assumed && !others.is_empty() {
            let others: Vec<_> = others.iter().map(|(name, _)| quoted(name)).collect();
            schema.warnings.push(format!(
                "Only the {job} count. For another service ({}), filter on {}.",
                listed(&others),
                quoted(column)
            ));
        }
    }
    schema.decisions = vec![decision("Jobs", job, assumed)];
}

const OTLP_MEANING: Meaning = Meaning {
    time: &["startTimeUnixNano"],
    duration: &["endTimeUnixNano - startTimeUnixNano"],
    units: &[
        ("startTimeUnixNano", Unit::Ns),
        ("endTimeUnixNano", Unit::Ns),
    ],
    refine: |first, schema| {
        let columns = SpanColumns {
            kind: "kind",
            parent: "parentSpanId",
            service: "resource.attributes.service.name",
        };
        choose_spans(columns, first, schema);
    },
    ..Meaning::PLAIN
};

/// The spans lie under different keys in OTLP's versions and in Tempo's exports, and are found as
/// any records are.
pub const OTLP: Declaration = Declaration {
    name: "otlp",
    label: "OpenTelemetry spans",
    layouts: &[
        Layout {
            syntax: Syntax::Nested {
                path: "resourceSpans.scopeSpans.spans",
                mark: "",
                shape: RecordShape::Rows(&[]),
            },
            meaning: OTLP_MEANING,
            #[cfg(test)]
            samples: &[Sample {
                text: r#"{"resourceSpans":[{"resource":{"attributes":[{"key":"service.name","value":{"stringValue":"stock"}}]},"scopeSpans":[{"spans":[{"spanId":"c1","parentSpanId":"b1","kind":2,"startTimeUnixNano":"1900000000310000000","endTimeUnixNano":"1900000000320000000"}]}]}]}
{"resourceSpans":[{"scopeSpans":[{"spans":[{"spanId":"b1","parentSpanId":"a1","kind":3,"startTimeUnixNano":"1900000000300000000","endTimeUnixNano":"1900000000330000000"},{"spanId":"a2","kind":2,"startTimeUnixNano":"1900000000507000000","endTimeUnixNano":"1900000000547000000","events":[{"timeUnixNano":"1900000000510000000"}]}]},{"spans":[{"spanId":"a1","kind":2,"startTimeUnixNano":"1900000000250000000","endTimeUnixNano":"1900000001150000000"}]}],"resource":{"attributes":[{"key":"service.name","value":{"stringValue":"shop"}}]}}]}"#,
                warning: Some("\"stock\""),
                ..Sample::TWO_JOBS.without_bytes()
            }],
        },
        Layout {
            syntax: Syntax::Columns(&["spanId", "startTimeUnixNano", "endTimeUnixNano"]),
            meaning: OTLP_MEANING,
            #[cfg(test)]
            samples: &[Sample::two_jobs(
                r#"{"batches":[{"instrumentationLibrarySpans":[{"spans":[
{"spanId":"a1","kind":"SPAN_KIND_INTERNAL","startTimeUnixNano":1900000000250000000,"endTimeUnixNano":1900000001150000000},
{"spanId":"b1","parentSpanId":"a1","kind":"SPAN_KIND_CLIENT","startTimeUnixNano":1900000000300000000,"endTimeUnixNano":1900000000330000000},
{"spanId":"a2","kind":"SPAN_KIND_INTERNAL","startTimeUnixNano":1900000000507000000,"endTimeUnixNano":1900000000547000000}]}]}]}"#,
            )
            .without_bytes()],
        },
    ],
};

const JAEGER_MEANING: Meaning = Meaning {
    derived: &[Derived {
        name: "service",
        prepare: jaeger_service,
    }],
    time: &["startTime"],
    duration: &["duration"],
    units: &[("startTime", Unit::Us), ("duration", Unit::Us)],
    refine: |first, schema| {
        let columns = SpanColumns {
            kind: "tags.span.kind",
            parent: "references",
            service: "service",
        };
        choose_spans(columns, first, schema);
    },
    ..Meaning::PLAIN
};

pub const JAEGER: Declaration = Declaration {
    name: "jaeger",
    label: "Jaeger spans",
    layouts: &[Layout {
        syntax: Syntax::Columns(&["spanID", "operationName", "startTime", "duration"]),
        meaning: JAEGER_MEANING,
        #[cfg(test)]
        samples: &[Sample::two_jobs(
            r#"{"data":[
{"spans":[{"spanID":"b1","operationName":"query","references":[{"refType":"CHILD_OF","spanID":"a1"}],"startTime":1900000000300000,"duration":30000,"tags":[{"key":"span.kind","type":"string","value":"client"}],"processID":"p1"},
 {"spanID":"a1","operationName":"GET","references":[],"startTime":1900000000250000,"duration":900000,"tags":[{"key":"span.kind","type":"string","value":"server"}],"processID":"p1"}],"processes":{"p1":{"serviceName":"shop"}}},
{"spans":[{"spanID":"a2","operationName":"GET","references":[],"startTime":1900000000507000,"duration":40000,"tags":[{"key":"span.kind","type":"string","value":"server"}],"processID":"p2"}],"processes":{"p1":{"serviceName":"stock"},"p2":{"serviceName":"shop"}}}],"total":0}"#,
        )
        .without_bytes()],
    }],
};

/// A span names its process, and its trace lists each process's service.
fn jaeger_service(columns: &[String]) -> Derive {
    let process = Picker::new(columns, ["processID", "process.serviceName"]);
    let services = columns.iter().enumerate().filter_map(|(index, name)| {
        let process = name
            .strip_prefix("processes.")?
            .strip_suffix(".serviceName")?;
        Some((process.as_bytes().to_vec(), index))
    });
    let services: BTreeMap<_, _> = services.collect();
    Box::new(move |row, cell| {
        let [process, own] = process.pick(row);
        cell.extend(services.get(process).map_or(own, |&index| row.cell(index)));
    })
}

pub const ZIPKIN: Declaration = Declaration {
    name: "zipkin",
    label: "Zipkin spans",
    layouts: &[Layout {
        syntax: Syntax::Columns(&["traceId", "id", "timestamp", "duration"]),
        meaning: Meaning {
            // Application logs have these keys too, but not microseconds since 1970.
            confirm: |first| first.cells("timestamp").any(|it| it.len() == 16 && is_digits(it)),
            time: &["timestamp"],
            duration: &["duration"],
            units: &[("timestamp", Unit::Us), ("duration", Unit::Us)],
            refine: |first, schema| {
                let columns = SpanColumns {
                    kind: "kind",
                    parent: "parentId",
                    service: "localEndpoint.serviceName",
                };
                choose_spans(columns, first, schema);
            },
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample::two_jobs(
            r#"[[{"traceId":"a","id":"a1","kind":"SERVER","timestamp":1900000000250000,"duration":900000,"localEndpoint":{"serviceName":"shop"}},
{"traceId":"a","id":"b1","parentId":"a1","kind":"CLIENT","timestamp":1900000000300000,"duration":30000,"localEndpoint":{"serviceName":"shop"}}],
[{"traceId":"b","id":"a2","kind":"SERVER","timestamp":1900000000507000,"duration":40000,"localEndpoint":{"serviceName":"shop"}}]]"#,
        )
        .without_bytes()],
    }],
};

const CHROME_MEANING: Meaning = Meaning {
    job: "each complete event, and each event that begins a slice",
    time: &["ts"],
    duration: &["dur"],
    units: &[("ts", Unit::Us), ("dur", Unit::Us)],
    filters: &["ph=X", "ph=B"],
    // Events of different names lie within each other.
    queue: Some("name"),
    ..Meaning::PLAIN
};

pub const CHROME: Declaration = Declaration {
    name: "chrome-trace",
    label: "Chrome trace events",
    layouts: &[
        Layout {
            syntax: Syntax::Nested {
                path: "traceEvents",
                mark: "\"ph\"",
                shape: RecordShape::Rows(&[]),
            },
            meaning: CHROME_MEANING,
            #[cfg(test)]
            samples: &[Sample::two_jobs(
                r#"{"displayTimeUnit":"ns","traceEvents":[{"name":"thread_name","ph":"M","ts":0,"pid":4},
{"name":"draw","ph":"X","ts":7250000,"dur":900000,"pid":4},{"name":"draw","ph":"X","ts":7507000,"dur":40000,"pid":4}]}"#,
            )
            .without_bytes()],
        },
        Layout {
            syntax: Syntax::Columns(&["ph", "ts", "pid"]),
            meaning: CHROME_MEANING,
            #[cfg(test)]
            samples: &[Sample {
                text: r#"[{"name":"draw","ph":"B","ts":7250000,"pid":4},{"ph":"E","ts":7300000,"pid":4},
{"name":"draw","ph":"B","ts":7507000,"pid":4},{"ph":"E","ts":7547000,"pid":4}]"#,
                ..Sample::TWO_ARRIVALS
            }],
        },
    ],
};
