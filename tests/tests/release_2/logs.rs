//! Trip logs in memory and in files, synthetic logs, and what day plans' fit and backtest gained.

use std::fmt::{Debug, Display};
use std::fs::{self, File};

use matchplan::generate::{ChargerSite, City};
use matchplan::runtime::Plan;
use matchplan::{
    BacktestOptions, ColumnNames, DateOrder, Day, ErrorKind, FitOptions, Gain, LogOptions,
    LogSummary, PlanOptions, Silent, SimpleRule, Skipped, TripLog, TripRecord, rolling,
};

use crate::Outcome;

meet!(Clone, Debug, Default; City, ChargerSite, LogSummary);
meet!(Clone, Debug, Default, PartialEq; LogOptions);
meet!(Clone, Debug, PartialEq; TripRecord);
meet!(Clone, Debug, Display; TripLog);
meet!(Copy, Debug, PartialEq; Gain);
meet!(Copy, Debug, PartialEq, Display; SimpleRule);

const _: ErrorKind = ErrorKind::Usage;

#[test]
fn a_day_plan_is_fitted_and_tested_on_records() -> Outcome {
    let folder = tempfile::tempdir()?;
    let fleet = folder.path().join("fleet.csv");
    fs::write(&fleet, "id,lat,lon\ncab,1,10\n")?;
    let day: Day = "2024-05-01".parse()?;
    let first = TripRecord::new(day, 8 * 3600u32, 9.0).with_id("a");
    let trips = [first, TripRecord::new("2024-05-02".parse()?, 8 * 3600, 9.0).with_id("b")];
    let log = TripLog::records(
        trips.map(|trip| trip.starting_at(1.0, 10.0).ending_at(1.0, 10.01).lasting(600.0)),
    );
    assert_ne!(TripRecord::at_unix_time(0i64, 9.0), TripRecord::new(day, 0, 9.0));

    let mut options = FitOptions::default();
    (options.returns, options.speed_kmh, options.step_seconds) = (true, Some(20.0), Some(3600));
    options.log.max_value = Some(100.0);
    let fitted = matchplan::fit_log(&log, &fleet, &options, &Silent)?;
    let LogSummary { rows, outside_dates, trips, skipped, mended, .. } = fitted.log;
    assert_eq!([rows, outside_dates, trips], [2u64, 0, 2]);
    assert_eq!([skipped, mended], [Vec::<Skipped>::new(), Vec::new()]);

    let mut options = PlanOptions::default();
    options.prices_only = true;
    let planned = matchplan::plan(&fitted.instance, &options, &Silent)?;
    let mut options = BacktestOptions::default();
    options.log = LogOptions::default();
    let plan = Plan::load(&planned.bytes)?;
    let result = matchplan::backtest_log(&fitted.instance, &plan, &log, &options, &Silent)?;
    assert_eq!((result.total.simple_rule, result.log.trips), (Some(18.0), 2));
    assert!(result.gain.is_some_and(|gain: Gain| !gain.beats));
    assert!(result.spread.is_none_or(|spread: matchplan::Takings| spread.requests == 2));
    assert!(matches!(
        result.simple_rule,
        Some(SimpleRule::LeastValue(..=9.0) | SimpleRule::LeastValuePerBusyMinute(..=0.9))
    ));
    Ok(())
}

#[test]
fn options_say_how_to_read_a_log() -> Outcome {
    let folder = tempfile::tempdir()?;
    let [fleet, trips] = ["fleet.csv", "trips.csv"].map(|name| folder.path().join(name));
    fs::write(&fleet, "id,lat,lon\ncab,1,10\n")?;
    let rows = [
        "1,01/05/2024 08:00,1,10,1,10.01,10",
        "2,02/05/2024 08:00,,,1,10,10",
        "3,03/05/2024 08:00,1,10,1,10,10",
    ];
    fs::write(&trips, format!("n,time,lat,lon,y,x,duration\n{}\n", rows.join("\n")))?;
    let mut log = LogOptions::default();
    let [n, y, x] = ["n", "y", "x"].map(|name| Some(name.to_owned()));
    (log.columns.trip_id, log.columns.to_lat, log.columns.to_lon) = (n, y, x);
    (log.columns.to_zone, log.columns.end_date) = (None::<String>, None::<String>);
    (log.time_zone, log.log_time_zone) = (Some("UTC".to_owned()), Some("UTC".to_owned()));
    (log.each_worth, log.each_lasts, log.duration_unit) = (Some(9.0), None::<f64>, Some(60.0));
    log.date_order = Some(DateOrder::DayFirst);
    let mut options = rolling::FitOptions::new(rolling::AfterJob::Stay);
    options.log = log;

    options.speed_kmh = Some(20.0);
    let summary = rolling::fit(&TripLog::files([&trips]), &fleet, &options, &Silent)?.log;
    let columns: &ColumnNames = &summary.columns;
    assert!(columns.roles().any(|role: (&'static str, &str)| role == ("to_lat", "y")));
    let _: &Option<String> = &summary.skipped[0].first_file;
    assert_eq!((summary.trips, summary.skipped[0].first_line), (2, 3));
    Ok(())
}

#[test]
fn synthetic_logs_fit() -> Outcome {
    let folder = tempfile::tempdir()?;
    let [log, zones, fleet] = ["log", "zones", "fleet"].map(|name| folder.path().join(name));
    let mut options = rolling::FitOptions::new(rolling::AfterJob::Stay);
    let fit = |options: &_| rolling::fit(&TripLog::files([&log]), &fleet, options, &Silent);

    let mut site = ChargerSite::default();
    (site.days, site.sessions, site.chargers, site.seed) = (3usize, 20usize, 2usize, 1u64);
    site.write_sessions(File::create(&log)?)?;
    site.write_fleet(File::create(&fleet)?)?;
    let forecast = fit(&options)?.forecast;
    assert_eq!((forecast.vehicles(), forecast.places()), (2, 1));

    let mut city = City::default();
    (city.days, city.trips, city.vehicles, city.seed) = (3usize, 30usize, 4usize, 1u64);
    city.write_trips(File::create(&log)?)?;
    city.write_zones(File::create(&zones)?)?;
    city.write_fleet(File::create(&fleet)?)?;
    (options.zones, options.speed_kmh) = (Some(zones), Some(25.0));
    assert_eq!(fit(&options)?.forecast.vehicles(), 4);
    Ok(())
}
