//! Examples get copied, so they must be right for plans other than their own.

use std::path::Path;

/// The name and text of every page and example program.
fn examples() -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folders = ["", "docs", "planner", "runtime", "runtime/c", "runtime/c/example"];
    let entries = folders.iter().flat_map(|folder| root.join(folder).read_dir().unwrap());
    (entries.map(|entry| entry.unwrap().path()))
        .filter(|path| path.extension().is_some_and(|kind| kind == "md" || kind == "c"))
        .map(|path| (path.display().to_string(), std::fs::read_to_string(&path).unwrap()))
        .collect()
}

/// Without one, a fleet that should return serves once, and no call fails.
#[test]
fn every_live_candidate_has_a_busy_time() {
    for (start, busy) in [(" Candidate::new(", ".busy_for("), ("matchplan_candidate ", ".busy = ")]
    {
        let mut found = 0;
        for (name, text) in examples() {
            for rest in text.replace('[', " ").split(start).skip(1) {
                let statement = rest.split(';').next().unwrap();
                assert!(statement.contains(busy), "{name} lacks `{busy}` in: {start}{statement}");
                found += 1;
            }
        }
        assert!(found > 0, "no example has `{start}`");
    }
}
