//! Plans for a world with chance in it, on figures worked by hand.

use crate::support::Folder;
use crate::town::{CAB, COLUMNS, fit, log};

/// Within 700 s, a drive from a to b is in time with chance Φ(ln(700 / 600) / 0.3) = 0.696.
const RISKY: &str = "--travel travel.csv --max-wait 700 --drive-spread 0.3 --no-moves";
const TRAVEL: &str = "from,to,seconds,km\na,b,600,4\nb,a,600,4\n";

/// One trip a day from b to a, which pays 20 and lasts 900 s.
fn daily_trip(days: i64) -> Folder {
    let first = jiff::civil::date(2024, 1, 1);
    let rows = (0..days)
        .map(|day| format!("{} 09:00:17,b,a,20,900\n", first + jiff::Span::new().days(day)));
    let log =
        format!("pickup_time,pickup_zone,dropoff_zone,fare,duration\n{}", rows.collect::<String>());
    let folder = Folder::with_log(&log, CAB);
    folder.write("travel.csv", TRAVEL);
    folder
}

#[test]
fn no_vehicle_is_booked_whose_chance_of_being_in_time_is_too_small() {
    let (folder, request) = (daily_trip(3), "08:00,request,,,b,a,20,");
    folder.fit_and_plan(&format!("{RISKY} --on-time 0.68"));
    folder.answers(&[(request, "cab,1,,600")]);
    folder.fit_and_plan(&format!("{RISKY} --on-time 0.71"));
    folder.answers(&[(request, ",,,unavailable")]);
}

#[test]
fn a_value_counts_only_as_often_as_the_vehicle_is_in_time() {
    let options = format!("{RISKY} --never-decline --after-job return --cost-per-km 0.5");
    let planned = daily_trip(300).fit_and_plan(&options);
    // It drives 4 km there, and back too if the rider has gone. The standard error is 0.58.
    let truth = 0.696 * 20.0 - 2.0 - 0.304 * 2.0;
    assert!((planned["expected_value"].as_f64().unwrap() - truth).abs() < 1.75, "{planned}");
}

#[test]
fn a_job_whose_duration_is_guessed_lasts_as_such_jobs_do_and_ends_only_by_a_report() {
    let folder = daily_trip(3);
    folder.fit_and_plan(
        "--travel travel.csv --max-wait 1000 --drive-spread 0 --no-moves --never-decline",
    );
    folder.answers(&[
        ("08:00,request,,,b,a,20,", "cab,1,,600"),
        ("08:12,pickup,cab,1", "cab,1,,"),
        // It should end at 08:27, and is taken to be about to end for as long as it is overdue.
        ("08:20,request,,,a,b,20,", "cab,2,,420"),
        ("08:21,cancel,cab,2", "cab,2,,"),
        ("10:00,idle,cab", "cab,,,busy"),
        ("10:00,request,,,a,b,20,", "cab,3,,30"),
    ]);
}

#[test]
fn a_five_day_week_is_expected_to_earn_what_its_days_do_on_average() {
    // Six jobs of 10 on each working day, but sixteen on Fridays: 80 a day.
    let days = (0..42).map(|day| jiff::civil::date(2024, 1, 1) + jiff::Span::new().days(day));
    let rows = days.flat_map(|day| {
        let jobs = [6, 6, 6, 6, 16, 0, 0][day.weekday().to_monday_zero_offset() as usize];
        (0..jobs).map(move |job| format!("{day} {:02}:00:17,10,600\n", 6 + job))
    });
    let log = format!("time,fare,duration\n{}", rows.collect::<String>());
    let planned = Folder::with_log(&log, "id\nvan\n").fit_and_plan("");
    assert!((planned["expected_value"].as_f64().unwrap() - 80.0).abs() < 1e-9, "{planned}");
    assert_eq!(planned["has_prices"], false, "they cannot beat serving every job");
}

#[test]
fn a_vehicle_works_each_shift_of_its_roster_on_its_own_days() {
    let folder = daily_trip(3);
    let roster = "id,zone,shift_start,shift_end,days\ncab,a,08:00,11:00,mon-fri\ncab,a,16:00,20:00,mon-fri\n";
    folder
        .write("fleet.csv", roster)
        .fit_and_plan("--travel travel.csv --ideal --never-decline --no-moves");
    // The first of February 2024 is a Thursday.
    folder.answers(&[
        ("10:59,request,,,a,b,20,60", "cab,1,,0"),
        ("11:00,idle,cab", "cab,,,off-duty"),
        ("16:00,request,,,a,a,20,60", "cab,2,,0"),
        ("2024-02-03 09:00,idle,cab", "cab,,,off-duty"),
        ("2024-02-05 09:00,idle,cab", "cab,,,best-here"),
    ]);
}

#[test]
fn an_idle_vehicle_goes_where_the_demand_is_on_that_kind_of_day() {
    // A trip each hour: in town on weekdays, and by the beach at weekends. Neither reaches the other in time.
    let rows = (0..28 * 24).map(|hour| {
        let zone = if hour / 24 % 7 < 5 { "town" } else { "beach" };
        format!("2024-01-{:02} {:02}:10:17,{zone},{zone},20,600\n", 1 + hour / 24, hour % 24)
    });
    let header = "pickup_time,pickup_zone,dropoff_zone,fare,duration";
    let log = format!("{header}\n{}", rows.collect::<String>());
    let folder = Folder::with_log(&log, "id,zone\ncab,town\n");
    folder.write("travel.csv", "from,to,seconds,km\ntown,beach,1500,9\nbeach,town,1500,9\n");
    folder.fit_and_plan("--travel travel.csv --drive-spread 0.1 --cost-per-km 0.5");
    // The first of February 2024 is a Thursday.
    folder.answers(&[
        ("12:00,idle,cab", "cab,,,best-here"),
        ("2024-02-02 11:00,idle,cab", "cab,,,best-here"),
        ("2024-02-03 10:00,idle,cab", "cab,,beach,better-elsewhere"),
        ("2024-02-04 09:00,idle,cab", "cab,,,best-here"),
        ("2024-02-05 08:00,idle,cab", "cab,,town,better-elsewhere"),
    ]);
}

/// Two towns 1,200 s apart, each with a station, and a hospital 200 s from the western one.
fn two_towns(fleet: &str, stations: &str) -> Folder {
    let places = [("west", 0), ("hospital", 200), ("east", 1200)];
    let routes = places
        .iter()
        .flat_map(|(a, x)| places.map(|(b, y)| format!("{a},{b},{}\n", i32::abs(x - y))));
    let calls = (0..6 * 24).map(|hour| {
        let town = ["west", "east"][hour % 2];
        format!("2024-01-0{} {:02}:10:17,{town},hospital,600\n", 1 + hour / 24, hour % 24)
    });
    let log =
        format!("request_time,pickup_zone,dropoff_zone,duration\n{}", calls.collect::<String>());
    let folder = Folder::with_log(&log, fleet);
    folder.write("travel.csv", format!("from,to,seconds\n{}", routes.collect::<String>()));
    folder.write("stations.csv", stations);
    folder
}

const SERVICE: &str = "--travel travel.csv --stations stations.csv --target-wait 480 --max-wait 3600 \
                       --told origin --send-nearest --never-decline --drive-spread 0.1";

#[test]
fn a_service_covers_both_towns_and_always_sends_the_nearest_free_vehicle() {
    let folder = two_towns("id,zone\none,west\ntwo,west\n", "zone\nwest\neast\n");
    let planned = folder.fit_and_plan(SERVICE);
    // Staying at the stands would reach half of the 24 calls of a day in time.
    assert!(planned["expected_value"].as_f64().unwrap() > 22.0, "{planned}");
    folder.answers(&[
        ("08:00,position,two,,,east", "two,,,"),
        ("08:00,request,,,hospital", "one,1,,200"),
        // The first is nearer, and about to be free.
        ("08:13,request,,,hospital", "two,2,,1000"),
        ("08:14,request,,,hospital", ",,,unavailable"),
    ]);
}

#[test]
fn a_vehicle_waits_only_at_a_station_with_room_and_can_be_sent_from_the_road() {
    let folder = two_towns("id,zone\none,west\ntwo,hospital\n", "zone,capacity\nwest,1\neast,1\n");
    folder.fit_and_plan(SERVICE);
    folder.answers_under(
        COLUMNS,
        "",
        &[
            ("08:00,idle,two", "two,,east,better-elsewhere"),
            // With no position it would first finish its move.
            ("08:01,position,two,,,hospital", "two,,,"),
            ("08:01,request,,,hospital", "two,1,,0"),
        ],
    );
}

#[test]
fn a_rare_vehicle_is_kept_for_those_who_need_it() {
    // Every twenty minutes an ordinary job, and five minutes later a short one that needs the ramp.
    // Sending the vehicle that has been free for longest would lose half of those.
    let rows = (0..7 * 72).map(|slot| {
        let hour = format!("2024-01-0{} {:02}", 1 + slot / 72, slot / 3 % 24);
        let minute = 20 * (slot % 3);
        format!("{hour}:{minute:02}:17,10,600,\n{hour}:{:02}:17,10,60,ramp\n", minute + 5)
    });
    let log = format!("time,fare,duration,needs\n{}", rows.collect::<String>());
    let folder = Folder::with_log(&log, "id,has\naccessible,ramp\ncar,\n");
    let planned = folder.fit_and_plan("--never-decline");
    assert!(planned["expected_value"].as_f64().unwrap() > 0.95 * 144.0 * 10.0, "{planned}");
    folder.answers_under(
        "time,value,needs",
        "",
        &[
            ("08:00,10,", "car,1,,0"),
            ("08:01,10,ramp", "accessible,2,,0"),
            ("08:02,10,ramp", ",,,unavailable"),
        ],
    );
}

#[test]
fn the_simple_rule_too_sends_a_rare_vehicle_last() {
    let log = log("time,fare,duration,needs", &["08:00:17,10,600,", "12:00:17,10,600,ramp"]);
    let folder = Folder::with_log(&log, "id,has\naccessible,ramp\ncar,\n");
    assert_eq!(folder.fit_and_plan("")["has_prices"], false);
    let rows = [("08:00,10,", "car,1,,0"), ("08:01,10,ramp", "accessible,2,,0")];
    folder.answers_under("time,value,needs", "", &rows);
}

#[test]
fn a_cost_of_moves_does_not_count_the_return_to_a_station() {
    let folder = two_towns("id,zone\none,west\ntwo,east\n", "zone\nwest\neast\n");
    let options = SERVICE.replace("--send-nearest --never-decline", "--move-cost 50");
    // All 24 calls of a day can be reached in time. Each is worth 1, and is followed by a return.
    assert!(folder.fit_and_plan(&options)["expected_value"].as_f64().unwrap() > 22.0);
}

#[test]
fn a_stand_is_a_station_if_its_column_says_so() {
    let folder = two_towns("id,station\none,east\n", "id,zone\neast,west\n");
    folder.ok(&fit(SERVICE));
    assert_eq!(folder.forecast()["vehicles"][0]["stand"], "west");
    let warnings = folder.write("fleet.csv", "id,zone\none,east\n").ok(&fit(SERVICE)).err;
    assert!(warnings.contains("a station has that id too"), "{warnings}");
}
