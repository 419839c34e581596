//! Logs and tables as they are published give the forecast that their plain forms give. All the
//! data are synthetic.

mod containers;
mod meaning;
#[path = "../cli/support.rs"]
#[allow(dead_code, reason = "it serves other tests too")]
mod support;
mod tables;
mod times;
mod travel;

use serde_json::Value;

use self::support::Folder;

const SITE: &str = "id\nbay\n";
const CABS: &str = "id,zone\nv1,a\nv2,b\n";
/// From a, b is 1.3 km away and c 2.2 km.
const ZONES: &str = "id,lat,lon\na,50,10\nb,50.01,10.01\nc,50.02,10\n";
const PLAIN: &str = "time,duration,fare\n2024-05-13 06:30:57,304,27\n2024-05-14 00:14:25,509,26\n\
                     2024-05-14 23:50:00,1408,8\n";
const ZONE_LOG: &str = "time,pickup_zone,dropoff_zone,duration,fare\n\
                        2024-05-13 06:30:57,b,c,304,27\n2024-05-14 07:08:55,c,a,509,26\n";

/// A folder for a fit, with [`ZONES`] as `zones.csv`.
fn folder(log: impl AsRef<[u8]>, fleet: &str) -> Folder {
    let folder = Folder::with_log("", fleet);
    folder.write("trips.csv", log).write("zones.csv", ZONES);
    folder
}

fn fit(options: &str) -> String {
    format!("fit trips.csv {options} --fleet fleet.csv -o in.json --after-job stay --ideal")
}

impl Folder {
    /// The forecast, without the settings that say how its log was read; and the warnings.
    #[track_caller]
    fn fitted(&self, options: &str) -> (Value, String) {
        let warnings = self.ok(&fit(options)).err;
        let mut forecast: Value = self.text("in.json").parse().unwrap();
        forecast["log"].take();
        (forecast, warnings)
    }
}

/// Returns the warnings.
#[track_caller]
fn assert_as_plain(log: impl AsRef<[u8]>, options: &str) -> String {
    let (forecast, warnings) = folder(log, SITE).fitted(options);
    assert_eq!(forecast, folder(PLAIN, SITE).fitted("").0);
    warnings
}

/// The lines of [`PLAIN`], each with the next of `cells` at its end.
fn plain_with(cells: [&str; 4]) -> String {
    PLAIN.lines().zip(cells).map(|(line, cell)| format!("{line},{cell}\n")).collect()
}
