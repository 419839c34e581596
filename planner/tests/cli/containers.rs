//! One log gives one forecast, whatever kind of file holds it. The files are synthetic.

use std::io::{Cursor, Write};
use std::process::Stdio;
use std::sync::Arc;

use flate2::write::GzEncoder;
use matchplan::{BacktestOptions, FitOptions, PlanOptions, Silent, TripLog, TripRecord};
use parquet::basic::Compression;
use parquet::data_type::{
    ByteArrayType, DataType, FixedLenByteArrayType, FloatType, Int32Type, Int64Type,
};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use serde_json::{Value, json};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::support::{FLEET, Folder, assert_holds};

const HEADER: &str = "time,duration,lat,lon,fare\n";
const FIRST: &str = "2019-03-01 00:15:00,1200,0,10.01,12.3\n";
const SECOND: &str = "2019-03-13 12:30:00,600,0,10,30\n";
/// The same two times, in seconds since 1970.
const SECONDS: [i64; 2] = [1_551_399_300, 1_552_480_200];
const OPTIONS: &str = "--fleet fleet.csv -o in.json --returns --speed-kmh 20 --cost-per-km 1";

fn plain() -> String {
    [HEADER, FIRST, SECOND].concat()
}

/// The forecast in `folder`, without the settings that say how its log was read.
fn forecast(folder: &Folder) -> Value {
    let mut instance: Value = folder.text("in.json").parse().unwrap();
    instance["fit"] = instance["fit"]["fitted"].take();
    instance
}

fn plain_forecast() -> Value {
    let folder = Folder::with_log(&plain(), FLEET);
    folder.ok(&format!("fit trips.csv {OPTIONS}"));
    forecast(&folder)
}

/// Returns the warnings.
#[track_caller]
fn assert_as_plain(files: &[&[u8]], options: &str) -> String {
    let folder = Folder::with_log("", FLEET);
    let names: Vec<String> = (0..files.len()).map(|index| format!("log-{index}")).collect();
    for (name, bytes) in names.iter().zip(files) {
        folder.write(name, bytes);
    }
    let ran = folder.ok(&format!("fit {} {OPTIONS} {options}", names.join(" ")));
    assert_eq!(forecast(&folder), plain_forecast());
    ran.err
}

#[track_caller]
fn refuses(file: &[u8], parts: &[&str]) {
    Folder::with_log("", FLEET).write("log", file).refuses(&format!("fit log {OPTIONS}"), parts);
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

type Group<'a, 'b> = SerializedRowGroupWriter<'a, &'b mut Vec<u8>>;

fn column<T: DataType>(group: &mut Group<'_, '_>, values: &[T::T], levels: Option<&[i16]>) {
    let mut column = group.next_column().unwrap().unwrap();
    column.typed::<T>().write_batch(values, levels, None).unwrap();
    column.close().unwrap();
}

/// The two trips in a row group each, with a row between that has no time.
fn parquet(stamp: &str, times: [i64; 2], compression: Compression) -> Vec<u8> {
    let schema = format!(
        "message log {{ required fixed_len_byte_array(2) fare (DECIMAL(4,2)); \
         optional int64 time (TIMESTAMP({stamp})); required int32 duration; \
         required binary lat (STRING); required float lon; }}"
    );
    let schema = Arc::new(parquet::schema::parser::parse_message_type(&schema).unwrap());
    let properties = WriterProperties::builder().set_compression(compression).build();
    let mut bytes = Vec::new();
    let mut writer = SerializedFileWriter::new(&mut bytes, schema, Arc::new(properties)).unwrap();
    for (time, (cents, seconds, lon)) in
        times.into_iter().zip([(1230i16, 1200, 10.01), (3000, 600, 10.0)])
    {
        let mut group = writer.next_row_group().unwrap();
        let fares = [1, cents].map(|cents| cents.to_be_bytes().to_vec().into());
        column::<FixedLenByteArrayType>(&mut group, &fares, None);
        column::<Int64Type>(&mut group, &[time], Some(&[0, 1]));
        column::<Int32Type>(&mut group, &[1, seconds], None);
        column::<ByteArrayType>(&mut group, &["1".into(), "0".into()], None);
        column::<FloatType>(&mut group, &[1.0, lon], None);
        group.close().unwrap();
    }
    writer.close().unwrap();
    bytes
}

fn local_parquet() -> Vec<u8> {
    parquet("MILLIS,false", SECONDS.map(|second| second * 1000), Compression::SNAPPY)
}

/// A workbook with a sheet of notes, and one with a title above the trips.
fn workbook() -> Vec<u8> {
    let text = |text: &str| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let number = |style: u8, number: f64| format!(r#"<c s="{style}"><v>{number}</v></c>"#);
    let trip = |days: f64, minutes: f64, lon: f64, fare: String| {
        [number(1, days), number(2, minutes / 1440.0), number(0, 0.0), number(0, lon), fare]
            .concat()
    };
    let sheet = |rows: &[String]| {
        format!(
            "<worksheet><sheetData><row>{}</row></sheetData></worksheet>",
            rows.join("</row><row>")
        )
    };
    let trips = sheet(&[
        text("March"),
        HEADER.trim().split(',').map(text).collect(),
        trip(43_525.010_416_666_664, 20.0, 10.01, number(0, 12.3)),
        trip(43_537.520_833_333_336, 10.0, 10.0, text("$30")),
    ]);
    let link = |id: &str, kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationship Id="{id}" Type="{kind}" Target="{target}"/>"#)
    };
    let links = |links: String| format!("<Relationships>{links}</Relationships>");
    let sheets =
        link("a", "worksheet", "worksheets/a.xml") + &link("b", "worksheet", "worksheets/b.xml");
    zip(&[
        ("_rels/.rels", links(link("w", "officeDocument", "xl/workbook.xml")).as_bytes()),
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="Notes" r:id="a"/><sheet name="Trips" r:id="b"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", links(sheets).as_bytes()),
        ("xl/styles.xml", br#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs></styleSheet>"#),
        ("xl/worksheets/a.xml", sheet(&[text("Synthetic")]).as_bytes()),
        ("xl/worksheets/b.xml", trips.as_bytes()),
    ])
}

#[test]
fn gzip_and_zip_are_unpacked_and_may_nest() {
    let (log, first, second) = (plain(), [HEADER, FIRST].concat(), [HEADER, SECOND].concat());
    assert_eq!(assert_as_plain(&[&gzip(log.as_bytes())], ""), "");
    assert_as_plain(&[&[gzip(first.as_bytes()), gzip(second.as_bytes())].concat()], "");
    assert_as_plain(&[&gzip(&local_parquet())], "");
    let inner = zip(&[("second.csv.gz", &gzip(second.as_bytes()))]);
    let archive = zip(&[
        ("README.txt", b"Synthetic trips"),
        ("first.csv", first.as_bytes()),
        ("__MACOSX/._first.csv", b"\0\x05\x16\x07"),
        ("inner.zip", &inner),
    ]);
    let warnings = assert_as_plain(&[&archive], "");
    assert_holds(&warnings, &["passed over log-0 (README.txt)"]);
    assert_eq!(warnings.lines().count(), 1);
}

#[test]
fn parquet_s_types_and_compressions_are_read() {
    let compressions =
        [Compression::GZIP(Default::default()), Compression::ZSTD(Default::default())];
    assert_as_plain(&[&local_parquet()], "");
    assert_as_plain(
        &[&parquet("NANOS,false", SECONDS.map(|s| s * 1_000_000_000), compressions[0])],
        "",
    );
    // Berlin is an hour ahead of UTC in winter.
    let utc = parquet("MICROS,true", SECONDS.map(|s| (s - 3600) * 1_000_000), compressions[1]);
    assert_as_plain(&[&utc], "--time-zone Europe/Berlin");
}

#[test]
fn a_workbook_s_dates_and_durations_are_read_from_the_sheet_that_has_them() {
    assert_holds(&assert_as_plain(&[&workbook()], ""), &["passed over log-0 (sheet \"Notes\")"]);
}

#[test]
fn several_files_may_order_their_columns_differently_and_share_a_date_order() {
    let first = b"Fare;Lon;Lat;Time;Duration (min)\n12,3;10,01;0;01/03/2019 00:15;20\n";
    let second = [HEADER, &SECOND.replace("2019-03-13", "13/03/2019")].concat();
    assert_eq!(assert_as_plain(&[first, second.as_bytes()], ""), "");
}

#[test]
fn a_skipped_row_is_found_by_its_file_and_no_file_counts_twice() {
    let folder = Folder::with_log(&plain(), FLEET);
    folder.write("more.csv", format!("{HEADER}{FIRST},1,0,10,9\n"));
    let skipped =
        json!([{"cause": "no time", "rows": 1, "first_line": 3, "first_file": "more.csv"}]);
    assert_eq!(folder.json(&format!("fit trips.csv more.csv {OPTIONS}"))["skipped"], skipped);
    folder.refuses(&format!("fit trips.csv ./trips.csv {OPTIONS}"), &["given twice"]);
}

#[test]
fn a_pipe_may_carry_any_kind_and_is_read_ahead_for_the_date_order() {
    let day_first = plain().replace("2019-03-01", "01/03/2019").replace("2019-03-13", "13/03/2019");
    for bytes in [day_first.into_bytes(), local_parquet(), workbook()] {
        let folder = Folder::with_log("", FLEET);
        let mut command = folder.command(&format!("fit - {OPTIONS}"));
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(&bytes).unwrap();
        assert!(child.wait().unwrap().success());
        assert_eq!(forecast(&folder), plain_forecast());
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused_and_not_read_in_part() {
    let long = [HEADER, &FIRST.repeat(5000)].concat();
    for (whole, kind) in [
        (gzip(long.as_bytes()), "gzip file"),
        (zip(&[("log.csv", long.as_bytes())]), "zip archive"),
        (local_parquet(), "Parquet file"),
    ] {
        refuses(&whole[..whole.len() - 30], &["log: ", kind, "cut short"]);
    }
}

#[test]
fn a_file_that_would_swell_or_nests_too_deep_is_refused() {
    let mebibyte = gzip(&FIRST.repeat((1 << 20) / FIRST.len()).into_bytes());
    refuses(&[gzip(HEADER.as_bytes()), mebibyte.repeat(300)].concat(), &["100 times its size"]);
    let nested = (0..5).fold(plain().into_bytes(), |bytes, _| gzip(&bytes));
    refuses(&nested, &["limit of 3 nested archives"]);
}

#[test]
fn trips_in_memory_are_fitted_and_replayed_as_a_file_s_are() {
    let folder = Folder::with_log("", FLEET);
    let trip = |day: &str, second, value| TripRecord::new(day.parse().unwrap(), second, value);
    let log = TripLog::records([
        trip("2019-03-13", 45_000, 30.0).starting_at(0.0, 10.0).lasting(600.0),
        trip("2019-03-01", 900, 12.3).starting_at(0.0, 10.01).lasting(1200.0),
        trip("2019-03-01", 900, 99.0).lasting(60.0),
    ]);
    let mut options = FitOptions::default();
    (options.speed_kmh, options.cost_per_km) = (Some(20.0), 1.0);
    let fitted = matchplan::fit_log(&log, folder.path("fleet.csv"), &options, &Silent).unwrap();
    assert_eq!(forecast(folder.write("in.json", &fitted.json)), plain_forecast());
    assert_eq!((fitted.log.skipped[0].cause, fitted.log.skipped[0].first_line), ("no place", 3));

    let planned = matchplan::plan(&fitted.instance, &PlanOptions::default(), &Silent).unwrap();
    let plan = matchplan::runtime::Plan::load(&planned.bytes).unwrap();
    let result = matchplan::backtest_log(
        &fitted.instance,
        &plan,
        &log,
        &BacktestOptions::default(),
        &Silent,
    );
    // 30 at the stand, and 12.3 less 1.112 km.
    assert!((result.unwrap().total.greedy - 41.188).abs() < 1e-3);
}
