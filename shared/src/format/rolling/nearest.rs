//! From coordinates to a place. Fitting and the device share this, so they agree on every point.

use super::records::Centre;

const FULL_TURN: u32 = 360_000_000;

/// The first of the `centres` that are nearest to a point, unless it is further than `radius`.
///
/// The map is taken to be flat, with a degree of longitude `longitude_scale` 65,535ths as long as
/// one of latitude. All angles are in millionths of a degree.
pub fn nearest_centre(
    centres: &[Centre],
    longitude_scale: u16,
    radius: u32,
    [latitude, longitude]: [i32; 2],
) -> Option<u16> {
    let square = |side: u32| u64::from(side) * u64::from(side);
    let placed = (0..=u16::MAX).zip(centres).filter(|(_, c)| c.latitude.get() != Centre::NOWHERE);
    let distances = placed.map(|(place, centre)| {
        let around = centre.longitude.get().abs_diff(longitude) % FULL_TURN;
        let east = (u64::from(around.min(FULL_TURN - around)) * u64::from(longitude_scale)) >> 16;
        (
            square(east as u32).saturating_add(square(centre.latitude.get().abs_diff(latitude))),
            place,
        )
    });
    distances.min().filter(|&(distance, _)| distance <= square(radius)).map(|(_, place)| place)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn centre(latitude: i32, longitude: i32) -> Centre {
        Centre { latitude: latitude.into(), longitude: longitude.into() }
    }

    #[test]
    fn degrees_of_longitude_shrink_and_wrap() {
        // At 60 degrees north, 150 to the east is as far as 75 to the north.
        let centres =
            [centre(Centre::NOWHERE, 0), centre(100, 179_999_900), centre(0, -179_999_950)];
        let nearest = |scale, radius| nearest_centre(&centres, scale, radius, [0, 179_999_900]);
        assert_eq!(nearest(65_535, 1000), Some(1));
        assert_eq!(nearest(32_768, 1000), Some(2));
        assert_eq!(nearest(32_768, 74), None);
    }
}
