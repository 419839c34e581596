//! Capacities and shifts: which units belong to a resource, and when it works.

use core::ops::Range;

use matchplan_shared::format::records::on_shift;
use matchplan_shared::format::{Body, MAX_UNITS, Words};
use matchplan_shared::{ResourceId, Unit};

/// Words in a fleet record.
const RECORD: u32 = 3;

#[derive(Clone, Copy, Debug)]
pub struct Fleet<'a> {
    pub(crate) resources: u32,
    pub(crate) units: u32,
    /// Empty when every resource is one unit that works all day.
    table: Words<'a>,
}

impl<'a> Fleet<'a> {
    #[inline(always)]
    pub(crate) fn load(body: &Body<'a>) -> Option<Self> {
        let (resources, table) = (body.resources, Words::new(body.fleet));
        let mut units = resources;
        if !body.fleet.is_empty() {
            if resources > MAX_UNITS || body.fleet.len() != (4 * RECORD * (resources + 1)) as usize
            {
                return None;
            }
            units = 0;
            for resource in 0..resources + 1 {
                let first_unit = table.at(RECORD * resource);
                if first_unit < units || (resource == 0) != (first_unit == units) {
                    return None;
                }
                units = first_unit;
            }
        }
        (units <= MAX_UNITS).then_some(Self { resources, units, table })
    }

    /// Whether units and resources are the same thing.
    #[inline(always)]
    pub(crate) fn is_plain(&self) -> bool {
        self.table.count() == 0
    }

    #[inline(always)]
    pub(crate) fn units_of(&self, ResourceId(resource): ResourceId) -> Option<Range<u32>> {
        if resource >= self.resources {
            None
        } else if self.is_plain() {
            Some(resource..resource + 1)
        } else {
            Some(self.table.at(RECORD * resource)..self.table.at(RECORD * (resource + 1)))
        }
    }

    #[inline(always)]
    pub(crate) fn works_at(&self, ResourceId(resource): ResourceId, step: u32) -> bool {
        let record = RECORD * resource;
        self.is_plain() || on_shift(self.table.at(record + 1), self.table.at(record + 2), step)
    }

    /// The number of `unit` among all units.
    pub(crate) fn index_of(&self, unit: Unit) -> Option<u32> {
        self.units_of(unit.resource)?.nth(unit.copy as usize)
    }

    /// The inverse of [`Self::index_of`].
    #[inline(always)]
    pub(crate) fn unit_at(&self, index: u32) -> Unit {
        if self.is_plain() {
            return ResourceId(index).unit(0);
        }
        let resource = self.table.rank(RECORD, RECORD, self.resources, index);
        Unit { resource: ResourceId(resource), copy: index - self.table.at(RECORD * resource) }
    }
}
