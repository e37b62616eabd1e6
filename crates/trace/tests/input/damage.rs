//! Damaged containers and captures give a sound trace or a refusal, and never a panic.

use burstlab_trace::read;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::json;

use crate::archives::{bzip2, lz4, tar, zip};
use crate::capture_notes::{forwarded, forwarded_text, with_drops};
use crate::options;
use crate::samples::{START_MS, all_samples, csv};

/// For each sample, unless `BURSTLAB_DAMAGE_CASES` asks for a longer run.
const CASES: usize = 60;

#[test]
fn damage_gives_a_sound_trace_or_a_refusal() {
    let files = [
        ("a.log", csv(0..9, START_MS).into()),
        ("a.log.1", lz4(csv(9..20, START_MS))),
    ];
    let text = forwarded_text(|time| format!("09:30:00.{time:06}"));
    let mut samples = all_samples();
    samples.extend([zip(&files), tar(&files), bzip2(&files[0].1), text.into()]);
    samples.extend([forwarded(113, 9), forwarded(276, 9), with_drops()]);
    let choices = [
        json!({}),
        json!({"member": "*t*"}),
        json!({"endpoint": ":53"}),
    ]
    .map(options);
    let mut random = Pcg64::seed_from_u64(1);
    let asked = std::env::var("BURSTLAB_DAMAGE_CASES");
    let cases = asked.map_or(CASES, |cases| cases.parse().unwrap());
    let mut traces = 0;
    for sample in &samples {
        for _ in 0..cases {
            let mut bytes = sample.clone();
            for _ in 0..random.random_range(1..4) {
                let at = random.random_range(0..bytes.len());
                match random.random_range(0..8) {
                    0 => bytes.truncate(at + 1),
                    1 => bytes[at..].iter_mut().take(4).for_each(|byte| *byte = 0xff),
                    2 => bytes[at] = 0,
                    _ => bytes[at] = random.random(),
                }
            }
            let options = &choices[random.random_range(0..9_usize).saturating_sub(6)];
            if let Ok(reading) = read([&bytes[..]], options) {
                let trace = reading.trace;
                assert!(trace.times().is_sorted() && trace.duration() > 0.0);
                let mut numbers = [trace.bytes(), trace.durations()]
                    .into_iter()
                    .flatten()
                    .flatten();
                assert!(numbers.all(|number| number.is_finite() && *number >= 0.0));
                traces += 1;
            }
        }
    }
    // Otherwise the damage would only be testing the signatures.
    assert!(traces > samples.len() * cases / 10, "{traces}");
}
