//! What `run` makes of news from the street, and of all that a request may carry.

use crate::office::{EXACT, Office, events, exact_town, select};
use crate::support::{Folder, assert_holds};
use crate::town::{CAB, OBLIGED, log, town, zone_log};

const BOOKING: &str = "vehicle,job,wait,note";
const TWO_CABS: &str = "id,zone\ncab,a\nvan,b\n";

#[test]
fn a_cancelled_job_goes_alone_and_each_piece_of_news_gets_a_note() {
    let rows = [
        ("08:00 request from=a to=b seconds=600", "cab,1,0,"),
        ("08:01 request from=b to=c seconds=600", "cab,2,540,"),
        ("08:01 request from=b to=c seconds=600", ",,,busy"),
        ("08:02 cancel vehicle=cab job=2", "cab,2,,taken"),
        ("08:02 cancel vehicle=cab job=2", "cab,2,,unknown-job"),
        ("08:02 cancel vehicle=cab", "cab,,,no-move"),
        ("08:02:30 request from=b to=c seconds=600", "cab,3,450,"),
        ("08:09 free vehicle=cab job=1", "cab,1,,taken"),
        ("08:09 free vehicle=cab job=1", "cab,1,,repeat"),
        ("08:09 pickup vehicle=cab job=1", "cab,1,,job-over"),
        ("08:09 pickup vehicle=cab job=3", "cab,3,,taken"),
        ("09:00 request from=b", ",,,too-far"),
        ("09:00 position vehicle=cab to=b", "cab,,,taken"),
        ("09:00 request from=b except=cab", ",,,excepted"),
        ("09:00 offline vehicle=cab", "cab,,,taken"),
        ("09:00 request from=b", ",,,off-duty"),
    ];
    exact_town(CAB).tells("", BOOKING, &rows);
}

#[test]
fn a_key_books_once_and_etas_replace_the_plans_drives() {
    let rows = [
        ("08:00 request from=a seconds=60 key=r-1", "cab,1,0,"),
        ("08:00:03 request from=a seconds=60 key=r-1", "cab,1,0,repeat"),
        ("09:00 request from=a seconds=60 key=R-1 etas=cab=601|van=44.5", "van,2,45,"),
    ];
    exact_town(TWO_CABS).tells("", BOOKING, &rows);
}

#[test]
fn a_hail_starts_where_the_vehicle_is_and_a_status_shows_both_jobs() {
    let columns = "job,to,wait,state,at,free_at,jobs,keys,origins,destinations,pickups,ends";
    let rows = [
        ("08:00 status vehicle=cab", ",c,0,idle,c,,,,,,,"),
        // Driving within c takes 50 s, and a hail needs none of that.
        ("08:00 assign vehicle=cab to=a seconds=300 key=a", "1,,0,,,,,,,,,"),
        ("08:00 pickup vehicle=cab", ",,,,,,,,,,,"),
        ("08:01 assign vehicle=cab from=b to=c seconds=60", "2,,540,,,,,,,,,"),
        ("08:01 offline vehicle=cab", ",,,,,,,,,,,"),
        (
            "08:02 status vehicle=cab",
            "1,c,540,aboard|offline,c,08:11:00,1|2,0xaf63dc4c8601ec8c|,c|b,a|c,\
             08:00:00|08:10:00,08:05:00|08:11:00",
        ),
    ];
    exact_town("id,zone\ncab,c\n").tells("", columns, &rows);
}

#[test]
fn a_bare_id_finds_the_copy_that_holds_a_job_from_before_a_restart() {
    let folder = exact_town("id,zone,capacity\nbay,a,2\n");
    let book = |job| ("08:00 request from=a seconds=3000", job);
    folder.tells("--journal ledger", "vehicle,job", &[book("bay#1,1"), book("bay#2,2")]);
    let rows = [
        ("08:01 pickup vehicle=bay job=2", "bay#2,taken"),
        ("08:01 cancel vehicle=bay job=1", "bay#1,taken"),
        ("08:01 cancel vehicle=bay job=3", "bay,unknown-job"),
    ];
    folder.tells("--journal ledger", "vehicle,note", &rows);
}

#[test]
fn an_unknown_need_is_unfit_unless_it_is_a_slip_and_an_unknown_priority_is_an_error() {
    let folder = town("id,zone,has\ncab,a,\nvan,a,wheelchair|van\n");
    folder.write("priorities.csv", "priority,target_wait,worth\nurgent,300,5\nlow,600,1\n");
    let header = "pickup_time,pickup_zone,dropoff_zone,fare,duration,priority";
    folder.write("trips.csv", log(header, &["09:00:17,b,c,20,600,low"]));
    let options = "--travel travel.csv --priorities priorities.csv --max-wait 600";
    folder.fit_and_plan(&format!("{options} {EXACT}"));
    let rows = [
        ("08:00 request from=a needs=fan", ",unavailable"),
        ("08:00 request from=a needs=van|piano", ",unavailable"),
        ("08:00 request from=a needs=wheelchiar", ",error"),
        ("08:00 request from=a priority=high", ",error"),
        // Of its 600 s, too few are left for the drive of 300.
        ("08:00 request from=b waited=301", ",unavailable"),
    ];
    folder.tells("--keep-going", "vehicle,reason", &rows);
    let notes = select(&folder.ok("run in.plan events.csv --keep-going").out, "note");
    assert_eq!(notes[..2], ["unfit", "unfit"]);
    assert_holds(&notes[2], &["line 4", "did you mean \"wheelchair\""]);
    assert_holds(&notes[3], &["no priority \"high\"", "urgent, low"]);
    let rows = [("08:00 request from=a needs=Van|WHEELCHAIR priority=Urgent", "van")];
    folder.tells("", "vehicle", &rows);
}

#[test]
fn a_trip_to_far_away_ends_where_it_began_until_it_is_reported_and_a_far_position_is_not_taken() {
    let folder = Folder::with_log(&zone_log(&["09:00:17,a,a,20,600"]), CAB);
    folder.write("zones.csv", "id,lat,lon,name\na,40,10,Quay\nb,40.01,10,Hill\n");
    folder.fit_and_plan(&format!("--zones zones.csv --speed-kmh 30 {OBLIGED}"));
    let rows = [
        ("08:00 request from=a seconds=60 to_lat=0 to_lon=0", "1,,,,"),
        ("08:00 status vehicle=cab", "1,a,40,Quay,"),
        ("09:00 request from=a seconds=60 to_lat=45 to_lon=10", "2,,,,"),
        ("09:00 status vehicle=cab", "2,a,40,Quay,"),
        ("09:05 free vehicle=cab job=2 to_lat=45 to_lon=10", "2,,,,taken"),
        ("09:05 status vehicle=cab", ",b,40.01,Hill,"),
        ("10:00 position vehicle=cab to_lat=0 to_lon=0", ",,,,out-of-area"),
        ("10:00 position vehicle=cab to_lat=40.001 to_lon=10", ",,,,taken"),
        ("10:00 status vehicle=cab", ",a,40,Quay,"),
    ];
    folder.tells("", "job,to,to_lat,to_name,note", &rows);
}

#[test]
fn a_row_from_the_future_frees_no_vehicle_and_gets_a_warning() {
    let rows = [
        ("08:00 request from=a seconds=1800", "cab,1,0,"),
        ("17:00 online vehicle=cab", "cab,,,repeat"),
        ("08:03 request from=a seconds=60", ",,,busy"),
        ("08:02:50 online vehicle=cab", "cab,,,repeat"),
    ];
    let warnings = exact_town(CAB).tells("", BOOKING, &rows);
    assert_holds(&warnings, &["line 4", "08:03:00 is far before", "17:00:00"]);
    assert_eq!(warnings.lines().count(), 1);
}

#[test]
fn with_keep_going_each_bad_line_is_answered_at_once_and_changes_nothing() {
    let folder = exact_town(CAB);
    let mut office = Office::open(&folder, "--keep-going");
    assert_eq!(office.ask("08:00 request from=a seconds=300", BOOKING), "cab,1,0,");
    for (line, cause) in [
        ("2024-02-01 08:01,free,cap\n", "did you mean"),
        ("2024-02-01 08:01,free,\"cab\n", "quotation mark"),
        ("2024-02-01 08:01,free,cab,,,,,,,,,,,,,,,,1\n", "more fields"),
        ("noon,free,cab\n", "not a date"),
        ("2106-02-01 08:01,free,cab\n", "clock"),
        ("2024-02-01 08:01,request,,,a,,,,,,cab\n", "cab-1=240"),
        ("2024-02-01 08:01,request,,,a,,,,,,cab=1|cab=2\n", "two different"),
    ] {
        assert_holds(&office.exchange(line), &[",error,", cause]);
    }
    assert_eq!(office.ask("08:01 request from=a seconds=60", BOOKING), "cab,2,240,");

    folder.write("events.csv", events(&["08:00 idle vehicle=cap", "08:00 idle vehicle=cab"]));
    assert_holds(&folder.ok("run in.plan events.csv --keep-going").err, &["1 row answered with"]);
}
