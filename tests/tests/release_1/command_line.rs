//! Checks `flags.txt` and `outputs.txt` against the `matchplan` that is on the PATH.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::golden;

/// The standard output of a command that must succeed.
fn run(arguments: &str, folder: &Path) -> String {
    let mut command = Command::new("matchplan");
    let ran = command.args(arguments.split_whitespace()).current_dir(folder).output().unwrap();
    assert!(ran.status.success(), "{arguments}: {}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8(ran.stdout).unwrap()
}

fn entries(list: &str) -> impl Iterator<Item = &str> {
    list.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

#[test]
#[ignore = "needs the binary: .ci/release_1.sh runs it"]
fn help_still_names_every_flag() {
    for entry in entries(include_str!("flags.txt")) {
        let (command, words) = entry.split_once(':').unwrap();
        let help = run(&format!("{command} --help"), Path::new("."));
        // The examples below the options would go on naming a flag that is gone.
        let (options, _) = help.split_once("\nExample").unwrap_or((&help, ""));
        let named: Vec<&str> = options.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
        for word in words.split_whitespace() {
            assert!(named.contains(&word), "`matchplan {command}` has lost {word}");
        }
    }
}

/// Whether `value` has the field at `path`, where `*` is some item of an array.
fn has_field(value: &Value, path: &[&str], kind: &str) -> bool {
    match (path, value) {
        (["*", rest @ ..], Value::Array(items)) => {
            items.iter().any(|item| has_field(item, rest, kind))
        }
        ([name, rest @ ..], _) => value.get(name).is_some_and(|field| has_field(field, rest, kind)),
        ([], Value::Null) => kind == "null",
        ([], Value::Bool(_)) => kind == "boolean",
        ([], Value::Number(number)) => kind == "number" || (kind == "integer" && !number.is_f64()),
        ([], Value::String(_)) => kind == "string",
        ([], Value::Array(_)) => kind == "array",
        ([], Value::Object(_)) => false,
    }
}

#[test]
#[ignore = "needs the binary: .ci/release_1.sh runs it"]
fn commands_still_run_and_print_every_field() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    for file in fs::read_dir(golden("")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.join(file.file_name())).unwrap();
    }
    let (mut command, mut output) = ("", String::new());
    for entry in entries(include_str!("outputs.txt")) {
        match entry.trim().split_once(' ').unwrap() {
            ("$", arguments) => (command, output) = (arguments, run(arguments, folder)),
            ("file", rest) => {
                let (name, lines) = rest.split_once(' ').unwrap();
                fs::write(folder.join(name), lines.replace('|', "\n")).unwrap();
            }
            ("text", text) => assert!(output.contains(text), "`{command}` has lost {text}"),
            (kind, fields) => {
                let json: Value = output.parse().unwrap();
                for field in fields.split(' ') {
                    let path: Vec<&str> = field.split('.').collect();
                    assert!(
                        has_field(&json, &path, kind),
                        "`{command}` has lost the {kind} {field}"
                    );
                }
            }
        }
    }
}
