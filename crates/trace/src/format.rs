//! The formats by name.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::choice::Choice;

/// A kind of file. [`Choice`] lists them all, with their names and labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Table,
    Xlsx,
    Json,
    Tcpdump,
    /// Any text with a timestamp on each line.
    Log,
    Pcap,
    Pcapng,
    Parquet,
    Npy,
    Mat,
    /// The output of a program that has a declaration in `formats::textual::known`.
    Known {
        name: &'static str,
        label: &'static str,
    },
}

impl Format {
    /// Those that have no declaration.
    pub(crate) const GENERAL: [Self; 10] = [
        Self::Table,
        Self::Xlsx,
        Self::Json,
        Self::Tcpdump,
        Self::Log,
        Self::Pcap,
        Self::Pcapng,
        Self::Parquet,
        Self::Npy,
        Self::Mat,
    ];

    pub(crate) fn name_and_label(self) -> (&'static str, &'static str) {
        match self {
            Self::Table => ("table", "Table"),
            Self::Xlsx => ("xlsx", "Excel workbook"),
            Self::Json => ("json", "JSON"),
            Self::Tcpdump => ("tcpdump", "tcpdump text"),
            Self::Log => ("log", "Application log"),
            Self::Pcap => ("pcap", "pcap"),
            Self::Pcapng => ("pcapng", "pcapng"),
            Self::Parquet => ("parquet", "Parquet"),
            Self::Npy => ("npy", "NumPy array"),
            Self::Mat => ("mat", "MATLAB file"),
            Self::Known { name, label } => (name, label),
        }
    }
}

impl Serialize for Format {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Format {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::named(&name).ok_or_else(|| de::Error::custom(format!("unknown format `{name}`")))
    }
}
