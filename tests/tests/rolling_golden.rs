//! Rolling forecasts and plans of every released format still open, and decide as they did.

use matchplan::Silent;
use matchplan::rolling::{self, Forecast, PlanOptions, ReplayOptions};
use matchplan_runtime::rolling::Plan;

/// Each plan, and whether it has prices, returns, never declines, and has names.
const PLANS: [(&str, [bool; 4]); 4] = [
    ("stay", [true, false, false, true]),
    ("return-shifts", [true, true, true, true]),
    ("simple-rule", [false, true, false, true]),
    ("site", [true, false, false, false]),
];

fn v2(name: &str) -> Vec<u8> {
    matchplan::read_file(format!("{}/golden/v2/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn plans_give_their_stored_answers_at_any_address() {
    for (name, traits) in PLANS {
        for offset in 0..4 {
            let bytes = [vec![0; offset], v2(&format!("{name}.plan")), vec![0xff; 100]].concat();
            let plan = Plan::load(&bytes[offset..]).unwrap();
            let has_names = plan.names().unwrap().is_some();
            let found = [plan.has_prices(), plan.returns(), plan.never_declines(), has_names];
            assert_eq!(found, traits, "{name}");

            let (events, mut answers) = (v2(&format!("{name}.events.csv")), Vec::new());
            rolling::replay(plan, &ReplayOptions::default(), &events[..], &mut answers, &Silent)
                .unwrap();
            let stored = v2(&format!("{name}.answers.csv"));
            let [answers, stored] = [&answers, &stored].map(|it| str::from_utf8(it).unwrap());
            assert_eq!(answers.lines().count(), stored.lines().count(), "{name}");
            for (line, (answer, stored)) in (1..).zip(answers.lines().zip(stored.lines())) {
                // Later releases add columns.
                assert!(answer.starts_with(&format!("{stored},")), "{name}, line {line}: {answer}");
            }
        }
    }
}

#[test]
fn forecasts_open_whole() {
    for (name, _) in PLANS {
        let (stored, mut written) = (v2(&format!("{name}.json")), Vec::new());
        Forecast::parse(&stored).unwrap().write(&mut written).unwrap();
        assert_eq!(str::from_utf8(&written), str::from_utf8(&stored), "{name}");
    }
}

#[test]
fn a_stored_forecast_can_be_planned() {
    let forecast = Forecast::parse(v2("simple-rule.json")).unwrap();
    let planned = rolling::plan(&forecast, &PlanOptions::default(), &Silent).unwrap();
    // Each day's one trip pays 20, and its vehicle drives 3 km empty at 0.5.
    assert_eq!(planned.expected_value, 18.5);
}
