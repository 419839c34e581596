use crate::Folder;

#[test]
fn a_synthetic_log_follows_its_seed_and_its_size() {
    let folder = Folder::new();
    for family in ["trips", "calls", "sessions"] {
        let log = |seed| {
            folder.ok(&format!("generate {family} --days 14 --per-day 100 --seed {seed}")).out
        };
        assert!(log(1) == log(1) && log(1) != log(2));
        let log = log(1);
        let times: Vec<&str> = log.lines().skip(1).map(|row| &row[..19]).collect();
        assert!((1200..1550).contains(&times.len()) && times.is_sorted(), "{}", times.len());
        assert!(
            times[0].starts_with("2025-01-06") && times[times.len() - 1].starts_with("2025-01-19")
        );
    }
}

#[test]
fn synthetic_logs_fit_without_a_row_lost() {
    let folder = Folder::new();
    for (family, options) in
        [("trips --zones z.csv", "--zones z.csv --speed-kmh 25"), ("sessions", "")]
    {
        folder.ok(&format!("generate {family} --fleet fleet.csv -o log.csv"));
        let fitted = folder
            .json(&format!("fit log.csv --fleet fleet.csv --after-job stay -o f.json {options}"));
        assert_eq!(fitted["trips"], folder.text("log.csv").lines().count() - 1);
        assert_eq!(fitted["mended"], serde_json::json!([]));
    }
}
