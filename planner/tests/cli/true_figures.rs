//! What `fit`, `plan` and `backtest` report, against formulas and days worked by hand.

use jiff::{SignedDuration, civil::date};
use matchplan::Instance;
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::{Value, json};

use crate::support::{FLEET, Folder, assert_holds, assert_near, fit};

const HOUR: u32 = 3600;
const DAY: u32 = 24 * HOUR;
const RETURNS: &str = "--returns --speed-kmh 20";
const PLAN: &str = "plan in.json -o in.plan --prices-only";
const BACKTEST: &str = "backtest in.json in.plan trips.csv";

/// The seconds since 1 May 2024, the duration and the fare.
type Trip = [u32; 3];

/// A log of `trips` that all start at the stand of `cabs` cabs.
fn logged(trips: impl IntoIterator<Item = Trip>, cabs: u32) -> Folder {
    let row = |[start, duration, fare]: Trip| {
        let time = date(2024, 5, 1).at(0, 0, 0, 0) + SignedDuration::from_secs(start.into());
        format!("{time},{duration},0,10,{fare}\n")
    };
    let rows: String = trips.into_iter().map(row).collect();
    let fleet = format!("id,lat,lon,capacity\ncab,0,10,{cabs}\n");
    Folder::with_log(&format!("time,duration,lat,lon,fare\n{rows}"), &fleet)
}

fn planned(folder: Folder, options: &str) -> Folder {
    folder.ok(&fit(options));
    folder.ok(PLAN);
    folder
}

/// The same trips on each of `days` days.
fn daily(days: u32, trips: &[Trip]) -> impl Iterator<Item = Trip> {
    (0..days)
        .flat_map(|day| trips.iter().map(move |&[at, lasts, fare]| [day * DAY + at, lasts, fare]))
}

/// The trips and their value on the forecast's day.
fn forecast(folder: &Folder) -> [Value; 2] {
    let instance = Instance::parse(folder.bytes("in.json")).unwrap();
    let trips: f64 = instance.edges().map(|edge| edge.probability).sum();
    let value: f64 = instance.edges().map(|edge| edge.probability * edge.value).sum();
    [trips.into(), value.into()]
}

fn incomes(result: &Value) -> [f64; 3] {
    ["plan", "simple_rule", "greedy"].map(|name| result[name].as_f64().unwrap())
}

#[test]
fn poisson_trips_earn_what_the_erlang_b_formula_says() {
    // Short jobs; jobs that are no whole number of steps; and jobs that run far past midnight.
    for (cabs, hourly, lasts, days) in
        [(3, 20.0, 600, 20), (1, 15.0, 170, 20), (2, 0.5, 8 * HOUR, 400)]
    {
        let mut random = Random::seed_from_u64(cabs.into());
        let starts = (0..(hourly * 24.0) as u32 * days).map(|_| random.random_range(0..days * DAY));
        let folder = logged(starts.map(|start| [start, lasts, 10]), cabs);
        let load = hourly * f64::from(lasts) / 3600.0;
        let lost = (1..=cabs).fold(1.0, |lost, cab| load * lost / (f64::from(cab) + load * lost));
        let erlang = 24.0 * hourly * (1.0 - lost) * 10.0;

        folder.ok(&fit(RETURNS));
        let plan = folder.json(PLAN);
        let [expected, guaranteed] =
            ["expected_value", "guaranteed_value"].map(|name| plan[name].as_f64().unwrap());
        let simulated = folder.json("simulate in.json in.plan")["mean"].as_f64().unwrap();
        let earned = incomes(&folder.json(BACKTEST))[0] / f64::from(days);
        for figure in [expected, simulated, earned] {
            assert!((figure / erlang - 1.0).abs() < 0.03, "{figure} for {erlang}");
        }
        assert!((0.85 * erlang..erlang.min(earned)).contains(&guaranteed), "{guaranteed}");
    }
}

#[test]
fn a_fleet_that_serves_many_short_trips_keeps_them_in_its_forecast() {
    let folder = logged((0..2 * DAY).step_by(30).map(|start| [start, 600, 10]), 20);
    assert_eq!(folder.json(&fit(RETURNS))["beyond_capacity"], 0);
}

#[test]
fn a_job_keeps_its_vehicle_over_midnights_and_days_without_trips() {
    let stays = daily(12, &[[20 * HOUR, 60 * HOUR, 30]]).filter(|trip| trip[0] / DAY != 7);
    let folder = planned(logged(stays, 1), &format!("{RETURNS} --to 2024-05-06"));
    assert_holds(&folder.ok(PLAN).out, &["so few trips", "18% of the demand"]);
    let result = folder.json(&format!("{BACKTEST} --from 2024-05-07"));
    // The stay of 7 May ends on the 10th, and that of the 10th outlasts the log.
    let days: Vec<_> = result["days"].as_array().unwrap().iter().map(incomes).collect();
    assert_eq!(days, [30.0, 0.0, 30.0, 0.0, 0.0].map(|income| [income; 3]));
}

#[test]
fn a_job_lasts_its_true_time_when_the_clocks_change() {
    let folder = logged(daily(3, &[[8 * HOUR, 600, 10]]), 1);
    let folder = planned(folder, &format!("{RETURNS} --time-zone Europe/Berlin"));
    // 02:40 in summer time, and then 02:10 and 02:30 in winter time. The first job ends at 02:20.
    let rows = ["00:40", "01:10", "01:30"].map(|time| format!("2024-10-27T{time}Z,2400,0,10,50\n"));
    folder.write("trips.csv", format!("time,duration,lat,lon,fare\n{}", rows.concat()));
    assert_eq!(incomes(&folder.json(BACKTEST))[0], 100.0);
}

#[test]
fn the_simple_rule_is_chosen_on_the_fitted_days_alone() {
    // The fitted days call for a least value from 5 to 50, which the last two days punish.
    let fitted = daily(4, &[[8 * HOUR, 600, 5], [15 * HOUR, 600, 50]]);
    let later = [[4 * DAY + 8 * HOUR, 600, 5], [5 * DAY + 8 * HOUR, 600, 4]];
    let folder = planned(logged(fitted.chain(later), 1), "--to 2024-05-04");
    assert_eq!(incomes(&folder.json(&format!("{BACKTEST} --to 2024-05-04")))[1..], [200.0, 20.0]);

    let later = format!("{BACKTEST} --from 2024-05-05 --report out.html");
    let result = folder.json(&later);
    assert_eq!(incomes(&result), [0.0, 0.0, 9.0]);
    assert!((10.0..25.0).contains(&result["simple_rule_setting"]["least_value"].as_f64().unwrap()));
    assert_eq!(result["gain_over_simple_rule"]["beats"], false);
    for shown in [folder.ok(&later).out, folder.text("out.html")] {
        assert_holds(&shown, &["The plan does not beat the simple rule", "a least value of"]);
    }
}

#[test]
fn the_simple_rule_counts_busy_minutes_where_that_earns_more() {
    // No least value refuses the long trip and takes the short ones that it would block.
    let trips = [[8 * HOUR, 4 * HOUR, 20], [9 * HOUR, 1200, 15], [10 * HOUR, 1200, 15]];
    let result = planned(logged(daily(4, &trips), 1), RETURNS).json(BACKTEST);
    assert_eq!(incomes(&result)[1..], [120.0, 80.0]);
    let least = result["simple_rule_setting"]["least_value_per_busy_minute"].as_f64().unwrap();
    assert!(20.0 / 240.0 < least && least <= 15.0 / 20.0, "{least}");
}

#[test]
fn the_simple_rule_of_a_long_log_comes_from_whole_days_of_it() {
    // More trips than are replayed, or kept in memory. Each day's one rich trip is its last.
    let mut trips: Vec<Trip> = (0..2000).map(|n| [43 * n, 600, 5]).collect();
    trips.push([DAY - 100, 600, 9]);
    let folder = logged(daily(50, &trips), 1);
    folder.ok(&fit(""));
    let instance: Value = folder.text("in.json").parse().unwrap();
    let least = instance["fit"]["simple_rule"]["least_value"].as_f64().unwrap();
    assert!(5.0 < least && least <= 9.0, "{least}");
}

#[test]
fn a_plan_that_knows_the_time_of_day_beats_the_simple_rule() {
    // One cab should take a 20 and the other wait for the afternoon. No least value does both.
    let day = |day: u32| {
        let fares = [(6, 20), (7, 20), (8, 20), (14, 50 + day)];
        fares.map(|(hour, fare)| [day * DAY + hour * HOUR, 600, fare])
    };
    let folder = planned(logged((0..8).flat_map(day), 2), "--to 2024-05-05");
    let later = format!("{BACKTEST} --from 2024-05-06");
    let result = folder.json(&later);
    assert_eq!(incomes(&result), [60.0 + 168.0, 168.0, 120.0]);
    let gain = &result["gain_over_simple_rule"];
    assert_eq!(
        [&gain["per_day_interval_95"], &gain["beats"]],
        [&json!([20.0, 20.0]), &json!(true)]
    );
    assert_holds(&folder.ok(&later).out, &["The plan beats the simple rule: +35.7%"]);
}

#[test]
fn an_instance_without_a_simple_rule_is_still_replayed() {
    let folder = planned(logged(daily(3, &[[8 * HOUR, 600, 10]]), 1), "");
    let mut instance: Value = folder.text("in.json").parse().unwrap();
    instance["fit"].as_object_mut().unwrap().remove("simple_rule").unwrap();
    let result = folder.write("in.json", instance.to_string()).json(BACKTEST);
    assert_eq!([&result["plan"], &result["simple_rule"]], [&json!(30.0), &Value::Null]);
    assert_holds(&folder.ok(BACKTEST).out, &["fit it again"]);
}

#[test]
fn a_festival_counts_as_one_usual_day() {
    let usual: Vec<Trip> = (8..18).map(|hour| [hour * HOUR + 7, 600, 10]).collect();
    let crowd = (0..240).map(|n| [10 * DAY + 9 * HOUR + 100 * n, 600, 20]);
    let folder = logged(daily(21, &usual).chain(crowd), 8);
    assert_holds(&folder.ok(&fit("")).err, &["2024-05-11 has 250 trips", "one usual day"]);
    assert_eq!(folder.json(&fit(""))["days"], 21);
    let [trips, value] = forecast(&folder);
    assert_near(&trips, 10.0);
    // Twenty days worth 100, and one of ten trips at the festival's mean fare of 19.6.
    let value = value.as_f64().unwrap();
    assert!((value - 2196.0 / 21.0).abs() < 0.5, "{value}");
}

#[test]
fn partial_days_count_only_for_their_hours() {
    // One trip in two hours, from 20:10 on the first day to 02:10 on the third.
    let folder = logged((0..16).map(|n| [20 * HOUR + 600 + 2 * HOUR * n, 600, 10]), 30);
    assert_holds(&folder.ok(&fit("")).err, &["first day", "last day", "partial"]);
    let [trips, value] = forecast(&folder);
    assert_near(&trips, 12.0);
    assert_near(&value, 120.0);
}

#[test]
fn rounded_times_are_replayed_as_logged_and_spread_out() {
    // Seven trips of two minutes in each quarter hour: one cab takes one of them, or all.
    let folder = logged((0..28).map(|n| [9 * HOUR + n / 7 * 900, 120, 10]), 1);
    assert_holds(&folder.ok(&fit(RETURNS)).err, &["quarter hour", "the forecast spreads"]);
    folder.ok(PLAN);
    let result = folder.json(BACKTEST);
    assert_eq!([&result, &result["with_times_spread"]].map(incomes), [[40.0; 3], [280.0; 3]]);
    assert_holds(&folder.ok(BACKTEST).out, &["spread evenly"]);
}

#[test]
fn trips_on_both_sides_of_a_stand_are_not_taken_to_start_at_it() {
    let log = "time,lat,lon,fare\n2024-05-01 08:00,0,9.99,20\n2024-05-01 09:00,0,10.01,20\n";
    let folder = Folder::with_log(log, FLEET);
    folder.ok("fit trips.csv --fleet fleet.csv -o in.json --kinds 1 --cost-per-km 2");
    assert_near(&forecast(&folder)[1], 2.0 * (20.0 - 2.0 * 1.112));
}

#[test]
fn a_stand_with_trips_in_reach_is_not_called_far() {
    let log = "time,lat,lon,fare\n2024-05-01 08:00,0,10,20\n2024-05-01 09:00,0,10.2,20\n";
    let folder = Folder::with_log(log, &format!("{FLEET}east,0,10.2\nlost,0,10.4\n"));
    let ran = folder.ok("fit trips.csv --fleet fleet.csv -o in.json --kinds 1 --max-km 5");
    assert_holds(&ran.err, &[": \"lost\" (22.2 km); check"]);
}

#[test]
fn compare_keeps_to_steps_and_says_so() {
    let folder = logged((0..DAY).step_by(1201).map(|start| [start, 1800, 10]), 1);
    folder.ok(&fit(RETURNS));
    let ran = folder.ok("compare in.json --days 500 --json");
    assert_holds(&ran.err, &["flatters vehicles that return"]);
    let methods = ran.out.parse::<Value>().unwrap()["methods"].take();
    let value = |name| {
        let row = methods.as_array().unwrap().iter().find(|row| row["method"] == name);
        row.unwrap()["value"].as_f64().unwrap()
    };
    // With equal trips, taking each one is the best policy.
    assert!((value("greedy") / value("online optimum") - 1.0).abs() < 0.015);
}

#[test]
fn the_order_of_rows_changes_nothing_even_at_equal_times() {
    let mut random = Random::seed_from_u64(1);
    let ranges = [0..3 * 96, 300..3000, 5..40];
    let mut trips: Vec<Trip> = (0..400)
        .map(|_| ranges.clone().map(|range| random.random_range(range)))
        .map(|[quarter, lasts, fare]| [900 * quarter, lasts, fare])
        .collect();
    for options in ["", RETURNS] {
        let first = planned(logged(trips.clone(), 2), options);
        let result = first.json(BACKTEST);
        trips.shuffle(&mut random);
        let second = logged(trips.clone(), 2);
        second.ok(&fit(options));
        assert_eq!(first.text("in.json"), second.text("in.json"));
        assert_eq!(second.write("in.plan", first.bytes("in.plan")).json(BACKTEST), result);
    }
}

#[test]
fn a_single_site_needs_no_places_and_no_speed() {
    let day =
        |day| ["08", "08", "08", "12"].map(|hour| format!("2024-05-0{day} {hour}:01,7200,7.5\n"));
    let log = format!("time,duration,value\n{}", [1, 2, 3].map(day).concat().concat());
    let folder = planned(Folder::with_log(&log, "id,capacity\nbay,2\n"), "--returns");
    assert_eq!(incomes(&folder.json(BACKTEST)), [9.0 * 7.5; 3]);
}
