use crate::{BACKTEST, Folder, ZONES, five_days};

#[test]
fn the_page_answers_in_order_and_shows_the_place_that_loses() {
    // A cab that takes the long job from the far side misses both rich ones.
    let far = "<i>far</i>";
    let poor = format!("06:00:00,{far},A,4,36000");
    let log = five_days(ZONES, &[&poor, "09:00:00,A,A,30,600", "12:00:00,A,A,30,600"]);
    let folder = Folder::with_log(&log, "id,zone\ncab,A\n");
    folder.write("zones.csv", format!("zone,name,lat,lon\nA,Market Square,0,10\n{far},,0,10.01\n"));
    folder.fit_and_plan("--ideal --after-job stay --zones zones.csv --speed-kmh 20");
    let result = folder.json(&BACKTEST.replace("--from 2025-03-06", "--report page.html"));
    assert_eq!(result["places_served_worse"], serde_json::json!([far]));

    let page = folder.text("page.html");
    let parts = [
        "These figures flatter the plan",
        "1. How much more",
        "56.00 more a day",
        "2. How many vehicles",
        "it would take 2 vehicles",
        "3. Who is served",
        "1 place is served worse",
        "--never-decline",
        "&lt;i&gt;far&lt;/i&gt;",
        "4. Where should vehicles be",
        "class=\"map\"",
        "Market Square",
    ];
    parts.into_iter().fold(&*page, |rest, part| rest.split_once(part).expect(part).1);
    assert!(!page.contains(far) && !page.contains("NaN") && !page.contains("<script"));
}

#[test]
fn the_headline_claims_no_gain_that_the_simple_rule_has_too() {
    // Greedy takes the long poor job and misses the rich one. A least value is enough to mend that.
    let log = five_days(ZONES, &["06:00:00,A,A,4,36000", "09:00:00,A,A,30,600"]);
    let folder = Folder::with_log(&log, "id,zone\ncab,A\n");
    folder.write("zones.csv", "zone,lat,lon\nA,0,10\n");
    folder.fit_and_plan("--ideal --after-job stay --zones zones.csv --speed-kmh 20");
    let result = folder.json(&format!("{BACKTEST} --headline picture.svg"));
    assert_eq!(result["gain_over_greedy"]["beats"], true);
    assert!(folder.text("picture.svg").contains("not shown to beat the best simple rule"));
}
