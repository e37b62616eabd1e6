//! A schedule's servers on the simulator's clock.

use super::clock::{Ticks, TimeScale};
use crate::schedule::staffing::Staffing;

/// Follows a schedule forwards in time.
pub(super) struct Roster<'a> {
    staffing: &'a Staffing,
    scale: TimeScale,
    /// An event this close before a change ties with it, and so comes after it.
    tolerance: Ticks,
    servers: usize,
    /// When `servers` ends, unless it never does.
    until: Option<Ticks>,
}

impl<'a> Roster<'a> {
    pub fn new(staffing: &'a Staffing, scale: TimeScale, tolerance: Ticks) -> Self {
        Self {
            staffing,
            scale,
            tolerance,
            servers: 0,
            until: Some(0),
        }
    }

    /// The servers on duty. Times must not fall from one call to the next by more than a tie.
    pub fn servers_at(&mut self, now: Ticks) -> usize {
        let tied = now + self.tolerance;
        if self.until.is_some_and(|until| tied >= until) {
            let (servers, until) = (self.staffing).shift_at(self.scale.seconds(tied));
            self.servers = servers as usize;
            self.until = until.map(|until| self.scale.instant(until).max(tied + 1));
        }
        self.servers
    }

    /// When the servers that were last asked for may change.
    pub fn next_change(&self) -> Option<Ticks> {
        self.until
    }
}
