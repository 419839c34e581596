//! A plan's tables of vehicles, of their shifts, and of what they have.

use indexmap::{IndexMap, IndexSet};
use matchplan_runtime::rolling::PlaceId;
use matchplan_shared::format::rolling::records::{Equipment, Shift, Vehicle};
use matchplan_shared::format::rolling::{MAX_CLASSES, key};

use crate::error::Result;
use crate::limits::Limit;
use crate::rolling::forecast::DAY;
use crate::rolling::setting::{self, Setting};

const WEEK: u32 = 7 * DAY;
const SHIFTS: Limit =
    Limit::new(Vehicle::NO_SHIFT as usize, "shifts in a week, over all different rosters");

#[derive(Default)]
pub(super) struct FleetTables {
    pub(super) vehicles: Vec<Vehicle>,
    pub(super) shifts: Vec<Shift>,
    /// Empty if every roster is one shift on every day.
    pub(super) shift_marks: Vec<u8>,
    /// The different stands, in the order of the ways back.
    pub(super) stands: IndexSet<PlaceId>,
    /// Empty if no request needs anything.
    pub(super) equipment: Vec<Equipment>,
}

impl FleetTables {
    pub(super) fn of(setting: &Setting) -> Result<Self> {
        let (mut tables, mut rosters) = (Self::default(), IndexMap::new());
        for vehicle in &setting.vehicles {
            let shift = *rosters
                .entry(&vehicle.shifts)
                .or_insert_with(|| tables.add_roster(&vehicle.shifts));
            SHIFTS.check(tables.shifts.len())?;
            let way_back = tables.stands.insert_full(vehicle.stand).0 as u16;
            tables.vehicles.push(Vehicle {
                key: key(&vehicle.id).into(),
                stand: vehicle.stand.0.into(),
                way_back: way_back.into(),
                shift: shift.into(),
            });
        }
        if tables.shift_marks.iter().all(|&marks| marks == 0) {
            tables.shift_marks.clear();
        }
        if !setting.needs.is_empty() {
            tables.equipment = equipment(setting);
        }
        Ok(tables)
    }

    /// Returns the number of its first shift.
    fn add_roster(&mut self, roster: &[setting::Shift]) -> u16 {
        let is_daily = roster.iter().all(|shift| shift.days == setting::Shift::EVERY_DAY);
        let (period, marks) = if is_daily { (DAY, 0) } else { (WEEK, Shift::WEEKLY) };
        let spells = joined(roster, period);
        if spells.iter().all(|&[_, length]| length >= period) {
            return Vehicle::NO_SHIFT;
        }
        let first = self.shifts.len();
        for (number, &[start, length]) in (1..).zip(&spells) {
            self.shifts.push(Shift { start: start.into(), length: length.into() });
            self.shift_marks.push(marks | if number < spells.len() { Shift::AND_NEXT } else { 0 });
        }
        first as u16
    }
}

/// The start and length of each unbroken spell of work in a `period`.
fn joined(roster: &[setting::Shift], period: u32) -> Vec<[u32; 2]> {
    let on_days = |shift: &setting::Shift| {
        let (shift, days) = (*shift, 0..period / DAY);
        days.filter(move |day| shift.days >> day & 1 == 1)
            .map(move |day| [day * DAY + shift.start % DAY, shift.length()])
    };
    let mut spells: Vec<[u32; 2]> = roster.iter().flat_map(on_days).collect();
    spells.sort_unstable();
    spells.dedup_by(|&mut [start, length], [earlier, so_far]| {
        let touches = start <= *earlier + *so_far;
        if touches {
            *so_far = (start + length - *earlier).max(*so_far);
        }
        touches
    });
    while let [[first, length], .., [last, so_far]] = &mut spells[..]
        && *first + period <= *last + *so_far
    {
        *so_far = (*first + period + *length - *last).max(*so_far);
        spells.remove(0);
    }
    spells
}

/// Vehicles that have the same things share a class. The most common things come first, and the
/// rarest share the last class if there are too many.
fn equipment(setting: &Setting) -> Vec<Equipment> {
    let mut counts: IndexMap<u16, usize> = IndexMap::new();
    setting.vehicles.iter().for_each(|vehicle| *counts.entry(vehicle.has).or_default() += 1);
    counts.sort_by(|_, a, _, b| b.cmp(a));
    let class = |has| counts.get_index_of(&has).unwrap_or(0).min(MAX_CLASSES - 1) as u8;
    setting
        .vehicles
        .iter()
        .map(|it| Equipment { has: it.has.into(), class: class(it.has) })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shifts_that_touch_are_one_spell_even_across_the_end_of_the_week() {
        let shift = |start: u32, end: u32, days| setting::Shift {
            start: start * 3600,
            end: end * 3600,
            days,
        };
        let hours = |roster: &[setting::Shift], period| {
            joined(roster, period)
                .into_iter()
                .map(|spell| spell.map(|it| it / 3600))
                .collect::<Vec<_>>()
        };
        assert_eq!(hours(&[shift(16, 20, 0x7f), shift(8, 11, 0x7f)], DAY), [[8, 3], [16, 4]]);
        assert_eq!(hours(&[shift(22, 24, 0x7f), shift(0, 6, 0x7f)], DAY), [[22, 8]]);
        assert_eq!(hours(&[shift(0, 24, 0b110_0011)], WEEK), [[120, 96]]);
    }
}
