//! What a column's name says of its content.

use crate::options::Unit;
use crate::text::rate::abbreviated_unit;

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
                        processing exec execution idle cpu dur dauer handle talk hold";
const TIME: &str = "time times timestamp timestamps stamp ts t date datetime epoch unixtime when \
                    at utc clock zeit zeitstempel uhrzeit datum temps heure fecha hora tiempo \
                    время дата 时间 時間 時刻 日時 日付 日期 시간 일시 날짜 tijd tijdstip czas horodatage orario aika tid";
/// The moment at which a job joins the queue.
const ENQUEUE: &str = "arrival arrived arrive created create creation submit submitted received \
                       enqueue enqueued queued entry entered ankunft eingang arrivée llegada opened";
const START: &str =
    "start started starttime begin began dequeued dispatched pickup beginn début inicio";
const END: &str = "end ended endtime finish finished completed completion departure departed updated \
                   exit done stop stopped dropoff ende fin closed resolved";
pub const COUNT: &str = "count counts arrivals requests packets frames events hits calls jobs \
                     invocations anzahl reqs queries transactions pkts anfragen anrufe";
const INDEX: &str = "no nr id index idx row number num seq unnamed";
const SIZE: &str = "size length len größe groesse taille tamaño размер";
const SIZED: &str = "frame packet pkt content body payload message msg file request response \
                     resp res req sent io block transfer http";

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
            match character {
                '/' => spaced.push_str(" per "),
                _ if character.is_alphabetic() => spaced.push(character),
                _ => spaced.push(' '),
            }
        }
        let spaced = spaced.to_lowercase();
        let words = spaced.split_whitespace().flat_map(split_compound);
        Self(
            words
                .filter(|word| !word.is_empty())
                .map(str::to_owned)
                .collect(),
        )
    }

    /// Whether it has one of these words, which blanks separate.
    pub fn has(&self, words: &str) -> bool {
        self.0.iter().any(|word| is_among(word, words))
    }

    /// Whether it is just one of these words.
    pub fn is_one_of(&self, words: &str) -> bool {
        self.0.len() == 1 && self.has(words)
    }

    pub fn has_only(&self, lists: &[&str]) -> bool {
        self.0
            .iter()
            .all(|word| lists.iter().any(|words| is_among(word, words)))
    }

    /// Whether it has nothing but these words and units of time.
    pub fn has_only_units_and(&self, lists: &[&str]) -> bool {
        let is_listed = |word| lists.iter().any(|words| is_among(word, words));
        (self.0.iter()).all(|word| is_listed(word) || Unit::from_word(word).is_some())
    }

    /// As `has`, but the `min` that ends `wait_min` is a unit and does not count.
    pub fn has_before_unit(&self, words: &str) -> bool {
        let mut before = (self.0.iter().rev()).skip_while(|word| Unit::from_word(word).is_some());
        before.any(|word| is_among(word, words))
    }

    /// Whether it names the moment at which a job joins the queue, rather than starts its service.
    pub fn is_enqueue(&self) -> bool {
        self.has(ENQUEUE)
    }

    /// The time that a name such as `requests_per_minute`, `req/s` or `rps` gives its rates per.
    pub fn rate_unit(&self) -> Option<Unit> {
        let per = self.0.windows(2).find(|pair| pair[0] == "per");
        let per = per.and_then(|pair| Unit::from_word(&pair[1]));
        per.or_else(|| self.0.iter().find_map(|word| abbreviated_unit(word)))
    }

    pub fn role(&self) -> Role {
        let timed = self.has(TIME);
        let is_length = self.has(DURATION) || self.0 == ["queue", "time"];
        let request_time = self.0 == ["request", "time"];
        if self.has("bytes byte octets バイト バイト数 字节 字节数 바이트 байт")
            || (self.has(SIZE) && self.has_only(&[SIZE, SIZED, "b kb kib mb mib"]))
        {
            Role::Bytes
        } else if self.has(GAP) && !self.has("start end") {
            Role::Gap
        } else if is_length && !self.has("timestamp start date size") || request_time {
            Role::Duration
        } else if !timed && (self.has(COUNT) || self.0 == ["n"]) {
            Role::Count
        } else if !timed && self.has(INDEX) {
            Role::Index
        } else if !timed && self.has("code price reason station address") {
            Role::Unknown
        } else if self.has(START) || (self.is_enqueue() && !self.has("queued")) {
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

/// `stoptime` is stop and time.
fn split_compound(word: &str) -> [&str; 2] {
    let is_timed = |stem: &&str| {
        [ENQUEUE, END, "service response wait queue elapsed exec"]
            .iter()
            .any(|words| is_among(stem, words))
    };
    let stem = (word.strip_suffix("time").filter(is_timed)).or(word.strip_suffix("duration"));
    word.split_at(stem.map_or(0, str::len)).into()
}

fn is_among(word: &str, words: &str) -> bool {
    (words.as_bytes().split(|&byte| byte == b' ')).any(|known| known == word.as_bytes())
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
