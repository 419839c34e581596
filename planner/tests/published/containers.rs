//! JSON, and what the libraries for other containers would get wrong by themselves.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::support::{assert_holds, utf16};
use crate::{PLAIN, SITE, assert_as_plain, fit, folder};

/// Only the last has a field that the others need.
const RECORDS: [&str; 4] = [
    r#"{"start": {"time": "2024-05-13T06:30:57"}, "duration": 304, "fare": 27, "note": "a \"}\""}"#,
    r#"{"fare": "$26", "start": {"time": "2024-05-14T00:14:25"}, "duration": 509.0, "tip": NaN}"#,
    r#"{"start": {"time": "2024-05-14T23:50:00"}, "duration": 1408, "fare": 8, "stops": [{}]}"#,
    r#"{"start": {"time": "2024-05-14T12:00:00"}, "duration": 9, "fare": 9, "status": "canceled"}"#,
];

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::write::GzEncoder::new(&mut packed, Default::default()).write_all(bytes).unwrap();
    packed
}

pub(crate) fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    members.iter().for_each(|(name, bytes)| {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    });
    archive.finish().unwrap().into_inner()
}

fn replaced(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    while let Some(at) = bytes.windows(old.len()).position(|window| window == old) {
        bytes[at..at + old.len()].copy_from_slice(new);
    }
    bytes
}

#[test]
fn json_is_read_in_lines_in_a_list_and_within_a_document() {
    let list = format!("[{}]", RECORDS.join(",\n"));
    let document = format!(r#"{{"ok": true, "tags": ["x"], "data": {{"n": 4, "trips": {list}}}}}"#);
    for log in [RECORDS.join("\r\n"), list, document] {
        assert_as_plain(&log, "");
        assert_as_plain(gzip(&utf16(&format!("\u{feff}{log}"), u16::to_le_bytes)), "");
    }
    assert_eq!(folder(RECORDS[0], SITE).json(&fit(""))["trips"], 1);
    assert_as_plain(PLAIN.replace("time,duration,fare", "[Time],[Duration],[Fare]"), "");
}

#[test]
fn bad_json_is_refused_with_its_place() {
    let [first, second, ..] = RECORDS;
    for (log, parts) in [
        (format!("[{first},\n{second}"), &["line 2", "cut short"][..]),
        (format!("{first}\n{}", second.replace("509.0", "5o9")), &["line 2", "not valid"]),
        (format!("[{}]", first.replace("27", "27, \"fare\": 72")), &["record 1", "twice"]),
        (r#"{"fare": {"0": 27}}"#.to_owned(), &["no list of objects"]),
        ("[".repeat(1 << 20), &["limit of 64 levels"]),
        (r#"{"a":"#.repeat(1 << 20), &["limit of 64 levels"]),
        (format!("[{{\"a\": \"{}", "x".repeat(33 << 20)), &["bytes in a JSON record"]),
    ] {
        folder(log, SITE).refuses(&fit(""), &[&["trips.csv"], parts].concat());
    }
}

#[test]
fn zeros_may_follow_a_gzip_member() {
    let (start, rest) = PLAIN.as_bytes().split_at(30);
    assert_as_plain([gzip(start), vec![0; 3], gzip(rest), vec![0; 70_000]].concat(), "");
    folder([gzip(PLAIN.as_bytes()), b"\0 more text".into()].concat(), SITE)
        .refuses(&fit(""), &["gzip file is damaged"]);
}

#[test]
fn two_archived_files_of_one_name_are_refused() {
    let archive = zip(&[("one.csv", PLAIN.as_bytes()), ("two.csv", PLAIN.as_bytes())]);
    folder(replaced(archive, b"two.csv", b"one.csv"), SITE).refuses(&fit(""), &["of one name"]);
}

#[test]
fn an_archived_letter_is_passed_over_but_a_damaged_workbook_is_not() {
    let letter = zip(&[("META-INF/manifest.xml", b"<manifest/>")]);
    let beside = |name| zip(&[(name, &letter), ("trips.csv", PLAIN.as_bytes())]);
    assert_holds(&assert_as_plain(beside("notes.odt"), ""), &["passed over", "notes.odt"]);
    folder(beside("april.ods"), SITE).refuses(&fit(""), &["april.ods", "damaged"]);
}

#[test]
fn opendocument_s_times_of_day_are_read() {
    let cell = |kind: &str, attribute: &str, value: &str| {
        format!(r#"<table:table-cell office:value-type="{kind}" office:{attribute}="{value}"/>"#)
    };
    let header = ["date", "time", "duration", "fare"].map(|it| cell("string", "string-value", it));
    let trips = [
        ("13", "PT06H30M57S", "PT00H05M04S", "27"),
        ("14", "PT00H14M25S", "PT00H08M29S", "26"),
        ("14", "PT23H50M00S", "PT00H23M28S", "8"),
    ];
    let trips = trips.map(|(day, time, lasts, fare)| {
        let times = [time, lasts].map(|it| cell("time", "time-value", it)).concat();
        cell("date", "date-value", &format!("2024-05-{day}"))
            + &times
            + &cell("float", "value", fare)
    });
    let rows = [header.concat()].into_iter().chain(trips);
    let rows: String =
        rows.map(|row| format!("<table:table-row>{row}</table:table-row>")).collect();
    let content = format!(r#"<table:table table:name="May">{rows}</table:table>"#);
    let workbook = zip(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest/>"),
        ("content.xml", content.as_bytes()),
    ]);
    assert_as_plain(workbook, "");
}

#[test]
fn a_workbook_of_1904_counts_its_plain_numbers_from_then() {
    let header = ["time", "duration", "fare"].map(|it| format!(r#"<c t="str"><v>{it}</v></c>"#));
    // 13 May 2024 is 43,963 days after 1 January 1904.
    let trips =
        [(23_457, 304, 27), (87_265, 509, 26), (172_200, 1408, 8)].map(|(at, lasts, fare)| {
            let day = 43_963.0 + f64::from(at) / 86_400.0;
            format!("<row><c><v>{day}</v></c><c><v>{lasts}</v></c><c><v>{fare}</v></c></row>")
        });
    let (header, trips) = (header.concat(), trips.concat());
    let sheet = format!("<worksheet><sheetData><row>{header}</row>{trips}</sheetData></worksheet>");
    let link = |kind: &str, target: &str| {
        let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        let link = format!(r#"<Relationship Id="r1" Type="{kinds}/{kind}" Target="{target}"/>"#);
        format!("<Relationships>{link}</Relationships>")
    };
    let book = r#"<workbook><workbookPr date1904="1"/><sheets><sheet name="May" r:id="r1"/></sheets></workbook>"#;
    let workbook = zip(&[
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/may.xml").as_bytes()),
        ("xl/workbook.xml", book.as_bytes()),
        ("xl/worksheets/may.xml", sheet.as_bytes()),
    ]);
    assert_as_plain(workbook, "");
}

/// pyarrow 27 wrote `file` from the CSV below, with `date` as `timestamp[ms, Europe/Berlin]`, `time`
/// as `time32`, `zone` as `uint32`, `duration` as `duration[ms]` and `fare` as `float16`.
#[track_caller]
fn assert_as_arrow_s_source(file: &[u8], options: &str) {
    let source = "date,time,zone,duration,fare\n2024-05-13,06:30,3000000001,304,23.5\n\
                  2024-05-14,23:50,7,1408,8.25\n";
    let [found, expected] = [file, source.as_bytes()].map(|log| {
        let folder = folder(log, "id,zone\ncab,7\n");
        folder.write("zones.csv", "id,lat,lon\n7,50,10\n3000000001,50.01,10\n");
        folder.fitted(&format!("--zones zones.csv --speed-kmh 20 {options}")).0
    });
    assert_eq!(found, expected);
}

#[test]
fn arrow_s_types_are_read_from_parquet() {
    assert_as_arrow_s_source(include_bytes!("arrow.parquet"), "");
    assert_as_arrow_s_source(include_bytes!("arrow.parquet"), "--time-zone Europe/Berlin");
}

/// The file's fares are not packed, and its other columns are in lz4 and brotli.
#[test]
fn a_parquet_page_must_match_its_checksum() {
    let file = include_bytes!("checksums.parquet");
    assert_as_arrow_s_source(file, "");
    // As float16, 23.5 and 8.25 become 11.75 and 8.25.
    let flipped = replaced(file.to_vec(), &[0xe0, 0x4d, 0x20, 0x48], &[0xe0, 0x49, 0x20, 0x48]);
    folder(flipped, SITE).refuses(&fit(""), &["damaged", "checksum"]);
}
