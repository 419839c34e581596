use serde_json::{Value, json};

use crate::{BACKTEST, Folder, SITE, TWO_PLACES, five_days};

const MORNING: [&str; 4] =
    ["08:00:00,A,B,10,1200", "08:22:00,A,A,8,600", "09:00:00,B,B,1.5,600", "10:00:00,B,A,12,900"];

/// Greedy's income, requests served, mean wait and empty km.
fn greedy(row: &Value) -> [f64; 4] {
    let service = &row["service"]["greedy"];
    [&row["greedy"], &service["served"], &service["mean_wait_seconds"], &service["empty_km"]]
        .map(|number| number.as_f64().unwrap())
}

#[test]
fn a_car_that_stays_past_midnight_keeps_its_charger() {
    let rows = ["03:00:00,15,3600", "08:00:00,5,3600", "22:00:00,20,36000"];
    let folder = Folder::with_log(&five_days(SITE, &rows), "id\ncharger\n");
    let result = folder.fit_and_plan("--ideal --after-job stay --never-decline").json(BACKTEST);
    // On the second day 03:00 finds it taken, and 08:00 finds it free to the second.
    for name in ["plan", "greedy", "simple_rule"] {
        assert_eq!([&result["days"][0][name], &result["days"][1][name]], [40.0, 25.0]);
        assert_eq!(result[name], 65.0);
    }
    assert_eq!([&result["requests"], &result["served"]], [6, 5]);
    assert_eq!([&result["hours"][3]["requests"], &result["hours"][3]["served"]], [2, 1]);
    let text = folder.ok(BACKTEST).out;
    assert!(text.contains("The plan does not beat greedy: +0.0%"), "{text}");
}

#[test]
fn moves_returns_and_pickups_are_all_paid_for() {
    let folder = Folder::with_two_places(&MORNING, "id,zone\ncab,A\n");
    // The cab is back at A at 08:27, after 5 km. The job at 09:00 does not pay for 4 km.
    for (rules, wait_at_0822) in
        [("--after-job return", 300.0), ("--after-job stay --no-moves", 420.0)]
    {
        let result = folder.fit_and_plan(&format!("{TWO_PLACES} --ideal {rules}")).json(BACKTEST);
        let mean_wait = (wait_at_0822 + 300.0) / 3.0;
        assert_eq!(greedy(&result["days"][1]), [30.0 - 0.5 * 9.0, 3.0, mean_wait, 9.0], "{rules}");
        assert_eq!(greedy(&result), [51.0, 6.0, mean_wait, 18.0], "{rules}");
        let at_b = &result["places"][1];
        assert_eq!(
            [&at_b["place"], &at_b["service"]["greedy"]["share_served"]],
            [&json!("B"), &json!(0.5)]
        );
    }
}

#[test]
fn greedy_stays_or_goes_home_whichever_earns_more() {
    // After 08:20 the cab is at B, and the next job pays 20 at A or at B. From B, A is out of reach.
    for (next, idle, words, income, moves) in [
        ("A,A", "stand", "go back to their stands", 30.0 - 0.5 * 5.0, 1),
        ("B,A", "stay", "stay where they are", 30.0, 0),
    ] {
        let rows = ["08:00:00,A,B,10,1200", &format!("10:00:00,{next},20,600")];
        let folder = Folder::with_two_places(&rows, "id,zone\ncab,A\n");
        folder.fit_and_plan(&format!(
            "{} --ideal --after-job stay",
            TWO_PLACES.replace("600", "400")
        ));
        let result = folder.json(BACKTEST);
        assert_eq!(result["greedy_setting"]["idle"], idle);
        let day = &result["days"][1];
        assert_eq!(
            [&day["greedy"], &day["service"]["greedy"]["moves"]],
            [&json!(income), &json!(moves)]
        );
        assert!(folder.ok(BACKTEST).out.contains(words));
    }
}

#[test]
fn a_sparse_logs_days_without_trips_count_in_a_day() {
    let rows = (1..=25).step_by(3).map(|day| format!("2025-03-{day:02} 09:00:07,12,600\n"));
    let folder = Folder::with_log(&format!("{SITE}\n{}", rows.collect::<String>()), "id\nunit\n");
    folder.fit_and_plan("--after-job stay");
    // Seven trips of 12, from the 7th to the 25th, are 84 in 19 days.
    let result = folder.json(&format!("{BACKTEST} --report page.html"));
    assert_eq!([&result["plan"], &result["days_counted"]], [&json!(84.0), &json!(19)]);
    assert!(folder.text("page.html").contains("</div>4.42</td>"));
}

#[test]
fn baselines_keep_shifts_by_the_local_clock() {
    let rows = ["07:59:00,11,600", "08:30:00,12,600", "10:00:00,13,600", "14:00:00,14,600"];
    let fleet = "id,shift_start,shift_end\nbed,08:00,10:00\n";
    let folder = Folder::with_log(&five_days(SITE, &rows), fleet);
    folder.fit_and_plan("--ideal --after-job stay --never-decline --time-zone America/New_York");
    let result = folder.json(BACKTEST);
    for name in ["plan", "greedy", "simple_rule"] {
        assert_eq!([&result[name], &result["hours"][8][name]], [24.0, 24.0], "{name}");
    }
}
