//! Synthetic logs for rolling plans: a city's trips and calls, and a charger site's sessions.

mod chargers;
mod city;

pub use chargers::ChargerSite;
pub use city::City;
use rand::RngExt;
use rand_distr::{Distribution, Poisson, StandardNormal};

use crate::error::Result;
use crate::limits::Limit;
use crate::random::{self, Purpose, Random};
use crate::trips::Day;

/// Monday, 6 January 2025.
const FIRST_DAY: Day = Day(20_094);
const DAY: u32 = matchplan_runtime::Clock::DAY;
/// Days differ in how busy they are by about this share, as with the weather.
const DAILY_SPREAD: f64 = 0.1;

const DAYS: Limit = Limit::new(3660, "days in a synthetic log");
const DAILY_JOBS: Limit = Limit::new(5_000_000, "jobs a day in a synthetic log");
const VEHICLES: Limit =
    Limit::new(matchplan_shared::format::rolling::MAX_VEHICLES as usize, "vehicles");

/// Jobs of one kind, which come around one hour of the day.
#[derive(Clone, Copy)]
struct Wave {
    /// Its share of a usual day's jobs, from Monday to Friday and at weekends.
    shares: [f64; 2],
    hour: f64,
    /// The standard deviation about that hour.
    spread: f64,
}

/// Calls `visit` with the time and the kind of each job, in order of time. A time is in seconds
/// from the start of the first day.
fn each_job<K>(
    kinds: &[(Wave, K)],
    [days, daily_jobs]: [usize; 2],
    seed: u64,
    mut visit: impl FnMut(u32, &K, &mut Random) -> Result<()>,
) -> Result<()> {
    DAYS.check(days)?;
    DAILY_JOBS.check(daily_jobs)?;
    for day in 0..days as u32 {
        let random = &mut random::stream(seed, Purpose::Generation, day.into());
        let usual = daily_jobs as f64 * log_normal(DAILY_SPREAD, random);
        let mut jobs = Vec::new();
        for (wave, kind) in kinds {
            let mean = usual * wave.shares[usize::from(day % 7 >= 5)];
            for _ in 0..Poisson::new(mean).map_or(0.0, |count| count.sample(random)) as usize {
                let hour = wave.hour + wave.spread * random.sample::<f64, _>(StandardNormal);
                jobs.push((((3600.0 * hour) as i32).rem_euclid(DAY as i32) as u32, kind));
            }
        }
        jobs.sort_by_key(|&(second, _)| second);
        jobs.into_iter().try_for_each(|(second, kind)| visit(day * DAY + second, kind, random))?;
    }
    Ok(())
}

/// A factor whose median is 1.
fn log_normal(spread: f64, random: &mut Random) -> f64 {
    (spread * random.sample::<f64, _>(StandardNormal)).exp()
}

fn date_and_time(time: u32) -> String {
    let (day, second) = (Day(FIRST_DAY.0 + (time / DAY) as i32), time % DAY);
    format!("{day} {:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60)
}
