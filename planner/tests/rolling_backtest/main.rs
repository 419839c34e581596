//! Backtests of rolling plans, against figures worked by hand and against the real dispatcher.

#[allow(dead_code, reason = "the other fixtures are for day plans")]
#[path = "../cli/support.rs"]
mod support;

mod agreement;
mod by_hand;
mod dispatcher;
mod fleet_sizes;
mod inputs;
mod recorded;
mod report;
mod services;
mod synthetic;

use support::Folder;

const SITE: &str = "start_time,fare,duration";
const ZONES: &str = "pickup_time,pickup_zone,dropoff_zone,fare,duration";
/// The options for [`Folder::with_two_places`].
const TWO_PLACES: &str = "--travel travel.csv --max-wait 600 --cost-per-km 0.5";
const BACKTEST: &str = "backtest f.json f.plan trips.csv --from 2025-03-06";

/// A log with `rows` on each day from 3 to 7 March 2025. A row starts with its time of day.
fn five_days(header: &str, rows: &[&str]) -> String {
    let days =
        (3..=7).flat_map(|day| rows.iter().map(move |row| format!("2025-03-0{day} {row}\n")));
    format!("{header}\n{}", days.collect::<String>())
}

impl Folder {
    /// From A to B takes 300 s and 4 km, and the way back 420 s and 5 km. Within each there is no drive.
    fn with_two_places(rows: &[&str], fleet: &str) -> Self {
        let folder = Self::with_log(&five_days(ZONES, rows), fleet);
        folder.write("travel.csv", "from,to,seconds,km\nA,A,0,0\nA,B,300,4\nB,A,420,5\nB,B,0,0\n");
        folder
    }

    /// Fits the days up to 5 March as `f.json`, and plans them as `f.plan`.
    fn fit_and_plan(&self, options: &str) -> &Self {
        self.ok(&format!("fit trips.csv --fleet fleet.csv --to 2025-03-05 -o f.json {options}"));
        self.ok("plan f.json -o f.plan");
        self
    }
}
