//! The columns that say where a trip starts or ends.

use super::find::find;
use super::usual::PlaceNames;
use crate::error::{Result, refuse};
use crate::files::table::{Column, Header};

pub(in crate::trips) enum PlaceColumns {
    Coordinates([Column; 2]),
    Zone(Column),
}

/// `None` if the log has no sign of such a place.
pub(super) fn find_place(
    header: &Header,
    [lat, lon, zone]: [&Option<String>; 3],
    usual: &PlaceNames,
    has_zones: bool,
) -> Result<Option<PlaceColumns>> {
    let is_named = zone.is_some();
    let zone = find(header, zone, usual.zone)?.filter(|_| lat.is_none() && lon.is_none());
    if has_zones && zone.is_some() {
        return Ok(zone.map(PlaceColumns::Zone));
    }
    let (role, found) = match (zone, find(header, lat, usual.lat)?, find(header, lon, usual.lon)?) {
        (None, None, None) => return Ok(None),
        (_, Some(lat), Some(lon)) if !is_named => {
            return Ok(Some(PlaceColumns::Coordinates([lat, lon])));
        }
        (_, Some(lat), None) if !is_named => ("lon", lat),
        (_, None, Some(lon)) if !is_named => ("lat", lon),
        (zone, ..) => refuse!(
            "the places are zones, in the column {:?}; give their coordinates with --zones",
            zone.map(|zone| zone.name).unwrap_or_default()
        ),
    };
    refuse!(
        "no column has a usual name for the {role} that goes with {:?}; give --{}{role}-column; {}",
        found.name,
        usual.option,
        header.listing()
    )
}
