//! How long each trip lasts, where its row says nothing, two things, or something absurd.

use super::histogram::Histogram;
use crate::monitor::Monitor;
use crate::trips::columns::Columns;
use crate::trips::days::Resolution;
use crate::trips::rows::row::{Length, Row};
use crate::trips::summary::cause;

/// A trip is absurdly long past both of these seconds and multiples of the median.
const ABSURD: (f64, f64) = (14.0 * 86_400.0, 100.0);
/// A meter was left running past both of these, if the trip paid no more than so many medians.
const LEFT_RUNNING: (f64, f64) = (12.0 * 3600.0, 50.0);
const ORDINARY_VALUE: f64 = 10.0;
/// Fewer trips do not show that such long ones are out of the ordinary.
const ENOUGH_TRIPS: u64 = 500;

/// What the rows below one header say.
#[derive(Default)]
struct Part {
    /// The lengths if durations are preferred, and if ends are.
    by_duration: Histogram,
    by_end: Histogram,
    with_both: u64,
    /// The ratio of end to duration in the rows where they disagree.
    disagreements: Histogram,
    times: Resolution,
    /// How many end when they start, and how many end 1 to 60 whole minutes after.
    by_minutes: Vec<u64>,
}

/// How to read the rows below one header.
#[derive(Clone, Copy)]
struct Rule {
    prefers_end: bool,
    /// The user named the duration's column, so no end overrules it.
    is_named: bool,
    /// What a trip lasts that ends when it starts, if rounding explains that.
    within_rounding: Option<f64>,
}

#[derive(Default)]
pub(super) struct Lengths {
    part: Part,
    rules: Vec<Rule>,
    all: Histogram,
    median: Option<f64>,
}

/// A trip's seconds, with the cause if they are not its row's; or the cause for skipping it.
pub(super) type Judged = Result<(f64, Option<&'static str>), &'static str>;

impl Lengths {
    pub(super) fn add(&mut self, row: &Row) {
        let (part, Length { stated, elapsed, disagrees, .. }) = (&mut self.part, row.length);
        stated.or(elapsed).into_iter().for_each(|seconds| part.by_duration.add(seconds));
        let Some(elapsed) = elapsed else { return };
        if let Some(stated) = stated.filter(|_| elapsed > 0.0) {
            part.with_both += 1;
            part.by_end.add(elapsed);
            part.disagreements.add(if disagrees { elapsed / stated.max(1e-3) } else { 0.0 });
        }
        part.times.add(row.shown().second());
        part.times.add(elapsed as u32);
        part.by_minutes.resize(61, 0);
        part.by_minutes.get_mut(elapsed as usize / 60).into_iter().for_each(|count| *count += 1);
    }

    /// Decides between the duration and the end for the rows so far.
    pub(super) fn end_part(
        &mut self,
        name: &str,
        columns: &Columns,
        is_named: bool,
        monitor: &dyn Monitor,
    ) {
        let part = std::mem::take(&mut self.part);
        let mostly_disagree = 2 * part.disagreements.count() > part.with_both;
        // Otherwise the duration is better, since published logs often round their times.
        let prefers_end = mostly_disagree && !is_named;
        if let (true, Some(ratio), Some(duration), Some(end)) =
            (mostly_disagree, part.disagreements.median(), &columns.duration, &columns.end)
        {
            let (duration, end) = (&duration.column.name, &end.time.name);
            let fold = ratio.max(1.0 / ratio);
            monitor.warning(&format!(
                "{name}: the columns {duration:?} and {end:?} disagree about {fold:.*}-fold on how \
                 long trips last; {:?} is used, and {} chooses the other",
                usize::from(fold < 10.0),
                if prefers_end { end } else { duration },
                if prefers_end { "--duration-column" } else { "--end-column" },
            ));
        }
        // Rounding that makes some trips last no time makes others last one step.
        let step = part.times.seconds();
        let count = |minutes: u32| part.by_minutes.get(minutes as usize).copied().unwrap_or(0);
        let is_rounding = step >= 60 && 4 * count(step / 60) >= count(0);
        self.rules.push(Rule {
            prefers_end,
            is_named,
            within_rounding: is_rounding.then(|| f64::from(step) / 2.0),
        });
        self.all.absorb(if prefers_end { &part.by_end } else { &part.by_duration });
        self.median = self.all.median();
    }

    pub(super) fn first_prefers_end(&self) -> bool {
        self.rules.first().is_some_and(|rule| rule.prefers_end)
    }

    pub(super) fn median(&self) -> Option<f64> {
        self.median
    }

    /// `worth` is the trip's value over the median one, unless all trips are worth the same.
    pub(super) fn judge(&self, row: &Row, worth: Option<f64>) -> Judged {
        let (rule, length) = (self.rules[row.position.part as usize], row.length);
        // Where every duration is 0 there is nothing to judge by, and a warning says so.
        let Some(median) = self.median else {
            return length.either().map(|seconds| (seconds, None)).ok_or(cause::NO_DURATION);
        };
        let oddness = |seconds: f64| (seconds / median).ln().abs();
        let (seconds, mended) = match (length.stated.filter(|_| !rule.prefers_end), length.elapsed)
        {
            (None, None) => return Ok((median, Some(cause::UNSERVED))),
            (Some(stated), Some(elapsed))
                if length.disagrees && !rule.is_named && oddness(elapsed) < oddness(stated) =>
            {
                (elapsed, Some(cause::CONTRADICTED))
            }
            (Some(stated), _) => (stated, None),
            (None, Some(0.0)) => {
                (rule.within_rounding.unwrap_or(0.0), Some(cause::WITHIN_ROUNDING))
            }
            (None, Some(elapsed)) if length.includes_wait => (elapsed, Some(cause::INCLUDES_WAIT)),
            (None, Some(elapsed)) => (elapsed, length.end_is_date.then_some(cause::END_IS_DATE)),
        };
        let is_past = |(least, medians): (f64, f64)| seconds > least.max(medians * median);
        let paid_little =
            self.all.count() >= ENOUGH_TRIPS && worth.is_some_and(|it| it <= ORDINARY_VALUE);
        if seconds == 0.0 {
            Err(cause::NO_TIME_PASSES)
        } else if is_past(ABSURD) || (is_past(LEFT_RUNNING) && paid_little) {
            Ok((median, Some(cause::TOO_LONG)))
        } else {
            Ok((seconds, mended))
        }
    }
}
