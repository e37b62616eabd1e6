use burstlab::trace::{ReadOptions, read};

#[test]
fn real_traces_give_their_listed_figures() {
    let Some(data) = std::env::var_os("BURSTLAB_DATA") else {
        return eprintln!("skipped: BURSTLAB_DATA is not set");
    };
    for (name, arrivals, mean_gap) in [
        ("bellcore-pAug89-100k.TL", 100_001, 0.00252081),
        ("bellcore-pAug89-gaps.txt.gz", 1_000_000, 0.00314282),
        ("azure-llm-2023-conv.csv", 19_366, 0.180827),
        ("nasa-http-1995.tsv", 9999, 1.31856),
    ] {
        let file = std::fs::File::open(std::path::Path::new(&data).join("traces").join(name));
        let trace = read(file, &ReadOptions::default()).unwrap().trace;
        assert_eq!(trace.arrivals(), arrivals, "{name}");
        assert!((trace.mean_gap() / mean_gap - 1.0).abs() < 1e-5, "{name}");
    }
}
