//! Each rule of a rolling plan, on figures worked by hand.

use crate::support::assert_near;
use crate::town::{CAB, COLUMNS, OBLIGED, planned_town, town, zone_log};

const NONE: &str = ",,,unavailable";

#[test]
fn a_vehicle_serves_what_it_reaches_within_the_wait_the_limit_included() {
    planned_town(CAB, OBLIGED).answers(&[
        // No route leads from a to c, though one leads back.
        ("08:00,request,,,c,c,10,60", NONE),
        ("08:00,request,,,b,b,10,60", "cab,1,,300"),
        ("09:00,request,,,a,a,10,60", NONE),
        ("09:00,request,,,c,,10,60", "cab,2,,600"),
        // With no destination, that job ended in c.
        ("10:00,request,,,c,a,10,60", "cab,3,,50"),
        ("11:00,request,,,a,a,10,60", "cab,4,,0"),
    ]);
}

#[test]
fn a_vehicle_about_to_finish_takes_its_next_job_but_holds_no_third() {
    planned_town(CAB, OBLIGED).answers(&[
        ("08:00:00,request,,,a,a,10,600", "cab,1,,0"),
        // It is free at 08:10, and in b at 08:15.
        ("08:04:59,request,,,b,b,10,30", NONE),
        ("08:05:00,request,,,b,b,10,30", "cab,2,,600"),
        ("08:09:59,request,,,b,b,10,30", NONE),
        ("08:10:00,request,,,b,b,10,30", "cab,3,,330"),
    ]);
}

#[test]
fn a_vehicle_that_returns_is_busy_until_it_is_at_its_stand() {
    planned_town("id,zone\ncab,c\n", &format!("--after-job return {OBLIGED}")).answers(&[
        // No route leads back from a.
        ("08:00:00,request,,,a,a,10,200", NONE),
        // 100 to a, 200 to b and 600 back make it free at 08:15.
        ("08:00:00,request,,,a,b,10,200", "cab,1,,100"),
        ("08:06:39,request,,,a,b,10,200", NONE),
        ("08:06:40,request,,,a,b,10,200", "cab,2,,600"),
    ]);
}

#[test]
fn a_job_earns_its_value_less_the_cost_of_driving_empty() {
    let folder = town(CAB);
    // Each day's trip pays 20. It is 2 km from a to b, and 1 km from c back to a.
    let options = format!("--travel travel.csv --after-job return --cost-per-km 0.5 {OBLIGED}");
    assert_near(&folder.fit_and_plan(&options)["expected_value"], 18.5);
}

#[test]
fn an_idle_vehicle_is_moved_towards_demand_at_a_cost_unless_moves_are_off() {
    let folder = town("id,zone,shift_start,shift_end\ncab,a,06:00,12:00\n");
    let hourly = ["08", "09", "10"].map(|hour| format!("{hour}:00:17,b,b,20,600"));
    folder.write("trips.csv", zone_log(&hourly.each_ref().map(String::as_str)));
    let options = "--travel travel.csv --ideal --max-wait 100 --cost-per-km 0.5";
    assert_near(&folder.fit_and_plan(options)["expected_value"], 3.0 * 20.0 - 2.0 * 0.5);
    folder.answers(&[
        ("08:30:00,idle,cab", "cab,,b,better-elsewhere"),
        ("08:31:00,idle,cab", "cab,,,busy"),
        ("08:33:19,request,,,b,b,90,60", NONE),
        ("08:33:20,request,,,b,b,90,60", "cab,1,,100"),
        ("09:00:00,idle,cab", "cab,,,best-here"),
    ]);
    assert_eq!(folder.fit_and_plan(&format!("{options} --no-moves"))["expected_value"], 0.0);
    folder.answers(&[("08:30,idle,cab", "cab,,,best-here")]);
}

#[test]
fn a_loss_is_declined_unless_the_plan_never_declines() {
    let loss = "08:00,request,,,b,b,-4.5,60";
    planned_town(CAB, "--no-moves").answers(&[(loss, ",,,below-price")]);
    planned_town(CAB, OBLIGED).answers(&[(loss, "cab,1,,300")]);
}

#[test]
fn a_vehicle_takes_requests_on_shift_and_begins_each_at_its_stand() {
    planned_town("id,zone,shift_start,shift_end\ncab,a,22:00,10:00\n", OBLIGED).answers(&[
        ("09:59:59,request,,,a,b,10,7200", "cab,1,,0"),
        ("13:00:00,idle,cab", "cab,,,off-duty"),
        ("21:59:59,request,,,b,b,10,60", NONE),
        ("22:00:00,request,,,a,a,10,60", "cab,2,,0"),
        ("2024-02-02 10:00:00,request,,,a,a,10,60", NONE),
    ]);
}

#[test]
fn excepted_and_offline_vehicles_are_passed_over() {
    planned_town("id,zone\ncab,a\nvan,c\n", OBLIGED).answers(&[
        ("08:00,request,,,a,a,10,60,cab|van", NONE),
        ("08:00,request,,,a,a,10,60,cab", "van,1,,100"),
        ("09:00,offline,van", "van,,,"),
        ("09:00,request,,,a,a,10,60,CAB", NONE),
        ("09:00,online,van", "van,,,"),
        ("09:00,request,,,a,a,10,60,cab", "van,2,,0"),
    ]);
}

#[test]
fn a_report_moves_the_end_of_the_latest_job_and_of_no_earlier_one() {
    let folder = planned_town(CAB, OBLIGED);
    folder.answers(&[
        ("08:00,request,,,a,a,10,7200", "cab,1,,0"),
        ("08:10,free,cab,1,,c,,120", "cab,1,,"),
        ("08:10,request,,,a,a,10,7200", "cab,2,,220"),
        ("08:30,free,cab,1", "cab,1,,"),
        ("08:30,request,,,a,a,10,60", NONE),
        ("08:31,free,cab", "cab,,,"),
        ("08:31,request,,,a,a,10,60", "cab,3,,0"),
    ]);
    folder.answers_under(
        COLUMNS,
        "--wait-for-reports",
        &[
            ("08:00,request,,,a,a,10,60", "cab,1,,0"),
            ("09:00,request,,,a,a,10,60", NONE),
            ("09:00,free,cab,1", "cab,1,,"),
            ("09:00,request,,,a,a,10,60", "cab,2,,0"),
        ],
    );
}

#[test]
fn a_booking_lasts_through_midnight_and_a_jump_of_weeks_is_trusted() {
    planned_town(CAB, OBLIGED).answers(&[
        ("23:00,request,,,a,a,10,7200", "cab,1,,0"),
        ("2024-02-02 00:30,request,,,a,a,10,60", NONE),
        ("2024-02-02 00:55,request,,,a,a,10,90000", "cab,2,,300"),
        ("2024-04-01 00:00,request,,,a,a,10,60", "cab,3,,0"),
    ]);
}
