//! Plans and logs that do not belong to the forecast, or are not clean.

use crate::{BACKTEST, Folder, TWO_PLACES};

const ROWS: [&str; 2] = ["08:00:00,A,B,10,1200", "10:00:00,B,A,12,900"];
const FLEET: &str = "id,zone\ncab,A\n";

#[test]
fn a_plan_must_be_for_the_forecasts_setting_and_needs_no_names() {
    let folder = Folder::with_two_places(&ROWS, FLEET);
    let options = format!("--ideal --after-job stay {TWO_PLACES}");
    let named = folder.fit_and_plan(&options).json(BACKTEST);
    folder.ok("plan f.json -o f.plan --strip");
    assert_eq!(folder.json(BACKTEST), named);

    folder.write("slow.csv", "from,to,seconds,km\nA,B,301,4\nB,A,420,5\n");
    let shifts = "id,zone,shift_start,shift_end\ncab,A,06:00,18:00\n";
    folder.write("stations.csv", "zone\nA\n");
    folder.write("priorities.csv", "priority,target_wait,worth\nurgent,300,9\n");
    for (fleet, options, difference) in [
        ("id,zone\nvan,A\n", options.clone(), "vehicles"),
        ("id,zone\ncab,B\n", options.clone(), "stands"),
        (shifts, options.clone(), "shifts"),
        ("id,zone,has\ncab,A,ramp\n", options.clone(), "equipment"),
        (FLEET, format!("{options} --stations stations.csv"), "stations"),
        (FLEET, format!("{options} --priorities priorities.csv"), "priorities"),
        (FLEET, format!("{options} --target-wait 300"), "--target-wait"),
        (FLEET, format!("{options} --send-nearest"), "--send-nearest"),
        (FLEET, options.replace("stay", "return"), "--after-job"),
        (FLEET, options.replace("600", "500"), "--max-wait"),
        (FLEET, options.replace("0.5", "0.6"), "cost of driving"),
        (FLEET, options.replace("travel.csv", "slow.csv"), "travel times"),
        (FLEET, format!("{options} --never-decline"), "--never-decline"),
        (FLEET, format!("{options} --time-zone Europe/Berlin"), "time zone"),
    ] {
        folder
            .write("fleet.csv", fleet)
            .ok(&format!("fit trips.csv --fleet fleet.csv -o f.json {options}"));
        let error = folder.run(BACKTEST).exited(1).err;
        assert!(error.contains("f.json with f.plan") && error.contains(difference), "{error}");
    }
}

#[test]
fn every_shift_of_a_roster_must_agree() {
    let fleet = |second: &str| {
        format!("id,zone,shift_start,shift_end,days\ncab,A,06:00,12:00,mon-fri\ncab,A,{second}\n")
    };
    let folder = Folder::with_two_places(&ROWS, &fleet("14:00,18:00,mon-fri"));
    folder.fit_and_plan(&format!("--after-job stay {TWO_PLACES}")).ok(BACKTEST);
    for other in ["14:00,19:00,mon-fri", "14:00,18:00,mon-sat"] {
        folder.write("fleet.csv", fleet(other));
        folder.ok(&format!(
            "fit trips.csv --fleet fleet.csv -o f.json --after-job stay {TWO_PLACES}"
        ));
        folder.refuses(BACKTEST, &["differ in their shifts"]);
    }
}

#[test]
fn on_the_street_a_plan_with_other_drives_is_played_on_the_forecasts() {
    let folder = Folder::with_two_places(&["08:00:07,B,A,10,600"], FLEET);
    let options = format!("--after-job stay --no-moves {TWO_PLACES}");
    folder.fit_and_plan(&format!("{options} --ideal"));
    folder.write("travel.csv", "from,to,seconds,km\nA,A,0,0\nA,B,700,4\nB,A,600,5\nB,B,0,0\n");
    folder.ok(&format!("fit trips.csv --fleet fleet.csv -o f.json --drive-spread 0 {options}"));
    assert!(folder.ok(BACKTEST).err.contains("differ in their travel times"));
    // The plan sets out for a drive of 300 s, which takes 700 s. Greedy knows that, and declines.
    let service = &folder.json(BACKTEST)["days"][0]["service"];
    assert_eq!([&service["plan"]["stood_up"], &service["greedy"]["stood_up"]], [1, 0]);
}

#[test]
fn fitted_days_and_dirty_rows_are_told() {
    let folder = Folder::with_two_places(&ROWS, FLEET);
    folder.fit_and_plan(&format!("--after-job stay {TWO_PLACES}"));
    assert!(!folder.ok(BACKTEST).err.contains("overlap"));
    folder.write("trips.csv", folder.text("trips.csv") + "2025-03-07 11:00:00,A,B,soon,900\n");
    let ran = folder.ok("backtest f.json f.plan trips.csv");
    assert!(ran.err.contains("3 of these 5 days overlap"), "{}", ran.err);
    assert!(ran.out.contains("Skipped     1 row") && ran.out.contains("line 12"), "{}", ran.out);
}
