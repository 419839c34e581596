//! Travel as a forecast's file holds it: a speed, a model, or every route.

use matchplan_runtime::rolling::PlaceId;
use serde::{Deserialize, Serialize};

use super::{DriveModel, whole_seconds};
use crate::error::{Result, refuse};
use crate::rolling::setting::{Place, Setting};
use crate::rolling::travel::{Drive, Travel};
use crate::trips::place::Place as Point;

pub(in crate::rolling) const LONGEST_DRIVE_KM: f32 = 1e6;

/// What the usual drives follow from.
#[derive(Clone, Debug)]
pub(in crate::rolling) enum Drives {
    /// Each is given. So is the one drive of a site.
    Table,
    /// In km/h as the crow flies. Drives within places are given.
    Speed(f64),
    Learnt(Box<DriveModel>),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum TravelRecord {
    SpeedKmh(f64),
    Learnt(Box<DriveModel>),
    /// For each place, the routes from it: the place of arrival, seconds and km.
    Routes(Vec<Vec<(u16, u32, f32)>>),
}

impl TravelRecord {
    pub(super) fn of(setting: &Setting, drives: &Drives) -> Self {
        let routes_from = |from| {
            let route =
                |to| setting.travel.get(from, to).map(|drive| (to.0, drive.seconds, drive.km));
            setting.place_ids().filter_map(route).collect()
        };
        match drives {
            Drives::Speed(speed) => Self::SpeedKmh(*speed),
            Drives::Learnt(model) => Self::Learnt(model.clone()),
            Drives::Table => Self::Routes(setting.place_ids().map(routes_from).collect()),
        }
    }

    pub(super) fn speed_kmh(&self) -> Option<f64> {
        match *self {
            Self::SpeedKmh(speed) => Some(speed),
            Self::Learnt(_) | Self::Routes(_) => None,
        }
    }

    pub(super) fn into_travel(self, places: &[Place]) -> Result<(Travel, Drives)> {
        let lists = match self {
            Self::SpeedKmh(speed) => {
                return Ok((great_circles(places, speed)?, Drives::Speed(speed)));
            }
            Self::Learnt(model) => return Ok((model.travel(places)?, Drives::Learnt(model))),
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
        Ok((travel, Drives::Table))
    }
}

/// The seconds and km within each place, where a speed gives the other drives and these take time.
pub(super) fn within(setting: &Setting, drives: &Drives) -> Option<Vec<(u32, f32)>> {
    let within = setting.place_ids().map(|at| setting.travel.get(at, at).unwrap_or_default());
    let is_stored =
        matches!(drives, Drives::Speed(_)) && within.clone().any(|it| it != Drive::default());
    is_stored.then(|| within.map(|drive| (drive.seconds, drive.km)).collect())
}

/// Puts back what [`within`] gave.
pub(super) fn set_within(
    setting: &mut Setting,
    drives: &Drives,
    within: Vec<(u32, f32)>,
) -> Result<()> {
    if !matches!(drives, Drives::Speed(_)) || within.len() != setting.places.len() {
        refuse!("`within` goes with a speed, and has one drive for each place");
    } else if !within.iter().all(|(_, km)| (0.0..=LONGEST_DRIVE_KM).contains(km)) {
        refuse!("a drive within a place must be from 0 to {LONGEST_DRIVE_KM} km long");
    }
    for (place, (seconds, km)) in setting.place_ids().zip(within) {
        setting.travel.set(place, place, Drive { seconds, km });
    }
    Ok(())
}

pub(in crate::rolling) fn centres(places: &[Place]) -> Result<Vec<Point>> {
    let centre = |place: &Place| match place.centre {
        Some(centre) => Ok(centre),
        None => refuse!("the place {:?} needs a centre, unless routes are given", place.id),
    };
    places.iter().map(centre).collect()
}

/// Travel between the places' centres as the crow flies.
pub(in crate::rolling) fn great_circles(places: &[Place], speed_kmh: f64) -> Result<Travel> {
    let centres = centres(places)?;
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
