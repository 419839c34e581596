//! Talking to `run` as a dispatch office does, in the town of [`crate::town`].

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use crate::support::Folder;
use crate::town::planned_town;

/// With exact drives and no choice but of the vehicle, the rules alone give the answers.
pub(crate) const EXACT: &str = "--drive-spread 0 --never-decline --no-moves";

/// The columns that a row may name, as in `08:00 request from=a`.
const COLUMNS: [&str; 16] = [
    "time", "event", "vehicle", "job", "from", "to", "value", "seconds", "except", "key", "etas",
    "needs", "priority", "waited", "to_lat", "to_lon",
];

pub(crate) fn exact_town(fleet: &str) -> Folder {
    planned_town(fleet, EXACT)
}

/// A line of CSV for `row`: a time of day on the first of February, an event, and `column=cell`s.
fn line(row: &str) -> String {
    let words: Vec<&str> = row.split(' ').collect();
    let named: Vec<_> = words[2..].iter().map(|word| word.split_once('=').unwrap()).collect();
    assert!(named.iter().all(|(column, _)| COLUMNS.contains(column)), "{row}");
    let cell = |column: &&str| named.iter().find(|it| it.0 == *column).map_or("", |it| it.1);
    let cells: Vec<&str> = COLUMNS[2..].iter().map(cell).collect();
    format!("2024-02-01 {},{},{}\n", words[0], words[1], cells.join(","))
}

pub(crate) fn events(rows: &[&str]) -> String {
    format!("{}\n{}", COLUMNS.join(","), rows.iter().map(|row| line(row)).collect::<String>())
}

/// The cells of each row of `table` in `columns`, joined by commas, with no date in them.
pub(crate) fn select(table: &str, columns: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let header = reader.headers().unwrap().clone();
    let index = |name| header.iter().position(|column| column == name).expect(name);
    let pick = |row: csv::StringRecord| {
        let cells: Vec<&str> = columns.split(',').map(|name| &row[index(name)]).collect();
        cells.join(",").replace("2024-02-01 ", "")
    };
    reader.records().map(|row| pick(row.unwrap())).collect()
}

impl Folder {
    /// Runs each row, and expects its answer's cells in `columns`. Gives standard error.
    #[track_caller]
    pub(crate) fn tells(&self, options: &str, columns: &str, rows: &[(&str, &str)]) -> String {
        let (told, expected): (Vec<&str>, Vec<&str>) = rows.iter().copied().unzip();
        self.write("events.csv", events(&told));
        let ran = self.ok(&format!("run in.plan events.csv {options}"));
        assert_eq!(select(&ran.out, columns), expected, "{}", ran.out);
        ran.err
    }
}

/// `run` on a pipe. Dropping it kills the process, which gets no chance to tidy up.
pub(crate) struct Office {
    process: Child,
    answers: BufReader<ChildStdout>,
    header: String,
}

impl Office {
    pub(crate) fn open(folder: &Folder, options: &str) -> Self {
        let mut command = folder.command(&format!("run in.plan {options}"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = command.spawn().unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut office = Self { process, answers, header: String::new() };
        office.header = office.exchange(&events(&[]));
        office
    }

    /// Sends a line, and reads one.
    pub(crate) fn exchange(&mut self, line: &str) -> String {
        self.process.stdin.as_mut().unwrap().write_all(line.as_bytes()).unwrap();
        let mut answer = String::new();
        self.answers.read_line(&mut answer).unwrap();
        answer
    }

    /// The cells in `columns` of the answer to `row`.
    pub(crate) fn ask(&mut self, row: &str, columns: &str) -> String {
        let answer = self.exchange(&line(row));
        select(&format!("{}{answer}", self.header), columns).concat()
    }
}

impl Drop for Office {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
