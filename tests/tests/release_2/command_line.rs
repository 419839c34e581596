//! Plays `flags.txt` and `outputs.txt` to the `matchplan` that is on the PATH.

use std::collections::HashSet;
use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::{Outcome, golden};

/// A folder with the golden rolling files, in which commands run.
struct Shell(TempDir);

impl Shell {
    fn new() -> std::io::Result<Self> {
        let folder = TempDir::new()?;
        for name in ["stay.plan", "return-shifts.plan"] {
            fs::copy(golden("v2").join(name), folder.path().join(name))?;
        }
        Ok(Self(folder))
    }

    fn stdout_of(&self, arguments: &str) -> String {
        let ran =
            Command::new("matchplan").current_dir(&self.0).args(arguments.split(' ')).output();
        let ran = ran.expect("matchplan is on the PATH");
        assert!(ran.status.success(), "{arguments}: {ran:?}");
        String::from_utf8_lossy(&ran.stdout).into_owned()
    }
}

/// Each line that is no comment, split at the first `separator`.
fn lines_of(script: &str, separator: char) -> impl Iterator<Item = (&str, &str)> {
    let lines = script.lines().filter(|line| !line.starts_with('#'));
    lines.filter_map(move |line| line.trim().split_once(separator))
}

#[test]
#[ignore = "needs the binary: .ci/release_2.sh runs it"]
fn help_still_names_every_flag() -> Outcome {
    let shell = Shell::new()?;
    for (command, words) in lines_of(include_str!("flags.txt"), ':') {
        let help = shell.stdout_of(&format!("{command} --help"));
        // An example could go on naming a flag that is gone.
        let options = help.lines().take_while(|line| !line.starts_with("Example"));
        let named: HashSet<&str> =
            options.flat_map(|line| line.split([' ', ',', ':', ']'])).collect();
        let lost: Vec<&str> = words.split_whitespace().filter(|w| !named.contains(w)).collect();
        assert!(lost.is_empty(), "`matchplan {command}` has lost {lost:?}");
    }
    Ok(())
}

/// Every value at a `path` such as `days.*.plan`.
fn values_at<'v>(json: &'v Value, path: &str) -> Vec<&'v Value> {
    path.split('.').fold(vec![json], |values, step| match step {
        "*" => values.into_iter().filter_map(Value::as_array).flatten().collect(),
        field => values.into_iter().filter_map(|value| value.get(field)).collect(),
    })
}

#[test]
#[ignore = "needs the binary: .ci/release_2.sh runs it"]
fn commands_still_run_and_print_every_field() -> Outcome {
    let shell = Shell::new()?;
    let (mut command, mut printed) = ("", String::new());
    for (word, rest) in lines_of(include_str!("outputs.txt"), ' ') {
        let is_of_type: fn(&Value) -> bool = match word {
            "$" => {
                (command, printed) = (rest, shell.stdout_of(rest));
                continue;
            }
            "file" => {
                let (name, rows) = rest.split_once(' ').ok_or("a file needs rows")?;
                fs::write(shell.0.path().join(name), rows.replace('|', "\n"))?;
                continue;
            }
            "text" => {
                assert!(printed.contains(rest), "`{command}` has lost {rest}");
                continue;
            }
            "string" => Value::is_string,
            "integer" => Value::is_i64,
            "number" => Value::is_number,
            "boolean" => Value::is_boolean,
            "array" => Value::is_array,
            "any" => |_| true,
            _ => panic!("outputs.txt has the unknown word {word}"),
        };
        let json: Value = printed.parse()?;
        for path in rest.split(' ') {
            let is_there = values_at(&json, path).into_iter().any(is_of_type);
            assert!(is_there, "`{command}` has lost the {word} {path}");
        }
    }
    Ok(())
}
