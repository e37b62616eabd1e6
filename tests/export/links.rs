//! A link opens whole, or is refused with the reason.

use std::collections::BTreeMap;
use std::io::{Read, Write};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use burstlab_export::link::{Link, LinkError};
use burstlab_queue::{QueueSpec, Service};
use burstlab_study::{Source, Study};
use flate2::{Compression, read::ZlibDecoder, write::ZlibEncoder};
use serde_json::{Value, json};

use crate::common::fixture;

const LINK: &str = include_str!("../fixtures/link-v1.txt");

/// A name and a fragment on each line, for every kind of study. The first release wrote them.
const LINKS: &str = include_str!("../fixtures/links-v1.txt");

/// A plan of generated jobs, with its schedule and its replayed figures.
const PLAN_LINK: &str = include_str!("../fixtures/link-v1-plan.txt");

fn released_links() -> impl Iterator<Item = (&'static str, &'static str)> {
    let named = LINKS.lines().map(|line| line.split_once(' ').unwrap());
    named.chain([("the first", LINK.trim())])
}

fn json_of(fragment: &str) -> Value {
    let packed = URL_SAFE_NO_PAD.decode(&fragment["v1.".len()..]).unwrap();
    let mut json = String::new();
    ZlibDecoder::new(&packed[..])
        .read_to_string(&mut json)
        .unwrap();
    serde_json::from_str(&json).unwrap()
}

fn read_json(json: impl ToString) -> Result<Link, LinkError> {
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(json.to_string().as_bytes()).unwrap();
    Link::read(&format!(
        "v1.{}",
        URL_SAFE_NO_PAD.encode(packer.finish().unwrap())
    ))
}

/// Every value within this one, and itself, by its JSON pointer.
fn descendants(value: &Value, pointer: String) -> Vec<(String, &Value)> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, it)| (key.clone(), it)).collect(),
        Value::Array(items) => (0..).map(|it: u32| it.to_string()).zip(items).collect(),
        _ => Vec::new(),
    };
    let within = |(key, child)| descendants(child, format!("{pointer}/{key}"));
    let mut all: Vec<_> = children.into_iter().flat_map(within).collect();
    all.push((pointer, value));
    all
}

#[test]
fn every_kind_of_released_link_opens_whole() {
    for (name, fragment) in released_links().chain([("a plan", PLAN_LINK.trim())]) {
        let given = json_of(fragment);
        let kept = json_of(&Link::read(fragment).unwrap().write().unwrap());
        for (pointer, value) in descendants(&given, String::new()) {
            if !value.is_object() && !value.is_array() {
                let kept = kept.pointer(&pointer).unwrap_or(&json!("lost")).clone();
                // A rate given as 3 is written as 3.0.
                let is_same = kept == *value || kept.is_f64() && kept.as_f64() == value.as_f64();
                assert!(is_same, "{name}: {pointer} is {kept}, not {value}");
            }
        }
    }
}

#[test]
fn an_unknown_field_anywhere_in_the_question_is_refused_by_name() {
    for (name, fragment) in released_links() {
        let given = json_of(fragment);
        let mut places = descendants(&given, String::new());
        places.retain(|(pointer, value)| value.is_object() && !pointer.starts_with("/views"));
        for (pointer, object) in places {
            let mut newer = given.clone();
            newer.pointer_mut(&pointer).unwrap()["priority"] = json!(20.0);
            let place = format!("{name}: {pointer}");
            let message = read_json(&newer).expect_err(&place).to_string();
            assert!(message.contains("newer version"), "{place}: {message}");
            // Beside the name of a variant, serde reports only that there is a second key.
            let is_beside_variant =
                object.as_object().unwrap().len() == 1 && message.contains("a single key");
            assert!(
                message.contains("priority") || is_beside_variant,
                "{place}: {message}"
            );
        }
    }
}

#[test]
fn a_refusal_says_where_the_unknown_part_is() {
    let study = |study: Value| json!({ "study": study });
    let target = json!({"goal": {"mean_wait": 1}, "find": "schedule"});
    for (link, field, named) in [
        (json!({"replay": {}}), "replay", "unknown field"),
        (
            study(json!({"queue": {"priority": 20}})),
            "study.queue.priority",
            "unknown field",
        ),
        (
            study(json!({"queue": {"service": {"uniform": [1, 2]}}})),
            "study.queue.service",
            "`uniform`",
        ),
        (
            study(json!({"solver": "spectral"})),
            "study.solver",
            "`spectral`",
        ),
        (
            study(json!({"target": target})),
            "study.target.find",
            "`schedule`",
        ),
        (
            study(json!({"source": {"model": {"kind": "hawkes"}}})),
            "study.source.model.kind",
            "`hawkes`",
        ),
        (
            study(json!({"source": {"experiment": {"key": "erlang"}}})),
            "study.source.experiment.key",
            "`erlang`",
        ),
        (
            json!({"mix": [{"count": 1, "source": "hawkes"}]}),
            "mix[0].source",
            "`hawkes`",
        ),
    ] {
        let Err(LinkError::Unsupported {
            field: found,
            reason,
        }) = read_json(&link)
        else {
            panic!("{link} is not refused as unsupported")
        };
        assert_eq!(found, field);
        assert!(reason.contains(named), "{reason}");
    }
}

#[test]
fn unknown_visual_state_is_ignored() {
    let link = read_json(json!({
        "views": {"wait": {"log": [true, null], "smooth": true}},
        "display": {"open": ["further"], "tab": "plan"},
    }));
    let link = link.unwrap();
    assert_eq!(link.charts["wait"].log, [Some(true), None]);
    assert!(link.display.open.contains("further"));
}

#[test]
fn a_short_link_to_a_huge_model_is_refused_before_any_part_is_built() {
    // Each part is invalid as well, so building even the first would give another message.
    let model = json!({"kind": "cmpp", "jumps": vec![-1; 499], "rates": vec![1; 500]});
    let parts = vec![json!({"count": 1, "model": model}); 100];
    let model = json!({"kind": "superposition", "parts": parts});
    let refusal = read_json(json!({"study": {"source": {"model": model}}})).unwrap_err();
    assert!(
        refusal.to_string().contains("model is too large"),
        "{refusal}"
    );
}

#[test]
fn a_link_that_unpacks_to_millions_of_numbers_is_not_parsed() {
    let zeros = "0,".repeat(9_000_000);
    let json = format!(r#"{{"study":{{"queue":{{"service":{{"pmf":[{zeros}1]}}}}}}}}"#);
    assert_eq!(read_json(json), Err(LinkError::TooLarge));
}

#[test]
fn a_link_of_version_1_opens() {
    let link = Link::read(LINK).unwrap();
    let study = Study {
        source: Source::Model(fixture("mmpp")),
        queue: QueueSpec::from(Service::Exponential(0.005)).with_capacity(20),
        seed: 7,
        ..Study::default()
    };
    assert_eq!((&link.study, link.fitted), (&study, true));
    assert_eq!(link.charts["wait"].zoom, [Some([0.001, 0.1]), None]);
    assert_eq!(Link::read(&link.write().unwrap()), Ok(link));
}

#[test]
fn a_link_cut_anywhere_or_newer_is_refused() {
    for length in 0..LINK.trim().len() {
        assert_eq!(
            Link::read(&LINK[..length]),
            Err(LinkError::Damaged),
            "{length}"
        );
    }
    assert_eq!(Link::read("v12.abc"), Err(LinkError::Version(12)));
}

#[test]
fn a_link_holds_the_model_in_place_of_the_trace() {
    let study = Study {
        range: Some([1.0, 2.0]),
        ..Study::default()
    };
    let link = Link::new(&study, &BTreeMap::new(), Some(fixture("ssmp")));
    let opened = Link::read(&link.write().unwrap()).unwrap().study;
    assert_eq!(
        (opened.source, opened.range),
        (Source::Model(fixture("ssmp")), None)
    );
}
