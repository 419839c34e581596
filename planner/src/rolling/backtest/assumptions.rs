//! What a forecast's figures mean: what the fleet is judged by, and what its world takes to be so.

use super::takings::Goal;
use crate::rolling::forecast::{Drives, Forecast};
use crate::rolling::setting::Told;

impl Forecast {
    /// Without money, a fleet is a service if its requests may wait. One worth for every trip,
    /// against a cost of driving and with no target of its own, is a flat fare.
    pub(crate) fn goal(&self) -> Goal {
        let rules = &self.setting.rules;
        let has_target = rules.target_wait < rules.max_wait || !self.setting.priorities.is_empty();
        if !self.has_money && (has_target || (rules.max_wait > 0 && rules.cost_per_km == 0.0)) {
            Goal::OnTime
        } else {
            Goal::Income
        }
    }

    /// The mean value of a day's requests, over the days that a plan is judged on.
    #[cfg(feature = "cli")]
    pub(crate) fn daily_value(&self) -> f64 {
        let days = crate::rolling::judging::Split::of(&self.days).days;
        days.iter().flat_map(|day| &day.trips).map(|trip| trip.value).sum::<f64>()
            / days.len() as f64
    }

    /// What the simulation assumes, as one line without a full stop.
    pub(crate) fn assumptions(&self) -> String {
        let (rules, travel) = (&self.setting.rules, &self.setting.travel);
        let has_drives = self.setting.places.len() > 1;
        let source = match self.drives {
            Drives::Table => "from the travel table".to_owned(),
            Drives::Speed(kmh) => format!("at {kmh} km/h"),
            Drives::Learnt(_) => "learnt from the log".to_owned(),
        };
        let mut parts = Vec::new();
        if rules.ideal {
            parts.extend(has_drives.then(|| format!("exact drives {source}")));
            parts.push("durations known beforehand, and no news (the ideal world)".to_owned());
        } else {
            let hourly =
                if travel.paces.iter().any(|&pace| pace != 1.0) { " by the hour" } else { "" };
            let spread = travel.spread;
            parts.extend(
                has_drives
                    .then(|| format!("drives {source}{hourly}, with a spread of {spread:.2}")),
            );
            let told = match rules.told {
                Told::Trip => "durations not known beforehand",
                Told::Origin => "only a request's origin known beforehand",
            };
            parts.push(told.to_owned());
            let positions = if rules.positions { "positions each minute" } else { "no positions" };
            parts.extend(self.setting.has_moves().then(|| format!("{positions} on a move")));
        }
        parts.push(match rules.max_wait {
            0 => "no request waits".to_owned(),
            most if !self.setting.priorities.is_empty() => {
                format!("a target wait by priority, and requests gone after {most} s")
            }
            most if rules.target_wait < most => {
                format!(
                    "a target wait of {} s, and requests gone after {most} s",
                    rules.target_wait
                )
            }
            most => format!("requests gone after {most} s"),
        });
        parts.join("; ")
    }
}
