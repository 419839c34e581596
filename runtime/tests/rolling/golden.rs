//! Bytes that every later release must read. Never change them: add a version.

use matchplan_runtime::rolling::{PlaceId, Time, VehicleId};

use crate::support::flash::Nor;
use crate::support::town::Town;
use crate::support::{NOON, boot, statuses, trip};

/// One record to a line, each after its seal.
const VERSION_1: &str = include_str!("journal-v1.hex");

fn version_1() -> Nor {
    let mut flash = Nor::new(4, 512, 2);
    let digits = VERSION_1.lines().filter(|line| !line.starts_with('#'));
    for (byte, digits) in flash.bytes.iter_mut().zip(digits.flat_map(str::split_whitespace)) {
        *byte = u8::from_str_radix(digits, 16).unwrap();
    }
    flash
}

#[test]
fn a_journal_of_version_1_opens_whole() {
    let mut device = boot(Town::new(2, 3).plan(), version_1());
    device.set_online(Time(NOON + 100), VehicleId(0)).unwrap();
    let [first, second] = statuses(device.dispatcher())[..] else { panic!() };
    assert_eq!((first.place, first.free_at, first.offline), (PlaceId(2), Time(NOON + 960), false));
    assert_eq!((first.job.unwrap().0.get(), second.job, second.offline), (1, None, true));
    device.set_online(Time(NOON + 100), VehicleId(1)).unwrap();
    let next = device.request(Time(NOON + 100), &trip(60)).unwrap().booking.unwrap();
    assert_eq!(next.job.0.get(), 2);
}

#[test]
fn the_plan_in_the_docs_is_the_synthetic_town() {
    let (bytes, fresh) =
        (Town::new(2, 3).bytes(), concat!(env!("CARGO_TARGET_TMPDIR"), "/town.plan"));
    std::fs::write(fresh, &bytes).unwrap();
    assert!(bytes == include_bytes!("../../town.plan"), "runtime/town.plan differs from {fresh}");
}
