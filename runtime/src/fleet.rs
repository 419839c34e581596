//! Capacities and shifts: which units belong to a resource, and when it works.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};
use matchplan_shared::format::records::on_shift;
use matchplan_shared::format::{Body, MAX_UNITS};
use matchplan_shared::{ResourceId, Unit};

use crate::table::{self, index};

/// One resource. Its units end where the next record's begin, so a last record closes the table.
/// The table is not aligned within a plan, so its fields are plain bytes.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Record {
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

    /// The numbers of `resource`'s units, or `None` if there is no such resource.
    #[inline]
    pub(crate) fn units_of(&self, ResourceId(resource): ResourceId) -> Option<Range<u32>> {
        match self.records.get(index(resource)..) {
            Some([record, next, ..]) => Some(record.first_unit()..next.first_unit()),
            _ => (resource < self.resources).then(|| resource..resource + 1),
        }
    }

    #[inline]
    pub(crate) fn works_at(&self, ResourceId(resource): ResourceId, step: u32) -> bool {
        self.records.get(index(resource)).is_none_or(|record| {
            let (start, end) = (record.shift_start, record.shift_end);
            on_shift(u32::from_le_bytes(start), u32::from_le_bytes(end), step)
        })
    }

    /// The number of `unit` among all units.
    pub(crate) fn number_of(&self, unit: Unit) -> Option<u32> {
        let units = self.units_of(unit.resource)?;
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
