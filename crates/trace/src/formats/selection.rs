//! The members that the user names: an archive's files, or the arrays of a .mat or .npz file.

/// Whether `wanted`, a list of names or patterns with `*` between commas, takes in this member.
///
/// A name may leave out the folders above it, and a folder stands for all that is in it.
pub fn selects(wanted: &str, path: &str) -> bool {
    let starts = std::iter::once(0).chain(path.match_indices('/').map(|(at, _)| at + 1));
    let tails = starts.map(|start| &path[start..]);
    // A name can itself hold a comma.
    let mut patterns = std::iter::once(wanted).chain(wanted.split(','));
    patterns.any(|pattern| {
        let pattern = pattern
            .trim()
            .trim_start_matches("./")
            .trim_end_matches('/');
        let folder = format!("{pattern}/*");
        (tails.clone()).any(|tail| matches(pattern, tail) || matches(&folder, tail))
    })
}

fn matches(pattern: &str, name: &str) -> bool {
    let mut pieces = pattern.split('*');
    let Some(rest) = pieces.next().and_then(|first| name.strip_prefix(first)) else {
        return false;
    };
    let Some(last) = pieces.next_back() else {
        return rest.is_empty();
    };
    let rest = pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1));
    rest.is_some_and(|rest| rest.ends_with(last))
}

#[cfg(test)]
mod tests {
    use super::selects;

    #[test]
    fn takes_names_folders_and_patterns() {
        let path = "logs/web/access.log.1";
        for wanted in [
            path,
            "access.log.1",
            "web",
            "logs/",
            "*.log*",
            "x, acc*1",
            "*",
        ] {
            assert!(selects(wanted, path), "{wanted}");
        }
        for wanted in ["access.log", "log", "eb", "*.2", "access.log.1*1", ""] {
            assert!(!selects(wanted, path), "{wanted}");
        }
        assert!(selects("a,b.csv", "a,b.csv"));
    }
}
