//! The formats by name.

use crate::choice::choice;

choice!(Format {
    Table: "table", "Table";
    Xlsx: "xlsx", "Excel workbook";
    Json: "json", "JSON";
    JmeterXml: "jmeter-xml", "JMeter XML";
    AccessLog: "access-log", "Access log";
    Tcpdump: "tcpdump", "tcpdump text";
    Log: "log", "Application log";
    Pcap: "pcap", "pcap";
    Pcapng: "pcapng", "pcapng";
    Parquet: "parquet", "Parquet";
    Npy: "npy", "NumPy array";
    Mat: "mat", "MATLAB file";
});
