//! What a trip is worth to a vehicle, and how to read the log. `fit` stores these in the instance,
//! so that `backtest` judges by the same terms.

use serde::{Deserialize, Serialize};

use super::place::{Place, Zones};
use super::{ColumnNames, DateOrder, Day};
use crate::error::{Result, refuse};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Terms {
    /// The first and last day that the forecast was fitted on.
    pub(crate) fitted: Option<[Day; 2]>,
    pub(crate) max_km: Option<f64>,
    pub(crate) cost_per_km: f64,
    /// Present when vehicles return.
    pub(crate) speed_kmh: Option<f64>,
    pub(crate) columns: ColumnNames,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) time_zone: Option<String>,
    /// One for each resource.
    pub(crate) stands: Vec<Place>,
    pub(crate) zones: Option<Zones>,
}

/// A trip that one vehicle can serve at a profit.
pub(crate) struct Job {
    pub(crate) resource: usize,
    pub(crate) value: f64,
    /// The seconds until it is back at its stand, if vehicles return.
    pub(crate) busy: Option<f64>,
}

impl Terms {
    pub(crate) fn check(&self) -> Result<()> {
        if self.max_km.is_some_and(|km| !(km >= 0.0 && km.is_finite())) {
            refuse!("the greatest distance must be a finite number from 0");
        } else if !(0.0..1e50).contains(&self.cost_per_km) {
            refuse!("the cost per km must be a finite number from 0");
        } else if self.speed_kmh.is_some_and(|speed| !(speed > 0.0 && speed.is_finite())) {
            refuse!("the speed must be a finite number above 0");
        }
        Ok(())
    }

    /// The vehicles that could serve a trip from `place`, worth `value` and lasting `seconds`.
    pub(crate) fn jobs(&self, place: Place, value: f64, seconds: f64) -> impl Iterator<Item = Job> {
        self.stands.iter().enumerate().filter_map(move |(resource, stand)| {
            let km = stand.km_to(place);
            let value = value - self.cost_per_km * km;
            let busy = self.speed_kmh.map(|speed| seconds + 2.0 * km / speed * 3600.0);
            (value > 0.0 && self.max_km.is_none_or(|most| km <= most)).then_some(Job {
                resource,
                value,
                busy,
            })
        })
    }
}
