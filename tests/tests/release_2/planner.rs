//! `matchplan::rolling`.

use std::fmt::{Debug, Display};
use std::fs;
use std::iter::Sum;
use std::ops::AddAssign;

use matchplan::rolling::{
    self, AfterJob, Backtest, BacktestOptions, FitOptions, Fitted, FleetSizes, Forecast,
    GreedyMatch, IdleRule, PlanOptions, Planned, ReplayOptions, Service, SimpleRule, Takings,
};
use matchplan::runtime::rolling::Plan;
use matchplan::{DateOrder, Day, ExportOptions, Gain, LogOptions, Silent, TripLog, TripRecord};

use crate::{Outcome, golden};

meet!(Clone, Debug; FitOptions, Fitted, Forecast, Planned, Backtest);
meet!(Clone, Debug, Default; PlanOptions, BacktestOptions, ReplayOptions);
meet!(Clone, Debug, Default, Eq; FleetSizes);
meet!(Clone, Debug, PartialEq; GreedyMatch);
meet!(Copy, Debug, Eq; AfterJob, IdleRule);
meet!(Copy, Debug, PartialEq, Display; SimpleRule);
meet!(Copy, Debug, Default, PartialEq, AddAssign; Service);
meet!(Copy, Debug, Default, PartialEq, Sum; Takings);

fn may(day: u32) -> matchplan::Result<Day> {
    format!("2024-05-{day:02}").parse()
}

/// On each of six days, one trip of ten minutes from the cab's stand, worth 9. No way of
/// dispatching that serves all it can earns more or less than that.
fn one_trip_a_day() -> matchplan::Result<TripLog> {
    let trip = |day| {
        let trip = TripRecord::new(may(day)?, 8 * 3600 + 67 * day, 9.0);
        Ok(trip.starting_in("a").ending_in("b").lasting(600.0))
    };
    Ok(TripLog::records((1..=6).map(trip).collect::<matchplan::Result<Vec<_>>>()?))
}

fn fitted() -> matchplan::Result<Forecast> {
    let folder = tempfile::tempdir()?;
    let [fleet, travel] = ["fleet.csv", "travel.csv"].map(|name| folder.path().join(name));
    fs::write(&fleet, "id,zone\ncab,a\n")?;
    fs::write(&travel, "from,to,seconds,km\na,a,0,0\na,b,300,2\nb,a,300,2\n")?;
    let mut options = FitOptions::new(AfterJob::Return);
    assert_eq!(options.after_job, AfterJob::Return);
    (options.log, options.from, options.to) = (LogOptions::default(), Some(may(1)?), Some(may(4)?));
    (options.zones, options.travel, options.speed_kmh) = (None, Some(travel), None::<f64>);
    (options.places, options.max_wait, options.cost_per_km) = (None::<usize>, Some(60u16), 0.0f64);
    (options.moves, options.never_decline) = (false, true);
    let Fitted { forecast, log, out_of_area, max_wait, .. } =
        rolling::fit(&one_trip_a_day()?, &fleet, &options, &Silent)?;
    assert_eq!((log.outside_dates, out_of_area, max_wait), (2, 0u64, 60u16));
    Ok(forecast)
}

#[test]
fn a_forecast_is_written_and_read() -> Outcome {
    let mut bytes = Vec::new();
    fitted()?.write(&mut bytes)?;
    assert!(rolling::is_forecast(&bytes) && !rolling::is_plan(&bytes));
    let forecast = Forecast::parse(bytes)?;
    assert_eq!(forecast.dates(), [may(1)?, may(4)?]);
    let sizes = [forecast.days(), forecast.trips(), forecast.places(), forecast.vehicles()];
    assert_eq!(sizes, [4usize, 4, 2, 1]);
    assert_eq!(Forecast::read(golden("v2/stay.json"))?.vehicles(), 3);
    Ok(())
}

#[track_caller]
fn assert_no_gain(gain: Gain) {
    let Gain { per_day, per_day_interval_95, share, share_interval_95, beats, .. } = gain;
    assert_eq!((per_day, share, beats), (0.0f64, Some(0.0f64), false));
    assert!([per_day_interval_95, share_interval_95].iter().flatten().all(|it| *it == [0.0; 2]));
    assert!(gain.verdict("the rival").contains("the rival"));
}

#[test]
fn a_plan_is_made_and_tested() -> Outcome {
    let forecast = fitted()?;
    let mut options = PlanOptions::default();
    (options.seed, options.strip) = (1u64, false);
    let planned: Planned = rolling::plan(&forecast, &options, &Silent)?;
    let plan = Plan::load(&planned.bytes)?;
    assert_eq!(planned.has_prices, plan.has_prices());
    assert!((planned.expected_value - 9.0).abs() < 1e-6 && planned.held_out_days <= 4usize);
    assert!(planned.interval_95.is_none_or(|[low, high]: [f64; 2]| low <= high));
    assert_no_gain(planned.gain_over_simple_rule);
    let SimpleRule { least, idle, .. } = planned.simple_rule;
    let _: matchplan::SimpleRule = least;
    assert!(matches!(idle, IdleRule::Stay | IdleRule::Stand) && idle != IdleRule::Busiest(1u16));

    let mut options = BacktestOptions::default();
    assert_eq!(options.fleet_sizes, FleetSizes::Own);
    (options.from, options.to, options.log) = (Some(may(5)?), None, LogOptions::default());
    let log = one_trip_a_day()?;
    options.fleet_sizes = FleetSizes::MatchGreedy;
    let result: Backtest = rolling::backtest(&forecast, &plan, &log, &options, &Silent)?;
    let Takings { requests, plan: by_plan, greedy, simple_rule, .. } = result.total;
    for service in [by_plan, greedy, simple_rule] {
        let Service { served, income, wait_seconds, empty_km, .. } = service;
        assert_eq!((requests, served, wait_seconds), (2u64, 2u64, 0u64));
        assert!((income - 18.0f64).abs() < 1e-6 && (empty_km - 4.0f64).abs() < 0.1);
        assert_eq!((service.mean_wait(), result.total.share_served(&service)), (Some(0.0), 1.0));
    }
    assert_eq!((result.days[0].0, result.days[0].1.requests), (may(5)?, 1));
    assert_eq!((result.hours.len(), result.hours[8].requests), (24, 2));
    assert!(result.places.iter().any(|(id, takings)| id == "a" && takings.requests == 2));
    assert_eq!(result.places_served_worse(), Vec::<&(String, Takings)>::new());
    assert_eq!(result.simple_rule, planned.simple_rule);
    assert_no_gain(result.gain_over_greedy);
    assert_no_gain(result.gain_over_simple_rule);
    assert_eq!(
        (result.vehicles, result.overlapping_days, result.out_of_area),
        (1u16, 0usize, 0u64)
    );
    assert_eq!(result.log.trips, 2);
    assert!(result.to_html("May").contains("May"));
    let GreedyMatch { vehicles, tried, .. } = result.greedy_match.ok_or("it was asked for")?;
    assert_eq!(vehicles, Some(1u16));
    assert!(tried.iter().any(|&(size, service): &(u16, Service)| size == 1 && service.served == 2));

    options.fleet_sizes = FleetSizes::Planned(vec![2u16]);
    let sizes = rolling::backtest(&forecast, &plan, &log, &options, &Silent)?.fleet_sizes;
    assert!(sizes.iter().any(|&(size, takings)| size == 2u16 && takings.plan.served == 2));
    Ok(())
}

#[test]
fn a_stored_plan_is_stripped_exported_and_run() -> Outcome {
    let bytes = fs::read(golden("v2/stay.plan"))?;
    let stripped: Vec<u8> = rolling::strip(&bytes)?;
    assert!(rolling::is_plan(&stripped) && Plan::load(&stripped)?.names()?.is_none());
    let mut out = Vec::new();
    rolling::export(&bytes, &ExportOptions::default(), &mut out)?;
    assert!(String::from_utf8(out)?.contains("#define PLAN_VEHICLE_CAB_2 1u"));

    let mut options = ReplayOptions::default();
    (options.wait_for_reports, options.date_order) = (true, Some(DateOrder::DayFirst));
    let events =
        "time,event,vehicle\n02/01/2025 12:00,offline,cab-1\n02/01/2025 12:01,idle,cab-1\n";
    let mut out = Vec::new();
    rolling::replay(Plan::load(&bytes)?, &options, events.as_bytes(), &mut out, &Silent)?;
    let answers = String::from_utf8(out)?;
    assert!(answers.starts_with("time,event,vehicle,job,to,reason,wait,surplus"));
    assert!(answers.contains("02/01/2025 12:01,idle,cab-1,,,off-duty,,"));
    Ok(())
}
