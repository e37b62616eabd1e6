//! The formats of particular programs. To add one, declare it in one of these files, with samples,
//! and name it in [`KNOWN`]. The flag, the page's menu and the tests follow from that.

mod access_log;
mod cloud;
mod databases;
mod haproxy;
mod jmeter;
mod key_value;
mod load_tests;
mod metrics;
mod simulators;
mod spans;
mod strace;
mod systems;
#[cfg(test)]
mod tests;
mod web_servers;

use super::declaration::{Declaration, Layout};
use crate::choice::Choice;
use crate::format::Format;

/// The first that fits a file is taken, so the more general ones come last.
pub const KNOWN: &[Declaration] = &[
    haproxy::HAPROXY,
    web_servers::ENVOY,
    web_servers::CADDY,
    web_servers::TRAEFIK,
    web_servers::NGINX,
    web_servers::SQUID,
    cloud::LOAD_BALANCER,
    cloud::CLOUDFRONT,
    cloud::S3,
    cloud::VPC_FLOWS,
    cloud::GOOGLE,
    web_servers::IIS,
    access_log::ACCESS_LOG,
    load_tests::K6,
    jmeter::CSV,
    jmeter::XML,
    load_tests::GATLING,
    load_tests::LOCUST,
    load_tests::VEGETA,
    load_tests::HEY,
    load_tests::AB,
    load_tests::WRK,
    load_tests::HAR,
    spans::OTLP,
    spans::JAEGER,
    spans::ZIPKIN,
    spans::CHROME,
    metrics::LOKI,
    metrics::PROMETHEUS,
    metrics::CLOUDWATCH,
    databases::POSTGRES,
    databases::MYSQL,
    simulators::SWF,
    simulators::NS2,
    simulators::NS3,
    simulators::OMNET,
    systems::BLKPARSE,
    systems::FIO,
    systems::MSR,
    systems::PERF,
    strace::STRACE,
    key_value::W3C,
    key_value::LOGFMT,
];

/// The layouts of the known format that was `asked` for, or else of all.
pub fn layouts(
    asked: Option<Format>,
) -> impl Iterator<Item = (&'static Declaration, &'static Layout)> {
    let asked = asked.filter(|format| matches!(format, Format::Known { .. }));
    let known = KNOWN.iter();
    known
        .filter(move |known| asked.is_none_or(|asked| asked == known.format()))
        .flat_map(|known| known.layouts.iter().map(move |layout| (known, layout)))
}

impl Choice for Format {
    const ALL: &'static [Self] = &{
        let mut all = [Self::Table; Self::GENERAL.len() + KNOWN.len()];
        let mut index = 0;
        while index < all.len() {
            all[index] = match index.checked_sub(Self::GENERAL.len()) {
                None => Self::GENERAL[index],
                Some(known) => KNOWN[known].format(),
            };
            index += 1;
        }
        all
    };

    fn name(self) -> &'static str {
        self.name_and_label().0
    }

    fn label(self) -> &'static str {
        self.name_and_label().1
    }
}
