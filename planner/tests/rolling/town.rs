//! A town small enough to work by hand, and quick to plan.

use serde_json::Value;

use crate::support::Folder;

/// With the usual wait of 600 seconds: b reaches c just in time, and a a second too late.
/// Nothing leads from a to c, and driving within c takes time.
pub(crate) const TRAVEL: &str =
    "from,to,seconds,km\na,b,300,2\nb,a,601,2.5\nb,c,600,4\nc,a,100,1\nc,c,50,0.2\n";
pub(crate) const CAB: &str = "id,zone\ncab,a\n";
/// Leaves a plan no choice but of the vehicle, so that the rules alone give the answers.
pub(crate) const OBLIGED: &str = "--ideal --never-decline --no-moves";
pub(crate) const COLUMNS: &str = "time,event,vehicle,job,from,to,value,seconds,except";

/// The same `rows` on each of three days. Each starts with a time of day.
pub(crate) fn log(header: &str, rows: &[&str]) -> String {
    let day = |day| rows.iter().map(move |row| format!("2024-01-0{day} {row}\n"));
    format!("{header}\n{}", (1..=3).flat_map(day).collect::<String>())
}

pub(crate) fn zone_log(rows: &[&str]) -> String {
    log("pickup_time,pickup_zone,dropoff_zone,fare,duration", rows)
}

pub(crate) fn town(fleet: &str) -> Folder {
    let folder = Folder::with_log(&zone_log(&["09:00:17,b,c,20,600"]), fleet);
    folder.write("travel.csv", TRAVEL);
    folder
}

pub(crate) fn fit(options: &str) -> String {
    let after_job = if options.contains("--after-job") { "" } else { "--after-job stay" };
    format!("fit trips.csv --fleet fleet.csv -o in.json {after_job} {options}")
}

/// The town, with its plan as `in.plan`.
pub(crate) fn planned_town(fleet: &str, options: &str) -> Folder {
    let folder = town(fleet);
    folder.fit_and_plan(&format!("--travel travel.csv {options}"));
    folder
}

impl Folder {
    /// What `plan --json` prints.
    #[track_caller]
    pub(crate) fn fit_and_plan(&self, options: &str) -> Value {
        self.ok(&fit(options));
        self.json("plan in.json -o in.plan")
    }

    pub(crate) fn forecast(&self) -> Value {
        serde_json::from_slice(&self.bytes("in.json")).unwrap()
    }

    /// Runs each row of [`COLUMNS`], and expects its answer as `vehicle,job,to,wait`, followed by
    /// the reason unless a vehicle is booked. A bare time of day is on the first of February.
    #[track_caller]
    pub(crate) fn answers(&self, rows: &[(&str, &str)]) {
        self.answers_under(COLUMNS, "", rows);
    }

    #[track_caller]
    pub(crate) fn answers_under(&self, columns: &str, options: &str, rows: &[(&str, &str)]) {
        let dated = |&(row, _): &(&str, _)| {
            format!("{}{row}\n", if row[2..].starts_with(':') { "2024-02-01 " } else { "" })
        };
        self.write(
            "events.csv",
            format!("{columns}\n{}", rows.iter().map(dated).collect::<String>()),
        );
        let out = self.ok(&format!("run in.plan events.csv {options}")).out;
        assert_eq!(out.lines().count(), rows.len() + 1, "{out}");
        for (line, (row, expected)) in out.lines().skip(1).zip(rows) {
            let cells: Vec<&str> = line.split(',').collect();
            let [_, _, vehicle, job, to, reason, wait, ..] = cells[..] else { panic!("{line}") };
            let reason = if wait.is_empty() { reason } else { "" };
            let found = format!("{vehicle},{job},{to},{wait}{reason}");
            assert_eq!(found, *expected, "for {row}, in:\n{out}");
        }
    }
}
