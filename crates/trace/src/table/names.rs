//! What a column's name says of its content.

use crate::Unit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The time of an arrival or a start.
    Start,
    Time,
    End,
    Gap,
    Duration,
    Bytes,
    Count,
    /// A row number or an identifier.
    Index,
    Unknown,
}

const GAP: &str = "gap gaps interarrival interarrivals inter iat iats ipt delta dt diff interval \
                   intervals interevent headway between previous prev";
const DURATION: &str = "duration elapsed latency service response taken rtt runtime delay wait \
                        processing exec execution idle cpu dur dauer";
const TIME: &str = "time times timestamp timestamps stamp ts t date datetime epoch unixtime when \
                    at utc clock zeit zeitstempel uhrzeit datum temps heure fecha hora tiempo \
                    время дата 时间 時間 時刻";
const START: &str = "arrival arrived arrive start started starttime begin created submit \
                     submitted received";
const END: &str = "end ended endtime finish finished completed completion departure updated";
const COUNT: &str = "count counts arrivals requests packets frames events hits calls jobs \
                     invocations anzahl";
const INDEX: &str = "no nr id index idx row number num seq unnamed";
const SIZE: &str = "size length len";
const SIZED: &str = "frame packet pkt content body payload message msg file request response";

/// A name as its words, in lower case: `arrivalTime_ms` is arrival, time, ms.
#[derive(PartialEq)]
pub struct Name(Vec<String>);

impl Name {
    pub fn new(name: &str) -> Self {
        // Of a long path of JSON keys, only the end describes the value.
        let dot = name
            .rmatch_indices('.')
            .nth(1)
            .filter(|_| !name.contains(' '));
        let name = &name[dot.map_or(0, |(at, _)| at)..];
        let mut spaced = String::new();
        let mut after_lower = false;
        for character in name.chars() {
            if after_lower && character.is_uppercase() {
                spaced.push(' ');
            }
            after_lower = character.is_lowercase();
            spaced.push(if character.is_alphabetic() {
                character
            } else {
                ' '
            });
        }
        Self(spaced.split_whitespace().map(str::to_lowercase).collect())
    }

    /// Whether it has one of these words, which blanks separate.
    pub fn has(&self, words: &str) -> bool {
        self.0.iter().any(|word| is_among(word, words))
    }

    fn has_only(&self, lists: &[&str]) -> bool {
        self.0
            .iter()
            .all(|word| lists.iter().any(|words| is_among(word, words)))
    }

    pub fn role(&self) -> Role {
        let timed = self.has(TIME);
        let request_time = self.0 == ["request", "time"];
        if self.has("bytes byte octets") || (self.has(SIZE) && self.has_only(&[SIZE, SIZED, "b"])) {
            Role::Bytes
        } else if self.has(GAP) && !self.has("start end") {
            Role::Gap
        } else if self.has(DURATION) && !self.has("timestamp start date") || request_time {
            Role::Duration
        } else if !timed && (self.has(COUNT) || self.0 == ["n"]) {
            Role::Count
        } else if !timed && self.has(INDEX) {
            Role::Index
        } else if self.has(START) {
            Role::Start
        } else if self.has(END) {
            Role::End
        } else if timed || (self.0.len() == 1 && self.unit().is_some()) {
            Role::Time
        } else {
            Role::Unknown
        }
    }

    /// A first word is a unit only if it stands alone: `min_gap` is not in minutes.
    pub fn unit(&self) -> Option<Unit> {
        let words = self.0.iter().skip(usize::from(self.0.len() > 1));
        let mut units = words.rev().filter_map(|word| Unit::from_word(word));
        units
            .next()
            .filter(|_| !self.has("of") || !self.has("day"))
            .or_else(|| units.next())
    }

    /// Bytes in one unit of a column of sizes.
    pub fn bytes_each(&self) -> f64 {
        let units = [
            ("bit bits", 0.125),
            ("kb", 1e3),
            ("kib", 1024.0),
            ("mb", 1e6),
            ("mib", 1_048_576.0),
        ];
        units
            .iter()
            .find(|(words, _)| self.has(words))
            .map_or(1.0, |unit| unit.1)
    }

    /// Whether it is nothing but a unit, as in a row of units below the header.
    pub fn is_unit(&self) -> bool {
        self.0.len() == 1 && (self.unit().is_some() || self.has("b byte bytes bit bits kb utc"))
    }
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_tell_role_and_unit() {
        for (name, role, unit) in [
            ("time_ms", Role::Time, Some(Unit::Ms)),
            ("Inter-arrival time [µs]", Role::Gap, Some(Unit::Us)),
            ("startTimeUnixNano", Role::Start, Some(Unit::Ns)),
            ("time of day", Role::Time, None),
            ("min_gap", Role::Gap, None),
            ("response_time", Role::Duration, None),
            ("_source.layers.frame.frame.len", Role::Bytes, None),
            ("input_length", Role::Unknown, None),
            ("No.", Role::Index, None),
        ] {
            let parsed = Name::new(name);
            assert_eq!((parsed.role(), parsed.unit()), (role, unit), "{name}");
        }
    }
}
