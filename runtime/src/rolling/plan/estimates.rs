//! What a plan expects of whatever a request leaves out.

use matchplan_shared::format::rolling::records::UsualTrip;

use super::{LocalTime, PlaceId, Plan};
use crate::rolling::money::Ticks;
use crate::rolling::time::Seconds;

/// A plan of release 2 has no estimates. It takes a job to last its drive and this much more.
const BOARDING: Seconds = Seconds(300);
/// Such a guess is rough: its standard deviation is half of it.
const ROUGH: u8 = 128;

impl<'a> Plan<'a> {
    #[inline]
    pub(crate) fn usual_trip(&self, from: PlaceId) -> Option<&'a UsualTrip> {
        self.body.usual_trips.get(usize::from(from.0))
    }

    /// What a trip between two places usually pays, if the plan knows.
    pub(crate) fn usual_value(&self, from: PlaceId, to: PlaceId) -> Option<Ticks> {
        let (street, drive) = (self.street()?, self.usual_drive(from, to)?);
        let for_drive = (drive.0.min(u16::MAX.into()) * u32::from(street.value_rate.get())) >> 8;
        Some(Ticks(i32::from(street.base_value.get()) + for_drive as i32))
    }

    /// How long a job is expected to last from its pickup, and the standard deviation of that in
    /// 256ths of it. A fare by the meter says much about how long the trip really is.
    pub(crate) fn job_length(
        &self,
        from: PlaceId,
        to: PlaceId,
        value: Option<Ticks>,
        now: LocalTime,
    ) -> (Seconds, u8) {
        let (Some(usual), [unpriced, by_rate @ ..]) =
            (self.usual_drive(from, to), self.body.job_lengths)
        else {
            return (Seconds(self.drive(from, to, now).0.saturating_add(BOARDING.0)), ROUGH);
        };
        let usual = usual.0.min(u16::MAX.into());
        let record = value.and_then(|value| {
            let rate = ((value.0.clamp(0, (1 << 23) - 1) as u32) << 8) / usual.max(1);
            by_rate.iter().take_while(|record| record.least_rate.get() <= rate).last()
        });
        let record = record.unwrap_or(unpriced);
        let for_drive = self.pace(now).of(Seconds((usual * u32::from(record.factor.get())) >> 8));
        (Seconds(record.base.get().saturating_add(for_drive.0)), record.spread)
    }
}
