//! A schedule as a table with the columns `start` and `servers`.
//!
//! No cell holds a separator, so rows are split here: the csv crate would add to the page's
//! download, and could not find the separator either.

use std::collections::BTreeMap;

use super::spec::{DAY, Schedule, WEEK};
use crate::error::QueueError;
use burstlab_numeric::greatest_common_divisor;
use burstlab_trace::WEEKDAYS;

impl Schedule {
    /// A row for each step: `09:00,12` if every day is the same by its period, else `Mon 09:00,12`.
    pub fn to_csv(&self) -> String {
        let is_daily = f64::from(DAY) % self.period() == 0.0;
        let step = (self.step as usize).max(1);
        let row = |start: u32| {
            let day = match is_daily {
                true => String::new(),
                false => format!("{} ", &WEEKDAYS[(start / DAY) as usize][..3]),
            };
            let seconds = match step % 60 {
                0 => String::new(),
                _ => format!(":{:02}", start % 60),
            };
            let (hours, minutes) = (start % DAY / 3600, start / 60 % 60);
            let servers = self.servers_at(start.into());
            format!("{day}{hours:02}:{minutes:02}{seconds},{servers}\n")
        };
        let starts = (0..if is_daily { DAY } else { WEEK }).step_by(step);
        "start,servers\n".to_owned() + &starts.map(row).collect::<String>()
    }

    /// Reads what [`Self::to_csv`] writes, however a spreadsheet saved it.
    ///
    /// Rows may come in any order and at uneven times: each holds until the next start, and the
    /// last until the first comes round again. Other columns are ignored.
    pub fn from_csv(bytes: &[u8]) -> Result<Self, QueueError> {
        let text = decode(bytes).replace("\r\n", "\n");
        let (mut columns, mut has_days) = ([0, 1], None);
        let mut changes = BTreeMap::new();
        for (line, number) in text.split(['\n', '\r']).zip(1..) {
            let refuse = |reason: String| QueueError::Schedule(format!("line {number}: {reason}"));
            let cells = cells_of(line);
            if cells.iter().all(|cell| cell.is_empty()) || cells[0].starts_with("sep=") {
                continue;
            }
            let column = |name| cells.iter().position(|it| it.eq_ignore_ascii_case(name));
            if let (Some(start), Some(servers)) = (column("start"), column("servers")) {
                columns = [start, servers];
                continue;
            }
            let [start, servers] = columns.map(|index| cells.get(index).copied().unwrap_or(""));
            let shown = |cell: &str| format!("{:?}", cell.chars().take(40).collect::<String>());
            let (day, time) = parse_start(start).ok_or_else(|| {
                refuse(format!(
                    "{} is not a start such as Mon 09:00 or 09:00. The columns are start and servers",
                    shown(start)
                ))
            })?;
            let servers = parse_servers(servers).ok_or_else(|| {
                refuse(format!(
                    "{} is not a whole number of servers",
                    shown(servers)
                ))
            })?;
            if *has_days.get_or_insert(day.is_some()) != day.is_some() {
                return Err(refuse(
                    "either every start names its day, or none does".to_owned(),
                ));
            }
            if changes
                .insert(day.unwrap_or(0) * DAY + time, servers)
                .is_some()
            {
                return Err(refuse(format!("{} comes twice", shown(start))));
            }
        }
        let Some(&last) = changes.values().next_back() else {
            return Err(QueueError::Schedule("it has no rows".to_owned()));
        };
        let period = if has_days == Some(true) { WEEK } else { DAY };
        let starts = changes.keys().map(|&start| u64::from(start));
        let step = starts.fold(period.into(), greatest_common_divisor);
        let at = |start| changes.range(..=start).next_back().map_or(last, |it| *it.1);
        let schedule = Self {
            step: step as f64,
            servers: (0..period).step_by(step as usize).map(at).collect(),
        };
        schedule.check().map(|()| schedule)
    }
}

/// UTF-16 if it has that byte order mark, and otherwise UTF-8.
fn decode(bytes: &[u8]) -> String {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes).replace('\u{feff}', ""),
    };
    let units = bytes[2..].chunks_exact(2).map(|it| unit([it[0], it[1]]));
    String::from_utf16_lossy(&units.collect::<Vec<_>>())
}

fn cells_of(line: &str) -> Vec<&str> {
    let separator = ['\t', ';'].into_iter().find(|&it| line.contains(it));
    let cells = line.split(separator.unwrap_or(','));
    cells
        .map(|cell| cell.trim_matches(|c: char| c == '"' || c.is_whitespace()))
        .collect()
}

/// The day from Monday as 0, if one is named, and the seconds since midnight.
fn parse_start(cell: &str) -> Option<(Option<u32>, u32)> {
    let cell = cell.to_lowercase();
    let (name, clock) = cell.split_at(cell.find(|c: char| c.is_ascii_digit())?);
    let day = match name.trim().trim_end_matches('.') {
        "" => None,
        name => {
            let is_named = |day: &&str| name.len() >= 2 && day.to_lowercase().starts_with(name);
            Some(WEEKDAYS.iter().position(is_named)? as u32)
        }
    };
    let (clock, half_day) = match (clock.strip_suffix("am"), clock.strip_suffix("pm")) {
        (Some(clock), _) => (clock, Some(0)),
        (_, Some(clock)) => (clock, Some(12)),
        _ => (clock, None),
    };
    let fields = clock.trim().split(':').map(|field| field.parse().ok());
    let (hours, minutes, seconds) = match fields.collect::<Option<Vec<u32>>>()?[..] {
        [hours, minutes] => (hours, minutes, 0),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return None,
    };
    let hours = match half_day {
        Some(offset) => (1..=12).contains(&hours).then_some(hours % 12 + offset)?,
        None => hours,
    };
    (hours < 24 && minutes < 60 && seconds < 60)
        .then(|| (day, 3600 * hours + 60 * minutes + seconds))
}

/// A spreadsheet may add decimals that are all zero. Three of them could be thousands.
fn parse_servers(cell: &str) -> Option<u32> {
    match cell.split_once(['.', ',']) {
        None => cell.parse().ok(),
        Some((whole, "0" | "00")) => whole.parse().ok(),
        Some(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_back_what_it_writes() {
        for (step, steps, row) in [
            (3600.0, 168, "\nTue 09:00,3\n"),
            (1800.0, 48, "\n09:30,4\n"),
            (90.0, 960, "\n00:01:30,1\n"),
        ] {
            let servers = (0..steps).map(|index| index % 5).collect();
            let schedule = Schedule { step, servers };
            let text = schedule.to_csv();
            assert!(text.starts_with("start,servers\n") && text.contains(row));
            assert_eq!(Schedule::from_csv(text.as_bytes()), Ok(schedule));
        }
    }

    #[test]
    fn reads_a_spreadsheets_savings_alike() {
        let expected = Ok(Schedule {
            step: 21_600.0,
            servers: vec![0, 7, 7, 0],
        });
        for text in [
            "06:00,7\n18:00,0",
            "\u{feff}sep=;\r\nStart;Servers\r\n06:00:00;7,00\r\n18:00:00;0,00\r\n;\r\n",
            "\"servers\",\"note\",\"start\"\r\"0\",\"\",\"6:00 PM\"\r\"7\",\"day\",\"6:00 AM\"\r",
        ] {
            assert_eq!(Schedule::from_csv(text.as_bytes()), expected, "{text}");
        }
        let wide = "\u{feff}start\tservers\n6:00\t7\n18:00\t0\n".encode_utf16();
        let bytes: Vec<u8> = wide.flat_map(u16::to_le_bytes).collect();
        assert_eq!(Schedule::from_csv(&bytes), expected);
    }

    #[test]
    fn a_refusal_names_the_line_and_the_cell() {
        for (text, cause) in [
            ("start,servers\nMon 25:00,1", "line 2: \"Mon 25:00\""),
            ("09:00,2.5", "line 1: \"2.5\""),
            ("09:00,1\nMon 10:00,2", "line 2: either"),
            ("09:00,1\n9:00,2", "\"9:00\" comes twice"),
            ("start,servers\n", "no rows"),
            ("09:00,0", "servers is 0"),
        ] {
            let refusal = Schedule::from_csv(text.as_bytes()).unwrap_err().to_string();
            assert!(refusal.contains(cause), "{refusal}");
        }
    }
}
