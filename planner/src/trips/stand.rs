//! Where a row of a fleet or of the stations says that vehicles stand.

use super::place::Spot;
use super::points::PointColumns;
use super::table::Table;
use super::tables::TableFile;
use super::zones::Zones;
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::table::{Column, Header};

pub(super) const ZONE: [&str; 7] =
    ["zone", "zone_id", "location_id", "stand", "station_id", "station", "area"];

pub(super) enum StandColumns {
    Site,
    Zone(Column),
    Point(PointColumns),
}

impl StandColumns {
    pub(super) fn find(header: &Header, has_zones: bool) -> Result<Self> {
        Ok(match header.optional(&ZONE)? {
            Some(zone) if has_zones => Self::Zone(zone),
            _ if PointColumns::are_in(header) => Self::Point(PointColumns::find(header)?),
            Some(zone) => refuse!(
                "the stands are zones, in the column {:?}; give the zones with --zones, or leave \
                 the column out if all is at one site",
                zone.name
            ),
            None if has_zones => refuse!(
                "with zones, each vehicle needs a stand, in a column \"zone\" or in \"lat\" and \
                 \"lon\"; {}",
                header.listing()
            ),
            // An id alone makes a header, and a row such as `cab,0,10` must not pass for one.
            None if header.holds_a_number() => refuse!("the header is missing"),
            None => Self::Site,
        })
    }

    pub(super) fn names_stations(&self) -> bool {
        matches!(self, Self::Zone(column) if column.name.to_lowercase().contains("station"))
    }

    /// Checks that all the `stands` that were read are on the Earth, where the names leave it open.
    pub(super) fn confirm(
        &self,
        stands: impl Iterator<Item = Spot>,
        file: &TableFile<'_>,
    ) -> Result<()> {
        let Self::Point(columns) = self else { return Ok(()) };
        columns.confirm(stands.filter_map(|stand| stand.place(None)), file)
    }

    pub(super) fn read(&self, table: &mut Table<'_>, zones: Option<&Zones>) -> Result<Spot> {
        match self {
            Self::Site => Ok(Spot::Site),
            Self::Point(columns) => Ok(Spot::Point(columns.read(table)?.into())),
            Self::Zone(column) => {
                let zone = table.id(column)?;
                zones.and_then(|zones| zones.find(&zone)).map(Spot::Zone).ok_or_else(|| {
                    let known = zones.iter().flat_map(|zones| zones.list()).map(|zone| &*zone.id);
                    let cause =
                        format!("the zone {zone:?} is unknown{}", id::suggestion(&zone, known));
                    table.at_cell(column, Error::input(cause))
                })
            }
        }
    }
}
