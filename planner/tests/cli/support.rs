//! A scratch folder in which to run the command, and fixtures that several subjects share.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const HEADER: &str = "step,request,probability,resource,value";

/// Worked by hand: the cab is worth 0.5 × 30 = 15 after 08:00, so it lets the town trip pass.
/// With the van on that trip, the optimum is 15 + 4 = 19.
pub(crate) const CABS: &str = r#"{"resources": ["cab", "van"], "steps": [
{"id": "08:00", "requests": [{"id": "town", "probability": 1, "values": {"cab": 9, "van": 4}}]},
{"id": "08:10", "requests": [{"id": "airport", "probability": 0.5, "values": {"cab": 30}}]}]}"#;

/// One cab, at a stand on the equator, where 0.01 degrees are 1.112 km.
pub(crate) const FLEET: &str = "id,lat,lon\ncab,0,10\n";

pub(crate) struct Folder(TempDir);

pub(crate) struct Ran {
    pub(crate) status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with `instance` as `in.json`, and its plan as `in.plan`.
    pub(crate) fn planned(instance: &str, options: &str) -> Self {
        let folder = Self::new();
        folder.write("in.json", instance).ok(&format!("plan in.json -o in.plan {options}"));
        folder
    }

    /// A folder with `trips.csv` and `fleet.csv`.
    pub(crate) fn with_log(trips: &str, fleet: &str) -> Self {
        let folder = Self::new();
        folder.write("trips.csv", trips).write("fleet.csv", fleet);
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// `program` in this folder, with `arguments` split at spaces.
    pub(crate) fn program(&self, program: impl Into<PathBuf>, arguments: &str) -> Command {
        let mut command = Command::new(program.into());
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        self.program(env!("CARGO_BIN_EXE_matchplan"), arguments)
    }

    pub(crate) fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    #[track_caller]
    pub(crate) fn ok(&self, arguments: &str) -> Ran {
        self.run(arguments).exited(0)
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json")).out).unwrap()
    }

    /// Expects status 1, and a message that holds each of `parts`.
    #[track_caller]
    pub(crate) fn refuses(&self, arguments: &str, parts: &[&str]) {
        assert_holds(&self.run(arguments).exited(1).err, parts);
    }
}

impl Ran {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub(crate) fn exited(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.out, self.err);
        self
    }
}

/// The command that fits a folder made by [`Folder::with_log`].
pub(crate) fn fit(options: &str) -> String {
    format!("fit trips.csv --fleet fleet.csv -o in.json --kinds 4 {options}")
}

pub(crate) fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[track_caller]
pub(crate) fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in: {text}");
    }
}

/// Equal to four digits.
#[track_caller]
pub(crate) fn assert_near(found: &Value, expected: f64) {
    let close = found.as_f64().is_some_and(|n| (n - expected).abs() <= 1e-4 * expected.abs());
    assert!(close, "{found} is not {expected}");
}
