use serde_json::{Value, json};

use crate::{BACKTEST, Folder, SITE, TWO_PLACES, five_days};

fn greedy_by_size(result: &Value) -> Value {
    let sizes = result["fleet_sizes"].as_array().unwrap().iter();
    sizes.map(|size| json!([size["vehicles"], size["greedy"]])).collect()
}

#[test]
fn greedy_needs_a_charger_for_each_long_stay_that_the_plan_declines() {
    let rows = [
        "06:00:00,4,43200",
        "06:10:00,4,43200",
        "09:00:00,30,3600",
        "12:00:00,30,3600",
        "15:00:00,30,3600",
    ];
    let folder = Folder::with_log(&five_days(SITE, &rows), "id\ncharger\n");
    let result = folder
        .fit_and_plan("--ideal --after-job stay")
        .json(&format!("{BACKTEST} --fleet-sizes 4,2"));
    assert_eq!([&result["plan"], &result["simple_rule"]], [180.0, 180.0]);
    assert_eq!(greedy_by_size(&result), json!([[1, 8.0], [2, 16.0], [4, 196.0]]));
    assert_eq!(result["vehicles_for_greedy_to_match"], 3);
    assert_eq!(result["vehicles_for_baseline_to_match"], 1);
    // With two chargers a plan takes all the quick stops, and may take one long stay too.
    assert!((180.0..=188.0).contains(&result["fleet_sizes"][1]["plan"].as_f64().unwrap()));

    folder.ok(&format!("{BACKTEST} --report page.html"));
    assert!(folder.text("page.html").contains("it would take 3 units"));
    folder.run(&format!("{BACKTEST} --fleet-sizes 0")).exited(1);
}

#[test]
fn no_fleet_is_enough_if_its_stands_are_out_of_reach() {
    let rows = ["09:00:00,B,B,20,600", "12:00:00,B,B,20,600"];
    let folder = Folder::with_two_places(&rows, "id,zone\ncab,A\n");
    folder.fit_and_plan("--ideal --after-job stay --travel travel.csv --max-wait 200");
    let ran = folder.ok(&format!("{BACKTEST} --report page.html"));
    assert!(ran.out.contains("with any fleet tried, up to 16"), "{}", ran.out);
    // The simple rule waits at B, as the plan does.
    assert!(ran.out.contains("the best baseline needs 1 vehicle"), "{}", ran.out);
    assert!(folder.text("page.html").contains("more than 16, if any number does."));
}

#[test]
fn a_thinned_fleet_keeps_both_of_its_shifts() {
    let fleet = "id,zone,shift_start,shift_end\n\
        a,A,06:00,12:00\nb,A,12:00,18:00\nc,A,06:00,12:00\nd,A,12:00,18:00\n";
    let folder = Folder::with_two_places(&["09:00:00,A,A,10,600", "15:00:00,A,A,20,600"], fleet);
    folder.fit_and_plan(&format!("{TWO_PLACES} --ideal --after-job stay --no-moves"));
    let result = folder.json(&format!("{BACKTEST} --fleet-sizes 1,2"));
    assert_eq!(greedy_by_size(&result), json!([[1, 20.0], [2, 60.0], [4, 60.0]]));
}

#[test]
fn a_fleet_grows_only_as_far_as_its_stations_have_room() {
    // Each call at B needs a vehicle that waits there. A has room for one, so the second goes to B.
    let folder = Folder::with_two_places(
        &["09:00:00,B,B,20,600", "12:00:00,A,A,10,600"],
        "id,zone\ncab,A\n",
    );
    folder.write("stations.csv", "zone,capacity\nA,1\nB,1\n");
    folder.fit_and_plan("--ideal --after-job return --no-moves --travel travel.csv --max-wait 200 --stations stations.csv");
    let result = folder.json(&format!("{BACKTEST} --fleet-sizes"));
    assert_eq!(greedy_by_size(&result), json!([[1, 20.0], [2, 60.0]]));
    folder.refuses(&format!("{BACKTEST} --fleet-sizes 3"), &["room for a fleet of 2"]);
}
