//! Counting rows by what was done with them, and warning of what is large.

use serde::{Deserialize, Serialize};

use super::{LogSummary, Skipped, cause};
use crate::error::{Result, refuse};
use crate::monitor::Monitor;
use crate::trips::days::Days;
use crate::trips::{ColumnNames, LogOptions, Trip};

/// Where a row is in a log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(in crate::trips) struct Position {
    /// The number of the header above it, over all files.
    pub(in crate::trips) part: u32,
    pub(in crate::trips) line: u64,
}

struct Tally {
    cause: &'static str,
    rows: u64,
    first: Position,
    value: f64,
    richest: (f64, Position),
}

fn count(tallies: &mut Vec<Tally>, cause: &'static str, position: Position, value: f64) {
    let Some(tally) = tallies.iter_mut().find(|tally| tally.cause == cause) else {
        return tallies.push(Tally {
            cause,
            rows: 1,
            first: position,
            value,
            richest: (value, position),
        });
    };
    tally.rows += 1;
    tally.value += value;
    tally.first = tally.first.min(position);
    if value > tally.richest.0 {
        tally.richest = (value, position);
    }
}

/// An amount with at most two decimals, unless it would then vanish.
fn amount(value: f64) -> String {
    match value {
        1e15.. => format!("{value:.2e}"),
        1.0.. => ((value * 100.0).round() / 100.0).to_string(),
        _ => (value as f32).to_string(),
    }
}

#[derive(Default)]
pub(in crate::trips) struct Account {
    pub(in crate::trips) rows: u64,
    pub(in crate::trips) outside_dates: u64,
    pub(in crate::trips) trips: u64,
    kept_value: f64,
    outcomes: [u64; 4],
    /// The name of each part's table.
    names: Vec<String>,
    skipped: Vec<Tally>,
    mended: Vec<Tally>,
}

impl Account {
    /// Returns the number of a new part of the table called `name`.
    pub(in crate::trips) fn begin_part(&mut self, name: &str) -> u32 {
        self.names.push(name.to_owned());
        self.names.len() as u32 - 1
    }

    pub(in crate::trips) fn keep(&mut self, trip: &Trip) {
        self.trips += 1;
        self.kept_value += trip.value;
        trip.outcome.into_iter().for_each(|outcome| self.outcomes[outcome as usize] += 1);
    }

    pub(in crate::trips) fn skip(&mut self, cause: &'static str, position: Position, value: f64) {
        count(&mut self.skipped, cause, position, value);
    }

    pub(in crate::trips) fn mend(&mut self, cause: &'static str, position: Position) {
        count(&mut self.mended, cause, position, 0.0);
    }

    pub(in crate::trips) fn check_usable(&self) -> Result<()> {
        if self.rows == 0 {
            refuse!("there are no trips below the header");
        } else if self.trips == 0 {
            let outside = (self.outside_dates > 0)
                .then(|| format!("{} outside the dates", self.outside_dates));
            let causes = self.skipped.iter().map(|tally| format!("{} {}", tally.rows, tally.cause));
            let commonest = self.skipped.iter().max_by_key(|tally| tally.rows);
            refuse!(
                "none of the {} rows is usable: {}{}",
                self.rows,
                causes.chain(outside).collect::<Vec<_>>().join(", "),
                commonest.map_or("", |tally| cause::advice(tally.cause))
            );
        }
        Ok(())
    }

    fn place(&self, Position { part, line }: Position) -> String {
        format!("line {line} of {}", self.names[part as usize])
    }

    pub(in crate::trips) fn warn(&self, median_value: Option<f64>, monitor: &dyn Monitor) {
        let rows = self.rows - self.outside_dates;
        let value = self.kept_value + self.skipped.iter().map(|tally| tally.value).sum::<f64>();
        for (done, tallies) in [("skipped", &self.skipped), ("mended", &self.mended)] {
            for tally in tallies {
                let (cause, counted) =
                    (tally.cause, format!("{done} {} of {rows} rows", tally.rows));
                let share = (tally.rows as f64 / rows as f64).max(tally.value / value);
                if let (cause::ABSURD_VALUE, Some(median)) = (cause, median_value) {
                    let (richest, position) = tally.richest;
                    monitor.warning(&format!(
                        "{counted} for an absurd value, with {:.0}% of the log's value: {} has {}, \
                         {} times the median of {}; --max-value sets another limit",
                        100.0 * tally.value / value,
                        self.place(position),
                        amount(richest),
                        amount((richest / median).round()),
                        amount(median),
                    ));
                } else if share >= cause::notable_share(cause) {
                    let worth = (tally.value > 0.0)
                        .then(|| format!(", worth {} of {}", amount(tally.value), amount(value)));
                    monitor.warning(&format!(
                        "{counted}{}: {cause} (first on {}){}",
                        worth.unwrap_or_default(),
                        self.place(tally.first),
                        cause::advice(cause)
                    ));
                }
            }
        }
    }

    pub(in crate::trips) fn into_summary(
        self,
        columns: ColumnNames,
        options: LogOptions,
        days: Days,
    ) -> LogSummary {
        let Self { rows, outside_dates, trips, names, skipped, mended, outcomes, .. } = self;
        let has_several = names.iter().any(|name| *name != names[0]);
        let [skipped, mended] = [skipped, mended].map(|mut tallies| {
            tallies.sort_by_key(|tally| tally.first);
            let public = |Tally { cause, rows, first, .. }| Skipped {
                cause,
                rows,
                first_line: first.line,
                first_file: has_several.then(|| names[first.part as usize].clone()),
            };
            tallies.into_iter().map(public).collect()
        });
        LogSummary {
            columns,
            rows,
            outside_dates,
            skipped,
            trips,
            mended,
            options,
            days,
            outcomes,
            ..LogSummary::default()
        }
    }
}
