//! What scripts rely on: flags, fields, pipes, and the same plan every time.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::support::{CABS, Folder, Ran, assert_holds};
use crate::town::{CAB, OBLIGED, fit, planned_town, town, zone_log};

#[test]
fn fit_plan_and_inspect_report_what_they_made() {
    let folder = town("id,zone,capacity\ncab,a,2\n");
    folder.write("zones.csv", "id,lat,lon\na,0,10\nb,0,10.01\nc,0,10.02\n");
    folder.write("more.csv", zone_log(&["15:00:03,a,b,8,300"]));
    let fitted = folder.json(
        "fit trips.csv more.csv --fleet fleet.csv --after-job return -o in.json --zones zones.csv \
         --travel travel.csv --max-wait 300 --cost-per-km 0.5 --no-moves --never-decline \
         --ideal --from 2024-01-02 --to 2024-01-03",
    );
    assert_eq!(["trips", "days", "vehicles", "places"].map(|key| &fitted[key]), [4, 2, 2, 3]);

    let planned = folder.json("plan in.json -o in.plan");
    assert_eq!(planned["plan_bytes"], folder.bytes("in.plan").len());
    // The morning's trip earns 20 − 0.5 × (2 + 1), and the afternoon's 8 − 0.5 × 2.5.
    assert_eq!(planned["expected_value"], 25.25);
    assert_eq!(planned["gain_over_simple_rule"]["per_day"], 0.0);
    assert_holds(&folder.ok("plan in.json -o in.plan").out, &["25.250 a day", "not a guarantee"]);

    let inspected = folder.json("inspect in.plan");
    for key in ["plan_bytes", "memory_bytes", "has_prices", "vehicles", "places"] {
        assert!(!planned[key].is_null() && inspected[key] == planned[key], "{key}");
    }
    let rules = "a wait of at most 300 s, returns after a job, no moves, never declines";
    assert_holds(&folder.ok("inspect in.plan").out, &[rules, "Memory<2, 3>"]);
}

#[test]
fn each_row_on_a_pipe_is_answered_before_the_next_is_sent() {
    let folder = planned_town(CAB, OBLIGED);
    let mut command = folder.command("run in.plan");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut events, answers) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        BufReader::new(answers).lines().try_for_each(|it| sender.send(it.unwrap()))
    });
    for (row, answer) in [
        ("time,event,vehicle,from,value,seconds\n", "time,event,vehicle,job,to,reason,"),
        // A blank line and half a row must not hold back the answer before them.
        ("2024-02-01 08:00,request,,a,9,600\r\n\n2024-02-01", "2024-02-01 08:00,request,cab,1,"),
        (" 08:01,idle,cab\n", "2024-02-01 08:01,idle,cab,,,busy"),
    ] {
        events.write_all(row.as_bytes()).unwrap();
        let line = lines.recv_timeout(Duration::from_secs(60)).unwrap();
        assert!(line.starts_with(answer), "{line}");
    }
    drop(events);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_batch_larger_than_the_pipes_may_be_sent_before_any_answer_is_read() {
    let folder = planned_town(CAB, OBLIGED);
    let mut command = folder.command("run in.plan");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let batch = format!("time,event,vehicle\n{}", "2024-02-01 08:00,idle,cab\n".repeat(50_000));
    let (mut events, (sender, sent)) = (child.stdin.take().unwrap(), mpsc::channel());
    thread::spawn(move || sender.send(events.write_all(batch.as_bytes()).is_ok()));
    assert_eq!(sent.recv_timeout(Duration::from_secs(60)), Ok(true));
    assert_eq!(child.wait_with_output().unwrap().stdout.lines().count(), 50_001);
}

#[test]
fn the_plan_is_the_same_on_one_thread_and_on_four_and_changes_with_the_seed() {
    let folder = Folder::with_log(&crate::theory::log_of_three_places(3), crate::theory::FLEET);
    folder.write("travel.csv", crate::theory::TRAVEL);
    folder.ok(&fit("--travel travel.csv --cost-per-km 0.5"));
    let planned = |threads: &str, seed: u32| {
        let mut command = folder.command(&format!("plan in.json -o in.plan --json --seed {seed}"));
        let out = Ran::of(command.env("RAYON_NUM_THREADS", threads)).exited(0).out;
        (out, folder.bytes("in.plan"))
    };
    let on_one = planned("1", 0);
    assert_eq!(on_one, planned("4", 0));
    assert_ne!(on_one, planned("4", 1));
}

#[test]
fn a_short_or_thin_log_gives_a_plan_and_a_warning_or_says_that_it_is_too_short() {
    let folder = town(CAB);
    folder.ok(&fit("--travel travel.csv --to 2024-01-01"));
    folder.refuses("plan in.json -o in.plan", &["in.json", "too short", "two days"]);
    assert!(!folder.path("in.plan").exists());

    let thin = "pickup_time,pickup_zone,fare,duration\n2024-01-01 09:00,a,5,300\n\
                2024-01-06 17:30,b,7,300\n2024-01-09 11:10,a,6,300\n";
    folder.write("trips.csv", thin);
    assert_eq!(folder.json(&fit("--travel travel.csv"))["days"], 9);
    assert_holds(&folder.ok("plan in.json -o in.plan").err, &["warning", "sparse"]);
    folder.answers(&[("08:00,request,,,a,a,7,300", "cab,1,,0")]);
}

#[test]
fn what_suits_only_the_other_kind_of_plan_says_so() {
    let folder = planned_town(CAB, OBLIGED);
    folder.write("day.json", CABS).write("arrivals.csv", "step,request\n08:00,town\n");
    folder.ok("plan day.json -o day.plan");
    for command in
        ["compare in.json", "solve in.json", "optimum in.json", "simulate in.json day.plan"]
    {
        folder.refuses(command, &["in.json", "rolling forecast", "only day plans"]);
    }
    folder.refuses("simulate day.json in.plan", &["in.plan", "a rolling plan"]);
    folder.refuses("run in.json", &["in.json", "this is a forecast"]);
    folder.refuses("run in.plan arrivals.csv", &["arrivals.csv", "day plan's arrivals"]);

    let misused = |command: &str, flags: &[&str], cause: &str| {
        for flag in flags {
            let name = flag.split(' ').next().unwrap();
            assert_holds(&folder.run(&format!("{command} {flag}")).exited(2).err, &[name, cause]);
        }
    };
    let (day, rolling) = ("suits only day plans", "suits only rolling plans");
    misused(&fit(""), &["--max-km 3", "--returns", "--kinds 4", "--step-seconds 60"], day);
    let flags =
        ["--policy prices", "--prices-only", "--from-snapshot x", "--gap 0.1", "--solver fast"];
    misused("plan in.json -o x.plan", &flags, day);
    misused("run in.plan", &["--seed 1", "--from-snapshot x", "--save-snapshot x"], day);
    let flags =
        ["--travel travel.csv", "--places 3", "--max-wait 9", "--no-moves", "--never-decline"];
    misused("fit trips.csv --fleet fleet.csv -o x.json", &flags, rolling);
    misused("run day.plan", &["--wait-for-reports"], rolling);
}

#[test]
fn an_instance_may_have_the_forecasts_mark_as_an_id() {
    let folder = Folder::planned(&CABS.replace("van", "rolling_forecast"), "");
    assert_eq!(folder.json("inspect in.plan")["format_version"], 1);
}
