//! From UTC to the local clock, by which prices and shifts go.

use matchplan_shared::format::rolling::records::Shift;

use super::{Plan, VehicleId};
use crate::rolling::time::{DAY, Seconds, Time};

/// A moment by the local clock.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LocalTime {
    /// Days since the Monday before the moment from which this one was reached.
    pub(crate) day: u32,
    pub(crate) second: u32,
}

/// A point in a table by time: `past` 4,096ths of the way from entry `index` to the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Between {
    /// The entry at or before the point.
    pub index: u16,
    /// Below [`Self::WHOLE`].
    pub past: u16,
}

impl Between {
    /// The distance between entries.
    pub const WHOLE: u16 = 1 << 12;
}

impl LocalTime {
    /// The moment that much later, if the clocks do not change meanwhile.
    #[inline]
    pub(crate) fn after(self, length: Seconds) -> Self {
        let (days, second) = carry::<DAY>(self.second.saturating_add(length.0));
        Self { day: self.day + days, second }
    }

    /// Its whole weeks, and the day of the week that it is in.
    #[inline]
    pub(crate) fn weeks_and_day(self) -> (u32, u32) {
        carry::<7>(self.day)
    }

    /// Where it lies in a day of `parts` equal parts.
    #[inline]
    pub(crate) fn among(self, parts: u16) -> Between {
        // Multiplying by 2³² / DAY gives the share of the day without a division, which a small
        // chip must do in software. It is rounded up, so that a part's first second lies in it.
        let share = ((self.second * ((1u64 << 32) / DAY as u64) as u32) >> 16) + 2;
        let position = (share.min(u16::MAX.into()) * u32::from(parts)) >> 4;
        Between { index: (position >> 12) as u16, past: position as u16 % Between::WHOLE }
    }
}

/// The quotient and remainder by `BASE`, of a number that is nearly always below it.
#[inline]
fn carry<const BASE: u32>(number: u32) -> (u32, u32) {
    // Inlined, it would run on either path, and a small chip divides in software.
    #[cold]
    #[inline(never)]
    fn divide<const BASE: u32>(number: u32) -> (u32, u32) {
        (number / BASE, number % BASE)
    }
    if number < BASE { (0, number) } else { divide::<BASE>(number) }
}

/// A share that falls evenly from 256 to 0 over a span of time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ramp {
    span: u32,
    /// The fall in each second, in 2²³ths of the share's units.
    slope: u32,
}

impl Ramp {
    pub(super) fn over(span: u32) -> Self {
        let span = span.max(1);
        Self { span, slope: (1 << 31) / span }
    }

    /// What is left after `time`.
    #[inline]
    pub(crate) fn left_after(self, time: Seconds) -> u16 {
        if time.0 < self.span { 256 - ((time.0 * self.slope) >> 23) as u16 } else { 0 }
    }
}

impl Plan<'_> {
    /// The local clock's lead over UTC at `time`, and when that next changes.
    fn offset_at(&self, time: Time) -> (i32, Time) {
        let offsets = self.body.offsets;
        let next = offsets.partition_point(|offset| offset.from.get() <= time.0);
        let lead = offsets.get(next.saturating_sub(1)).map_or(0, |offset| offset.seconds.get());
        (lead, Time(offsets.get(next).map_or(u32::MAX, |offset| offset.from.get())))
    }

    pub(crate) fn local(&self, time: Time) -> LocalTime {
        let local = time.0.saturating_add_signed(self.offset_at(time).0);
        // 1970 began on a Thursday.
        LocalTime { day: (local / DAY + 3) % 7, second: local % DAY }
    }

    #[inline]
    fn shift(&self, vehicle: VehicleId) -> Option<&Shift> {
        let number = self.body.vehicles.get(usize::from(vehicle.0))?.shift.get();
        self.body.shifts.get(usize::from(number))
    }

    /// How much of its shift `vehicle` has left: nothing if it is off, and the most that
    /// [`Seconds`] can hold if it works around the clock.
    #[inline]
    pub(crate) fn shift_left(&self, vehicle: VehicleId, now: LocalTime) -> Seconds {
        let left = |shift: &Shift| shift.length.get().saturating_sub(since_start(shift, now));
        Seconds(self.shift(vehicle).map_or(u32::MAX, left))
    }

    /// When the latest shift of `vehicle` began, if it has shifts. `local` is the same as `now`.
    pub(crate) fn shift_start(
        &self,
        vehicle: VehicleId,
        now: Time,
        local: LocalTime,
    ) -> Option<Time> {
        let by_clock = Time(now.0.saturating_sub(since_start(self.shift(vehicle)?, local)));
        // If the clocks have changed since, more or less time has passed than they show.
        let change = self.offset_at(now).0 - self.offset_at(by_clock).0;
        Some(Time(by_clock.0.saturating_add_signed(change)).min(now))
    }

    /// The first moment after `now` at which a shift begins or ends, or the clocks change.
    pub(crate) fn next_shift_change(&self, now: Time, local: LocalTime) -> Time {
        let change = |shift: &Shift| {
            let (worked, length) = (since_start(shift, local), shift.length.get());
            now + Seconds(if worked < length { length - worked } else { DAY - worked })
        };
        self.body.shifts.iter().map(change).fold(self.offset_at(now).1, Time::min)
    }
}

/// The seconds by the clock since `shift` last began.
#[inline]
fn since_start(shift: &Shift, now: LocalTime) -> u32 {
    now.second.checked_sub(shift.start.get()).unwrap_or(now.second + DAY - shift.start.get())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_in_the_day_is_right_to_three_seconds_and_never_in_an_earlier_part() {
        for parts in [1, 24, 96, 1440] {
            let part = DAY / u32::from(parts);
            for second in 0..DAY {
                let Between { index, past } = LocalTime { day: 0, second }.among(parts);
                let found = (f64::from(index) + f64::from(past) / 4096.0) * f64::from(part);
                assert!((second / part..parts.into()).contains(&index.into()), "{second}");
                assert!((f64::from(second) - found).abs() < 3.0 + f64::from(part) / 4096.0);
            }
        }
    }

    #[test]
    fn a_ramp_falls_evenly() {
        let left = |span, time| Ramp::over(span).left_after(Seconds(time));
        assert_eq!([0, 256, 512, 1024, 9999].map(|time| left(1024, time)), [256, 192, 128, 0, 0]);
        assert_eq!([left(0, 0), left(0, 1)], [256, 0]);
    }
}
