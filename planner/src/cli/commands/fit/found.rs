//! What `fit` prints about a rolling forecast.

use matchplan::Figure;
use matchplan::rolling::{DriveSource, Fitted, FittedDrives};
use serde_json::{Value, json};

use crate::cli::inputs::log;
use crate::cli::output::counted;

pub(super) fn describe(fitted: &Fitted) -> Vec<(&'static str, String)> {
    let Fitted { forecast, log, .. } = fitted;
    let ([first, last], days) = (forecast.dates(), counted(forecast.days(), "day"));
    let trips = format!("{} over {days}, {first} to {last}", Figure::count(log.trips));
    let mut facts = vec![log::columns_fact(log), ("Trips", trips)];
    for (count, what) in
        [(fitted.quiet_days, "quiet"), (fitted.missing_days, "missing from the log")]
    {
        let fact = || ("No trips", format!("{}, taken to be {what}", counted(count, "day")));
        facts.extend((count > 0).then(fact));
    }
    facts.extend(log::row_facts(log));
    for (count, noun, why) in [
        (log.outside_dates, "row", "outside the dates"),
        (fitted.out_of_area, "trip", "with an end far from every place"),
    ] {
        facts.extend((count > 0).then(|| ("Left out", format!("{} {why}", counted(count, noun)))));
    }
    let mut sizes =
        vec![counted(forecast.vehicles(), "vehicle"), counted(forecast.places(), "place")];
    sizes.extend((fitted.stations > 0).then(|| counted(fitted.stations, "station")));
    sizes.push(format!("a wait of at most {} s", fitted.max_wait));
    facts.push(("Fleet", sizes.join(", ")));
    if let Some(drives) = &fitted.drives {
        facts.extend([("Drives", usual_drives(drives)), ("Spread", spread(drives))]);
    }
    facts
}

fn usual_drives(drives: &FittedDrives) -> String {
    let (speed, [least, most]) = (drives.speed_kmh.unwrap_or(0.0), drives.paces);
    match drives.source {
        DriveSource::Table => "from the travel table".to_owned(),
        DriveSource::Speed => format!("at {speed} km/h as the crow flies"),
        DriveSource::Log => {
            let km = match drives.inferred_unit {
                Some(unit) => format!("the log's distances, read as {unit}"),
                None if drives.has_logged_km => "the log's distances".to_owned(),
                None => "straight lines and a usual detour".to_owned(),
            };
            format!(
                "learnt from {}: {speed:.0} km/h as the crow flies, {least:.2} to {most:.2} times \
                 as long by the hour; km from {km}",
                counted(drives.trips, "trip")
            )
        }
    }
}

fn spread(drives: &FittedDrives) -> String {
    let Some(error) = drives.median_error else { return format!("{:.2}", drives.spread) };
    let noun = if drives.source == DriveSource::Log { "held-out trip" } else { "logged trip" };
    format!(
        "{:.2}; half of {} were foretold within {:.0}%",
        drives.spread,
        counted(drives.tested_trips, noun),
        100.0 * error
    )
}

pub(super) fn to_json(fitted: &Fitted) -> Value {
    let forecast = &fitted.forecast;
    let mut json = json!({
        "kind": "rolling",
        "out_of_area": fitted.out_of_area,
        "from": forecast.dates()[0],
        "to": forecast.dates()[1],
        "days": forecast.days(),
        "quiet_days": fitted.quiet_days,
        "missing_days": fitted.missing_days,
        "vehicles": forecast.vehicles(),
        "places": forecast.places(),
        "stations": fitted.stations,
        "max_wait": fitted.max_wait,
        "drives": fitted.drives,
    });
    log::add_to_json(&fitted.log, &mut json);
    json
}
