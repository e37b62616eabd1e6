//! Packets that a capture holds twice, having seen them on two interfaces or through a mirror port.

use crate::text::instant::SECOND;

/// Packets that are remembered: as many as come in the 16 ms that a busy link may queue one.
const SLOTS: usize = 1 << 14;
/// The longest that a packet is taken to spend between two interfaces.
const TRANSIT: u64 = SECOND as u64;
/// The longest between a packet and its mirror image, and shorter than any retransmission timer.
const MIRROR: u64 = SECOND as u64 / 1000;
/// Copies that there must be for each packet that its sender merely repeated.
const CONVINCING: u64 = 10;

/// One packet, as it was seen at one place.
#[derive(Clone, Copy, Default)]
pub struct Sighting {
    pub fingerprint: u64,
    /// Nanoseconds.
    pub time: i64,
    /// Any number that differs between interfaces, and between the directions of one.
    pub vantage: u64,
    /// Whether that number is the same for all interfaces, as in the first Linux cooked header.
    pub hides_interface: bool,
}

#[derive(Default)]
pub struct Copies {
    /// Each packet's first sighting, by its fingerprint, and whether it was seen there again.
    recent: Vec<Option<(Sighting, bool)>>,
    /// Packets that were seen on another interface before.
    pub elsewhere: u64,
    /// Packets that were seen at the same place just before, and only once.
    pub mirrored: u64,
    /// Packets that their sender seems to have sent again, alike in every byte that is compared.
    pub repeated: u64,
}

impl Copies {
    /// Says whether it is a copy from another interface. It counts for `weight` packets.
    pub fn see(&mut self, sighting: Sighting, weight: u64) -> bool {
        self.recent.resize(SLOTS, None);
        let slot = &mut self.recent[(sighting.fingerprint >> 40) as usize % SLOTS];
        let known = slot.filter(|(first, _)| first.fingerprint == sighting.fingerprint);
        let Some((first, was_seen_again)) = known else {
            *slot = Some((sighting, false));
            return false;
        };
        let age = sighting.time.abs_diff(first.time);
        let is_mirrored = age <= MIRROR && !was_seen_again;
        if first.vantage != sighting.vantage && age <= TRANSIT {
            self.elsewhere += weight;
            return true;
        }
        *slot = Some((sighting, true));
        let is_copy = is_mirrored && sighting.hides_interface;
        *match (is_copy, is_mirrored) {
            (true, _) => &mut self.elsewhere,
            (false, true) => &mut self.mirrored,
            (false, false) => &mut self.repeated,
        } += weight;
        is_copy
    }

    /// Whether packets differ enough for a match between two interfaces to mean one packet.
    pub fn are_convincing(&self) -> bool {
        self.elsewhere > CONVINCING * self.repeated
    }
}
