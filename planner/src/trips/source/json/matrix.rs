//! A router's answer to a request for a table, as OSRM and openrouteservice give it, turned into
//! one row for each pair of places.

use std::io::Read;

use foldhash::HashSet;
use serde::Deserialize;

use crate::error::{Error, Result, refuse};
use crate::files::table::{Column, Header, Shape};
use crate::trips::source::cell::Cell;
use crate::trips::source::rows::Rows;

/// The list by which such an answer is known.
pub(super) const DURATIONS: &str = "durations";
const NAMES: [&str; 8] =
    ["from", "from_lat", "from_lon", "to", "to_lat", "to_lon", "seconds", "metres"];

#[derive(Deserialize)]
struct Answer {
    durations: Vec<Vec<Option<f32>>>,
    distances: Option<Vec<Vec<Option<f32>>>>,
    #[serde(default)]
    sources: Vec<Waypoint>,
    destinations: Option<Vec<Waypoint>>,
}

#[derive(Clone, Deserialize)]
struct Waypoint {
    #[serde(default)]
    name: String,
    /// Longitude first.
    location: [f64; 2],
}

pub(super) struct Matrix {
    answer: Answer,
    destinations: Vec<Waypoint>,
    /// The pairs that have been moved to, by source and then by destination.
    passed: usize,
}

impl Matrix {
    pub(super) fn read(input: impl Read) -> Result<(Self, Header)> {
        let mut answer: Answer = serde_json::from_reader(input).map_err(Error::input)?;
        if answer.sources.is_empty() {
            refuse!(
                "the table has no \"sources\" to say where its rows are; ask for its waypoints"
            );
        }
        let mut destinations = answer.destinations.take().unwrap_or_else(|| answer.sources.clone());
        let [rows, columns] = [answer.sources.len(), destinations.len()];
        let fits = |it: &Vec<Vec<_>>| it.len() == rows && it.iter().all(|row| row.len() == columns);
        if !answer.distances.iter().chain([&answer.durations]).all(fits) {
            refuse!("the table is not {rows} sources by {columns} destinations");
        }
        name_apart(answer.sources.iter_mut().chain(&mut destinations).collect());
        let names = &NAMES[..NAMES.len() - usize::from(answer.distances.is_none())];
        let header = Header::new(names.iter().map(|&name| name.to_owned()).collect());
        Ok((Self { answer, destinations, passed: 0 }, header))
    }
}

/// A router names a waypoint after its street. Unless that tells all apart, their coordinates do.
fn name_apart(waypoints: Vec<&mut Waypoint>) {
    let names: HashSet<&str> = waypoints.iter().map(|it| &*it.name).collect();
    let places: HashSet<_> = waypoints.iter().map(|it| it.location.map(f64::to_bits)).collect();
    if names.len() != places.len() || names.contains("") {
        for Waypoint { name, location: [lon, lat] } in waypoints {
            *name = format!("{lat} {lon}");
        }
    }
}

impl Rows for Matrix {
    fn advance(&mut self) -> Result<Option<Shape>> {
        self.passed += 1;
        let pairs = self.answer.sources.len() * self.destinations.len();
        Ok((self.passed <= pairs).then_some(Shape::Whole))
    }

    fn cell(&self, column: &Column) -> Result<Cell<'_>> {
        let (at, width) = (self.passed - 1, self.destinations.len());
        let (from, to) = (&self.answer.sources[at / width], &self.destinations[at % width]);
        let figure = |table: &Vec<Vec<Option<f32>>>| table[at / width][at % width].map(f64::from);
        let number = match NAMES[column.index] {
            "from" => return Ok(Cell::Text(from.name.as_str().into())),
            "to" => return Ok(Cell::Text(to.name.as_str().into())),
            "from_lat" => Some(from.location[1]),
            "from_lon" => Some(from.location[0]),
            "to_lat" => Some(to.location[1]),
            "to_lon" => Some(to.location[0]),
            "seconds" => figure(&self.answer.durations),
            _ => self.answer.distances.as_ref().and_then(figure),
        };
        Ok(number.map_or(Cell::Missing, Cell::Number))
    }

    fn line(&self) -> u64 {
        self.passed as u64
    }

    fn blame(&self, error: Error) -> Error {
        let (at, width) = (self.passed - 1, self.destinations.len());
        error.at(format_args!("{DURATIONS}[{}][{}]", at / width, at % width))
    }
}
