//! Every declaration against its own samples, whole and damaged.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::choice::Choice;
use crate::format::Format;
use crate::formats::textual::declaration::{Declaration, Layout, Sample, Syntax};
use crate::formats::textual::known::layouts;
use crate::options::ReadOptions;
use crate::testing::seeded;
use crate::{Reading, read};

fn samples() -> impl Iterator<Item = (&'static Declaration, &'static Layout, &'static Sample)> {
    layouts(None)
        .flat_map(|(known, layout)| layout.samples.iter().map(move |it| (known, layout, it)))
}

/// What is wrong with the reading of a sample's jobs, if anything.
fn fault(sample: &Sample, Reading { trace, notes }: &Reading) -> Option<String> {
    let scaled = |values: Option<&[f32]>, scale: f64| -> Vec<f64> {
        let values = values.unwrap_or_default().iter();
        values.map(|&value| f64::from(value) * scale).collect()
    };
    let times = trace.times();
    let arrivals = times
        .iter()
        .map(|it| (it - times[0]) as f64 / 1e6)
        .collect();
    let figures = [
        ("arrivals", arrivals, sample.arrivals, sample.tolerance),
        (
            "durations",
            scaled(trace.durations(), 1e3),
            sample.durations,
            1e-3,
        ),
        (
            "waits",
            scaled(trace.recorded_waits(), 1e3),
            sample.waits,
            1e-3,
        ),
        ("bytes", scaled(trace.bytes(), 1.0), sample.bytes, 0.0),
    ];
    for (what, found, expected, tolerance) in figures {
        let is_near = |(found, expected): (&f64, &f64)| (found - expected).abs() <= tolerance;
        if found.len() != expected.len() || !found.iter().zip(expected).all(is_near) {
            return Some(format!("{what} are {found:?}, not {expected:?}"));
        }
    }
    let gave_up = trace.gave_up().filter(|jobs| jobs.contains(&true));
    let warns = |part| notes.warnings.iter().any(|warning| warning.contains(part));
    let is_right = gave_up.unwrap_or_default() == sample.gave_up
        && notes.skipped_rows == 0
        && sample.warning.is_none_or(warns);
    (!is_right).then(|| format!("gave up: {gave_up:?}; {:?}", notes.warnings))
}

fn check(known: &Declaration, layout: &Layout, sample: &Sample, text: &str) -> Result<(), String> {
    let chosen = ReadOptions {
        format: Some(known.format()),
        ..ReadOptions::default()
    };
    for options in [ReadOptions::default(), chosen] {
        let reading = match (read([text.as_bytes()], &options), layout.meaning.refusal) {
            (Ok(reading), None) => reading,
            (Err(error), Some(kind)) if error.to_string().contains(kind) => continue,
            (Err(error), _) => return Err(error.to_string()),
            (Ok(_), Some(_)) => return Err("not refused".to_owned()),
        };
        if reading.notes.format != known.label {
            return Err(format!("read as {}", reading.notes.format));
        }
        fault(sample, &reading).map_or(Ok(()), Err)?;
        let again = read([text.as_bytes()], &reading.notes.resolved);
        if !again.is_ok_and(|again| again.trace == reading.trace) {
            return Err(format!("{:?} read otherwise", reading.notes.resolved));
        }
    }
    Ok(())
}

/// Checks each sample as `rewrite` gives it, unless that gives none.
fn check_all(rewrite: impl Fn(&Layout, &str) -> Option<String>) {
    let faults = samples().filter_map(|(known, layout, sample)| {
        let text = rewrite(layout, sample.text)?;
        let fault = check(known, layout, sample, &text).err()?;
        Some(format!("{}: {fault}\n{text}\n", known.name))
    });
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_sample_gives_its_jobs() {
    assert!(layouts(None).all(|(_, layout)| !layout.samples.is_empty()));
    check_all(|_, text| Some(format!("{text}\n")));
}

#[test]
fn line_ends_and_a_byte_order_mark_change_nothing() {
    check_all(|_, text| Some(format!("\u{feff}{}", text.replace('\n', "\r\n"))));
}

#[test]
fn a_wrapper_changes_nothing() {
    let wrappers: [fn(&str) -> String; 4] = [
        |line| format!("shop-1  | {line}"),
        |line| format!("2040-01-02T03:04:05.678901234Z stderr F {line}"),
        |line| format!("Jan  2 03:04:05 edge shop[7]: {line}"),
        |line| {
            serde_json::json!({"log": format!("{line}\n"), "time": "2040-01-02T03:04:05.6Z"})
                .to_string()
        },
    ];
    for wrap in wrappers {
        check_all(|layout, text| {
            let is_log = matches!(layout.syntax, Syntax::Patterns { .. } | Syntax::Lines(_));
            let is_wrapped = text.contains("stdout F") || text.starts_with("May");
            (is_log && !is_wrapped).then(|| text.lines().map(|line| wrap(line) + "\n").collect())
        });
    }
}

#[test]
fn each_format_has_a_name_of_its_own_and_is_documented() {
    let docs = "../../docs/formats.md";
    let docs = std::fs::read_to_string(docs).unwrap();
    for &format in Format::ALL {
        assert_eq!(Format::named(format.name()), Some(format));
        let is_documented = docs.contains(&format!("| `{}`", format.name()));
        assert!(
            is_documented || Format::GENERAL.contains(&format),
            "{format:?}"
        );
    }
}

/// A sample with some spans of bytes replaced, and perhaps its end cut off.
fn damaged() -> impl Strategy<Value = (Vec<u8>, Option<Format>)> {
    let texts: Vec<_> = samples()
        .map(|(known, _, it)| (it.text, known.format()))
        .collect();
    let pieces = "|\"|\n|\t| |,|:|-|[|]|{|}|=|#|\\|.|-1|1e300|99999999999999999999|é|\0";
    let piece = select(pieces.split('|').collect::<Vec<_>>());
    let edits = prop::collection::vec((any::<Index>(), 0..4_usize, piece), 1..5);
    let inputs = (select(texts), edits, any::<Option<Index>>(), any::<bool>());
    inputs.prop_map(|((text, format), edits, cut, is_chosen)| {
        let mut bytes = text.as_bytes().to_vec();
        for (place, length, piece) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), piece.bytes());
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        (bytes, is_chosen.then_some(format))
    })
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn damage_gives_sound_jobs_or_a_refusal((bytes, format) in damaged()) {
        let options = ReadOptions { format, ..ReadOptions::default() };
        if let Ok(Reading { trace, .. }) = read([&bytes[..]], &options) {
            prop_assert!(trace.times().is_sorted());
            for values in [trace.durations(), trace.recorded_waits(), trace.bytes()] {
                let values = values.unwrap_or_default();
                prop_assert!(values.is_empty() || values.len() == trace.arrivals());
                prop_assert!(values.iter().all(|value| value.is_finite() && *value >= 0.0));
            }
        }
    }
}
