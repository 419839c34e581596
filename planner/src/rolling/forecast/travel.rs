//! Travel as a forecast's file holds it: a speed, or every route.

use matchplan_runtime::rolling::PlaceId;
use serde::{Deserialize, Serialize};

use super::whole_seconds;
use crate::error::{Result, refuse};
use crate::rolling::setting::{Place, Setting};
use crate::rolling::travel::{Drive, Travel};

pub(in crate::rolling) const LONGEST_DRIVE_KM: f32 = 1e6;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum TravelRecord {
    SpeedKmh(f64),
    /// For each place, the routes from it: the place of arrival, seconds and km.
    Routes(Vec<Vec<(u16, u32, f32)>>),
}

impl TravelRecord {
    pub(super) fn of(setting: &Setting, speed_kmh: Option<f64>) -> Self {
        let routes_from = |from| {
            let route =
                |to| setting.travel.get(from, to).map(|drive| (to.0, drive.seconds, drive.km));
            setting.place_ids().filter_map(route).collect()
        };
        match speed_kmh {
            Some(speed) => Self::SpeedKmh(speed),
            None => Self::Routes(setting.place_ids().map(routes_from).collect()),
        }
    }

    pub(super) fn speed_kmh(&self) -> Option<f64> {
        match *self {
            Self::SpeedKmh(speed) => Some(speed),
            Self::Routes(_) => None,
        }
    }

    pub(super) fn into_travel(self, places: &[Place]) -> Result<Travel> {
        let lists = match self {
            Self::SpeedKmh(speed) => return great_circles(places, speed),
            Self::Routes(lists) => lists,
        };
        if lists.len() != places.len() {
            refuse!("there are {} lists of routes for {} places", lists.len(), places.len());
        }
        let mut travel = Travel::unconnected(places.len());
        for ((from, routes), Place { id, .. }) in (0..).zip(lists).zip(places) {
            if !routes.is_sorted_by(|a, b| a.0 < b.0) {
                refuse!("the routes from {id:?} must be in order of place, with one for each");
            }
            for (to, seconds, km) in routes {
                if usize::from(to) >= places.len() {
                    refuse!("a route from {id:?} leads to place {to}, of {}", places.len());
                } else if !(0.0..=LONGEST_DRIVE_KM).contains(&km) {
                    refuse!("a route from {id:?} must be from 0 to {LONGEST_DRIVE_KM} km long");
                }
                travel.set(PlaceId(from), PlaceId(to), Drive { seconds, km });
            }
        }
        Ok(travel)
    }
}

/// Travel between the places' centres as the crow flies.
pub(in crate::rolling) fn great_circles(places: &[Place], speed_kmh: f64) -> Result<Travel> {
    let centre = |place: &Place| match place.centre {
        Some(centre) => Ok(centre),
        None => refuse!("the place {:?} needs a centre for travel at a speed", place.id),
    };
    let centres = places.iter().map(centre).collect::<Result<Vec<_>>>()?;
    let mut travel = Travel::unconnected(places.len());
    for (a, &from) in centres.iter().enumerate() {
        for (b, &to) in centres[..a].iter().enumerate() {
            let (km, [a, b]) = (from.km_to(to), [a, b].map(|place| PlaceId(place as u16)));
            let drive = Drive { seconds: whole_seconds(km / speed_kmh * 3600.0), km: km as f32 };
            travel.set(a, b, drive);
            travel.set(b, a, drive);
        }
    }
    Ok(travel)
}
