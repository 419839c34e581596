//! A site whose chargers are wanted for quick stops, for working days and overnight.

use std::io::Write;

use super::{VEHICLES, Wave, date_and_time, each_job, log_normal};
use crate::error::Result;

/// A driver pays this, and for the energy. A long stay pays little for each hour.
const CONNECTION_FEE: f64 = 1.0;
const PRICE_PER_KWH: f64 = 0.45;
const CHARGER_KW: f64 = 22.0;

/// The medians of a kind of session.
struct Stay {
    hours: f64,
    hours_spread: f64,
    kwh: f64,
}

const QUICK_STOP: Stay = Stay { hours: 0.8, hours_spread: 0.4, kwh: 16.0 };
const WORKING_DAY: Stay = Stay { hours: 8.0, hours_spread: 0.15, kwh: 18.0 };
const OVERNIGHT: Stay = Stay { hours: 12.0, hours_spread: 0.15, kwh: 36.0 };

const KINDS: [(Wave, Stay); 4] = [
    (Wave { shares: [0.2, 0.03], hour: 8.2, spread: 0.9 }, WORKING_DAY),
    (Wave { shares: [0.35, 0.55], hour: 12.5, spread: 2.2 }, QUICK_STOP),
    (Wave { shares: [0.28, 0.2], hour: 17.5, spread: 1.6 }, QUICK_STOP),
    (Wave { shares: [0.17, 0.17], hour: 19.5, spread: 1.7 }, OVERNIGHT),
];

/// A synthetic charger site. Start from `ChargerSite::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ChargerSite {
    /// The days of its log, from Monday, 6 January 2025.
    pub days: usize,
    /// The drivers who want a charger on a usual day.
    pub sessions: usize,
    /// Its chargers.
    pub chargers: usize,
    /// The same seed gives the same log.
    pub seed: u64,
}

impl Default for ChargerSite {
    fn default() -> Self {
        Self { days: 42, sessions: 60, chargers: 6, seed: 0 }
    }
}

impl ChargerSite {
    /// Writes the log as CSV. It holds all who came, whether or not a charger was free.
    pub fn write_sessions(&self, mut out: impl Write) -> Result<()> {
        writeln!(out, "session_start,session_end,fee")?;
        each_job(&KINDS, [self.days, self.sessions], self.seed, |time, stay, random| {
            let hours = stay.hours * log_normal(stay.hours_spread, random);
            let kwh = (stay.kwh * log_normal(0.35, random)).min(CHARGER_KW * hours);
            let [start, end] = [time, time + (3600.0 * hours) as u32].map(date_and_time);
            Ok(writeln!(out, "{start},{end},{:.2}", CONNECTION_FEE + PRICE_PER_KWH * kwh)?)
        })
    }

    /// Writes the chargers as a fleet's file.
    pub fn write_fleet(&self, mut out: impl Write) -> Result<()> {
        VEHICLES.check(self.chargers)?;
        writeln!(out, "id")?;
        Ok((1..=self.chargers).try_for_each(|number| writeln!(out, "charger-{number}"))?)
    }
}
