//! From the times in events to a plan's own.
//!
//! The offsets are the plan's, not this computer's, so a stripped plan reads times alike, and a
//! trace does not change with the time zone database.

use jiff::tz::TimeZone;
use matchplan_runtime::rolling::{Plan, Time};
use matchplan_shared::format::rolling::records::Offset;

use crate::error::{Error, Result};
use crate::rolling::forecast::DAY;
use crate::trips::DateOrder;
use crate::trips::time::TimesAsWritten;

/// In the hour that the clocks show twice, a time is of the second showing once the first would be
/// a step back of more than this many seconds. A smaller step is rows slightly out of order.
const DISORDER: i64 = 120;

pub(super) struct Clock<'a> {
    /// Empty if the plan has no time zone.
    offsets: &'a [Offset],
    reader: TimesAsWritten,
    text: String,
    latest: Time,
}

impl<'a> Clock<'a> {
    pub(super) fn new(plan: &Plan<'a>, order: Option<DateOrder>) -> Result<Self> {
        // The zone's name only settles what an abbreviation such as CST means.
        let zone = plan.names()?.and_then(|names| TimeZone::get(names.time_zone?).ok());
        let (offsets, reader) = (plan.body().offsets, TimesAsWritten::new(zone, order));
        Ok(Self { offsets, reader, text: String::new(), latest: Time(0) })
    }

    /// What was last read.
    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn read(&mut self, text: &str) -> Result<Time> {
        if text == self.text && !text.is_empty() {
            return Ok(self.latest);
        }
        let seconds = match self.reader.read(text)? {
            // As in fitting, a plan without a zone goes by the clock as written.
            (local, _) if self.offsets.is_empty() => local,
            (local, Some(lead)) => local - i64::from(lead),
            (local, None) => self.instant(local),
        };
        let outside = |_| Error::limit(format_args!("{text:?} is outside the years 1970 to 2105"));
        self.latest = Time(seconds.try_into().map_err(outside)?);
        text.clone_into(&mut self.text);
        Ok(self.latest)
    }

    fn lead_at(&self, instant: i64) -> i64 {
        let next = self.offsets.partition_point(|offset| i64::from(offset.from.get()) <= instant);
        self.offsets[next.saturating_sub(1)].seconds.get().into()
    }

    /// When the local clock shows `local`. A time that it skips is read by the offset before.
    fn instant(&self, local: i64) -> i64 {
        let [before, after] = [-1, 1].map(|days| self.lead_at(local + days * i64::from(DAY)));
        let holds = |lead: i64| self.lead_at(local - lead) == lead;
        let is_past = local - before + DISORDER < self.latest.0.into();
        local - if holds(after) && (!holds(before) || is_past) { after } else { before }
    }
}
