//! A service's priorities and stations, from their files.

use super::FitOptions;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::rolling::forecast::{Geography, check_priorities};
use crate::rolling::setting::{Priority, Rules};
use crate::trips::zones::Zones;
use crate::trips::{priorities, stations};

pub(super) fn read_stations(
    zones: Option<&Zones>,
    options: &FitOptions,
    monitor: &dyn Monitor,
) -> Result<Vec<stations::Station>> {
    let read = |path| stations::read(path, zones, &options.tables, monitor);
    options.stations.as_deref().map_or(Ok(Vec::new()), read)
}

/// The rules, whose longest wait may follow from the priorities, and the priorities themselves.
pub(super) struct Terms {
    pub(super) rules: Rules,
    /// Worth 1 where the file is silent, until [`Self::settle_worths`].
    pub(super) priorities: Vec<Priority>,
    /// As the file gives them.
    pub(super) worths: Vec<Option<f64>>,
}

impl Terms {
    pub(super) fn read(
        geography: Geography,
        options: &FitOptions,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let Some(path) = &options.priorities else {
            let rules = options.rules(geography, None);
            return Ok(Self { rules, priorities: Vec::new(), worths: Vec::new() });
        };
        let rows = priorities::read(path, monitor)?;
        let rules = options.rules(geography, rows.iter().filter_map(|row| row.target_wait).max());
        let priority = |row: &priorities::Priority| Priority {
            id: row.name.clone(),
            target_wait: row.target_wait.unwrap_or(rules.target_wait),
            worth: row.worth.unwrap_or(1.0),
        };
        let priorities: Vec<Priority> = rows.iter().map(priority).collect();
        check_priorities(&priorities, rules.max_wait).map_err(|it| it.in_file(path.display()))?;
        Ok(Self { rules, priorities, worths: rows.iter().map(|row| row.worth).collect() })
    }

    /// Gives `usual` to the priorities whose worth the file leaves open.
    pub(super) fn settle_worths(&mut self, usual: f64) {
        for (priority, worth) in self.priorities.iter_mut().zip(&self.worths) {
            priority.worth = worth.unwrap_or(usual);
        }
    }
}
