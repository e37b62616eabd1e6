//! The fitting methods by name.

use serde::{Deserialize, Serialize};

use burstlab_stats::Measurements;

/// A way to fit an arrival model to a trace. docs/methods.md and docs/accuracy.md describe each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Exponential gaps with the trace's mean.
    Poisson,
    /// Geometric gaps with the trace's mean. For slotted traces only.
    Geo,
    /// Independent gaps with the trace's distribution.
    Renewal,
    /// Ding's SSMP(2), keeping only the mean of each state's gaps.
    DingGeo,
    /// Ding's SSMP(2), from the local correlations.
    Ding,
    /// An MMPP(2) from the gaps' variance and the index of dispersion for counts.
    Gusella,
    /// An MMPP(2) from the index of dispersion and the third moment of counts.
    HeffesLucantoni,
    /// Nogueira, Salvador and Valadas's MMPP(2), from the gaps' distribution and autocovariance.
    MmppCdf,
    /// The same authors' MMPP(2), from three moments of the gaps and their autocovariance.
    MmppMoments,
    /// The same authors' circulant MMPP, from the rate's distribution and autocorrelation.
    Cmpp,
    /// An SSMP by maximum likelihood (Baum-Welch).
    Em,
    /// An SSMP whose transitions are tuned until its queues match the replayed trace's.
    Multiscale,
}

struct MethodText {
    key: &'static str,
    title: &'static str,
    explanation: &'static str,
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

    /// A CMPP is ranked with the rest, but its hundred states take too long to solve
    /// each time that a user changes the queue.
    pub fn may_be_recommended(self) -> bool {
        self != Self::Cmpp
    }

    /// The name on the command line, in JSON and in links.
    pub fn key(self) -> &'static str {
        self.text().key
    }

    /// The name in tables and legends.
    pub fn title(self) -> &'static str {
        self.text().title
    }

    /// What the model is, in one line.
    pub fn explanation(self) -> &'static str {
        self.text().explanation
    }

    fn text(self) -> MethodText {
        match self {
            Self::Poisson => MethodText {
                key: "poisson",
                title: "Poisson",
                explanation: "Random, independent arrivals at the trace's mean rate: the textbook assumption.",
            },
            Self::Geo => MethodText {
                key: "geo",
                title: "GEO",
                explanation: "Poisson's counterpart in slotted time: independent geometric gaps.",
            },
            Self::Renewal => MethodText {
                key: "renewal",
                title: "Renewal (GI)",
                explanation: "The trace's own gaps, in random order.",
            },
            Self::Gusella => MethodText {
                key: "gusella",
                title: "MMPP(2), Gusella",
                explanation: "Two Poisson rates that keep the gaps' variance and follow the counts' variance over time scales.",
            },
            Self::HeffesLucantoni => MethodText {
                key: "heffes-lucantoni",
                title: "MMPP(2), Heffes-Lucantoni",
                explanation: "Two Poisson rates that keep the counts' short-term and long-term variance and their skew.",
            },
            Self::MmppCdf => MethodText {
                key: "mmpp-cdf",
                title: "MMPP(2), distribution",
                explanation: "Two Poisson rates that follow the gaps' distribution and autocovariance.",
            },
            Self::MmppMoments => MethodText {
                key: "mmpp-moments",
                title: "MMPP(2), moments",
                explanation: "Two Poisson rates that keep three moments of the gaps and follow their autocovariance.",
            },
            Self::Cmpp => MethodText {
                key: "cmpp",
                title: "CMPP",
                explanation: "Many equally likely Poisson rates that follow the rate's distribution and autocorrelation.",
            },
            Self::Em => MethodText {
                key: "em",
                title: "SSMP, max. likelihood",
                explanation: "The few hidden states that best explain each next gap.",
            },
            Self::Multiscale => MethodText {
                key: "multiscale",
                title: "SSMP, multiscale",
                explanation: "States for how busy the traffic is at several time scales, tuned until its queues match the trace's.",
            },
            Self::DingGeo => MethodText {
                key: "ding-geo",
                title: "SSMP(GEO,GEO)",
                explanation: "Ding's two states, with memoryless gaps in each.",
            },
            Self::Ding => MethodText {
                key: "ding",
                title: "SSMP(GI,GI)",
                explanation: "Ding's fit: a busy and a quiet state that keep the trace's gaps and their short-range correlation.",
            },
        }
    }
}
