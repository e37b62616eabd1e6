//! Packet captures: pcap, pcapng, and the text that tcpdump prints.
//!
//! The two binary containers are parsed here because the pcap-parser crate refuses binary
//! `if_tsresol` and the big-endian modified magic number, and misreads a big-endian `if_tsoffset`.

mod copies;
mod endpoint;
pub mod filter;
mod headers;
mod hosts;
pub mod packets;
pub mod pcap;
pub mod pcapng;
mod survey;
pub mod tcpdump;
mod tcpdump_line;
mod tcpdump_selector;
