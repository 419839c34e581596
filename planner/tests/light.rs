//! What a build without the optional features says. `.ci/light.sh` runs it.
#![cfg(not(any(feature = "parquet", feature = "excel", feature = "exact")))]

use std::fs::{self, File};

use matchplan::{Error, ErrorKind, FitOptions, Silent, SolveOptions, Solver, generate};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

#[track_caller]
fn assert_names(error: &Error, feature: &str) {
    assert_eq!(error.kind(), ErrorKind::Unsupported, "{error}");
    assert!(error.to_string().contains(&format!("`{feature}` feature")), "{error}");
}

#[test]
fn a_log_whose_reader_is_left_out_names_the_feature() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("fleet.csv"), "id,lat,lon\ncab,1,10\n").unwrap();
    fs::write(path("log.parquet"), b"PAR1\x15\x04").unwrap();
    fs::write(path("log.xls"), b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1").unwrap();
    let mut workbook = ZipWriter::new(File::create(path("log.xlsx")).unwrap());
    workbook.start_file("xl/workbook.xml", SimpleFileOptions::default()).unwrap();
    workbook.finish().unwrap();

    for (log, feature) in [("log.parquet", "parquet"), ("log.xls", "excel"), ("log.xlsx", "excel")]
    {
        let fitted = matchplan::fit(path(log), path("fleet.csv"), &FitOptions::default(), &Silent);
        let error = fitted.unwrap_err();
        assert_names(&error, feature);
        assert!(error.to_string().contains(log), "{error}");
    }
}

#[test]
fn the_fast_solver_stands_in_unless_the_exact_one_is_asked_for() {
    let (instance, mut options) = (generate::gap_instance(), SolveOptions::default());
    assert_eq!(matchplan::solve(&instance, &options, &Silent).unwrap().solver, Solver::Fast);
    options.solver = Solver::Exact;
    assert_names(&matchplan::solve(&instance, &options, &Silent).unwrap_err(), "exact");
}
