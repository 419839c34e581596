//! Exported source compiles without a warning, whatever the ids, and holds what the plan does.

use serde_json::json;

use crate::support::{Folder, Ran, assert_holds};

/// Each id, and the constant that it gets.
const IDS: [(&str, &str); 10] = [
    ("08:00", "08_00"),
    ("a-b", "A_B"),
    ("a_b", "A_B_3"),
    ("a b 2", "A_B_2"),
    ("*/", "ID"),
    ("Zürich", "ZURICH"),
    ("??/", "ID_2"),
    ("end\\", "END"),
    ("\"%s{}\"", "S"),
    ("a\u{202e}1", "A1"),
];

fn planned() -> Folder {
    let ids = IDS.map(|(id, _)| id);
    let step =
        |id: &str| json!({"id": id, "requests": [{"id": id, "probability": 1, "values": {id: 1}}]});
    Folder::planned(&json!({"resources": ids, "steps": ids.map(step)}).to_string(), "")
}

/// One `statement` for each kind and id, with `KIND` and `CONSTANT` filled in.
fn for_each_id(statement: &str) -> String {
    let of_kind =
        |kind| IDS.map(|(_, name)| statement.replace("KIND", kind).replace("CONSTANT", name));
    ["RESOURCE", "STEP", "REQUEST"].map(of_kind).concat().join("\n")
}

/// What the programs print: each constant and the name at it, then the bytes of `plan`.
fn expected(folder: &Folder, plan: &str) -> String {
    let names = IDS.iter().zip(0..).map(|((id, _), number)| format!("{number} {id}\n"));
    let bytes = folder.bytes(plan).into_iter().map(|byte| format!("{byte} "));
    let state = &folder.json(&format!("inspect {plan}"))["state_bytes"];
    format!("{}10 {state}\n{}", names.collect::<String>().repeat(3), bytes.collect::<String>())
}

fn compile_and_run(folder: &Folder, compiler: &str, arguments: &str) -> String {
    Ran::of(&mut folder.program(compiler, arguments)).exited(0);
    Ran::of(&mut folder.program(folder.path("main"), "")).exited(0).out
}

#[test]
fn c_holds_the_numbers_names_and_bytes() {
    let folder = planned();
    folder.ok("export in.plan --format c -o plan.h");
    folder.ok("export in.plan --format c --prefix OTHER --strip -o unused.h");
    let prints = for_each_id(
        r#"{ const char *names[] = PLAN_NAMES_OF_KINDS;
             printf("%u %s\n", PLAN_KIND_CONSTANT, names[PLAN_KIND_CONSTANT]); }"#,
    );
    let program = format!(
        r#"#include <stdio.h>
        #include "plan.h"
        #include "plan.h"
        #include "unused.h"
        int main(void) {{
            {prints}
            printf("%u %u\n", PLAN_RESOURCES, PLAN_STATE_BYTES);
            for (unsigned i = 0; i < PLAN_SIZE; i++) {{ printf("%d ", PLAN_BYTES[i]); }}
            return 0;
        }}
        "#
    );
    folder.write("main.c", program);
    let flags = "-std=c99 -pedantic -Wall -Wextra -Werror main.c -o main";
    assert_eq!(compile_and_run(&folder, "cc", flags), expected(&folder, "in.plan"));
}

#[test]
fn rust_holds_the_numbers_names_and_stripped_bytes() {
    let folder = planned();
    folder.ok("plan in.json -o stripped.plan --strip");
    folder.write("plan.rs", folder.ok("export in.plan --format rust --strip").out);
    let prints = for_each_id(
        r#"println!("{} {}", plan::KIND_CONSTANT, plan::NAMES_OF_KINDS[plan::KIND_CONSTANT as usize]);"#,
    );
    let program = format!(
        r#"mod plan;
        mod unused {{ include!("plan.rs"); }}
        fn main() {{
            {prints}
            println!("{{}} {{}}", plan::RESOURCES, plan::STATE_BYTES);
            plan::BYTES.iter().for_each(|byte| print!("{{byte}} "));
        }}"#
    );
    folder.write("main.rs", program);
    let printed = compile_and_run(&folder, "rustc", "--edition 2024 -D warnings main.rs -o main");
    assert_eq!(printed, expected(&folder, "stripped.plan"));
}

#[test]
fn ids_only_leaves_out_the_bytes_and_a_stripped_plan_warns_of_having_no_ids() {
    let folder = planned();
    let source = folder.ok("export in.plan --format c --ids-only -o -").out;
    assert!(source.contains("PLAN_STEP_08_00") && !source.contains("0x"));
    folder.ok("plan in.json -o in.plan --strip");
    assert_holds(&folder.ok("export in.plan --format c").err, &["warning", "stripped"]);
}

#[test]
fn two_plans_under_one_prefix_do_not_compile() {
    let folder = planned();
    folder.ok("export in.plan --format c -o first.h");
    folder.ok("plan in.json -o in.plan --policy two-pick");
    folder.ok("export in.plan --format c -o second.h");
    folder.write("main.c", "#include \"first.h\"\n#include \"second.h\"\n");
    assert_holds(&Ran::of(&mut folder.program("cc", "-c main.c")).exited(1).err, &["--prefix"]);
}

#[test]
fn the_ids_fingerprint_changes_just_when_the_numbers_do() {
    let exported = |shared: &str, first: &str| {
        let instance = format!(
            r#"{{"resources": ["cab"], "requests": [{shared}], "steps": [
            {{"id": "1", "requests": [{{"id": "{first}", "probability": 0.5, "values": {{"cab": 1}}}}]}},
            {{"id": "2", "requests": [{{"id": "a", "probability": 0.5, "values": {{"cab": 2}}}},
                                      {{"id": "b", "probability": 0.5, "values": {{"cab": 3}}}}]}}]}}"#
        );
        let folder = Folder::planned(&instance, "");
        let source = folder.ok("export in.plan --format c --ids-only").out;
        folder.ok("plan in.json -o in.plan --strip");
        let fingerprint = folder.json("inspect in.plan")["ids_fingerprint"].take();
        assert_holds(&source, &[&format!("PLAN_IDS_FINGERPRINT {fingerprint}u")]);
        (source.contains("PLAN_REQUEST_A 0u"), fingerprint)
    };
    let (a_first, b_first) = (exported("", "a"), exported("", "b"));
    assert!(a_first.0 && !b_first.0 && a_first.1 != b_first.1);
    // The top-level list fixes the numbers, whatever the steps hold.
    assert_eq!(exported(r#"{"id": "a", "values": {}}"#, "b"), a_first);
}
