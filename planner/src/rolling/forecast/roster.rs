//! How many vehicles are on shift at each minute of the week.

use super::{DAY, MINUTE};
use crate::rolling::setting::Vehicle;

const DAY_MINUTES: usize = (DAY / MINUTE) as usize;
const WEEK_MINUTES: usize = 7 * DAY_MINUTES;

pub(in crate::rolling) struct Roster(Vec<i32>);

impl Roster {
    pub(in crate::rolling) fn of(vehicles: &[Vehicle]) -> Self {
        // A shift that starts on Sunday may end in an eighth day.
        let mut changes = vec![0; WEEK_MINUTES + DAY_MINUTES + 1];
        for shift in vehicles.iter().flat_map(|vehicle| &vehicle.shifts) {
            for day in (0..7).filter(|day| shift.days >> day & 1 == 1) {
                let start = day * DAY + shift.start % DAY;
                changes[start.div_ceil(MINUTE) as usize] += 1;
                changes[(start + shift.length()).div_ceil(MINUTE) as usize] -= 1;
            }
        }
        let always = vehicles.iter().filter(|vehicle| vehicle.shifts.is_empty()).count();
        let (mut counts, mut on_shift) = (vec![always as i32; WEEK_MINUTES], 0);
        for (minute, change) in changes.into_iter().enumerate() {
            on_shift += change;
            counts[minute % WEEK_MINUTES] += on_shift;
        }
        Self(counts)
    }

    /// `weekday` is 0 for Monday, and `second` is after its midnight.
    pub(in crate::rolling) fn at(&self, weekday: usize, second: u32) -> usize {
        self.0[weekday * DAY_MINUTES + (second / MINUTE) as usize] as usize
    }

    /// The most that are on shift at once.
    pub(in crate::rolling) fn most(&self) -> usize {
        self.0.iter().copied().max().unwrap_or(0) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rolling::setting::Shift;

    #[test]
    fn it_counts_the_vehicles_that_say_they_are_on_shift() {
        let shift =
            |start: u32, end: u32, days| Shift { start: start * 3600, end: end * 3600, days };
        let shifts = [
            vec![],
            vec![shift(22, 6, 0b100_0000)],
            vec![shift(8, 11, 0b1_1111), shift(16, 24, 0b1_1111)],
            vec![shift(5, 5, 0b100_0001)],
        ];
        let vehicle =
            |shifts| Vehicle { id: String::new(), stand: Default::default(), has: 0, shifts };
        let vehicles = shifts.map(vehicle);
        let roster = Roster::of(&vehicles);
        for (weekday, second) in
            (0..7 * DAY).step_by(1800).map(|it| ((it / DAY) as usize, it % DAY))
        {
            let on_shift = vehicles.iter().filter(|it| it.is_on_shift(weekday, second)).count();
            assert_eq!(roster.at(weekday, second), on_shift, "{weekday} {second}");
        }
        // Monday at 04:00, with Sunday's two shifts, and Tuesday at 05:00, with none.
        assert_eq!((roster.at(0, 4 * 3600), roster.at(1, 5 * 3600), roster.most()), (3, 1, 3));
    }
}
