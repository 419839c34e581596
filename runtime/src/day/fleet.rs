//! Capacities and shifts: which units belong to a resource, and when it works.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};
use matchplan_shared::format::day::records::on_shift;
use matchplan_shared::format::day::{Body, MAX_UNITS};
use matchplan_shared::{ResourceId, Unit};

use crate::table::{self, index};

/// One resource. Its units end where the next record's begin, so a last record closes the table.
/// The table is not aligned within a plan, so its fields are plain bytes.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Record {
    first_unit: [u8; 4],
    shift_start: [u8; 4],
    shift_end: [u8; 4],
}

impl Record {
    #[inline]
    fn first_unit(&self) -> u32 {
        u32::from_le_bytes(self.first_unit)
    }
}

/// A resource that is known to exist.
#[derive(Clone, Copy)]
pub(crate) enum Member<'a> {
    /// In a fleet without records: this one unit, which works all day.
    Plain(u32),
    /// Its record, and the next.
    Listed(&'a [Record; 2]),
}

impl Member<'_> {
    /// The numbers of its units.
    #[inline]
    pub(crate) fn units(self) -> Range<u32> {
        match self {
            Self::Plain(unit) => unit..unit + 1,
            Self::Listed([record, next]) => record.first_unit()..next.first_unit(),
        }
    }

    #[inline]
    pub(crate) fn on_shift(self, step: u32) -> bool {
        let Self::Listed([Record { shift_start, shift_end, .. }, _]) = self else { return true };
        on_shift(u32::from_le_bytes(*shift_start), u32::from_le_bytes(*shift_end), step)
    }
}

/// The resources of a plan. Units are numbered through the whole fleet, resource by resource.
#[derive(Clone, Copy, Debug)]
pub struct Fleet<'a> {
    pub(crate) resources: u32,
    pub(crate) units: u32,
    /// Empty when every resource is one unit that works all day.
    records: &'a [Record],
}

impl<'a> Fleet<'a> {
    pub(crate) fn load(body: &Body<'a>) -> Option<Self> {
        let (resources, mut bytes) = (body.resources, body.fleet);
        let count = if bytes.is_empty() { 0 } else { resources.checked_add(1)? };
        let records: &[Record] = table::take(&mut bytes, count)?;
        let units = records.last().map_or(resources, Record::first_unit);
        let sound = bytes.is_empty()
            && units <= MAX_UNITS
            && records.first().is_none_or(|record| record.first_unit() == 0)
            && records.is_sorted_by(|a, b| a.first_unit() < b.first_unit());
        sound.then_some(Self { resources, units, records })
    }

    /// Whether units and resources are the same thing.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.records.is_empty()
    }

    /// `None` if there is no such resource.
    #[inline]
    pub(crate) fn member(&self, ResourceId(resource): ResourceId) -> Option<Member<'a>> {
        if self.is_plain() {
            return (resource < self.resources).then_some(Member::Plain(resource));
        }
        self.records.get(index(resource)..)?.first_chunk().map(Member::Listed)
    }

    /// The number of `unit` among all units.
    pub(crate) fn number_of(&self, unit: Unit) -> Option<u32> {
        let units = self.member(unit.resource)?.units();
        units.start.checked_add(unit.copy).filter(|number| units.contains(number))
    }

    /// The inverse of [`Self::number_of`].
    #[inline]
    pub(crate) fn unit(&self, number: u32) -> Unit {
        match table::last_where(self.records, |record| record.first_unit() <= number) {
            Some((at, record)) => ResourceId(at as u32).unit(number - record.first_unit()),
            None => ResourceId(number).unit(0),
        }
    }
}
