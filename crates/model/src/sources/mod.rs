//! A catalogue of traffic sources, each built from a few numbers.

pub(crate) mod kind;
mod modulated;
mod renewal;
mod semi_markov;

use crate::error::ModelError;
use burstlab_numeric::parameter::position_of;
use kind::SourceKind;

/// Every kind of source, from the plainest on.
pub fn sources() -> Vec<SourceKind> {
    vec![
        SourceKind::POISSON,
        SourceKind::GEOMETRIC,
        SourceKind::BINOMIAL,
        SourceKind::ERLANG,
        SourceKind::HYPEREXPONENTIAL,
        SourceKind::WEIBULL,
        SourceKind::PARETO,
        SourceKind::BATCH_POISSON,
        SourceKind::IDP,
        SourceKind::VOICE_DATA,
        SourceKind::IPP,
        SourceKind::MMPP2,
        SourceKind::MMPP,
        SourceKind::CMPP,
        SourceKind::SELF_SIMILAR,
        SourceKind::SSMP2,
        SourceKind::VOICE,
        SourceKind::VIDEO,
        SourceKind::BATCH,
        SourceKind::CYCLIC,
    ]
}

/// The kind of source with the key that a user gave.
pub fn source(key: &str) -> Result<SourceKind, ModelError> {
    let all = sources();
    let place = position_of(key, all.iter().map(|kind| kind.key));
    let unknown = |known| ModelError::UnknownSource {
        key: key.to_owned(),
        known,
    };
    Ok(all[place.map_err(unknown)?])
}
