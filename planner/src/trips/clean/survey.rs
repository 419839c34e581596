//! The first pass's survey of a log.

use foldhash::HashMap;

use super::histogram::Histogram;
use super::lengths::Lengths;
use super::overlaps::HourSums;
use super::repeats::{IdSample, Refunds};
use super::strays::Area;
use crate::monitor::Monitor;
use crate::trips::columns::Columns;
use crate::trips::rows::row::Row;
use crate::trips::{Day, Reading};

/// What the rows of a log have in common. Nothing in it depends on their order.
pub(in crate::trips) struct Survey<'a> {
    pub(super) reading: Reading<'a>,
    /// Each day's rows, and the greatest value among them.
    pub(super) days: HashMap<Day, (u64, f64)>,
    pub(super) values: Histogram,
    pub(super) lengths: Lengths,
    pub(super) ids: IdSample,
    /// The ids' column is called just `id`, which may as well be a vehicle's or a station's.
    pub(super) ids_are_vague: bool,
    pub(in crate::trips) refunds: Refunds,
    pub(super) hours: HourSums,
    pub(super) area: Area,
    pub(super) has_near_rows: bool,
    /// Some row has a destination, or some table has a column for one.
    pub(super) has_destinations: bool,
    /// Some table has a column of durations or ends.
    pub(super) has_lengths: bool,
    /// The rows below each header: all of them, and the short ones.
    pub(super) parts: Vec<[u64; 2]>,
    current_part: [u64; 2],
}

impl<'a> Survey<'a> {
    pub(in crate::trips) fn new(reading: &Reading<'a>) -> Self {
        Self {
            reading: *reading,
            days: HashMap::default(),
            values: Histogram::default(),
            lengths: Lengths::default(),
            ids: IdSample::default(),
            ids_are_vague: false,
            refunds: Refunds::default(),
            hours: HourSums::default(),
            area: Area::of(reading),
            has_near_rows: false,
            has_destinations: false,
            has_lengths: false,
            parts: Vec::new(),
            current_part: [0; 2],
        }
    }

    pub(in crate::trips) fn add(&mut self, row: &Row) {
        let value = row.value.unwrap_or(0.0);
        let (rows, richest) = self.days.entry(row.shown().day()).or_default();
        (*rows, *richest) = (*rows + 1, richest.max(value));
        self.values.add(value);
        self.lengths.add(row);
        self.hours.add(row);
        row.id.into_iter().for_each(|id| self.ids.add(id, row.instant));
        self.has_near_rows = self.has_near_rows || !self.area.is_far(row.origin);
        self.has_destinations |= row.destination.is_some();
        self.current_part[0] += 1;
        self.current_part[1] += u64::from(row.is_short);
    }

    /// Ends the rows below one header, in the table called `name`.
    pub(in crate::trips) fn end_part(
        &mut self,
        name: &str,
        columns: &Columns,
        monitor: &dyn Monitor,
    ) {
        let all_options = [Some(self.reading.options), self.reading.fitted];
        let is_named =
            all_options.iter().flatten().any(|options| options.columns.duration.is_some());
        self.lengths.end_part(name, columns, is_named, monitor);
        self.ids_are_vague |= columns.trip_id.iter().any(|it| it.name.eq_ignore_ascii_case("id"));
        self.has_destinations |= columns.destination.is_some();
        self.has_lengths |= columns.duration.is_some() || columns.end.is_some();
        self.parts.push(std::mem::take(&mut self.current_part));
    }
}
