//! What is past a stated limit is refused before the work that it would take.

use std::fs::File;

use serde_json::{Map, json};

use crate::support::{CABS, Folder, HEADER};

/// `resources` that can all serve one request, in each of `steps`.
fn complete(resources: usize, steps: usize) -> String {
    let ids: Vec<String> = (0..resources).map(|n| format!("r{n}")).collect();
    let values: Map<_, _> = ids.iter().zip(1..).map(|(id, n)| (id.clone(), json!(n))).collect();
    let request = json!({"id": "x", "probability": 0.5, "values": values});
    json!({"resources": ids, "steps": [{"id": "t", "repeat": steps, "requests": [request]}]})
        .to_string()
}

#[track_caller]
fn refuses(instance: String, parts: &[&str]) {
    Folder::new().write("in", instance).refuses("solve in", &[&["error: in: "], parts].concat());
}

#[test]
fn a_few_bytes_that_would_expand_too_far_are_refused() {
    refuses(complete(1, 4_000_001), &["limit of 4000000 steps"]);
    refuses(complete(21, 1_000_000), &["limit of 20000000 edges"]);
}

#[test]
fn too_much_capacity_is_refused() {
    let huge = CABS.replacen("\"van\"", r#"{"id": "van", "capacity": 1000000}"#, 1);
    refuses(huge, &["resource 2", "limit of 1000000 resources"]);
    let huge = format!("{HEADER},capacity\n1,x,1,van,9,4000000000");
    refuses(huge, &["resource \"van\"", "limit of 1000000 resources"]);
}

#[test]
fn long_ids_and_rows_are_refused() {
    refuses(CABS.replace("town", &"x".repeat(257)), &["step 1", "limit of 256 bytes in an id"]);
    refuses(format!("{HEADER}\n{}", "x".repeat(1 << 21)), &["line 2", "bytes in a row"]);
}

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::new();
    File::create(folder.path("in")).unwrap().set_len((1 << 30) + 1).unwrap();
    folder.refuses("solve in", &["error: in: ", "bytes in a file"]);
}

#[test]
fn exact_methods_refuse_what_they_could_not_finish() {
    let folder = Folder::new();
    folder.write("in", complete(60, 4000));
    folder.refuses("optimum in", &["error: in: ", "about 20 resources"]);
    folder.refuses("solve in --solver exact", &["error: in: ", "use the fast one"]);
}
