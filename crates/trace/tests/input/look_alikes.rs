//! Files that could pass for something else, and so be misread without a word.

use burstlab_trace::Reading;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::{answers, assert_reads, assert_warns, read_plain};

fn durations(reading: &Reading) -> &[f32] {
    reading.trace.durations().unwrap()
}

#[test]
fn outcomes_are_judged_in_any_spelling_and_row() {
    let calm: String = (0..1200).map(|row| format!("{row}.5,3,Agent\n")).collect();
    let late = "1300,9,HANG.\n1301,9,Abandoned in queue\n1302,9,phantom\n1303,9,Not abandoned\n";
    let reading = read_plain(format!(
        "time,wait_s,outcome\n{calm}{late}1304,9,voicemail\n"
    ));
    assert_eq!(
        reading.trace.gave_up().unwrap()[1199..],
        [false, true, true, true, false, false]
    );
    assert_warns(&reading, &["\"voicemail\"", "counted as served"]);
    let flags = read_plain(format!(
        "time,wait_s,abandoned\n{}1300,9,yes\n",
        calm.replace("Agent", "no")
    ));
    assert_eq!(flags.trace.gave_up().unwrap()[1199..], [false, true]);
}

#[test]
fn a_clock_change_shows_in_shuffled_rows() {
    let shuffled = |day: &str, hours: &[usize]| {
        let count = 60 * hours.len();
        let rows = (0..count).map(|row| row * 101 % count);
        let line = |row: usize| {
            format!(
                "{day} {:02}:{:02}:{:02}\n",
                hours[row / 60],
                row % 60,
                row % 59
            )
        };
        rows.map(line).collect::<String>()
    };
    let [local, unchanged] = &answers(shuffled("2024-03-31", &[0, 1, 3, 4]))[..] else {
        panic!();
    };
    assert_eq!(unchanged.trace.duration() - local.trace.duration(), 3600.0);
    assert_warns(
        &read_plain(shuffled("2024-10-27", &[0, 1, 2, 2, 3, 4])),
        &["repeat the hour"],
    );
    let even = read_plain(shuffled("2024-10-27", &[0, 1, 2, 3, 4]));
    assert!(
        even.notes
            .warnings
            .iter()
            .all(|warning| !warning.contains("hour"))
    );
}

#[test]
fn colours_and_odd_blanks_lose_no_row() {
    assert_reads(
        "time,bytes\n\x1b[01;31m\x1b[K1.5\x1b[m,7\n2.5,8\n4,\x1b[1m9\n",
        &[0, 1000, 2500],
    );
    let statement = |second| {
        format!("2031-05-06 10:00:0{second}.500 UTC [7] LOG:  duration: 5.0 ms  statement: A\n")
    };
    let pasted = statement(1).replace(' ', "\u{a0}");
    assert_reads(statement(0) + &pasted + &statement(3), &[0, 1000, 3000]);
}

#[test]
fn a_logger_that_reports_a_job_done_stamps_its_end() {
    let log = r#"{"time":1900000000547,"took_ms":40,"msg":"request completed"}
{"time":1900000001150,"took_ms":900,"msg":"request completed"}"#;
    assert_reads(log, &[0, 257]);
    assert_reads(log.replace("completed", "accepted"), &[0, 603]);
    let wrapped = "2031-05-06T10:00:00.547Z gate[7]: at=info service=40ms\n\
                   2031-05-06T10:00:01.150Z gate[7]: at=info service=900ms\n";
    assert_reads(wrapped, &[0, 257]);
}

#[test]
fn unnamed_end_stamps_are_noticed_by_their_bursts() {
    let mut random = Pcg64::seed_from_u64(1);
    let is_doubted = |jobs: &[(f64, f64)], share: f64| {
        let mut rows: Vec<_> = jobs
            .iter()
            .map(|&(time, length)| (time + share * length, length))
            .collect();
        rows.sort_by(|one, other| one.0.total_cmp(&other.0));
        let text: String = rows
            .iter()
            .map(|(time, length)| format!("{time:.4},{length:.4}\n"))
            .collect();
        let warnings = read_plain(format!("time,duration_s\n{text}"))
            .notes
            .warnings;
        warnings
            .iter()
            .any(|warning| warning.contains("look like each job's end"))
    };
    // Bursts of 20, even steps, and chance.
    for (burst, jitter) in [(20, 0.05), (1, 0.0), (1, 100.0)] {
        let job = |number: u32| {
            let time = f64::from(number / burst * burst) + jitter * random.random::<f64>();
            (time, 0.1 + 4.0 * random.random::<f64>())
        };
        let jobs: Vec<_> = (0..600).map(job).collect();
        assert_eq!(
            [is_doubted(&jobs, 0.0), is_doubted(&jobs, 1.0)],
            [false, burst > 1]
        );
    }
}

#[test]
fn stamps_show_whether_a_duration_includes_the_wait() {
    let slurm = "Submit|Start|End|Elapsed\n\
                 2031-05-06T10:00:00|2031-05-06T10:00:30|2031-05-06T10:02:30|00:02:00\n\
                 2031-05-06T10:00:07|2031-05-06T10:00:17|2031-05-06T10:01:17|00:01:00\n";
    assert_eq!(durations(&read_plain(slurm)), [120.0, 60.0]);
    let stamps = "request_time,response_time\n2031-05-06 10:00:00,2031-05-06 10:00:02\n\
                  2031-05-06 10:00:07,2031-05-06 10:00:08\n";
    assert_eq!(durations(&read_plain(stamps)), [2.0, 1.0]);
}

#[test]
fn a_point_in_only_the_large_numbers_marks_thousands() {
    let reading = read_plain("time;service_ms\n1;850\n3;1.250\n7;75\n");
    assert_eq!(durations(&reading), [0.85, 1.25, 0.075]);
}

#[test]
fn bins_may_be_named_by_slots_or_by_their_parts() {
    let rows = |head: &str, start: &dyn Fn(u32) -> String| {
        let rows: String = (6..20)
            .map(|hour| format!("{},{}\n", start(hour), 2 * hour % 5 + 1))
            .collect();
        format!("{head},calls\n{rows}")
    };
    for text in [
        rows("date,slot", &|hour| {
            format!("2031-05-06,{hour:02}:00-{:02}:00", hour + 1)
        }),
        rows("date,hour", &|hour| format!("2031-05-06,{hour}")),
        rows("year,month,day,hour,minute", &|hour| {
            format!("2031,5,6,{hour},0")
        }),
    ] {
        let trace = read_plain(&text).trace;
        let (bins, clock) = (trace.bins().unwrap(), trace.local_clock());
        let start = clock.format_date_time(clock.local(bins.span.start));
        assert_eq!(
            (trace.arrivals(), bins.width, &*start),
            (44, 3600.0, "2031-05-06 06:00"),
            "{text}"
        );
    }
    let unnamed =
        rows("date,hour", &|hour| format!("2031-05-06,{hour}")).replace("calls", "orders");
    assert_eq!(answers(unnamed)[0].trace.arrivals(), 44);
}

#[test]
fn code_pages_are_told_by_their_words_for_time() {
    for (encoding, header) in [
        (encoding_rs::SHIFT_JIS, "受付日時,処理時間(ms)"),
        (encoding_rs::WINDOWS_1251, "Время,Длительность (мс)"),
    ] {
        let text = format!("{header}\n2031-05-06 10:00:00,500\n2031-05-06 10:00:07,250\n");
        assert_eq!(
            durations(&read_plain(encoding.encode(&text).0)),
            [0.5, 0.25]
        );
    }
}

#[test]
fn a_second_column_of_bytes_is_named() {
    let reading = read_plain("time,bytes_in,bytes_out\n1.5,70,900\n2.25,80,1200\n");
    assert_warns(&reading, &["\"bytes_in\" was taken", "\"bytes_out\""]);
}
