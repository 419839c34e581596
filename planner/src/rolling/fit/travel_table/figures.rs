//! What a travel table's figures show as a whole: their units, marks for no route, and speeds that
//! no vehicle drives.

use super::rows::{Row, Rows};
use crate::error::{Result, refuse};
use crate::trips::tables::TableFile;
use crate::trips::zones::Zones;

/// A plan's record of a drive holds no more, so a longer one is no route.
const LONGEST_SECONDS: u32 = u16::MAX as u32;
/// Times with no unit are taken for seconds from this median on. As minutes, it is two hours.
const SURELY_SECONDS: f64 = 120.0;
/// The speeds that are possible, in km/h.
const SPEEDS: std::ops::RangeInclusive<f64> = 1.5..=200.0;
/// A shorter drive may be rounded to no time at all.
const SHORTEST_JUDGED_KM: f64 = 1.0;

fn median(numbers: impl Iterator<Item = f64>) -> Option<f64> {
    let mut numbers: Vec<f64> = numbers.collect();
    let middle = numbers.len().checked_sub(1)? / 2;
    Some(*numbers.select_nth_unstable_by(middle, f64::total_cmp).1)
}

fn kmh(km: f64, seconds: u32) -> f64 {
    3600.0 * km / f64::from(seconds)
}

impl Rows {
    /// Each drive from one zone to another that has a route, with its seconds.
    fn routes(&self) -> impl Iterator<Item = (&Row, u32)> {
        let between = self.list.iter().filter(|row| row.ends[0] != row.ends[1]);
        between.filter_map(|row| Some((row, row.seconds?)))
    }

    /// Takes the routes from drives that are too long, or that have a mark such as 9999.
    pub(super) fn settle_no_routes(&mut self, file: &TableFile<'_>) {
        let unrouted = self.list.iter().filter(|row| row.seconds.is_none());
        if let Some(line) = unrouted.map(|row| row.line).min() {
            file.warn(&format!("a drive with no time counts as no route (first on line {line})"));
        }
        let too_long = format!("a drive of more than {LONGEST_SECONDS} seconds");
        self.unroute(|seconds| seconds > LONGEST_SECONDS, &too_long, file);
        let times = || self.routes().map(|(_, seconds)| seconds);
        let longest = times().max().unwrap_or(0);
        let next = times().filter(|&seconds| seconds < longest).max();
        let as_written = f64::from(longest) / self.time_unit.unwrap_or(1.0);
        if [999.0, 9999.0].contains(&as_written) && next.is_some_and(|next| next < longest / 3) {
            self.unroute(|seconds| seconds == longest, &format!("a time of {as_written}"), file);
        }
    }

    fn unroute(&mut self, is_mark: impl Fn(u32) -> bool, what: &str, file: &TableFile<'_>) {
        let marked = self.list.iter_mut().filter(|row| row.seconds.is_some_and(&is_mark));
        let lines = marked.map(|row| {
            row.seconds = None;
            row.line
        });
        if let Some(line) = lines.min() {
            file.warn(&format!("{what} counts as no route (first on line {line})"));
        }
    }

    /// Settles the units that nothing states, where only one is likely.
    pub(super) fn settle_units(&mut self, needs_km: bool, file: &TableFile<'_>) -> Result<()> {
        if self.time_unit.is_none()
            && let Some(usual) = median(self.routes().map(|(_, seconds)| seconds.into()))
        {
            if usual < SURELY_SECONDS {
                refuse!(
                    "nothing says whether a usual drive of {usual} is in \"seconds\" or in \
                     \"minutes\"; give --travel-time-unit"
                );
            }
            file.warn(&format!(
                "its times have no unit, and are taken as seconds, so that a usual drive takes \
                 {usual} s; --travel-time-unit gives another"
            ));
        }
        let Some(distance) = self.distance.as_ref().filter(|distance| distance.unit.is_none())
        else {
            return Ok(());
        };
        let name = &distance.column.name;
        let speed = median(self.routes().map(|(row, seconds)| kmh(row.km.into(), seconds)));
        let are_metres = speed.is_some_and(|speed| SPEEDS.contains(&(speed / 1e3)));
        if !are_metres && needs_km {
            refuse!("the column {name:?} could be in km or in miles; give --travel-distance-unit");
        }
        let (unit, per_km) = if are_metres { ("metres", 1e3) } else { ("km", 1.0) };
        file.warn(&format!(
            "the column {name:?} has no unit, and is taken as {unit}; --travel-distance-unit gives \
             another"
        ));
        self.list.iter_mut().for_each(|row| row.km /= per_km);
        Ok(())
    }

    /// Warns if one drive in a hundred is too fast, or most are too slow, as in a wrong unit.
    pub(super) fn doubt_speeds(&self, zones: &Zones, file: &TableFile<'_>) {
        let zone = |number: u32| &zones.list()[number as usize];
        let judged = || {
            let with_km = self.routes().map(|(row, seconds)| {
                let [from, to] = row.ends.map(|end| zone(end).place);
                let straight = from.zip(to).map_or(0.0, |(from, to)| from.km_to(to));
                (row, seconds, straight.max(row.km.into()))
            });
            with_km.filter(|&(.., km)| km >= SHORTEST_JUDGED_KM)
        };
        let (mut count, mut fast, mut slow) = (0, (0, None), (0, None));
        for drive @ (_, seconds, km) in judged() {
            count += 1;
            match kmh(km, seconds) {
                speed if speed > *SPEEDS.end() => fast = (fast.0 + 1, fast.1.or(Some(drive))),
                speed if speed < *SPEEDS.start() => slow = (slow.0 + 1, slow.1.or(Some(drive))),
                _ => {}
            }
        }
        for ((amiss, first), one_in) in [(fast, 100), (slow, 2)] {
            let Some((row, seconds, km)) = first.filter(|_| amiss * one_in >= count) else {
                continue;
            };
            let [from, to] = row.ends.map(|end| &zone(end).id);
            file.warn(&format!(
                "{amiss} of its drives have an impossible speed, such as {km:.1} km in {seconds} s \
                 from {from:?} to {to:?} on line {}; if a unit is wrong, give --travel-time-unit or \
                 --travel-distance-unit",
                row.line
            ));
        }
    }
}
