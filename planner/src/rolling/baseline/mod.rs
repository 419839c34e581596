//! The baselines: greedy, and the best rule that a good dispatcher could follow by hand.

mod cover;
mod search;

use std::fmt;

use matchplan_shared::format::rolling::records;
use serde::Serialize;

pub(super) use self::search::Baselines;
use super::encode::{Encoder, Moves, Policy, Waits};
use super::travel::HOURS;
use crate::threshold::SimpleRule as Least;

/// In rebalancing, the moves that are weighed from each place.
const REBALANCING_MOVES: usize = 12;

/// Send the vehicle that can be there first, among those that are near enough and for which the job
/// pays enough.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimpleRule {
    /// What is enough.
    pub least: Least,
    /// Where idle vehicles go.
    pub idle: IdleRule,
    /// No vehicle is sent that is expected after more seconds than this.
    pub longest_wait: Option<u16>,
    /// No vehicle is sent that must drive for more seconds than this.
    pub longest_drive: Option<u16>,
    /// A vehicle that has more than a request needs is sent only if it is this many seconds sooner.
    pub reserve: Option<u16>,
}

/// Where a [`SimpleRule`] sends idle vehicles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum IdleRule {
    /// Nowhere, or to the nearest station where there are stations.
    Stay,
    /// Each to its stand.
    Stand,
    /// To the nearest of so many busiest places.
    Busiest(u16),
    /// From places with more than their share of the coming demand to those with less. One missing
    /// vehicle is worth a drive of so many seconds.
    Rebalance(u16),
    /// Each to a fixed place of its own, chosen for the most expected cover.
    Spread,
    /// To the station that adds most expected cover, as in DMEXCLP.
    #[non_exhaustive]
    Cover {
        /// How often a vehicle is taken to be busy.
        busy_percent: u8,
        /// What a move between stations must gain, in thousandths of the demand. `None` forbids them.
        least_gain_per_mille: Option<u16>,
    },
}

impl SimpleRule {
    /// Nearest-vehicle dispatch, as fleets run it today.
    pub(super) fn greedy(idle: IdleRule) -> Self {
        Self { least: Least::GREEDY, idle, longest_wait: None, longest_drive: None, reserve: None }
    }

    pub(super) fn policy(self, encoder: &Encoder<'_>) -> Policy {
        let (least_profit, least_per_second) = match self.least {
            Least::LeastValue(least) => (least, 0.0),
            Least::LeastValuePerBusyMinute(least) => (0.0, least / 60.0),
        };
        let mut settings = records::SimpleRule {
            longest_wait: self.longest_wait.unwrap_or(u16::MAX).into(),
            longest_drive: self.longest_drive.unwrap_or(u16::MAX).into(),
            reserve: self.reserve.unwrap_or(0).into(),
            ..Default::default()
        };
        let waits = match self.idle {
            IdleRule::Stay => Waits::After(Moves::new()),
            IdleRule::Stand => Waits::AtStands,
            IdleRule::Busiest(count) => Waits::After(to_nearest_busy_place(encoder, count.into())),
            IdleRule::Rebalance(seconds) => {
                settings.drive_for_a_vehicle = seconds.into();
                Waits::Rebalancing(towards_demand(encoder, seconds.into()))
            }
            IdleRule::Spread => Waits::AtHomes(cover::homes(encoder)),
            IdleRule::Cover { busy_percent, least_gain_per_mille } => {
                settings.busy = (u32::from(busy_percent) * 256 / 100) as u8;
                let least = least_gain_per_mille.map_or(1.0, |gain| f32::from(gain) / 1000.0);
                settings.least_cover = ((least * 65_536.0) as u16).into();
                cover::tables(encoder)
            }
        };
        Policy::Simple { least_profit, least_per_second, settings, waits }
    }
}

impl fmt::Display for SimpleRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.least)?;
        for (what, limit) in [("wait", self.longest_wait), ("drive", self.longest_drive)] {
            limit
                .into_iter()
                .try_for_each(|seconds| write!(f, ", a {what} of at most {seconds} s"))?;
        }
        if self.reserve.is_some() {
            write!(f, ", rare vehicles sent last")?;
        }
        write!(f, ", and idle vehicles ")?;
        match self.idle {
            IdleRule::Stay => write!(f, "staying where they are"),
            IdleRule::Stand => write!(f, "going to their stands"),
            IdleRule::Busiest(1) => write!(f, "going to the busiest place"),
            IdleRule::Busiest(count) => {
                write!(f, "going to the nearest of the {count} busiest places")
            }
            IdleRule::Rebalance(_) => write!(f, "rebalancing towards the coming demand"),
            IdleRule::Spread => write!(f, "going to fixed places, spread for the most cover"),
            IdleRule::Cover { least_gain_per_mille, .. } => {
                let moves = least_gain_per_mille.map_or("", |_| ", with moves between stations");
                write!(f, "going to the station that adds most expected cover (DMEXCLP){moves}")
            }
        }
    }
}

fn to_nearest_busy_place(encoder: &Encoder<'_>, count: usize) -> Moves {
    let (setting, mut busiest) = (encoder.setting, encoder.layout.busiest());
    busiest.truncate(count);
    let target = |from| {
        let routes =
            busiest.iter().filter_map(|&to| Some((setting.travel.get(from, to)?.seconds, to)));
        let nearest = routes.min().map(|(_, to)| to);
        nearest.filter(|_| !busiest.contains(&from)).into_iter().collect()
    };
    setting.place_ids().map(target).collect()
}

/// From each place, the moves to where the most vehicles may be missing, less the drive.
fn towards_demand(encoder: &Encoder<'_>, seconds_for_a_vehicle: f32) -> Moves {
    let (setting, shares) = (encoder.setting, &encoder.layout.coming_demand);
    let most_due = |hours: &[f32; HOURS]| {
        let mean = hours.iter().sum::<f32>() / HOURS as f32;
        setting.vehicles.len() as f32 * (mean + hours.iter().copied().fold(0.0, f32::max)) / 2.0
    };
    let most_due: Vec<f32> = shares.iter().map(most_due).collect();
    let targets = |from| {
        let gain = |(to, due): (_, &f32)| {
            let drive = setting.travel.get(from, to).filter(|_| to != from)?;
            // Past a few vehicles, a place that is short of them is as good as any other.
            Some((due.min(3.0 + due / 10.0) - drive.seconds as f32 / seconds_for_a_vehicle, to))
        };
        let mut gains: Vec<_> = setting.place_ids().zip(&most_due).filter_map(gain).collect();
        gains.sort_by(|a, b| b.0.total_cmp(&a.0));
        gains.into_iter().take(REBALANCING_MOVES).map(|(_, to)| to).collect()
    };
    setting.place_ids().map(targets).collect()
}
