//! What scripts rely on: JSON fields, exit statuses, and help.

use crate::support::{CABS, Folder, assert_holds, assert_near};

/// The commands that `--help` lists.
fn commands(folder: &Folder) -> Vec<String> {
    let help = folder.ok("--help").out;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.take_while(|line| !line.is_empty()).filter_map(|line| {
        line.strip_prefix("  ")?.split(' ').next().filter(|name| !["", "help"].contains(name))
    });
    names.map(String::from).collect()
}

#[test]
fn plan_reports_its_policy_values_and_size() {
    let folder = Folder::new();
    for policy in ["prices", "two-pick"] {
        let plan = folder.write("in", CABS).json(&format!("plan in -o out --policy {policy}"));
        assert_eq!(plan["policy"], policy);
        assert_eq!(plan["plan_bytes"], folder.bytes("out").len());
        assert_near(&plan["lp_value"], 19.0);
        assert_near(&plan["upper_bound"], 19.0);
        for field in ["guaranteed_value", "expected_value"] {
            assert!((9.5..19.5).contains(&plan[field].as_f64().unwrap()), "{plan}");
        }
        let inspected = folder.json("inspect out");
        assert_eq!(inspected["policy"], policy);
        assert_eq!(inspected["format_version"], 1);
    }
}

#[test]
fn plan_says_that_its_figures_hold_under_the_forecast() {
    let ran = Folder::new().write("in", CABS).ok("plan in -o out");
    assert_holds(&ran.out, &["hold under the forecast"]);
}

#[test]
fn solve_reports_its_bounds_and_writes_x_without_zeros() {
    let folder = Folder::new();
    let solved = folder.write("in", CABS).json("solve in --solution x.csv");
    assert_near(&solved["lp_value"], 19.0);
    assert_near(&solved["upper_bound"], 19.0);
    let solution = folder.text("x.csv");
    let rows: Vec<_> = solution.lines().map(|row| row.rsplit_once(',').unwrap()).collect();
    let edges: Vec<_> = rows.iter().map(|row| row.0).collect();
    assert_eq!(edges, ["step,request,resource", "08:00,town,van", "08:10,airport,cab"]);
    assert_near(&rows[2].1.parse().unwrap(), 0.5);
}

#[test]
fn optimum_and_simulate_agree_with_the_value_worked_by_hand() {
    let folder = Folder::planned(CABS, "");
    assert_near(&folder.json("optimum in.json")["value"], 19.0);
    let simulated = folder.json("simulate in.json in.plan --days 2000 --seed 3");
    let [mean, error] = ["mean", "standard_error"].map(|field| simulated[field].as_f64().unwrap());
    assert!((mean - 19.0).abs() <= 4.0 * error + 1e-9, "{simulated}");
}

#[test]
fn a_plan_that_is_damaged_or_of_another_instance_is_bad_input() {
    let folder = Folder::planned(CABS, "");
    folder.write("other.json", CABS.replace("30", "31"));
    folder.refuses("simulate other.json in.plan", &["in.plan", "another instance"]);
    folder.refuses("inspect in.json", &["in.json", "not a usable plan"]);
    folder.refuses("solve in.plan", &["error: in.plan: "]);
    let bytes = folder.bytes("in.plan");
    folder
        .write("cut", &bytes[..bytes.len() - 1])
        .refuses("run cut", &["cut", "not a usable plan"]);
    folder.write("empty", "").refuses("inspect empty", &["the file is empty"]);
}

#[test]
fn bad_usage_exits_with_2_and_prints_no_result() {
    let folder = Folder::planned(CABS, "");
    for arguments in [
        "",
        "frobnicate",
        "plan in.json",
        "plan in.json -o -",
        "plan in.json -o x --policy best",
        "plan in.json -o x --policy two-pick --prices-only",
        "solve in.json --gap 0",
        "solve in.json --gap NaN",
        "simulate in.json in.plan --days 0",
        "compare in.json --demand 1e9",
        "export in.plan --format c --prefix 9-lives",
        "fit a --fleet b -o c --speed-kmh 20",
        "fit a --fleet b -o c --time-zone Nowhere/Town",
        "fit a --fleet b -o c --from 01/02/2024",
        "fit a --fleet b -o c --from 2024-02-02 --to 2024-02-01",
        "backtest a b c --from 2024-02-02 --to 2024-02-01",
    ] {
        let ran = folder.run(arguments);
        assert_eq!((ran.status, &*ran.out), (Some(2), ""), "{arguments}: {}", ran.err);
    }
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let folder = Folder::new();
    let commands = commands(&folder);
    assert!(commands.len() >= 12, "{commands:?}");
    for command in commands {
        let help = folder.ok(&format!("{command} --help")).out;
        let (_, examples) = help.split_once("Example").expect(&command);
        assert_holds(examples, &[&format!("matchplan {command} ")]);
    }
}

#[test]
fn completions_know_every_command() {
    let folder = Folder::new();
    let commands = commands(&folder);
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = folder.ok(&format!("completions {shell}")).out;
        commands.iter().for_each(|command| assert_holds(&script, &[command]));
    }
}
