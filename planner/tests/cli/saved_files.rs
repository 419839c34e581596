//! An instance as spreadsheets and editors save it is the same instance.

use matchplan::Instance;

use crate::support::{Folder, HEADER, assert_holds, utf16};

const JSON: &str = r#"{"resources": ["Zürich", "van"], "steps": [
{"id": "08:00", "requests": [{"id": "town", "probability": 0.25, "values": {"Zürich": 9.5, "van": 4}}]},
{"id": "08:10", "requests": [{"id": "port", "probability": 0.5, "values": {"Zürich": 1234.5}}]}]}"#;

const CSV: &str = "\
step,request,probability,resource,value
08:00,town,0.25,Zürich,9.5
08:00,town,0.25,van,4
08:10,port,0.5,Zürich,1234.5
";

#[track_caller]
fn assert_same(saved: impl AsRef<[u8]>) {
    let fingerprint = |bytes: &[u8]| Instance::parse(bytes).unwrap().fingerprint();
    assert_eq!(fingerprint(saved.as_ref()), fingerprint(JSON.as_bytes()));
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    for clean in [JSON, CSV] {
        let marked = format!("\u{feff}{clean}");
        assert_same(&marked);
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_same(utf16(&marked, bytes));
            assert_same(utf16(clean, bytes));
        }
        assert_same(clean.chars().map(|c| c as u8).collect::<Vec<_>>());
        assert_same(clean.replace('ü', "u\u{308}"));
        assert_same(clean.replace('\n', "\r\n"));
        assert_same(clean.replace('\n', "\r"));
        assert_same(clean.trim_end());
    }
}

#[test]
fn separators_and_spellings_of_numbers_do_not_matter() {
    for separator in [";", "\t", "|", " , "] {
        assert_same(CSV.replace(',', separator));
    }
    let continental = CSV.replace(',', ";").replace('.', ",");
    assert_same(&continental);
    assert_same(format!("sep=;\n{}", continental.replace("1234,5", "1.234,50 €")));
    assert_same(CSV.replace("1234.5", "\"$1,234.50\"").replace("0.25", "25%"));
    assert_same(JSON.replace("0.25", "\"25%\"").replace("9.5", "\"9.5\""));
}

#[test]
fn titles_empty_rows_and_the_look_of_the_header_do_not_matter() {
    assert_same(format!("Forecast for March,,,,\n\n{CSV},,,,\n\n"));
    assert_same(CSV.replace('\n', ",,\n\n"));
    assert_same(CSV.replace(HEADER, "Step, REQUEST ,\"Probability\",Resource,Value ($)"));
    let reversed = |line: &str| line.rsplit(',').collect::<Vec<_>>().join(",") + "\n";
    assert_same(CSV.lines().map(reversed).collect::<String>());
}

#[test]
fn a_plan_from_json_fits_the_same_instance_saved_by_a_spreadsheet() {
    let saved = utf16(&format!("\u{feff}{}", CSV.replace(',', "\t")), u16::to_le_bytes);
    let ran =
        Folder::planned(JSON, "").write("in.txt", saved).ok("simulate in.txt in.plan --days 9");
    assert_eq!(ran.err, "");
}

#[test]
fn an_extra_column_is_ignored_with_a_warning() {
    let table = CSV.replace(HEADER, &format!("{HEADER},remarks"));
    assert_same(&table);
    let ran = Folder::new().write("in.csv", table).ok("solve in.csv");
    assert_holds(&ran.err, &["warning", "\"remarks\" is ignored"]);
}

#[test]
fn what_could_be_read_two_ways_is_refused() {
    let folder = Folder::new();
    folder.write("in.csv", format!("{HEADER}\n1,town,1,cab,\"1,234\"\n"));
    folder.refuses("solve in.csv", &["line 2, column \"value\"", "ambiguous"]);

    let rows =
        format!("{HEADER}\n1,town,1,cab,1.234\n").replace(',', "\t") + "2\ttown\t1\tcab\t9,5";
    folder.write("in.csv", rows).refuses("solve in.csv", &["line 3", "ambiguous"]);

    folder.write("in.csv", [HEADER.as_bytes(), b"\n1,town,1,\xcc\xee\xf1\xea\xe2\xe0,9"].concat());
    folder.refuses("solve in.csv", &["line 2, column \"resource\"", "save it as UTF-8"]);
}

#[test]
fn an_id_that_a_guessed_code_page_may_have_garbled_is_warned_of() {
    // Plzeň, in Windows-1250.
    let table = [HEADER.as_bytes(), b"\n1,town,1,Plze\xf2,9"].concat();
    let folder = Folder::new();
    for command in ["solve in.csv", "plan in.csv -o in.plan"] {
        let ran = folder.write("in.csv", &table).ok(command);
        assert_holds(&ran.err, &["warning", "Windows-1252", "\"Plzeò\""]);
    }
}
