//! A ledger in a file: through kills, damage, and changes of plan.

use matchplan::Silent;
use matchplan::rolling::live::{DispatchOptions, Dispatcher, Event, Trip};
use matchplan::runtime::rolling::Seconds;

use crate::office::{Office, events, exact_town, select};
use crate::support::{Folder, assert_holds};
use crate::town::CAB;

const JOURNAL: &str = "--journal ledger";

/// A cab with job 1, under the key r-1, until 09:00.
fn booked_town() -> Folder {
    let folder = exact_town(CAB);
    folder.tells(JOURNAL, "job", &[("08:00 request from=a seconds=3600 key=r-1", "1")]);
    folder
}

#[test]
fn a_process_that_is_killed_after_each_answer_answers_as_one_that_is_not() {
    let folder = exact_town("id,zone,capacity\ncab,a,3\n");
    let row = |minute: usize| {
        let (time, job) = (format!("{:02}:{:02}", 8 + minute / 60, minute % 60), minute / 9 + 1);
        match minute % 5 {
            0 | 1 => format!("{time} request from=a to=a seconds=1500 key=r-{}", minute / 5),
            2 => format!("{time} pickup vehicle=cab job={job}"),
            3 => format!("{time} status vehicle=cab#{}", minute % 3 + 1),
            _ => format!("{time} free vehicle=cab job={job} seconds=200"),
        }
    };
    let rows: Vec<String> = (0..80).map(row).collect();
    let columns = "vehicle,job,reason,wait,surplus,state,ends,note";
    folder.write("events.csv", events(&Vec::from_iter(rows.iter().map(String::as_str))));
    let unbroken = select(&folder.ok("run in.plan events.csv").out, columns);
    let killed = rows.iter().map(|row| Office::open(&folder, JOURNAL).ask(row, columns));
    assert_eq!(killed.collect::<Vec<_>>(), unbroken);
    assert!(unbroken.iter().filter(|answer| answer.ends_with("taken")).count() > 10);
}

#[test]
fn a_journal_that_has_filled_many_times_keeps_its_size_and_its_last_booking() {
    let folder = booked_town();
    let size = folder.bytes("ledger").len();
    let row = |n: usize| format!("09:{:02} assign vehicle=cab seconds=0 key={n}", n / 100);
    let rows: Vec<String> = (0..5000).map(row).collect();
    folder.write("many.csv", events(&Vec::from_iter(rows.iter().map(String::as_str))));
    folder.ok("run in.plan many.csv --journal ledger");
    assert_eq!(folder.bytes("ledger").len(), size);
    folder.tells(JOURNAL, "job,note", &[("09:50 request from=a key=4999", "5001,repeat")]);
}

#[test]
fn a_second_process_is_refused_until_the_first_has_gone() {
    let folder = booked_town();
    let office = Office::open(&folder, JOURNAL);
    folder.refuses("run in.plan events.csv --journal ledger", &["ledger: another dispatcher"]);
    drop(office);
    folder.ok("run in.plan events.csv --journal ledger");
}

#[test]
fn damage_never_loses_a_booking_in_silence_and_recovery_sets_the_fleet_offline() {
    let folder = booked_town();
    let whole = folder.bytes("ledger");
    let written = (0..whole.len()).filter(|&at| ![0, 0xff].contains(&whole[at]));
    let flipped = written.step_by(3).map(|at| {
        let mut bytes = whole.clone();
        bytes[at] ^= 0x10;
        bytes
    });
    let cut = [0, 5, 600, whole.len() - 1].map(|length| whole[..length].to_vec());
    let mut refusals = 0;
    for bytes in flipped.chain(cut).chain([vec![0; whole.len()]]) {
        let ran = folder.write("ledger", &bytes).run("run in.plan events.csv --journal ledger");
        if ran.status == Some(0) {
            assert_eq!(select(&ran.out, "job,note"), ["1,repeat"]);
            continue;
        }
        refusals += 1;
        assert_holds(&ran.exited(1).err, &["ledger: the journal is damaged", "--recover"]);
        assert_eq!(folder.bytes("ledger"), bytes);
        let rows = [("12:00 request from=a", "off-duty"), ("12:00 online vehicle=cab", "taken")];
        assert_holds(&folder.tells("--journal ledger --recover", "note", &rows), &["offline"]);
        assert_eq!(folder.bytes("ledger.damaged"), bytes);
        folder.tells(JOURNAL, "vehicle", &[("12:00 request from=a", "cab")]);
        folder.write("events.csv", events(&["08:00 request from=a key=r-1"]));
    }
    assert!(refusals >= 5);
}

#[test]
fn a_file_that_is_no_journal_is_left_alone() {
    let (folder, command) = (booked_town(), "run in.plan events.csv --recover --journal");
    let before = folder.bytes("trips.csv");
    folder.refuses(&format!("{command} trips.csv"), &["trips.csv: this is not a journal"]);
    assert_eq!(folder.bytes("trips.csv"), before);
    folder.run(&format!("{command} in.plan")).exited(2);
}

#[test]
fn a_larger_plan_takes_the_ledger_over_at_a_start_or_while_running() {
    let large = exact_town("id,zone,capacity\nbus,c,400\ncab,b,\n").bytes("in.plan");
    let repeat = [("08:05 request from=a key=r-1", "cab,1,repeat")];

    let folder = booked_town();
    let size = folder.bytes("ledger").len();
    let warnings = folder.write("in.plan", &large).tells(JOURNAL, "vehicle,job,note", &repeat);
    assert_holds(&warnings, &["new to the ledger", "bus#1,"]);
    assert!(folder.bytes("ledger").len() > size);
    assert_eq!(folder.tells(JOURNAL, "vehicle,job,note", &repeat), "");

    let folder = exact_town(CAB);
    for journal in [None, Some(folder.path("ledger"))] {
        let mut options = DispatchOptions::default();
        options.journal = journal;
        let mut fleet = Dispatcher::open(folder.bytes("in.plan"), &options, &Silent).unwrap();
        let mut trip = Trip::default();
        (trip.from, trip.seconds) = (Some("a".into()), Some(Seconds(3600)));
        trip.key = Some("r-1".to_owned());
        let (now, request) = (fleet.parse_time("2024-02-01 08:00").unwrap(), Event::Request(trip));
        let first = fleet.answer(now, &request).unwrap();
        assert!(fleet.switch_plan(large[..100].to_vec(), &Silent).is_err());
        fleet.switch_plan(large.clone(), &Silent).unwrap();
        let again = fleet.answer(now, &request).unwrap();
        assert_eq!(
            (again.vehicle, again.job, again.note),
            (first.vehicle, first.job, Some("repeat"))
        );
        assert_eq!(fleet.plan().vehicles(), 401);
        // The file has been replaced by a larger one, and is still locked.
        let second = Dispatcher::open(large.clone(), &options, &Silent);
        assert_eq!(second.is_err(), options.journal.is_some());
    }
    folder.write("in.plan", &large).tells(JOURNAL, "vehicle,job,note", &repeat);
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_journal_that_cannot_be_written_gives_no_answer_and_keeps_the_earlier_ones() {
    let folder = booked_town();
    folder.write("events.csv", events(&["08:55 request from=a key=r-2"]));
    let mut command = folder.program("sh", "-c");
    command.arg("trap '' XFSZ; ulimit -f 8; exec \"$0\" run in.plan events.csv --journal ledger");
    let ran = crate::support::Ran::of(command.arg(env!("CARGO_BIN_EXE_matchplan"))).exited(1);
    assert_holds(&ran.err, &["ledger: ", "every earlier one stands"]);
    assert!(select(&ran.out, "job").is_empty());
    folder.tells(JOURNAL, "jobs", &[("08:56 status vehicle=cab", "1")]);
}
