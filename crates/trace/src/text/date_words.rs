//! The names of months, weekdays and time zones.

use std::sync::LazyLock;

const ENGLISH_MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// German, French, Spanish, Italian, Portuguese, Dutch, the Scandinavian languages, Polish, Turkish
/// and Russian, less the names that another here starts with.
const OTHER_MONTHS: [&str; 12] = [
    "jänner janvier enero gennaio janeiro januari styczeń stycznia ocak январь января",
    "février fevrier febrero febbraio fevereiro februari luty lutego şubat февраль февраля",
    "märz maerz mrz mars marzo março maart mrt marts marzec marca марта",
    "avril abril aprile kwiecień kwietnia nisan апрель апреля",
    "maio mayo maggio mei maja mayıs май мая",
    "juin junio giugno junho czerwiec czerwca haziran июнь июня",
    "juillet julio luglio julho lipiec lipca temmuz июль июля",
    "août aout agosto augustus augusti sierpień sierpnia ağustos августа",
    "septembre septiembre settembre setembro wrzesień września eylül сентябрь сентября",
    "oktober octobre octubre ottobre outubro października ekim октябрь октября",
    "novembre noviembre novembro listopada kasım ноябрь ноября",
    "dezember décembre diciembre dicembre dezembro desember grudzień grudnia aralık декабрь декабря",
];
const ENGLISH_WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];
const OTHER_WEEKDAYS: &str = "montag dienstag mittwoch donnerstag freitag samstag sonntag \
    lundi mardi mercredi jeudi vendredi samedi dimanche \
    lunes martes miércoles jueves viernes sábado domingo \
    lunedì martedì mercoledì giovedì venerdì sabato domenica \
    maandag dinsdag woensdag donderdag vrijdag zaterdag zondag";

/// Words for "at".
pub const BEFORE_TIME: &[&str] = &[
    "um ", "à ", "a las ", "às ", "alle ", "om ", "klo ", "kl. ", "г.",
];
/// Morning and afternoon in turn, in Chinese, Japanese and Korean.
pub const HALF_DAYS_BEFORE: &[&str] = &["上午", "下午", "午前", "午後", "오전", "오후"];

/// By minutes east of UTC. A name that several zones share matters only where clocks change in a
/// trace, so it stands for the zone that has a summer twin.
const ZONES: [(i32, &[&str]); 21] = [
    (0, &["Z", "UTC", "UT", "GMT", "WET"]),
    (60, &["CET", "BST", "WEST", "MEZ"]),
    (120, &["CEST", "EET", "MESZ", "SAST"]),
    (180, &["EEST", "MSK"]),
    (480, &["AWST", "HKT", "SGT"]),
    (540, &["JST", "KST"]),
    (570, &["ACST"]),
    (600, &["AEST"]),
    (630, &["ACDT"]),
    (660, &["AEDT"]),
    (720, &["NZST"]),
    (780, &["NZDT"]),
    (-150, &["NDT"]),
    (-180, &["ADT"]),
    (-210, &["NST"]),
    (-240, &["EDT", "AST"]),
    (-300, &["EST", "CDT"]),
    (-360, &["CST", "MDT"]),
    (-420, &["MST", "PDT"]),
    (-480, &["PST", "AKDT"]),
    (-540, &["AKST"]),
];
/// As Windows spells them out.
const LONG_ZONES: [(i32, &str); 10] = [
    (60, "Mitteleuropäische Zeit"),
    (120, "Mitteleuropäische Sommerzeit"),
    (60, "W. Europe Standard Time"),
    (120, "W. Europe Daylight Time"),
    (-300, "Eastern Standard Time"),
    (-240, "Eastern Daylight Time"),
    (-360, "Central Standard Time"),
    (-300, "Central Daylight Time"),
    (-480, "Pacific Standard Time"),
    (-420, "Pacific Daylight Time"),
];
const LONG_ZONE_STARTS: &[&str] = &["Hora ", "Horário ", "ora ", "Paris, Madrid"];
const LONG_ZONE_ENDS: &[&str] = &[
    " Time",
    " Zeit",
    "zeit",
    "tijd)",
    "normaltid",
    "sommartid",
    "標準時",
    "标准时间",
    "표준시",
];

/// Longer than any name here, in bytes.
const MAX_WORD: usize = 20;

fn is_short_for(word: &[u8], name: &str) -> bool {
    let start = name.as_bytes().get(..word.len());
    word.len() >= 3 && start.is_some_and(|start| start.eq_ignore_ascii_case(word))
}

fn lowercase(word: &[u8]) -> Option<String> {
    // Log lines are searched for dates, and start with levels such as INFO.
    let is_level = word.len() > 3 && word.iter().all(u8::is_ascii_uppercase);
    let word = str::from_utf8(word)
        .ok()
        .filter(|_| word.len() <= MAX_WORD && !is_level)?;
    Some(word.to_lowercase())
}

/// The number, from 1, of a month that is written out or cut to three letters or more.
pub fn month(word: &[u8]) -> Option<u32> {
    let english = (1..)
        .zip(ENGLISH_MONTHS)
        .find(|(_, name)| is_short_for(word, name));
    if english.is_some() || word.len() < 3 || is_english_weekday(word) {
        return english.map(|(number, _)| number);
    }
    let word = lowercase(word).filter(|word| word.chars().count() >= 3)?;
    let mut fitting = OTHER_MONTH_INDEX.starting_with(&word);
    // The French "jui" could be June or July.
    let number = fitting.next()?;
    fitting.all(|other| other == number).then_some(number)
}

static OTHER_MONTH_INDEX: LazyLock<NameIndex> = LazyLock::new(|| NameIndex::new(&OTHER_MONTHS));
static OTHER_WEEKDAY_INDEX: LazyLock<NameIndex> =
    LazyLock::new(|| NameIndex::new(&[OTHER_WEEKDAYS]));

/// Names in sorted order, each with the number of its list. Every word of a log that stands before
/// a number is looked up, so the search must be quick.
struct NameIndex(Vec<(&'static str, u32)>);

impl NameIndex {
    fn new(lists: &[&'static str]) -> Self {
        let numbered =
            |(list, number): (&&'static str, u32)| list.split(' ').map(move |name| (name, number));
        let mut names: Vec<_> = lists.iter().zip(1..).flat_map(numbered).collect();
        names.sort_unstable();
        Self(names)
    }

    fn starting_with(&self, word: &str) -> impl Iterator<Item = u32> {
        let first = self.0.partition_point(|&(name, _)| name < word);
        let fitting = self.0[first..]
            .iter()
            .take_while(move |(name, _)| name.starts_with(word));
        fitting.map(|&(_, number)| number)
    }
}

/// For each first and second letter, a bit for each third with which some month or weekday starts.
static NAME_STARTS: LazyLock<[[u32; 32]; 32]> = LazyLock::new(|| {
    let mut starts = [[0; 32]; 32];
    let lists = [
        &ENGLISH_MONTHS[..],
        &OTHER_MONTHS,
        &ENGLISH_WEEKDAYS,
        &[OTHER_WEEKDAYS],
    ];
    for name in lists.concat().iter().flat_map(|list| list.split(' ')) {
        let [first, second, third] = [0, 1, 2].map(|at| letter_number(name.as_bytes()[at]));
        starts[first][second] |= 1 << third | 1;
    }
    starts
});

/// From 1 for A and a, and 0 for anything but an ASCII letter.
#[inline]
fn letter_number(byte: u8) -> usize {
    usize::from(if byte.is_ascii_alphabetic() {
        byte % 32
    } else {
        0
    })
}

/// A quick test that every name of a month or weekday passes, and few other words of a log do.
#[inline]
pub fn may_start_with_name(text: &[u8]) -> bool {
    match *text {
        [0x80..=0xff, ..] | [_, 0x80..=0xff, ..] | [_, _, 0x80..=0xff, ..] => true,
        [first, second, third, ..] => {
            let [first, second, third] = [first, second, third].map(letter_number);
            first > 0 && second > 0 && NAME_STARTS[first][second] >> third & 1 == 1
        }
        _ => false,
    }
}

fn is_english_weekday(word: &[u8]) -> bool {
    ENGLISH_WEEKDAYS.iter().any(|name| is_short_for(word, name))
}

pub fn is_weekday(word: &[u8]) -> bool {
    is_english_weekday(word)
        || lowercase(word)
            .is_some_and(|word| OTHER_WEEKDAY_INDEX.starting_with(&word).next().is_some())
}

/// Minutes east of UTC, for an abbreviation such as `CEST`.
pub fn zone_offset(word: &[u8]) -> Option<i32> {
    let word = if word == b"z" { b"Z" } else { word };
    let is_named = |names: &[&str]| names.iter().any(|name| name.as_bytes() == word);
    let zone = ZONES
        .iter()
        .find(|(_, names)| !word.is_empty() && is_named(names));
    zone.map(|(minutes, _)| *minutes)
}

pub fn long_zone_offset(name: &[u8]) -> Option<i32> {
    let zone = LONG_ZONES
        .iter()
        .find(|(_, known)| known.as_bytes() == name);
    zone.map(|(minutes, _)| *minutes)
}

pub fn is_long_zone_name(name: &[u8]) -> bool {
    LONG_ZONE_ENDS
        .iter()
        .any(|end| name.ends_with(end.as_bytes()))
        || (!name.iter().any(u8::is_ascii_digit)
            && LONG_ZONE_STARTS
                .iter()
                .any(|start| name.starts_with(start.as_bytes())))
}
