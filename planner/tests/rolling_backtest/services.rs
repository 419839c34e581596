//! Late and stood-up riders, held calls, percentiles and needs, against figures worked by hand.

use serde_json::{Value, json};

use crate::support::assert_holds;
use crate::{BACKTEST, Folder, SITE, five_days};

/// Served, late, stood up, the median wait and its 90th percentile.
fn figures(row: &Value, name: &str) -> Value {
    let fields = ["served", "late", "stood_up", "median_wait_seconds", "p90_wait_seconds"];
    fields.iter().map(|field| row["service"][name][field].clone()).collect()
}

#[test]
fn a_job_that_overruns_stands_up_the_next_rider() {
    let usual = ["08:00:07,10,600", "10:00:07,10,600", "12:00:07,10,600"];
    let folder = Folder::with_log(&five_days(SITE, &usual), "id\nunit\n");
    folder.fit_and_plan("--after-job stay --never-decline --max-wait 900 --target-wait 300");
    // The first job should end at 08:10, and ends at 08:25, when the second rider has gone.
    // The fourth waits 480 s, which is late, and the sixth 120 s.
    let rows = [
        ("08:00", 1500),
        ("08:06", 600),
        ("10:00", 600),
        ("10:02", 600),
        ("12:00", 600),
        ("12:08", 600),
    ];
    let rows = rows.map(|(time, seconds)| format!("2025-03-06 {time}:07,10,{seconds}\n"));
    folder.write("trips.csv", format!("{SITE}\n{}", rows.concat()));
    let result = folder.json(BACKTEST);
    for name in ["plan", "greedy", "simple_rule"] {
        assert_eq!(figures(&result, name), json!([5, 1, 1, 0, 480]), "{name}");
        assert_eq!(figures(&result["hours"][12], name), json!([2, 0, 0, 0, 120]), "{name}");
        let service = &result["service"][name];
        assert_eq!([&result[name], &service["mean_wait_seconds"]], [40.0, 120.0]);
        assert_eq!([&service["share_on_time"], &service["share_served"]], [4.0 / 6.0, 5.0 / 6.0]);
    }
    let text = folder.ok(&format!("{BACKTEST} --report page.html")).out;
    assert_holds(&text, &["stood up", "a target wait of 300 s, and requests gone after 900 s"]);
    assert_holds(&folder.text("page.html"), &["It stands up <b>16.7%</b>"]);
}

#[test]
fn a_held_urgent_call_goes_before_an_earlier_routine_one() {
    let rows = [
        "08:00:07,routine,600",
        "08:01:07,routine,600",
        "08:02:07,routine,600",
        "08:03:07,urgent,600",
    ];
    let folder = Folder::with_log(&five_days("call_time,priority,duration", &rows), "id\ncrew\n");
    folder.write("priorities.csv", "priority,target_wait,worth\nurgent,1080,3\nroutine,1500,1\n");
    folder.fit_and_plan(
        "--after-job stay --never-decline --max-wait 1800 --priorities priorities.csv",
    );
    // The crew holds two bookings, and starts one each 600 s. So the waits are 0 and 540 s, then
    // 1,020 s for the urgent call, and last 1,680 s, which is late.
    let result = folder.json(BACKTEST);
    let [urgent, routine] = [0, 1].map(|number| &result["priorities"][number]);
    assert_eq!([&urgent["priority"], &routine["priority"]], ["urgent", "routine"]);
    assert_eq!(figures(urgent, "greedy"), json!([2, 0, 0, 1020, 1020]));
    assert_eq!(figures(routine, "greedy"), json!([6, 2, 0, 540, 1680]));
    assert_eq!(figures(&result, "greedy"), json!([8, 2, 0, 540, 1680]));
    assert_eq!(result["service"]["greedy"]["share_on_time"], 0.75);

    let texts = [
        folder.ok("plan f.json -o f.plan").out,
        folder.ok(&format!("{BACKTEST} --report page.html")).out,
        folder.text("page.html"),
    ];
    for text in &texts {
        assert!(
            text.contains("in time") && !text.contains("earn") && !text.contains("ncome"),
            "{text}"
        );
    }
    assert_holds(
        &texts[2],
        &["<b>75.0% of requests</b>", "urgent, within 18\u{a0}min", "no certified"],
    );
    assert_holds(&folder.ok("inspect f.plan").out, &["\"urgent\" within 1080 s"]);
}

#[test]
fn a_request_counts_under_each_of_its_needs() {
    let rows = [
        "08:00:07,10,3600,ramp",
        "08:10:07,10,600,ramp|seat",
        "08:20:07,10,600,",
        "14:00:07,10,600,seat",
    ];
    let log = five_days(&format!("{SITE},needs"), &rows);
    let folder = Folder::with_log(&log, "id,has\nvan,ramp|seat\ncar,\n");
    let result = folder.fit_and_plan("--after-job stay --never-decline").json(BACKTEST);
    // Only the second is lost, since the van is taken and the car will not do.
    let needs = result["needs"].as_array().unwrap().iter();
    let needs: Value = needs.map(|it| json!([it["need"], it["requests"], it["served"]])).collect();
    assert_eq!(needs, json!([["ramp", 4, 2], ["seat", 4, 2], [null, 2, 2]]));
    folder.ok(&format!("{BACKTEST} --report page.html"));
    assert_holds(
        &folder.text("page.html"),
        &["How much more do we earn", "Requests served, by need"],
    );
    assert_holds(&folder.ok("inspect f.plan").out, &["\"ramp\" met by 1 vehicle"]);
}

#[test]
fn of_held_calls_with_one_target_the_worthier_goes_first_and_none_is_given_up() {
    let rows = ["08:00:07,low,600", "08:01:07,low,600", "08:02:07,high,600"];
    let folder = Folder::with_log(&five_days("call_time,priority,duration", &rows), "id\ncrew\n");
    folder.write("priorities.csv", "priority,worth\nhigh,10\nlow,1\n");
    folder.fit_and_plan(
        "--after-job stay --never-decline --send-nearest --target-wait 600 --priorities priorities.csv",
    );
    // The high call waits until 08:10, and the second low one until 08:20.
    let result = folder.json(BACKTEST);
    assert_eq!(figures(&result["priorities"][0], "plan"), json!([2, 0, 0, 480, 480]));
    assert_eq!(figures(&result["priorities"][1], "plan"), json!([4, 2, 0, 0, 1140]));

    folder.write("trips.csv", five_days("call_time,kind,duration", &rows));
    assert_holds(&folder.ok(BACKTEST).err, &["no trip of this log has \"priority\""]);
}
