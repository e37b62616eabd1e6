//! What the name of an archive's member says of it.

const LONGEST_PATH: usize = 300;
const COMPRESSED: [&str; 6] = ["gz", "bz2", "xz", "zst", "lz4", "zip"];
/// Files that people and their tools pack beside the data, by their name up to its first point.
const LITTER_STEMS: [&str; 16] = [
    "readme",
    "license",
    "licence",
    "copying",
    "notice",
    "changelog",
    "authors",
    "citation",
    "manifest",
    "md5sums",
    "sha256sums",
    "thumbs",
    "desktop",
    "_success",
    "_metadata",
    "_common_metadata",
];
const LITTER_EXTENSIONS: [&str; 12] = [
    "md", "rst", "crc", "md5", "sha1", "sha256", "sig", "py", "sh", "ipynb", "yaml", "yml",
];

/// A path from an archive, fit to show and to give back as an option.
pub fn clean(path: &str) -> String {
    let characters = path.trim_start_matches("./").chars().take(LONGEST_PATH);
    let plain = |character: char| match character {
        '\\' => '/',
        _ if character.is_control() => ' ',
        _ => character,
    };
    characters.map(plain).collect()
}

fn file_name(path: &str) -> String {
    path.rsplit('/').next().unwrap_or(path).to_lowercase()
}

/// Whether it is an operating system's or a tool's own file, which the user never sees.
pub fn is_hidden(path: &str) -> bool {
    (path.split('/')).any(|name| name == "__MACOSX" || (name.starts_with('.') && name != ".."))
}

pub fn is_litter(path: &str) -> bool {
    let name = file_name(path);
    let mut words = name.split('.');
    let (stem, extension) = (words.next().unwrap_or(""), words.next_back());
    let is_data = matches!(extension, Some("csv" | "tsv" | "log" | "jsonl" | "parquet"));
    (LITTER_STEMS.contains(&stem) && !is_data)
        || extension.is_some_and(|extension| LITTER_EXTENSIONS.contains(&extension))
}

/// What the files of one rotated or sharded log have in common: their name without its folder,
/// compression, numbers, dates and random identifiers.
pub fn series(path: &str) -> String {
    let name = file_name(path);
    let words = name.split(|character: char| !character.is_alphanumeric());
    let words = words.map(|word| word.trim_end_matches(|character: char| character.is_numeric()));
    let is_lasting = |word: &&str| {
        !word.is_empty()
            && word.chars().all(char::is_alphabetic)
            && !COMPRESSED
                .iter()
                .any(|name| name.trim_end_matches(['2', '4']) == *word)
    };
    words.filter(is_lasting).collect::<Vec<_>>().join(".")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rotated_files_share_a_series() {
        for [first, second] in [
            ["access.log", "var/log/access.log.12.gz"],
            ["access.log-20260301.bz2", "access.log"],
            ["app.2026-03-01T10.jsonl", "app.2026-03-02T11.jsonl.zst"],
            ["u_ex260301.log", "u_ex260302.log"],
            ["link.pcap", "link.pcap1"],
            [
                "lb_20260301T1005Z_4kq7x0bd.log.gz",
                "lb_20260301T1010Z_m2z8c1ta.log.gz",
            ],
        ] {
            assert_eq!(series(first), series(second));
        }
        assert_ne!(series("access.log.1"), series("error.log.1"));
        assert_ne!(series("train.csv"), series("test.csv"));
    }
}
