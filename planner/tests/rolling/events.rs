//! How `run` reads events: ids, capacities, stripped plans and clocks.

use crate::support::{Folder, assert_holds};
use crate::town::{CAB, COLUMNS, OBLIGED, log, planned_town, town, zone_log};

const NONE: &str = ",,,unavailable";

fn site(fleet: &str) -> Folder {
    let folder = Folder::with_log(&log("start,fare,duration", &["09:00:17,20,600"]), fleet);
    folder.fit_and_plan("--never-decline");
    folder
}

#[test]
fn a_capacity_is_so_many_vehicles_which_its_bare_id_stands_for() {
    let folder = site("id,capacity\nbay,2\n");
    let rows = [
        ("08:00,request,,,9,3600,bay", NONE),
        ("08:00,request,,,9,3600,bay#1", "bay#2,1,,0"),
        ("08:00,request,,,9,3600", "bay#1,2,,0"),
        // At one site, nobody waits.
        ("08:59:59,request,,,9,3600", NONE),
        ("08:59:59,free,bay,1", "bay#2,1,,"),
        ("08:59:59,request,,,9,3600", "bay#2,3,,0"),
        ("08:59:59,free,bay,77", "bay,77,,"),
        ("08:59:59,request,,,9,3600", NONE),
        ("12:00,offline,Bay", "Bay,,,"),
        ("12:00,request,,,9,3600", NONE),
        ("12:00,online,bay#2", "bay#2,,,"),
        ("12:00,request,,,9,3600", "bay#2,4,,0"),
    ];
    folder.answers_under("time,event,vehicle,job,value,seconds,except", "", &rows);
    folder.write("events.csv", "time,event,vehicle\n2024-02-01 08:00,free,bay\n");
    folder.refuses("run in.plan events.csv", &["line 2", "bay#1", "give the job"]);
}

#[test]
fn ids_stay_text_in_answers_and_are_read_back_from_them() {
    let folder = site("id\n=1+1\na|b\n");
    let rows = [
        ("08:00,request,,9,600,a|b", "'=1+1,1,,0"),
        ("08:01,free,'=1+1", "'=1+1,,,"),
        ("08:01,request,,9,600,'=1+1|a|b", NONE),
    ];
    folder.answers_under("time,event,vehicle,value,seconds,except", "", &rows);
}

#[test]
fn a_stripped_plan_takes_ids_and_answers_with_numbers_that_pass_for_no_id() {
    for (fleet, [first, second], answer) in [
        ("id,zone\ncab,a\nvan,c\n", ["cab", "van"], "1"),
        ("id,zone\n1,a\n2,c\n", ["1", "2"], "#1"),
    ] {
        let folder = planned_town(fleet, OBLIGED);
        folder.ok("plan in.json -o in.plan --strip");
        folder.answers(&[
            (&format!("08:00,request,,,a,a,10,9000,{first}"), &format!("{answer},1,,100")),
            (&format!("08:10,idle,{second}"), &format!("{answer},,,busy")),
            (&format!("08:10,free,{answer},1,,#1"), &format!("{answer},1,,")),
            (&format!("08:10,request,,,b,b,10,60,{first}"), &format!("{answer},2,,0")),
        ]);
    }
}

#[test]
fn times_are_in_the_plans_zone_where_an_hour_comes_twice_and_another_never() {
    let folder = planned_town(CAB, &format!("--time-zone America/New_York {OBLIGED}"));
    let rows = [
        ("2024-03-10 01:50,request,,,a,a,10,1200", "cab,1,,0"),
        ("2024-03-10 03:05,request,,,a,a,10,60", "cab,2,,300"),
        ("2024-11-03 01:30:00,request,,,a,a,10,2400", "cab,3,,0"),
        // A row slightly out of order is not an hour later.
        ("2024-11-03 01:29:58,request,,,a,a,10,60", NONE),
        ("2024-11-03 01:05:00,request,,,a,a,10,1800", "cab,4,,300"),
        ("2024-11-03 01:38:00,request,,,a,a,10,600", "cab,5,,120"),
        ("2024-11-03T06:49:00Z,request,,,a,a,10,60", "cab,6,,60"),
    ];
    folder.answers(&rows);
    folder.ok("plan in.json -o in.plan --strip");
    let numbered = rows.map(|(_, answer)| answer.replace("cab", "0"));
    folder.answers(&std::array::from_fn::<_, 7, _>(|row| (rows[row].0, &*numbered[row])));
}

#[test]
fn without_a_zone_shifts_go_by_the_clock_as_written() {
    let folder = town("id,zone,shift_start,shift_end\ncab,a,08:00,10:00\n");
    folder.write("trips.csv", zone_log(&["09:00:17-05:00,a,a,20,600"]));
    let planned = folder.fit_and_plan(&format!("--travel travel.csv {OBLIGED}"));
    assert_eq!(planned["expected_value"], 20.0);
    folder.answers(&[("2024-02-01T09:00:00-05:00,request,,,a,a,10,60", "cab,1,,0")]);
}

#[test]
fn a_bad_row_is_named_after_the_rows_before_it_are_answered() {
    let folder = planned_town(CAB, OBLIGED);
    for (row, parts) in [
        ("2024-02-01 08:00,request,,,x,a,10,60", &["\"from\"", "no place \"x\""][..]),
        ("2024-02-01 08:00,request,,,,a,10,60", &["needs \"from\""]),
        ("2024-02-01 08:00,position,cab", &["needs \"to\""]),
        ("2024-02-01 08:00,request,,,a,a,ten,60", &["\"value\"", "not a number"]),
        ("2024-02-01 08:00,request,,,a,a,10,-1", &["\"seconds\"", "from 0"]),
        ("2024-02-01 08:00,request,,,a,a,10,60,cab|cap", &["\"except\"", "mean \"cab\""]),
        ("2024-02-01 08:00,idle", &["needs \"vehicle\""]),
        ("2024-02-01 08:00,free,cab,0", &["\"job\"", "whole number"]),
        ("2024-02-01 08:00,park,cab", &["\"park\"", "request, idle"]),
        ("08:00,idle,cab", &["\"time\"", "not a date"]),
        (",idle,cab", &["\"time\""]),
        ("01/02/2024 08:00,idle,cab", &["--date-order"]),
        ("1969-12-31 08:00,idle,cab", &["1970 to 2105"]),
    ] {
        folder.write("events.csv", format!("{COLUMNS}\n2024-02-01 07:00,idle,cab\n{row}\n"));
        let ran = folder.run("run in.plan events.csv").exited(1);
        assert_holds(&ran.err, &[&["events.csv: line 3"], parts].concat());
        assert_eq!(ran.out.lines().count(), 2, "{row}");
    }
    folder.answers_under(
        COLUMNS,
        "--date-order day-first",
        &[
            ("01/02/2024 23:00,request,,,a,a,10,3700", "cab,1,,0"),
            ("02/02/2024 00:00,request,,,a,a,10,60", "cab,2,,100"),
        ],
    );
}
