//! Rolling forecasts and plans of every released format still open, and decide as they did.

use std::path::{Path, PathBuf};

use matchplan::Silent;
use matchplan::rolling::{self, Forecast, PlanOptions, ReplayOptions};
use matchplan_runtime::rolling::Plan;

/// Each plan, and whether it has prices, returns, never declines, and has names.
const PLANS: [(&str, [bool; 4]); 8] = [
    ("v2/stay", [true, false, false, true]),
    ("v2/return-shifts", [true, true, true, true]),
    ("v2/simple-rule", [false, true, false, true]),
    ("v2/site", [true, false, false, false]),
    ("v3/street", [true, false, false, true]),
    ("v3/mixed", [true, false, false, true]),
    ("v3/service", [false, false, true, true]),
    ("v3/rebalancing", [false, false, false, true]),
];

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("golden").join(name)
}

fn golden(name: &str) -> Vec<u8> {
    matchplan::read_file(path(name)).unwrap()
}

/// The lines of the events that report the end of a job after its vehicle was given more to do.
/// Release 1.1 wrongly ignored them. Now they put the later task back, which changes later answers.
fn late_reports(name: &str) -> &'static [usize] {
    match name {
        "v2/stay" => &[45, 50],
        "v2/return-shifts" => &[186],
        "v2/simple-rule" => &[163, 166, 219],
        "v2/site" => &[102],
        _ => &[],
    }
}

/// Replays the stored events but for the lines `left_out`, and gives the lines whose answers do not
/// begin as the stored ones. Later releases add columns.
fn differing_lines(
    name: &str,
    plan: Plan<'_>,
    options: &ReplayOptions,
    left_out: &[usize],
) -> Vec<usize> {
    let kept = |file: &str| -> Vec<(usize, String)> {
        let text = String::from_utf8(golden(&format!("{name}.{file}.csv"))).unwrap();
        let lines = (1..).zip(text.lines().map(str::to_owned));
        lines.filter(|(line, _)| !left_out.contains(line)).collect()
    };
    let events: String = kept("events").into_iter().map(|(_, row)| row + "\n").collect();
    let mut out = Vec::new();
    rolling::replay(plan, options, events.as_bytes(), &mut out, &Silent).unwrap();
    let (answers, stored) = (String::from_utf8(out).unwrap(), kept("answers"));
    assert_eq!(answers.lines().count(), stored.len(), "{name}");
    let pairs = stored.into_iter().zip(answers.lines());
    let differing = pairs
        .filter(|((_, stored), answer)| !format!("{answer},").starts_with(&format!("{stored},")));
    differing.map(|((line, _), _)| line).collect()
}

#[test]
fn plans_give_their_stored_answers_at_any_address() {
    for (name, traits) in PLANS {
        for offset in 0..4 {
            let bytes =
                [vec![0; offset], golden(&format!("{name}.plan")), vec![0xff; 100]].concat();
            let plan = Plan::load(&bytes[offset..]).unwrap();
            let has_names = plan.names().unwrap().is_some();
            let found = [plan.has_prices(), plan.returns(), plan.never_declines(), has_names];
            assert_eq!(found, traits, "{name}");

            let options = ReplayOptions::default();
            assert_eq!(differing_lines(name, plan, &options, late_reports(name)), [0; 0], "{name}");
        }
    }
}

#[test]
fn a_late_report_of_an_earlier_job_is_no_longer_ignored() {
    for (name, first) in [("stay", 46), ("return-shifts", 187), ("simple-rule", 167), ("site", 103)]
    {
        let (name, options) = (format!("v2/{name}"), ReplayOptions::default());
        let bytes = golden(&format!("{name}.plan"));
        let differing = differing_lines(&name, Plan::load(&bytes).unwrap(), &options, &[]);
        assert_eq!(differing.first(), Some(&first), "{name}");
    }
}

#[test]
fn a_stored_journal_and_record_go_on_where_they_stopped() {
    let folder = tempfile::tempdir().unwrap();
    for file in ["street.ledger", "street.record.csv", "street.record.csv.pending"] {
        std::fs::copy(path("v3").join(file), folder.path().join(file)).unwrap();
    }
    let mut options = ReplayOptions::default();
    options.journal = Some(folder.path().join("street.ledger"));
    options.record = Some(folder.path().join("street.record.csv"));
    let (bytes, answered) = (golden("v3/street.plan"), Vec::from_iter(2..=420));
    let plan = Plan::load(&bytes).unwrap();
    assert_eq!(differing_lines("v3/street", plan, &options, &answered), [0; 0]);

    // This trip was open when the files were stored. Its end is reported at 10:04:29 UTC.
    let record = std::fs::read_to_string(options.record.unwrap()).unwrap();
    let rows = Vec::from_iter(record.lines().filter(|row| row.contains(",r-69,")));
    let [row] = rows[..] else { panic!("{rows:?}") };
    assert!(row.contains("11:04:29+01:00,airport,orchard,17.2,932,,,served,cab-1"), "{row}");
}

#[test]
fn forecasts_open_whole() {
    for (name, _) in PLANS {
        let (stored, mut written) = (golden(&format!("{name}.json")), Vec::new());
        Forecast::parse(&stored).unwrap().write(&mut written).unwrap();
        assert_eq!(str::from_utf8(&written), str::from_utf8(&stored), "{name}");
    }
}

#[test]
fn a_stored_forecast_can_be_planned() {
    let forecast = Forecast::parse(golden("v2/simple-rule.json")).unwrap();
    let planned = rolling::plan(&forecast, &PlanOptions::default(), &Silent).unwrap();
    // Each day's one trip pays 20, and its vehicle drives 3 km empty at 0.5.
    assert_eq!(planned.expected_value, 18.5);
}
