//! From the times in events to a plan's own, and back.
//!
//! The offsets are the plan's, not this computer's, so a stripped plan reads times alike, and a
//! trace does not change with the time zone database.

use jiff::Timestamp;
use jiff::tz;
use matchplan_runtime::rolling::{Plan, Time};
use matchplan_shared::format::rolling::offset_at;
use matchplan_shared::format::rolling::records::Offset;

use crate::error::{Error, Result};
use crate::files::time_zone;
use crate::rolling::forecast::DAY;
use crate::trips::DateOrder;
use crate::trips::time::TimesAsWritten;

/// In the hour that the clocks show twice, a time is of the second showing once the first would be
/// a step back of more than this many seconds. A smaller step is rows slightly out of order.
const DISORDER: i64 = 120;

/// A plan's local clock.
#[derive(Clone, Copy)]
pub(in crate::rolling) struct Clock<'p> {
    /// Empty if the plan has no time zone.
    offsets: &'p [Offset],
}

impl<'p> Clock<'p> {
    pub(in crate::rolling) fn of(plan: &Plan<'p>) -> Self {
        Self { offsets: plan.body().offsets }
    }

    /// The time at which a clock shows `shown`, in seconds since 1970. It is the plan's clock,
    /// unless its `lead` over UTC is given. `latest` is the time of the event before.
    pub(in crate::rolling) fn time(
        self,
        (shown, lead): (i64, Option<i32>),
        latest: Option<Time>,
    ) -> Result<Time> {
        let seconds = match lead {
            // As in fitting, a plan without a zone goes by the clock as written.
            _ if self.offsets.is_empty() => shown,
            Some(lead) => shown - i64::from(lead),
            None => self.instant(shown, latest.unwrap_or_default()),
        };
        let outside = |_| Error::limit("the time is outside the years 1970 to 2105");
        Ok(Time(seconds.try_into().map_err(outside)?))
    }

    /// `time` on the local clock, with its offset if the plan has a zone.
    pub(in crate::rolling) fn show(self, time: Time) -> String {
        let instant = Timestamp::from_second(time.0.into()).unwrap_or_default();
        let offset = tz::Offset::from_seconds(self.lead_at(time.0.into()) as i32);
        let offset = offset.unwrap_or(tz::Offset::UTC);
        let shown = offset.to_datetime(instant).strftime("%F %T");
        let (sign, minutes) =
            (if offset.seconds() < 0 { '-' } else { '+' }, offset.seconds().abs() / 60);
        match self.offsets {
            [] => shown.to_string(),
            _ => format!("{shown}{sign}{:02}:{:02}", minutes / 60, minutes % 60),
        }
    }

    fn lead_at(self, instant: i64) -> i64 {
        offset_at(self.offsets, instant.clamp(0, u32::MAX.into()) as u32).0.into()
    }

    /// When the local clock shows `local`. A time that it skips is read by the offset before.
    fn instant(self, local: i64, latest: Time) -> i64 {
        let [before, after] = [-1, 1].map(|days| self.lead_at(local + days * i64::from(DAY)));
        let holds = |lead: i64| self.lead_at(local - lead) == lead;
        let is_past = local - before + DISORDER < latest.0.into();
        local - if holds(after) && (!holds(before) || is_past) { after } else { before }
    }
}

/// A reader of the times in events under `plan`, for [`Clock::time`].
pub(in crate::rolling) fn time_reader(
    plan: &Plan<'_>,
    order: Option<DateOrder>,
) -> Result<TimesAsWritten> {
    // The zone's name only settles what an abbreviation such as CST means.
    let zone = plan.names()?.and_then(|names| time_zone::find(names.time_zone?).ok());
    Ok(TimesAsWritten::new(zone, order))
}
