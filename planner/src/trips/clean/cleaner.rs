//! The second pass's verdict on each row.

use foldhash::HashSet;

use super::overlaps::Overlaps;
use super::repeats::Recent;
use super::survey::Survey;
use super::{strays, values};
use crate::trips::rows::labels::Numbering;
use crate::trips::rows::row::Row;
use crate::trips::summary::{Account, cause};
use crate::trips::{ColumnNames, Day, LogOptions, Outcome, Trip};

/// If more rows than one in this many are short, the file leaves out empty fields at a row's end.
const SHORT_BY_HABIT: u64 = 4;

/// Turns rows into trips. They must come in the order of their keys.
pub(in crate::trips) struct Cleaner<'a> {
    survey: Survey<'a>,
    stray_days: HashSet<Day>,
    /// The greatest value that this log makes plausible.
    pub(in crate::trips) plausible_value: Option<f64>,
    /// The greatest value to keep, and the cause for skipping a greater.
    ceiling: Option<(f64, &'static str)>,
    pub(in crate::trips) median_value: Option<f64>,
    values_differ: bool,
    ids_are_unique: bool,
    /// An id that is used again, such as each day's order 1, still does with the trip's time.
    ids_show_duplicates: bool,
    /// The id, instant and value of the latest row with an id.
    latest: Option<(u64, i64, f64)>,
    /// The id and instant of the latest that was not refunded.
    latest_kept: Option<(u64, i64)>,
    overlaps: Overlaps,
    recent: Recent,
}

impl<'a> Cleaner<'a> {
    pub(in crate::trips) fn new(mut survey: Survey<'a>, options: &LogOptions) -> Self {
        let stray_days =
            strays::stray_days(&survey.days.iter().map(|(&day, seen)| (day, seen.0)).collect());
        let kept = survey.days.iter().filter(|(day, _)| !stray_days.contains(day));
        let plausible_value =
            values::ceiling(&survey.values, kept.map(|(_, seen)| seen.1).collect());
        let in_fit = options.fitted_log.and_then(|log| log.plausible_value).unwrap_or(0.0);
        let ceiling = match options.max_value {
            Some(most) => Some((most, cause::ABOVE_MAX_VALUE)),
            None => plausible_value.map(|most| (most.max(in_fit), cause::ABSURD_VALUE)),
        };
        let ids_are_unique = survey.ids.are_unique();
        let median_value = survey.values.median();
        Self {
            stray_days,
            plausible_value,
            ceiling,
            median_value,
            values_differ: survey.values.reached_by(1)
                != survey.values.reached_by(survey.values.count()),
            ids_are_unique,
            ids_show_duplicates: ids_are_unique
                || !survey.ids_are_vague
                || options.columns.trip_id.is_some(),
            latest: None,
            latest_kept: None,
            overlaps: std::mem::take(&mut survey.hours).into_overlaps(survey.parts.len()),
            recent: Recent::default(),
            survey,
        }
    }

    pub(in crate::trips) fn median_seconds(&self) -> Option<f64> {
        self.survey.lengths.median()
    }

    /// `found` with only one of a duration and an end: the other merely checked it.
    pub(in crate::trips) fn used_columns(&self, mut found: ColumnNames) -> ColumnNames {
        if self.survey.lengths.first_prefers_end() {
            found.duration = None;
        } else if found.duration.is_some() {
            found.end = None;
        }
        found
    }

    /// The trip of `row`, if it has one. `account` is told what was done.
    pub(in crate::trips) fn trip(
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
        } else if self.overlaps.is_repeat(row) {
            return Err(cause::REPEATED);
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
        if unique_id.is_some_and(|id| self.recent.is_resent(id, row)) {
            return Err(cause::RESENT);
        }
        let refunded = unique_id.map_or(0.0, |id| self.survey.refunds.take_partial(id, value));
        mended.extend((refunded > 0.0).then_some(cause::PARTLY_REFUNDED));
        Some(value - refunded).filter(|&left| left >= 1e-9 * value).ok_or(cause::REFUNDED)
    }
}
