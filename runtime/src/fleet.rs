//! Capacities and shifts: which units belong to a resource, and when it works.

use core::ops::Range;

use matchplan_shared::format::records::{FleetRecord, on_shift};
use matchplan_shared::format::{Body, MAX_UNITS};
use matchplan_shared::{ResourceId, Unit};

use crate::words::{Tables, Unaligned, Word};

#[derive(Clone, Copy, Debug)]
pub struct Fleet<'a> {
    pub(crate) resources: u32,
    pub(crate) units: u32,
    /// Empty when every resource is one unit that works all day.
    table: &'a [FleetRecord<Unaligned>],
}

impl<'a> Fleet<'a> {
    pub(crate) fn load(body: &Body<'a>, tables: &mut Tables<'a>) -> Option<Self> {
        let resources = body.resources;
        let table =
            tables.records::<3>(if body.has_fleet { resources.checked_add(1)? } else { 0 })?;
        let mut units = if body.has_fleet { 0 } else { resources };
        for [first_unit, ..] in table {
            if first_unit.get() < units {
                return None;
            }
            units = first_unit.get();
        }
        let from_zero = table.first().is_none_or(|[first_unit, ..]| first_unit.get() == 0);
        (from_zero && units <= MAX_UNITS).then_some(Self { resources, units, table })
    }

    /// Whether units and resources are the same thing.
    #[inline(always)]
    pub(crate) fn is_plain(&self) -> bool {
        self.table.is_empty()
    }

    pub(crate) fn units_of(&self, ResourceId(resource): ResourceId) -> Option<Range<u32>> {
        if self.is_plain() {
            return (resource < self.resources).then(|| resource..resource + 1);
        }
        let [[start, ..], [end, ..]] = self.table.get(resource as usize..)?.first_chunk()?;
        Some(start.get()..end.get())
    }

    pub(crate) fn works_at(&self, resource: ResourceId, step: u32) -> bool {
        let record = self.table.get(resource.0 as usize);
        record.is_none_or(|[_, start, end]| on_shift(start.get(), end.get(), step))
    }

    /// The number of `unit` among all units.
    pub(crate) fn index_of(&self, unit: Unit) -> Option<u32> {
        self.units_of(unit.resource)?.nth(unit.copy as usize)
    }

    /// The inverse of [`Self::index_of`].
    #[inline(always)]
    pub(crate) fn unit_at(&self, index: u32) -> Unit {
        if self.is_plain() { ResourceId(index).into() } else { self.search(index) }
    }

    #[inline(never)]
    fn search(&self, index: u32) -> Unit {
        let resource = self.table.partition_point(|[first, ..]| first.get() <= index);
        let resource = resource.saturating_sub(1);
        let first = self.table.get(resource).map_or(0, |[first, ..]| first.get());
        Unit { resource: ResourceId(resource as u32), copy: index - first }
    }
}
