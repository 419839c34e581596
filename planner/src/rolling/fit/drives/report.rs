//! What `fit` found out about drives.

use serde::Serialize;

/// Where the usual drives come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DriveSource {
    /// They are learnt from the log's trips.
    Log,
    /// The travel table.
    Table,
    /// The speed that was given, or else the default one.
    Speed,
}

/// What `fit` found out about drives.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FittedDrives {
    /// Where the usual drives come from.
    pub source: DriveSource,
    /// As the crow flies: the speed that they follow from, or the median one of the log's trips.
    pub speed_kmh: Option<f64>,
    /// How many logged trips served as evidence. None do if their durations are not drives.
    pub trips: usize,
    /// The least and the greatest factor on a drive's usual time, over the hours of the week.
    pub paces: [f64; 2],
    /// The standard deviation of the logarithm of a drive's time.
    pub spread: f64,
    /// How many of the trips the usual drives were tested on. None of them shaped what was tested.
    pub tested_trips: usize,
    /// Half of those were foretold within this share of their time.
    pub median_error: Option<f64>,
    /// The median one took this many times as long as was foretold.
    pub median_ratio: Option<f64>,
    /// Whether km are learnt from the log's distances.
    pub has_logged_km: bool,
    /// The unit of those, if it was inferred from the straight lines.
    pub inferred_unit: Option<&'static str>,
}

impl FittedDrives {
    pub(super) fn new(source: DriveSource, speed_kmh: Option<f64>) -> Self {
        Self {
            source,
            speed_kmh,
            trips: 0,
            paces: [1.0; 2],
            spread: 0.0,
            tested_trips: 0,
            median_error: None,
            median_ratio: None,
            has_logged_km: false,
            inferred_unit: None,
        }
    }
}
