//! `run`: arrivals and events in, one answer for each row out.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::support::{CABS, Folder, assert_holds, assert_near, utf16};

const EVENTS: &str = "step,request,event,resource,values,copy";

/// A van with two copies, and trips that keep one busy for two steps of ten minutes.
const SHUTTLE: &str = r#"{"clock": {"start": "08:00", "step_seconds": 600},
"resources": [{"id": "van", "capacity": 2}],
"steps": [{"repeat": 4, "requests": [{"id": "x", "probability": 0.1, "values": {"van": 10}, "busy": 2}]}]}"#;

/// The `resource` and `reason` of each answer.
#[track_caller]
fn answers(folder: &Folder, arrivals: impl AsRef<[u8]>, options: &str) -> Vec<String> {
    let out = folder.write("day.csv", arrivals).ok(&format!("run in.plan day.csv {options}")).out;
    assert!(out.starts_with("day,step,request,resource,reason,"), "{out}");
    out.lines().skip(1).map(|row| row.split(',').collect::<Vec<_>>()[3..5].join(" ")).collect()
}

#[test]
fn a_new_day_frees_the_fleet() {
    let arrivals = "day,step,request\n1,08:10,airport\n1,08:10,airport\n2,08:10,airport\n";
    let answers = answers(&Folder::planned(CABS, ""), arrivals, "");
    assert_eq!(answers, ["cab best-surplus", " unavailable", "cab best-surplus"]);
}

#[test]
fn without_a_day_column_all_rows_are_one_day() {
    let arrivals = "step,request\n08:00,town\n08:00,town\n08:00,airport\n08:10,airport\n";
    let answers = answers(&Folder::planned(CABS, ""), arrivals, "");
    assert_eq!(answers, ["van best-surplus", " below-price", " not-planned", "cab best-surplus"]);
}

#[test]
fn arrivals_saved_by_a_spreadsheet_get_the_same_answers() {
    let saved = "\u{feff}Monday\r\nRequest;Step\r\n;\r\nTOWN;8:00:00 AM\r\n Airport ;8:10\r\n";
    let answers = answers(&Folder::planned(CABS, ""), utf16(saved, u16::to_le_bytes), "");
    assert_eq!(answers, ["van best-surplus", "cab best-surplus"]);
}

#[test]
fn each_row_is_answered_before_the_input_ends() {
    let folder = Folder::planned(CABS, "");
    let mut command = folder.command("run in.plan");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || BufReader::new(output).lines().try_for_each(|l| sender.send(l.unwrap())));
    for (row, answer) in [
        ("step,request\n", "day,step,request,resource,"),
        ("08:00,town\r\n", ",08:00,town,van,"),
        ("08:10,airport\n", ",08:10,airport,cab,"),
    ] {
        input.write_all(row.as_bytes()).unwrap();
        assert_holds(&lines.recv_timeout(Duration::from_secs(30)).unwrap(), &[answer]);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn events_take_resources_away_and_give_them_back() {
    let ask = "08:10,airport";
    let rows = ["offline", "online", "cancel"].map(|event| format!("08:10,,{event},cab\n{ask}\n"));
    let arrivals = format!("{EVENTS}\n{}08:10,,cancel,cab\n08:10,,hold,cab\n{ask}", rows.concat());
    let answers = answers(&Folder::planned(CABS, ""), arrivals, "").join(",");
    assert_eq!(
        answers,
        "cab offline, unavailable,cab online,cab best-surplus,cab cancel,cab best-surplus,\
         cab cancel,cab hold, unavailable"
    );
}

#[test]
fn copies_come_back_as_planned_or_as_reported() {
    let folder = Folder::planned(SHUTTLE, "");
    let busy = format!("{EVENTS}\n08:00,x\n08:00,x\n08:10,x\n");
    assert_eq!(
        answers(&folder, format!("{busy}08:20,x"), "")[2..],
        [" unavailable", "van best-surplus"]
    );
    assert_eq!(
        answers(&folder, format!("{busy}08:10,,return,van,,1\n08:10,x"), "")[4],
        "van best-surplus"
    );
    folder.write("day.csv", format!("{busy}08:10,,return,van"));
    folder.refuses("run in.plan day.csv", &["line 5", "needs the column \"copy\""]);
}

#[test]
fn a_plan_with_a_clock_takes_any_time_within_its_day() {
    let folder = Folder::planned(SHUTTLE, "");
    let out = folder.write("day.csv", "step,request\n08:19:59,x\n").ok("run in.plan day.csv").out;
    assert_holds(&out, &[",08:10,x,van,"]);
    folder.write("day.csv", "step,request\n08:40,x\n");
    folder.refuses("run in.plan day.csv", &["line 2", "no step \"08:40\""]);
}

#[test]
fn live_values_are_weighed_against_prices_and_explained() {
    let folder = Folder::planned(CABS, "--prices-only");
    folder.write("day.csv", format!("{EVENTS}\n08:00,a,,,cab=10\n08:00,b,,,cab=20|van=1\n"));
    let out = folder.ok("run in.plan day.csv").out;
    let rows: Vec<Vec<&str>> = out.lines().map(|row| row.split(',').collect()).collect();
    assert_eq!(rows[1][2..7], ["a", "", "below-price", "", "10"]);
    assert_eq!(rows[2][2..7], ["b", "cab", "best-surplus", "0", "20"]);
    let [price, surplus] = [7, 8].map(|column| rows[2][column].parse::<f64>().unwrap());
    assert!((price - 15.0).abs() < 1.0, "{out}");
    assert_near(&surplus.into(), 20.0 - price);

    folder.write("day.csv", format!("{EVENTS}\n08:00,a,,,cab=1e30\n"));
    assert_holds(&folder.ok("run in.plan day.csv").err, &["line 2", "past what the plan can hold"]);
    folder.write("day.csv", "step,request\n08:00,town\n");
    folder.refuses("run in.plan day.csv", &["line 2", "values"]);
}

#[test]
fn a_stripped_plan_speaks_in_numbers() {
    let folder = Folder::planned(CABS, "--strip");
    assert_eq!(
        answers(&folder, "step,request\n0,0\n1,1\n", ""),
        ["1 best-surplus", "0 best-surplus"]
    );
    folder.write("day.csv", "step,request\n08:00,town\n");
    folder.refuses("run in.plan day.csv", &["line 2, column \"step\"", "stripped"]);
}

#[test]
fn a_bad_row_stops_the_run_after_the_answers_before_it() {
    let folder = Folder::planned(CABS, "");
    for (row, cause) in [
        ("08:00,town", "back in time"),
        ("08:10,airprot", "did you mean \"airport\"?"),
        ("09:00,town", "no step \"09:00\""),
        ("08:10,,repair,cab", "not one of request, cancel"),
        ("08:10,,cancel", "needs a resource"),
        ("08:10,,return,cab", "do not return"),
        ("08:10,x,,,cab", "resource=value"),
        ("08:10,x,,,cab=NaN", "not a finite number"),
    ] {
        folder.write("day.csv", format!("{EVENTS}\n08:10,airport\n{row}\n"));
        let ran = folder.run("run in.plan day.csv").exited(1);
        assert_holds(&ran.err, &["day.csv: line 3", cause]);
        assert_eq!(ran.out.lines().count(), 2);
    }
}

#[test]
fn a_run_split_by_a_snapshot_decides_as_an_unbroken_one() {
    let folder = Folder::planned(CABS, "--policy two-pick");
    let days = (0..40).map(|day| [format!("{day},08:00,town\n"), format!("{day},08:10,airport\n")]);
    let rows: Vec<String> = days.flatten().collect();
    let table = |rows: &[String]| format!("day,step,request\n{}", rows.concat());
    let whole = answers(&folder, table(&rows), "--seed 7");
    let mut split = answers(&folder, table(&rows[..31]), "--seed 7 --save-snapshot noon");
    split.extend(answers(&folder, table(&rows[31..]), "--from-snapshot noon"));
    assert_eq!(split, whole);
    assert_ne!(answers(&folder, table(&rows), "--seed 8"), whole);
}

#[test]
fn a_snapshot_keeps_its_bookings_for_its_own_plan_and_for_a_re_plan() {
    let folder = Folder::planned(CABS, "");
    answers(&folder, format!("{EVENTS}\n08:00,x,,,cab=99\n"), "--save-snapshot noon");
    let later = "step,request\n08:10,airport\n";
    assert_eq!(answers(&folder, later, "--from-snapshot noon"), [" unavailable"]);

    folder.write("new.json", CABS.replace("\"cab\": 30", "\"cab\": 30, \"van\": 20"));
    folder.ok("plan new.json -o in.plan --from-snapshot noon");
    assert_eq!(answers(&folder, later, ""), ["van best-surplus"]);

    folder.ok("plan new.json -o other.plan");
    folder
        .refuses("run other.plan day.csv --from-snapshot noon", &["noon", "not a usable snapshot"]);
    folder.write("new.json", CABS.replace("van", "bus"));
    folder.refuses("plan new.json -o x --from-snapshot noon", &["noon", "other resources"]);
}
