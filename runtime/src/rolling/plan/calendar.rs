//! From UTC to the local clock, by which prices and shifts go.

use matchplan_shared::format::rolling::offset_at;
use matchplan_shared::format::rolling::records::Shift;

use super::{Plan, VehicleId};
use crate::rolling::time::{DAY, Seconds, Time, WEEK};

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

    /// The hour of the day, from 0 to 23.
    #[inline]
    pub(crate) fn hour(self) -> usize {
        // This is exact for every second of a day, and a small chip divides in software.
        ((self.second * 37_283) >> 27) as usize
    }

    /// The hour among those of a weekday, and then those of a day at the weekend.
    #[inline]
    pub(crate) fn hour_of_its_kind(self) -> usize {
        self.hour() + if self.day >= 5 { 24 } else { 0 }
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

/// A shift, and how often it comes.
#[derive(Clone, Copy)]
struct Spell {
    start: u32,
    length: u32,
    period: u32,
}

impl Spell {
    /// The seconds by the clock since it last began.
    #[inline]
    fn since_start(self, now: LocalTime) -> u32 {
        let second = if self.period == WEEK { now.day * DAY + now.second } else { now.second };
        second.checked_sub(self.start).unwrap_or(second + self.period - self.start)
    }
}

impl<'a> Plan<'a> {
    pub(crate) fn local(&self, time: Time) -> LocalTime {
        let local = time.0.saturating_add_signed(offset_at(self.body.offsets, time.0).0);
        // 1970 began on a Thursday.
        LocalTime { day: (local / DAY + 3) % 7, second: local % DAY }
    }

    #[inline]
    fn shift_marks(&self, number: usize) -> u8 {
        self.body.shift_marks.get(number).copied().unwrap_or(0)
    }

    #[inline(never)]
    fn spell(&self, number: usize) -> Option<Spell> {
        let Shift { start, length } = self.body.shifts.get(number)?;
        let period = if self.shift_marks(number) & Shift::WEEKLY != 0 { WEEK } else { DAY };
        Some(Spell { start: start.get(), length: length.get(), period })
    }

    /// The shifts of `vehicle`: none if it works around the clock.
    #[inline]
    fn roster(&self, vehicle: VehicleId) -> impl Iterator<Item = Spell> {
        let first = self.body.vehicles.get(usize::from(vehicle.0)).map(|it| it.shift.get().into());
        let next =
            |&number: &usize| (self.shift_marks(number) & Shift::AND_NEXT != 0).then(|| number + 1);
        core::iter::successors(first, next).map_while(|number| self.spell(number))
    }

    /// How much of its shift `vehicle` has left: nothing if it is off, and the most that
    /// [`Seconds`] can hold if it works around the clock.
    #[inline]
    pub(crate) fn shift_left(&self, vehicle: VehicleId, now: LocalTime) -> Seconds {
        if self.body.shifts.is_empty() { Seconds(u32::MAX) } else { self.roster_left(vehicle, now) }
    }

    /// Apart from [`Self::shift_left`], whose many callers would each get a copy.
    #[inline(never)]
    fn roster_left(&self, vehicle: VehicleId, now: LocalTime) -> Seconds {
        let left = |spell: Spell| spell.length.saturating_sub(spell.since_start(now));
        Seconds(self.roster(vehicle).map(left).max().unwrap_or(u32::MAX))
    }

    /// When each shift of `vehicle` last began, and how long it had been off before that.
    /// `local` is the same as `now`.
    pub(crate) fn latest_shifts(
        &self,
        vehicle: VehicleId,
        now: Time,
        local: LocalTime,
    ) -> impl Iterator<Item = (Time, Seconds)> {
        self.roster(vehicle).map(move |spell| {
            let by_clock = now.0.saturating_sub(spell.since_start(local));
            // If the clocks have changed since, more or less time has passed than they show.
            let [lead, lead_then] =
                [now.0, by_clock].map(|time| offset_at(self.body.offsets, time).0);
            let start = Time(by_clock.saturating_add_signed(lead - lead_then)).min(now);
            let since_end = |other: Spell| {
                (spell.start + 2 * WEEK - other.start - other.length) % other.period.max(1)
            };
            (start, Seconds(self.roster(vehicle).map(since_end).min().unwrap_or(0)))
        })
    }

    /// The first moment after `now` at which a shift begins or ends, or the clocks change.
    pub(crate) fn next_shift_change(&self, now: Time, local: LocalTime) -> Time {
        let change = |spell: Spell| {
            let worked = spell.since_start(local);
            now + Seconds(if worked < spell.length { spell.length } else { spell.period } - worked)
        };
        let spells = (0..).map_while(|number| self.spell(number));
        spells.map(change).fold(Time(offset_at(self.body.offsets, now.0).1), Time::min)
    }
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
    fn the_hour_is_exact() {
        for second in 0..DAY {
            assert_eq!(LocalTime { day: 0, second }.hour(), second as usize / 3600);
        }
    }

    #[test]
    fn a_ramp_falls_evenly() {
        let left = |span, time| Ramp::over(span).left_after(Seconds(time));
        assert_eq!([0, 256, 512, 1024, 9999].map(|time| left(1024, time)), [256, 192, 128, 0, 0]);
        assert_eq!([left(0, 0), left(0, 1)], [256, 0]);
    }
}
