//! The centres of points, lines and polygons, from GeoJSON's coordinates or from well-known text.

use serde::Deserialize;

use crate::error::{Error, Result, refuse};

/// GeoJSON's `coordinates`: a position, or lists of them to any depth.
#[derive(Deserialize)]
#[serde(untagged)]
pub(crate) enum Outline {
    /// Longitude, latitude and perhaps a height.
    Position(Vec<f64>),
    List(Vec<Outline>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Centre {
    pub(crate) lat: f64,
    pub(crate) lon: f64,
    /// In square degrees, and 0 for points and lines.
    pub(crate) area: f64,
}

impl Centre {
    /// The centre of gravity of two areas, of which a hole's is negative.
    pub(crate) fn with(self, other: Self) -> Self {
        let area = self.area + other.area;
        let share = if area == 0.0 { 0.0 } else { other.area / area };
        let lon = self.lon + share * east_of(self.lon, other.lon);
        Self { lat: self.lat + share * (other.lat - self.lat), lon: wrapped(lon, self.lon), area }
    }
}

/// How far east of `from` a longitude is, the short way round. Numbers that are no degrees are
/// left as they are, so that they can be refused for what they are.
fn east_of(from: f64, lon: f64) -> f64 {
    wrapped(lon - from, from)
}

fn wrapped(degrees: f64, beside: f64) -> f64 {
    let is_past = degrees.abs() > 180.0 && beside.abs() <= 180.0;
    if is_past { degrees - 360.0f64.copysign(degrees) } else { degrees }
}

impl Outline {
    /// Reads `POINT (10 50)`, `MULTIPOLYGON (((10 50, …)))` and the like.
    pub(crate) fn from_well_known_text(text: &str) -> Result<Self> {
        let unread = || {
            let start = format!("{text:.40}");
            Error::input(format_args!("{start:?} is not a shape such as POINT (10.1 50.2)"))
        };
        let (kind, body) = text.split_at(text.find('(').ok_or_else(unread)?);
        // Without its kind, a pair in brackets is as likely to have the latitude first.
        if !["POINT", "LINESTRING", "POLYGON"].iter().any(|it| kind.to_uppercase().contains(it)) {
            return Err(unread());
        }
        let mut json = String::with_capacity(2 * body.len());
        for piece in body.split_inclusive(['(', ')', ',']) {
            let position = piece.trim_end_matches(['(', ')', ',']);
            let numbers: Vec<&str> = position.split_whitespace().collect();
            if !numbers.is_empty() {
                json += &format!("[{}]", numbers.join(","));
            }
            json += &piece[position.len()..].replace('(', "[").replace(')', "]");
        }
        serde_json::from_str(&json).map_err(|_| unread())
    }

    /// A polygon's centre of gravity, and for anything else the mean of its positions.
    pub(crate) fn centre(&self) -> Result<Centre> {
        if let Some(centre) = self.of_polygons().filter(|centre| centre.area > 0.0) {
            return Ok(centre);
        }
        match self
            .positions()
            .into_iter()
            .map(|[lon, lat]| Centre { lat, lon, area: 1.0 })
            .reduce(Centre::with)
        {
            Some(mean) => Ok(Centre { area: 0.0, ..mean }),
            None => refuse!("the shape has no coordinates"),
        }
    }

    fn positions(&self) -> Vec<[f64; 2]> {
        match self {
            Self::Position(numbers) => numbers.first_chunk().copied().into_iter().collect(),
            Self::List(parts) => parts.iter().flat_map(Self::positions).collect(),
        }
    }

    fn is_ring(&self) -> bool {
        matches!(self, Self::List(parts) if matches!(parts[..], [Self::Position(_), ..]))
    }

    fn of_polygons(&self) -> Option<Centre> {
        let Self::List(parts) = self else { return None };
        let (outer, holes) = parts.split_first()?;
        if !outer.is_ring() {
            return parts.iter().filter_map(Self::of_polygons).reduce(Centre::with);
        }
        let holes = holes.iter().filter_map(Self::of_ring);
        Some(
            holes.fold(outer.of_ring()?, |rest, hole| {
                rest.with(Centre { area: -hole.area, ..hole })
            }),
        )
    }

    /// By the shoelace formula, about the first corner so that no digits are lost.
    fn of_ring(&self) -> Option<Centre> {
        let corners = self.positions();
        let &[lon, lat] = corners.first().filter(|&first| Some(first) == corners.last())?;
        let (mut twice_area, mut east, mut north) = (0.0, 0.0, 0.0);
        for side in corners.array_windows::<2>() {
            let [[x0, y0], [x1, y1]] = side.map(|[x, y]| [east_of(lon, x), y - lat]);
            let cross = x0 * y1 - x1 * y0;
            twice_area += cross;
            east += (x0 + x1) * cross;
            north += (y0 + y1) * cross;
        }
        (twice_area != 0.0).then(|| Centre {
            lat: lat + north / (3.0 * twice_area),
            lon: wrapped(lon + east / (3.0 * twice_area), lon),
            area: f64::abs(twice_area) / 2.0,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn centres_are_those_worked_by_hand() {
        for (text, [lon, lat, area]) in [
            ("POINT (10.5 50.25)", [10.5, 50.25, 0.0]),
            ("LINESTRING Z (0 0 9, 2 4 9)", [1.0, 2.0, 0.0]),
            // Corners along a side do not pull the centre their way.
            ("POLYGON ((0 0, 1 0, 2 0, 3 0, 4 0, 4 2, 0 2, 0 0))", [2.0, 1.0, 8.0]),
            // (16 × 2 − 4 × 1) / 12 = 7/3.
            ("POLYGON ((0 0,4 0,4 4,0 4,0 0),(0 0,2 0,2 2,0 2,0 0))", [7.0 / 3.0, 7.0 / 3.0, 12.0]),
            // (4 × 1 + 1 × 6) / 5 = 2, and (4 × 1 + 1 × 0.5) / 5 = 0.9.
            (
                "MULTIPOLYGON (((0 0,0 2,2 2,2 0,0 0)),((5.5 0,6.5 0,6.5 1,5.5 1,5.5 0)))",
                [2.0, 0.9, 5.0],
            ),
            ("POLYGON ((179 0, -177 0, -177 2, 179 2, 179 0))", [-179.0, 1.0, 8.0]),
        ] {
            let found = Outline::from_well_known_text(text).unwrap().centre().unwrap();
            let off = (found.lon - lon).abs() + (found.lat - lat).abs() + (found.area - area).abs();
            assert!(off < 1e-9, "{text}: {found:?}");
        }
        for text in
            ["(50.2, 10.1)", "POINT (10", "POINT EMPTY", &format!("POINT {}", "(".repeat(9999))]
        {
            assert!(Outline::from_well_known_text(text).is_err(), "{text}");
        }
    }
}
