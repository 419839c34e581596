//! From the log's clock to the fleet's, and the time that passes when the clocks change.

use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::Moment;
use crate::error::{Error, Result};
use crate::files::id::clock_time;
use crate::monitor::Monitor;

/// Offsets this far apart are daylight saving. Any wider, and the times are of several zones.
const SAVING: i32 = 3600;

/// The least and greatest offset from UTC of a log's times, or `None` if they have none.
pub(in crate::trips) type Offsets = Option<[i32; 2]>;

/// The instants that `moment` may be, which differ only in the hour that `zone`'s clocks repeat.
pub(super) fn instants(moment: Moment, zone: Option<&TimeZone>) -> [i64; 2] {
    let in_zone = || {
        let shown = Offset::UTC.to_datetime(Timestamp::from_second(moment.local).ok()?);
        let offsets = match zone?.to_ambiguous_timestamp(shown).offset() {
            AmbiguousOffset::Unambiguous { offset } => [offset; 2],
            AmbiguousOffset::Gap { before, .. } => [before; 2],
            AmbiguousOffset::Fold { before, after } => [before, after],
        };
        Some(offsets.map(Offset::seconds))
    };
    let offsets = moment.offset.map(|offset| [offset; 2]).or_else(|| zone.and_then(|_| in_zone()));
    offsets.unwrap_or([0; 2]).map(|offset| moment.local - i64::from(offset))
}

/// A trip's start.
#[derive(Clone, Copy)]
pub(in crate::trips) struct Start {
    pub(in crate::trips) instant: i64,
    /// As the fleet's clock shows it.
    pub(in crate::trips) shown: Moment,
}

pub(in crate::trips) struct FleetClock<'a> {
    zone: Option<&'a TimeZone>,
    /// The zone of times without an offset, if that is not the fleet's.
    log_zone: Option<&'a TimeZone>,
    /// In a backtest, the offsets of the fitted log, if the forecast has them.
    fitted: Option<Offsets>,
    offsets: Offsets,
    has_bare_times: bool,
    /// Whether the fleet's zone bore on any time or duration.
    has_mattered: bool,
    moved_to: Option<i32>,
}

impl<'a> FleetClock<'a> {
    pub(in crate::trips) fn new(
        zone: Option<&'a TimeZone>,
        log_zone: Option<&'a TimeZone>,
        fitted: Option<Offsets>,
    ) -> Self {
        let (offsets, moved_to) = (None, None);
        Self {
            zone,
            log_zone,
            fitted,
            offsets,
            has_bare_times: false,
            has_mattered: false,
            moved_to,
        }
    }

    /// The zone in which the log is written, as far as anyone has said.
    pub(in crate::trips) fn written_in(&self) -> Option<&'a TimeZone> {
        self.log_zone.or(self.zone)
    }

    pub(in crate::trips) fn offsets(&self) -> Offsets {
        self.offsets
    }

    pub(in crate::trips) fn start(&mut self, moment: Moment) -> Result<Start> {
        let instant = instants(moment, self.written_in())[0];
        let offset = match (self.zone, moment.offset) {
            (Some(zone), offset) if offset.is_some() || self.log_zone.is_some() => {
                self.has_mattered = true;
                Timestamp::from_second(instant).ok().map(|at| zone.to_offset(at).seconds())
            }
            (None, Some(offset)) => Some(self.without_zone(offset)?),
            _ => None,
        };
        self.has_bare_times |= offset.is_none();
        let local = offset.map_or(moment.local, |offset| instant + i64::from(offset));
        Ok(Start { instant, shown: Moment { local, offset } })
    }

    /// The offset at which to show a time: its own, unless the forecast was fitted at another.
    fn without_zone(&mut self, offset: i32) -> Result<i32> {
        if let Some(Some([least, most])) = self.fitted {
            let is_saving =
                offset != 0 && most != 0 && (most - SAVING..=least + SAVING).contains(&offset);
            if !(least..=most).contains(&offset) && !is_saving {
                return Ok(*self.moved_to.insert(least));
            }
        }
        let [least, most] = self.offsets.get_or_insert([offset; 2]);
        (*least, *most) = (offset.min(*least), offset.max(*most));
        if *most - *least > SAVING {
            let cause = "the times are in several time zones; give the fleet's with --time-zone";
            return Err(Error::ambiguous(cause));
        }
        Ok(offset)
    }

    /// The seconds from `start` to `end`. In the hour that the clocks repeat, it is the shortest
    /// reading that does not go backward.
    pub(in crate::trips) fn elapsed(&mut self, start: Moment, end: Moment) -> i64 {
        let as_written = end.local - start.local;
        let zone = self.written_in();
        if zone.is_none() && (start.offset.is_none() || end.offset.is_none()) {
            return as_written;
        }
        let (starts, ends) = (instants(start, zone), instants(end, zone));
        let readings = starts.into_iter().flat_map(|start| ends.map(|end| end - start));
        let seconds = readings.filter(|&seconds| seconds >= 0).min().unwrap_or(ends[0] - starts[0]);
        self.has_mattered |= seconds != as_written || starts[0] != starts[1];
        seconds
    }

    /// `zone_is_new` says that the zone was given for this log, and not stored by a fit.
    pub(in crate::trips) fn warn(&self, is_fit: bool, zone_is_new: bool, monitor: &dyn Monitor) {
        let is_utc = self.offsets == Some([0, 0]);
        if zone_is_new && !self.has_mattered {
            monitor.warning(
                "--time-zone changed no row: the log's times have no offset, so they are taken to \
                 be in that zone already; if they are in UTC, add --log-time-zone UTC",
            );
        } else if let Some(offset) = self.moved_to {
            let sign = if offset < 0 { '-' } else { '+' };
            monitor.warning(&format!(
                "the log's times were moved to UTC{sign}{}, as in the fitted log; fit with \
                 --time-zone to follow daylight saving",
                clock_time(offset.unsigned_abs())
            ));
        } else if is_utc && is_fit {
            monitor.warning(
                "the log's times are in UTC, and so are the steps, shifts and dates; give \
                 --time-zone for local time",
            );
        } else if is_utc && self.fitted == Some(None) {
            monitor.warning(
                "the log's times are in UTC, and stay so, since the forecast was fitted on times \
                 that do not say their zone; give that zone with --time-zone",
            );
        } else if self.has_bare_times && self.fitted == Some(Some([0, 0])) {
            monitor.warning(
                "the forecast was fitted in UTC, and this log's times, which do not say their \
                 zone, are taken as UTC too; if they are local, fit again with --time-zone",
            );
        }
    }
}
