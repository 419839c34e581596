//! Routes for the stations and stands that a travel table does not name.
//!
//! Each takes the routes of the zone that it lies in. They are longer or shorter by as much as the
//! straight line is, at the rate of that zone's other routes.

use matchplan_runtime::rolling::PlaceId;

use super::places::nearest;
use crate::rolling::setting::Place;
use crate::rolling::travel::{Drive, Travel};

/// `table` is for the first `zones` of `places`. Each of the others has a centre, as some zone has.
pub(super) fn extend(table: Travel, places: &[Place], zones: usize) -> Travel {
    if places.len() == zones {
        return table;
    }
    let line = |a: usize, b: usize| Some(places[a].centre?.km_to(places[b].centre?));
    let listed = |a: usize, b: usize| table.get(PlaceId(a as u16), PlaceId(b as u16));
    let zone_of = |place: usize| {
        let centre = places[place].centre.filter(|_| place >= zones);
        centre.and_then(|centre| nearest(&places[..zones], centre)).map_or(place, |(zone, _)| zone)
    };
    let zones_of: Vec<usize> = (0..places.len()).map(zone_of).collect();
    // The seconds and km for each km of straight line.
    let rate_of = |&zone: &usize| {
        let routes = (0..zones).filter(|&to| to != zone);
        let routes = routes.filter_map(|to| Some((listed(zone, to)?, line(zone, to)?)));
        let [seconds, km, lines] = routes.fold([0.0; 3], |[seconds, km, lines], (drive, line)| {
            [seconds + f64::from(drive.seconds), km + f64::from(drive.km), lines + line]
        });
        if lines > 0.0 { [seconds / lines, km / lines] } else { [0.0; 2] }
    };
    let rates: Vec<[f64; 2]> = zones_of[zones..].iter().map(rate_of).collect();

    Travel::from_fn(places.len(), |from, to| {
        let [from, to] = [from.0, to.0].map(usize::from);
        let drive = listed(zones_of[from], zones_of[to])?;
        let Some(own) = from.max(to).checked_sub(zones) else { return Some(drive) };
        let longer = line(from, to).zip(line(zones_of[from], zones_of[to]));
        let longer = longer.map_or(0.0, |(here, there)| here - there);
        let [seconds, km] = rates[own].map(|rate| rate * longer);
        Some(Drive {
            seconds: (f64::from(drive.seconds) + seconds).round() as u32,
            km: (drive.km + km as f32).max(0.0),
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trips::place::Place as Point;

    #[test]
    fn a_station_a_quarter_of_the_way_along_splits_the_drive() {
        let place = |lon| Place { id: String::new(), name: None, centre: Some(Point(0.0, lon)) };
        let mut table = Travel::unconnected(2);
        table.set(PlaceId(0), PlaceId(1), Drive { seconds: 400, km: 8.0 });
        let travel = extend(table, &[0.0, 0.04, 0.01].map(place), 2);
        let seconds = |from, to| travel.get(PlaceId(from), PlaceId(to)).map(|it| it.seconds);
        assert_eq!([seconds(0, 1), seconds(2, 1), seconds(0, 2)], [400, 300, 100].map(Some));
        assert_eq!([seconds(2, 2), seconds(1, 2)], [Some(0), None]);
    }
}
