//! The nine kinds of traffic in Tables 1 and 2. The paper does not give its sources, so these
//! are chosen to have about its mean rates.

use std::ops::Range;

use burstlab_model::SourceKind;

/// The rate's mean, maximum, minimum and standard deviation, the Hurst parameter, the peakedness
/// and the loss.
pub type Statistics = [f64; 7];

// Places in `Statistics`.
pub const MEAN: usize = 0;
pub const DEVIATION: usize = 3;
pub const HURST: usize = 4;
pub const LOSS: usize = 6;

// Places in `TRAFFIC`.
pub const MODULATED: Range<usize> = 0..6;
pub const PARETO: Range<usize> = 6..7;
pub const SELF_SIMILAR: Range<usize> = 7..9;

/// One kind of traffic: our source for it, and what the paper prints.
pub struct TrafficKind {
    pub title: &'static str,
    /// A source of the catalogue, and its settings.
    pub source: SourceKind,
    pub settings: &'static [(&'static str, f64)],
    /// Table 2's queue: cells, and bits a second.
    pub buffer: u32,
    pub link: f64,
    /// What the paper prints for its original, for its model, and as the model's margins.
    pub original: Statistics,
    pub modelled: Statistics,
    pub margins: Statistics,
}

pub const TRAFFIC: [TrafficKind; 9] = [
    TrafficKind {
        title: "CMPP",
        source: SourceKind::CMPP,
        settings: &[
            ("states", 100.0),
            ("rate", 2275.0),
            ("swing", 0.38),
            ("stay", 0.15),
            ("reach", 25.0),
        ],
        buffer: 500,
        link: 1.0e6,
        original: [2275.3, 3470.0, 0.0, 615.61, 0.7287, 0.1297, 0.0263],
        modelled: [2135.9, 3262.0, 0.0, 524.77, 0.7803, 0.1171, 0.0052],
        margins: [37.03, 39.6, 0.0, 35.47, 0.021, 0.008, 0.0018],
    },
    TrafficKind {
        title: "MMPP(2)",
        source: SourceKind::MMPP2,
        settings: &[
            ("rate1", 4000.0),
            ("rate2", 1000.0),
            ("stay1", 0.2),
            ("stay2", 1.55),
        ],
        buffer: 500,
        link: 1.0e6,
        original: [1341.2, 5900.0, 100.0, 976.21, 0.9101, 0.3032, 0.0101],
        modelled: [1324.6, 6030.0, 0.0, 857.0, 0.9135, 0.2704, 0.0144],
        margins: [34.04, 185.4, 0.0, 23.73, 0.006, 0.002, 0.0039],
    },
    TrafficKind {
        title: "MMPP(3)",
        source: SourceKind::MMPP,
        settings: &[
            ("states", 3.0),
            ("lowest", 120.0),
            ("highest", 2500.0),
            ("stay", 0.5),
        ],
        buffer: 500,
        link: 1.0e6,
        original: [1056.3, 6200.0, 0.0, 1147.0, 0.8557, 0.4614, 0.00104],
        modelled: [972.68, 6240.0, 0.0, 1023.0, 0.8687, 0.4469, 0.0043],
        margins: [45.33, 82.8, 0.0, 23.3, 0.003, 0.018, 0.0016],
    },
    TrafficKind {
        title: "MMPP(5)",
        source: SourceKind::MMPP,
        settings: &[
            ("states", 5.0),
            ("lowest", 1350.0),
            ("highest", 3500.0),
            ("stay", 0.15),
        ],
        buffer: 1000,
        link: 1.0e6,
        original: [2303.5, 3530.0, 0.0, 779.0, 0.7315, 0.1532, 0.038],
        modelled: [2263.9, 3479.0, 0.0, 665.0, 0.782, 0.1382, 0.0236],
        margins: [54.2, 37.7, 0.0, 48.4, 0.019, 0.011, 0.0073],
    },
    TrafficKind {
        title: "IPP",
        source: SourceKind::IPP,
        settings: &[("spacing", 0.00025), ("on", 0.25), ("off", 0.9)],
        buffer: 1000,
        link: 1.0e6,
        original: [865.11, 4440.0, 0.0, 1503.0, 0.7272, 0.7323, 0.0323],
        modelled: [743.4, 4480.0, 0.0, 1310.0, 0.823, 0.74, 0.0573],
        margins: [42.3, 82.6, 0.0, 40.3, 0.008, 0.02, 0.0092],
    },
    TrafficKind {
        title: "IDP",
        source: SourceKind::IDP,
        settings: &[("spacing", 0.00025), ("burst", 600.0), ("off", 0.78)],
        buffer: 500,
        link: 1.0e6,
        original: [645.6, 4010.0, 0.0, 1276.7, 0.6272, 0.8611, 0.0606],
        modelled: [612.3, 4455.0, 0.0, 1235.2, 0.73, 0.8636, 0.0581],
        margins: [31.8, 52.2, 0.0, 43.9, 0.025, 0.02, 0.0277],
    },
    TrafficKind {
        title: "Pareto",
        source: SourceKind::PARETO,
        settings: &[("rate", 4000.0), ("shape", 1.8)],
        buffer: 100,
        link: 1.7e6,
        original: [3999.8, 4940.0, 3200.0, 299.0, 0.5537, 0.0371, 0.00658],
        modelled: [3949.1, 4848.0, 3131.0, 310.0, 0.7403, 0.039, 0.0145],
        margins: [47.2, 64.2, 65.9, 11.3, 0.02, 0.002, 0.0045],
    },
    TrafficKind {
        title: "Self-similar, H = 0.6",
        source: SourceKind::SELF_SIMILAR,
        settings: &[
            ("rate", 2066.0),
            ("hurst", 0.6),
            ("variation", 0.1),
            ("interval", 0.1),
        ],
        buffer: 100,
        link: 0.8e6,
        original: [2065.6, 2250.0, 1890.0, 66.3, 0.8093, 0.0182, 0.0861],
        modelled: [2059.5, 2498.0, 1619.0, 146.6, 0.6609, 0.0338, 0.0832],
        margins: [9.98, 22.6, 25.1, 3.51, 0.044, 0.0009, 0.0046],
    },
    TrafficKind {
        title: "Self-similar, H = 0.8",
        source: SourceKind::SELF_SIMILAR,
        settings: &[
            ("rate", 1842.0),
            ("hurst", 0.8),
            ("variation", 0.1),
            ("interval", 0.1),
        ],
        buffer: 100,
        link: 0.78e6,
        original: [1841.7, 1890.0, 1790.0, 16.2, 0.5995, 0.006, 0.000855],
        modelled: [1821.9, 2261.0, 1425.0, 134.9, 0.4849, 0.0405, 0.0032],
        margins: [16.5, 25.4, 26.8, 3.0, 0.04, 0.002, 0.0023],
    },
];
