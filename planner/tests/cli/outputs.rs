//! Output files are replaced whole or not at all, and users' text stays text in them.

use std::{fs, io};

use crate::support::{CABS, FLEET, Folder, Ran, assert_holds, fit};

fn into_closed_pipe(folder: &Folder, arguments: &str) -> Ran {
    let (_, writer) = io::pipe().unwrap();
    // A child that another test is starting may briefly hold a copy of the reading end.
    while io::Write::write(&mut &writer, b"x").is_ok() {}
    Ran::of(folder.command(arguments).stdout(writer))
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = Folder::planned(CABS, "");
    folder.write("day", "step,request\n08:00,town\n");
    for arguments in [
        "run in.plan day",
        "solve in.json --json",
        "inspect in.plan",
        "export in.plan --format c",
        "generate city",
        "completions bash",
        "--help",
    ] {
        assert_eq!(into_closed_pipe(&folder, arguments).exited(0).err, "", "{arguments}");
    }
}

#[test]
fn a_snapshot_lost_to_a_closed_pipe_is_reported() {
    let folder = Folder::planned(CABS, "");
    folder.write("day", "step,request\n08:00,town\n");
    let ran = into_closed_pipe(&folder, "run in.plan day --save-snapshot noon");
    assert_holds(&ran.exited(1).err, &["noon: not saved"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported_against_the_output() {
    let folder = Folder::planned(CABS, "");
    folder.write("day", "step,request\n08:00,town\n");
    for arguments in ["inspect in.plan", "run in.plan day", "generate gap"] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let ran = Ran::of(folder.command(arguments).stdout(full));
        assert_holds(&ran.exited(1).err, &["error: standard output: "]);
    }
}

#[test]
fn a_failed_command_leaves_the_old_output_whole() {
    let folder = Folder::planned(CABS, "");
    folder.write("bad", "step,request\n08:00,town\n08:00,nothing\n").write("old", "precious");
    for arguments in [
        "plan bad -o old",
        "solve bad --solution old",
        "compare bad --report old",
        "export bad --format c -o old",
        "run in.plan bad --save-snapshot old",
        "fit bad --fleet bad -o old",
        "backtest in.json in.plan bad --report old",
        "generate ssat bad -o old",
    ] {
        folder.run(arguments).exited(1);
        assert_eq!(folder.text("old"), "precious", "{arguments}");
    }
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 4);
}

#[test]
fn an_output_that_cannot_be_right_is_refused_before_any_reading() {
    let folder = Folder::new();
    folder.write("in.json", CABS).run("plan in.json -o ./in.json").exited(2);
    assert_eq!(folder.text("in.json"), CABS);
    folder.refuses("plan absent -o nowhere/x", &["nowhere/x", "folder does not exist"]);
    folder.refuses("plan absent -o .", &["it is a folder"]);
}

#[test]
fn reports_escape_ids_and_file_names() {
    let folder = Folder::new();
    let marked_up = CABS.replace("cab", "<blink>").replace("08:00", "<marquee>");
    folder.write("a&b.json", marked_up).ok("compare a&b.json --days 100 --report out.html");
    let page = folder.text("out.html");
    assert_holds(&page, &["&lt;blink&gt;", "a&amp;b.json"]);
    assert!(!page.contains("<blink") && !page.contains("<marquee"));

    let log = "time,lat,lon,fare\n2024-05-01 08:00,0,10,9\n";
    let folder = Folder::with_log(log, &FLEET.replace("cab", "<blink>"));
    folder.ok(&fit(""));
    folder.write("a&b.json", folder.bytes("in.json")).ok("plan in.json -o in.plan --prices-only");
    folder.ok("backtest a&b.json in.plan trips.csv --report out.html");
    let page = folder.text("out.html");
    assert!(page.contains("a&amp;b.json") && !page.contains("<blink"));
}

#[test]
fn ids_that_look_like_formulas_are_guarded_and_read_back() {
    let folder = Folder::planned(&CABS.replace("van", "=1+1").replace("town", "@home"), "");
    folder.ok("solve in.json --solution x.csv");
    assert_holds(&folder.text("x.csv"), &["08:00,'@home,'=1+1,"]);
    for request in ["@home", "'@home"] {
        folder.write("day", format!("day,step,request\n+mon,08:00,{request}\n"));
        assert_holds(&folder.ok("run in.plan day").out, &["'+mon,08:00,'@home,'=1+1,"]);
    }
}
