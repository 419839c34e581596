//! Judging each row against the whole log: a survey in the first pass, and verdicts in the second.

mod histogram;
mod lengths;
mod repeats;
mod strays;
mod values;

use foldhash::{HashMap, HashSet};

use self::histogram::Histogram;
use self::lengths::Lengths;
use self::repeats::{IdSample, Refunds};
use self::strays::Area;
use super::columns::Columns;
use super::rows::labels::Numbering;
use super::rows::row::Row;
use super::summary::{Account, cause};
use super::{ColumnNames, Day, LogOptions, Outcome, Reading, Trip};
use crate::monitor::Monitor;

/// If more rows than one in this many are short, the file leaves out empty fields at a row's end.
const SHORT_BY_HABIT: u64 = 4;

/// What the rows of a log have in common. Nothing in it depends on their order.
pub(super) struct Survey<'a> {
    reading: Reading<'a>,
    /// Each day's rows, and the greatest value among them.
    days: HashMap<Day, (u64, f64)>,
    values: Histogram,
    lengths: Lengths,
    ids: IdSample,
    /// The ids' column is called just `id`, which may as well be a vehicle's or a station's.
    ids_are_vague: bool,
    pub(super) refunds: Refunds,
    area: Area,
    has_near_rows: bool,
    /// Some row has a destination, or some table has a column for one.
    has_destinations: bool,
    /// Some table has a column of durations or ends.
    has_lengths: bool,
    /// The rows below each header: all of them, and the short ones.
    parts: Vec<[u64; 2]>,
    current_part: [u64; 2],
}

impl<'a> Survey<'a> {
    pub(super) fn new(reading: &Reading<'a>) -> Self {
        Self {
            reading: *reading,
            days: HashMap::default(),
            values: Histogram::default(),
            lengths: Lengths::default(),
            ids: IdSample::default(),
            ids_are_vague: false,
            refunds: Refunds::default(),
            area: Area::of(reading),
            has_near_rows: false,
            has_destinations: false,
            has_lengths: false,
            parts: Vec::new(),
            current_part: [0; 2],
        }
    }

    pub(super) fn add(&mut self, row: &Row) {
        let value = row.value.unwrap_or(0.0);
        let (rows, richest) = self.days.entry(row.shown().day()).or_default();
        (*rows, *richest) = (*rows + 1, richest.max(value));
        self.values.add(value);
        self.lengths.add(row);
        row.id.into_iter().for_each(|id| self.ids.add(id, row.instant));
        self.has_near_rows = self.has_near_rows || !self.area.is_far(row.origin);
        self.has_destinations |= row.destination.is_some();
        self.current_part[0] += 1;
        self.current_part[1] += u64::from(row.is_short);
    }

    /// Ends the rows below one header, in the table called `name`.
    pub(super) fn end_part(&mut self, name: &str, columns: &Columns, monitor: &dyn Monitor) {
        let all_options = [Some(self.reading.options), self.reading.fitted];
        let is_named =
            all_options.iter().flatten().any(|options| options.columns.duration.is_some());
        self.lengths.end_part(name, columns, is_named, monitor);
        self.ids_are_vague |= columns.trip_id.iter().any(|it| it.name.eq_ignore_ascii_case("id"));
        self.has_destinations |= columns.destination.is_some();
        self.has_lengths |= columns.duration.is_some() || columns.end.is_some();
        self.parts.push(std::mem::take(&mut self.current_part));
    }

    pub(super) fn into_cleaner(self, options: &LogOptions) -> Cleaner<'a> {
        let stray_days =
            strays::stray_days(&self.days.iter().map(|(&day, seen)| (day, seen.0)).collect());
        let kept = self.days.iter().filter(|(day, _)| !stray_days.contains(day));
        let plausible_value = values::ceiling(&self.values, kept.map(|(_, seen)| seen.1).collect());
        let in_fit = options.fitted_log.and_then(|log| log.plausible_value).unwrap_or(0.0);
        let ceiling = match options.max_value {
            Some(most) => Some((most, cause::ABOVE_MAX_VALUE)),
            None => plausible_value.map(|most| (most.max(in_fit), cause::ABSURD_VALUE)),
        };
        let ids_are_unique = self.ids.are_unique();
        let median_value = self.values.median();
        Cleaner {
            stray_days,
            plausible_value,
            ceiling,
            median_value,
            values_differ: self.values.reached_by(1) != self.values.reached_by(self.values.count()),
            ids_are_unique,
            ids_show_duplicates: ids_are_unique
                || !self.ids_are_vague
                || options.columns.trip_id.is_some(),
            latest: None,
            latest_kept: None,
            survey: self,
        }
    }
}

/// Turns rows into trips. They must come in the order of their keys.
pub(super) struct Cleaner<'a> {
    survey: Survey<'a>,
    stray_days: HashSet<Day>,
    /// The greatest value that this log makes plausible.
    pub(super) plausible_value: Option<f64>,
    /// The greatest value to keep, and the cause for skipping a greater.
    ceiling: Option<(f64, &'static str)>,
    pub(super) median_value: Option<f64>,
    values_differ: bool,
    ids_are_unique: bool,
    /// An id that is used again, such as each day's order 1, still does with the trip's time.
    ids_show_duplicates: bool,
    /// The id, instant and value of the latest row with an id.
    latest: Option<(u64, i64, f64)>,
    /// The id and instant of the latest that was not refunded.
    latest_kept: Option<(u64, i64)>,
}

impl Cleaner<'_> {
    pub(super) fn median_seconds(&self) -> Option<f64> {
        self.survey.lengths.median()
    }

    /// `found` with only one of a duration and an end: the other merely checked it.
    pub(super) fn used_columns(&self, mut found: ColumnNames) -> ColumnNames {
        if self.survey.lengths.first_prefers_end() {
            found.duration = None;
        } else if found.duration.is_some() {
            found.end = None;
        }
        found
    }

    /// The trip of `row`, if it has one. `account` is told what was done.
    pub(super) fn trip(
        &mut self,
        row: &Row,
        numbering: &Numbering,
        account: &mut Account,
    ) -> Option<Trip> {
        let mut mended = Vec::new();
        match self.judge(row, numbering, &mut mended) {
            Ok(trip) => {
                mended.into_iter().for_each(|cause| account.mend(cause, row.position));
                account.keep(&trip);
                Some(trip)
            }
            Err(cause) => {
                account.skip(cause, row.position, row.value.unwrap_or(0.0));
                None
            }
        }
    }

    fn judge(
        &mut self,
        row: &Row,
        numbering: &Numbering,
        mended: &mut Vec<&'static str>,
    ) -> Result<Trip, &'static str> {
        let (shown, [rows, short]) = (row.shown(), self.survey.parts[row.position.part as usize]);
        if row.is_short && (short == 1 || short * SHORT_BY_HABIT <= rows) {
            return Err(cause::RAGGED);
        } else if self.stray_days.contains(&shown.day()) {
            return Err(cause::STRAY_DATE);
        }
        // If every trip is far from the fleet, it is the fleet that is in doubt.
        let mut is_far = |spot| self.survey.has_near_rows && self.survey.area.is_far(spot);
        if is_far(row.origin) {
            return Err(cause::STRAY_PLACE);
        }
        let destination = row.destination.filter(|&spot| !is_far(spot));
        mended.extend(
            (destination.is_none() && self.survey.has_destinations)
                .then_some(cause::NO_DESTINATION),
        );
        mended.extend(row.is_booked_ahead.then_some(cause::BOOKED_AHEAD));
        let value = match row.value.or(self.median_value) {
            value if self.survey.reading.values_are_optional => value.unwrap_or(0.0),
            value => {
                let cause =
                    if row.length.either().is_some() { cause::UNPRICED } else { cause::UNPAID };
                mended.extend(row.value.is_none().then_some(cause));
                value.ok_or(cause::NO_VALUE)?
            }
        };
        let value = self.after_repeats(row, value, mended)?;
        if let Some((_, cause)) = self.ceiling.filter(|&(most, _)| value > most) {
            return Err(cause);
        }
        let (mut seconds, mut is_timed) = (0.0, false);
        if self.survey.reading.durations {
            let worth =
                self.median_value.filter(|_| self.values_differ).map(|median| value / median);
            let (judged, cause) = self.survey.lengths.judge(row, worth)?;
            seconds = judged;
            is_timed = matches!(cause, None | Some(cause::CONTRADICTED))
                && row.outcome.is_none_or(|outcome| outcome == Outcome::Served)
                && self.survey.has_lengths;
            mended.extend(cause);
        }
        let (instant, origin) = (row.instant, row.origin);
        Ok(Trip {
            instant,
            day: shown.day(),
            second: shown.second(),
            origin,
            destination,
            value,
            has_value: row.value.is_some(),
            seconds,
            is_timed,
            wait: row.wait,
            km: row.km,
            needs: numbering.needs(row.labels),
            priority: numbering.priority(row.labels),
            outcome: row.outcome,
        })
    }

    /// What is left of `value` after refunds, unless the row is a duplicate or wholly refunded.
    fn after_repeats(
        &mut self,
        row: &Row,
        value: f64,
        mended: &mut Vec<&'static str>,
    ) -> Result<f64, &'static str> {
        let id = row.id.filter(|_| self.ids_show_duplicates);
        let this = id.map(|id| (id, row.instant, value));
        if this.is_some() && std::mem::replace(&mut self.latest, this) == this {
            return Err(cause::DUPLICATE);
        }
        let unique_id = row.id.filter(|_| self.ids_are_unique);
        if self.survey.refunds.reverse(row, unique_id, value) {
            return Err(cause::REFUNDED);
        }
        // A trip may be charged, refunded and charged anew, so only now is another value a repeat.
        let this = id.map(|id| (id, row.instant));
        if this.is_some() && std::mem::replace(&mut self.latest_kept, this) == this {
            return Err(cause::DUPLICATE);
        }
        let refunded = unique_id.map_or(0.0, |id| self.survey.refunds.take_partial(id, value));
        mended.extend((refunded > 0.0).then_some(cause::PARTLY_REFUNDED));
        Some(value - refunded).filter(|&left| left >= 1e-9 * value).ok_or(cause::REFUNDED)
    }
}
