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
fn a_log_cut_short_by_its_reader_still_gets_its_fleet() {
    let folder = Folder::new();
    for kind in ["trips", "sessions"] {
        into_closed_pipe(&folder, &format!("generate {kind} --fleet {kind}")).exited(0);
        assert!(folder.text(kind).starts_with("id"), "{kind}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn one_output_that_fails_leaves_the_others_as_they_were() {
    let folder = Folder::new();
    folder.write("in", CABS).write("old", "precious");
    // One takes no bytes, and in the other's folder no file can be made.
    for bad in ["/dev/full", "/proc/new"] {
        for arguments in [
            format!("solve in --write-lp old --solution {bad}"),
            format!("solve in --write-lp {bad} --solution old"),
            format!("generate trips -o old --zones {bad}"),
            format!("generate sessions -o {bad} --fleet old"),
        ] {
            folder.refuses(&arguments, &[&format!("error: {bad}: ")]);
            assert_eq!(folder.text("old"), "precious", "{arguments}");
        }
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
    let folder = Folder::with_log(log, FLEET);
    folder.ok(&fit(""));
    // A backtest's page shows no ids: its title is the only text that comes from the user.
    let name = if cfg!(windows) { "a&b.json" } else { "<blink>a&b.json" };
    folder.write(name, folder.bytes("in.json")).ok("plan in.json -o in.plan --prices-only");
    folder.ok(&format!("backtest {name} in.plan trips.csv --report out.html"));
    let page = folder.text("out.html");
    assert_holds(&page, &[&name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")]);
    assert!(!page.contains(name));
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

#[test]
fn ids_with_semicolons_are_quoted_and_read_back() {
    let folder = Folder::planned(&CABS.replace("van", "a;b").replace("town", "c;d"), "");
    folder.ok("solve in.json --solution x.csv");
    assert_holds(&folder.text("x.csv"), &["08:00,\"c;d\",\"a;b\","]);
    folder.write("day", "step,request\n08:00,\"c;d\"\n");
    assert_holds(&folder.ok("run in.plan day").out, &["08:00,\"c;d\",\"a;b\","]);
}

#[test]
fn two_outputs_to_one_file_are_refused() {
    let folder = Folder::new();
    fs::create_dir(folder.write("in", CABS).path("sub")).unwrap();
    for other in ["out", "./out", "sub/../out"] {
        let ran = folder.run(&format!("solve in --solution out --write-lp {other}"));
        assert_holds(&ran.exited(2).err, &["one file"]);
    }
    assert!(!folder.path("out").exists());
    if cfg!(target_os = "linux") {
        let printed = fs::File::create(folder.path("out")).unwrap();
        let ran = Ran::of(folder.command("solve in --solution out").stdout(printed));
        assert_holds(&ran.exited(2).err, &["one file"]);
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_closed_pipe_on_one_output_does_not_lose_the_other() {
        let folder = Folder::new();
        folder.write("in", CABS);
        for (piped, kept) in [("write-lp", "solution"), ("solution", "write-lp")] {
            let arguments = format!("solve in --{piped} /dev/stdout --{kept} {kept}");
            into_closed_pipe(&folder, &arguments).exited(0);
            assert_holds(&folder.text(kept), &["airport"]);
        }
    }

    #[test]
    fn an_open_stream_keeps_what_it_holds_and_what_follows() {
        let folder = Folder::new();
        folder.write("in", CABS);
        for script in [
            "echo precious > log; $0 solve in --solution /dev/stdout >> log",
            "{ echo precious; $0 solve in --solution /dev/fd/1; } > log",
            "{ echo precious; $0 solve in --solution /dev/stderr; } > log 2>&1",
            "echo precious > log; $0 solve in --solution /dev/fd/3 >> log 3>> log",
        ] {
            let mut shell = folder.program("sh", "-c");
            Ran::of(shell.args([script, env!("CARGO_BIN_EXE_matchplan")])).exited(0);
            let log = folder.text("log");
            assert!(log.starts_with("precious\nstep,request,resource,x\n"), "{script}: {log}");
            assert_holds(&log, &["08:10,airport,cab", "LP value"]);
        }
    }

    #[test]
    fn links_are_followed_even_to_a_file_that_is_not_there_yet() {
        let folder = Folder::new();
        fs::create_dir(folder.write("in", CABS).path("sub")).unwrap();
        for (link, target) in
            [("link", "sub/next"), ("sub/next", "later"), ("loop", "loop"), ("lost", "no/file")]
        {
            symlink(target, folder.path(link)).unwrap();
        }
        folder.run("solve in --solution link --write-lp sub/later").exited(2);
        folder.ok("solve in --solution link");
        assert!(folder.path("link").is_symlink() && folder.path("sub/next").is_symlink());
        assert_holds(&folder.text("sub/later"), &["airport"]);
        folder.refuses("solve in --solution loop", &["loop: "]);
        folder.refuses("solve in --solution lost", &["lost: ", "folder does not exist"]);
    }

    #[test]
    fn an_interrupt_leaves_the_old_file_and_no_temporary_one() {
        // A job in the background inherits ignored signals, and so cannot be interrupted.
        let deaf = |signal| {
            let script = format!("kill -{signal} $$");
            Folder::new().program("sh", "-c").arg(script).status().unwrap().success()
        };
        if ["INT", "TERM", "HUP"].into_iter().any(deaf) {
            return eprintln!("skipped: this process ignores interrupts");
        }
        for signal in ["INT", "TERM"] {
            let folder = Folder::new();
            let files = || fs::read_dir(folder.path("")).unwrap().count();
            let arguments = "generate uniform --resources 40 --steps 50000 --degree 20 -o old";
            let mut child = folder.write("old", "precious").command(arguments).spawn().unwrap();
            while files() == 1 {
                assert!(child.try_wait().unwrap().is_none(), "no temporary file was seen");
                std::thread::yield_now();
            }
            let kill = format!("kill -{signal} {}", child.id());
            Ran::of(folder.program("sh", "-c").arg(kill));
            child.wait().unwrap();
            assert_eq!(files(), 1);
            // On a busy machine the signal may come late, and find the new file whole.
            let text = folder.text("old");
            assert!(text == "precious" || text.trim_end().ends_with("]}"));
        }
    }
}
