//! Backtests on the log that `run --record` wrote.

use serde_json::{Value, json};

use crate::support::assert_holds;
use crate::{BACKTEST, Folder, TWO_PLACES};

#[test]
fn what_really_happened_stands_beside_what_is_foreseen() {
    let folder = Folder::with_two_places(
        &["08:00:07,A,A,10,600", "10:00:07,A,A,12,600"],
        "id,zone\ncab,A\n",
    );
    folder.fit_and_plan(&format!(
        "{TWO_PLACES} --after-job stay --never-decline --no-moves --target-wait 200"
    ));
    assert_eq!(folder.json(BACKTEST)["recorded"], Value::Null);

    // One job is in time, one is late, one is cancelled, and one finds the cab taken.
    let events = "time,event,vehicle,job,from,to,value,seconds
        2025-03-10 08:00:07,request,,,A,A,10,600
        2025-03-10 08:01:07,pickup,cab,1,,,,
        2025-03-10 08:11:07,free,cab,1,,,,
        2025-03-10 10:00:07,request,,,A,A,12,3600
        2025-03-10 10:05:07,pickup,cab,2,,,,
        2025-03-10 10:10:07,request,,,A,A,20,600
        2025-03-10 11:05:07,free,cab,2,,,,
        2025-03-10 14:00:07,request,,,A,A,7,600
        2025-03-10 14:02:07,cancel,cab,3,,,,\n";
    folder.write("events.csv", events.replace("        ", ""));
    folder.ok("run f.plan events.csv --record record.csv");
    let command = "backtest f.json f.plan record.csv";
    // In the simulation the cab is at the door at once, and nobody cancels: 10 + 12 + 7.
    let expected = json!({
        "served": 2, "declined": 1, "cancelled": 1, "open": 0, "timed": 2, "late": 1,
        "median_wait_seconds": 60, "p90_wait_seconds": 300,
        "value": 10.0, "late_value": 12.0, "without_value": 0, "foreseen_value": 29.0,
    });
    assert_eq!(folder.json(command)["recorded"], expected);
    let text = folder.ok(&format!("{command} --report page.html")).out;
    assert_holds(&text, &["recorded", "foreseen", "cannot tell empty km"]);
    assert_holds(&folder.text("page.html"), &["paid <b>10.00 a day</b>", "foresees 29.00"]);
}
