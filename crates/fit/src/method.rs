//! The fitting methods by name.

use serde::{Deserialize, Serialize};

use burstlab_stats::Measurements;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    Poisson,
    Geo,
    Renewal,
    DingGeo,
    Ding,
    Gusella,
    HeffesLucantoni,
    MmppCdf,
    MmppMoments,
    Cmpp,
    Em,
    Multiscale,
}

impl Method {
    /// From the simplest to the richest.
    pub const ALL: [Self; 12] = [
        Self::Poisson,
        Self::Geo,
        Self::Renewal,
        Self::Gusella,
        Self::HeffesLucantoni,
        Self::MmppCdf,
        Self::MmppMoments,
        Self::DingGeo,
        Self::Ding,
        Self::Em,
        Self::Multiscale,
        Self::Cmpp,
    ];

    /// Whether it is worth listing for this trace, if only with the reason that it fails.
    pub fn suits(self, measurements: &Measurements) -> bool {
        self != Self::Geo || measurements.bins().slot().is_some()
    }

    /// A CMPP is ranked with the rest, but its hundred states are too many to solve at a slider's pace.
    pub fn may_be_recommended(self) -> bool {
        self != Self::Cmpp
    }

    /// The name on the command line, in JSON and in links.
    pub fn key(self) -> &'static str {
        self.words()[0]
    }

    pub fn title(self) -> &'static str {
        self.words()[1]
    }

    /// What the model is, in one line.
    pub fn explanation(self) -> &'static str {
        self.words()[2]
    }

    fn words(self) -> [&'static str; 3] {
        match self {
            Self::Poisson => [
                "poisson",
                "Poisson",
                "Random, independent arrivals at the trace's mean rate: the textbook assumption.",
            ],
            Self::Geo => [
                "geo",
                "GEO",
                "Poisson's counterpart in slotted time: independent geometric gaps.",
            ],
            Self::Renewal => [
                "renewal",
                "Renewal (GI)",
                "The trace's own gaps, in random order.",
            ],
            Self::Gusella => [
                "gusella",
                "MMPP(2), Gusella",
                "Two Poisson rates that keep the gaps' variance and follow the counts' variance over time scales.",
            ],
            Self::HeffesLucantoni => [
                "heffes-lucantoni",
                "MMPP(2), Heffes-Lucantoni",
                "Two Poisson rates that keep the counts' short-term and long-term variance and their skew.",
            ],
            Self::MmppCdf => [
                "mmpp-cdf",
                "MMPP(2), distribution",
                "Two Poisson rates that follow the gaps' distribution and autocovariance.",
            ],
            Self::MmppMoments => [
                "mmpp-moments",
                "MMPP(2), moments",
                "Two Poisson rates that keep three moments of the gaps and follow their autocovariance.",
            ],
            Self::Cmpp => [
                "cmpp",
                "CMPP",
                "Many equally likely Poisson rates that follow the rate's distribution and autocorrelation.",
            ],
            Self::Em => [
                "em",
                "SSMP, max. likelihood",
                "The few hidden states that best explain each next gap.",
            ],
            Self::Multiscale => [
                "multiscale",
                "SSMP, multiscale",
                "States for how busy the traffic is at several time scales, tuned until its queues match the trace's.",
            ],
            Self::DingGeo => [
                "ding-geo",
                "SSMP(GEO,GEO)",
                "Ding's two states, with memoryless gaps in each.",
            ],
            Self::Ding => [
                "ding",
                "SSMP(GI,GI)",
                "Ding's fit: a busy and a quiet state that keep the trace's gaps and their short-range correlation.",
            ],
        }
    }
}
