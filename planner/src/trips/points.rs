//! The columns by which a table beside the log gives points: degrees, or shapes by their centres.

use super::place::{FOR_A_PLANE, Place, within_degrees};
use super::table::Table;
use super::tables::TableFile;
use crate::error::{Error, Result};
use crate::files::number::Numbers;
use crate::files::outline::Centre;
use crate::files::table::{Column, Header};

const LAT: &str = "lat latitude centroid_lat centroid_latitude stop_lat station_lat \
    station_latitude intptlat intptlat10 intptlat20 lat_dd";
const LON: &str = "lon longitude lng long centroid_lon centroid_lng centroid_longitude stop_lon \
    station_lon station_lng station_longitude intptlon intptlong intptlon10 intptlon20 long_dd";
const SHAPE: &str = "geometry the_geom geom wkt geo_shape";
const X: &str = "x easting point_x geometry_x";
const Y: &str = "y northing point_y geometry_y";
/// A town in degrees is at least this many times as far from 0, 0 as it is wide. A plane is laid
/// out around its origin, or in numbers too large for degrees.
const FAR_FROM_ORIGIN: f64 = 10.0;

pub(super) enum PointColumns {
    /// Latitude and longitude.
    Degrees([Column; 2]),
    /// `y` and `x`, which [`Self::confirm`] must show to be degrees.
    Unsure([Column; 2]),
    Shape(Column),
}

fn list(names: &str) -> Vec<&str> {
    names.split(' ').collect()
}

impl PointColumns {
    /// Whether the table has any sign of points.
    pub(super) fn are_in(header: &Header) -> bool {
        [LAT, LON, SHAPE, X].iter().any(|names| header.has_any(&list(names)))
    }

    pub(super) fn find(header: &Header) -> Result<Self> {
        let find = |names| header.optional(&list(names));
        if find(LAT)?.is_none() {
            if let Some(shape) = find(SHAPE)? {
                return Ok(Self::Shape(shape));
            } else if let (Some(y), Some(x)) = (find(Y)?, find(X)?) {
                return Ok(Self::Unsure([y, x]));
            }
        }
        Ok(Self::Degrees([header.required(&list(LAT))?, header.required(&list(LON))?]))
    }

    pub(super) fn all(&self) -> &[Column] {
        match self {
            Self::Degrees(both) | Self::Unsure(both) => both,
            Self::Shape(shape) => std::slice::from_ref(shape),
        }
    }

    pub(super) fn read(&self, table: &mut Table<'_>) -> Result<Centre> {
        let [lat, lon] = match self {
            Self::Degrees(both) => both,
            Self::Unsure([y, x]) => {
                let (lat, lon) =
                    (table.cell(y, Numbers::degrees)?, table.cell(x, Numbers::degrees)?);
                return Ok(Centre { lat, lon, area: 0.0 });
            }
            Self::Shape(column) => {
                let centre = table.shape(column)?;
                let checked =
                    within_degrees(centre.lat, 90.0).and(within_degrees(centre.lon, 180.0));
                return checked.map(|_| centre).map_err(|error| table.at_cell(column, error));
            }
        };
        let within = |most| {
            move |numbers: &mut Numbers, text: &str| within_degrees(numbers.degrees(text)?, most)
        };
        let (lat, lon) = (table.cell(lat, within(90.0))?, table.cell(lon, within(180.0))?);
        Ok(Centre { lat, lon, area: 0.0 })
    }

    /// Takes x and y for degrees, with a warning, if all the `places` lie as a town's would.
    pub(super) fn confirm(
        &self,
        places: impl Iterator<Item = Place>,
        file: &TableFile<'_>,
    ) -> Result<()> {
        let Self::Unsure([y, x]) = self else { return Ok(()) };
        let places: Vec<Place> = places.collect();
        let Some(&Place(lat, lon)) = places.first() else { return Ok(()) };
        let width = places.iter().map(|it| (it.0 - lat).hypot(it.1 - lon)).fold(0.0, f64::max);
        let are_whole = places.iter().all(|it| it.0.fract() == 0.0 && it.1.fract() == 0.0);
        let are_in_range = places.iter().all(|it| it.0.abs() <= 90.0 && it.1.abs() <= 180.0);
        let (x, y) = (&x.name, &y.name);
        if are_whole || !are_in_range || width == 0.0 || lat.hypot(lon) < FAR_FROM_ORIGIN * width {
            return Err(Error::unsupported(format_args!(
                "the places seem to be x and y in a plane (if they are degrees, give {} \
                 lon={x},lat={y}); {FOR_A_PLANE}",
                file.option
            )));
        }
        file.warn(&format!("{x:?} and {y:?} are taken as degrees of longitude and latitude"));
        Ok(())
    }
}

impl From<Centre> for Place {
    fn from(centre: Centre) -> Self {
        Self(centre.lat, centre.lon)
    }
}
