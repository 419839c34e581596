//! Bytes that every later release must read. Never change them: add a version.

use matchplan_runtime::journal::Error;
use matchplan_runtime::rolling::{
    Key, News, Note, Pickup, PlaceId, Plan, Seconds, Time, VehicleId,
};

use crate::events::ride;
use crate::support::flash::Nor;
use crate::support::image::{append, from_hex};
use crate::support::town::Town;
use crate::support::{HOUR, NOON, boot, device, every_section, ram, statuses, trip};

const VERSION_1: &str = include_str!("journal-v1.hex");
const VERSION_2: &str = include_str!("journal-v2.hex");

#[test]
fn a_journal_is_written_as_documented() {
    let (plan, cab) = (Town::new(2, 3).plan(), VehicleId(0));
    let mut device = boot(plan, Nor::new(4, 512, 2));
    device.set_offline(Time(NOON), VehicleId(1)).unwrap();
    let mut request = ride(1, 2, 600);
    request.key = Key::new(0x1122_3344_5566_7788);
    let job = device.assign(Time(NOON + 10), cab, &request).unwrap().booking.unwrap().job;
    device.tell(Time(NOON + 100), &News::Pickup(Pickup::new(cab, Some(job)))).unwrap();
    let mut device = boot(plan, device.flash_mut().clone());
    device.tell(Time(NOON + 160), &News::Position(VehicleId(1), PlaceId(0))).unwrap();
    device.confirm_time(Time(NOON + 160 - HOUR)).unwrap();
    let bytes = &device.flash_mut().bytes;
    assert!(*bytes == from_hex(VERSION_2).bytes, "{bytes:02x?}");
}

#[test]
fn a_journal_of_version_2_opens_whole() {
    let mut device = boot(Town::new(2, 3).plan(), from_hex(VERSION_2));
    let mut request = ride(0, 0, 1);
    request.key = Key::new(0x1122_3344_5566_7788);
    let again = device.request(Time(NOON + 200), &request).unwrap();
    let booking = again.booking.unwrap();
    assert_eq!(
        (again.note, booking.job.0.get(), booking.wait),
        (Some(Note::Repeat), 1, Seconds(120))
    );
    let [first, second] = statuses(device.dispatcher())[..] else { panic!() };
    assert_eq!((first.place, first.free_at), (PlaceId(2), Time(NOON + 700)));
    assert!(first.jobs[0].unwrap().aboard);
    assert_eq!((second.place, second.offline), (PlaceId(0), true));
}

#[test]
fn a_record_of_a_later_release_is_skipped_or_named() {
    let plan = Town::new(2, 3).plan();
    let (mut flash, ledger) =
        (from_hex(VERSION_2), statuses(boot(plan, from_hex(VERSION_2)).dispatcher()));
    append(&mut flash, &[100, 1, 2, 3]);
    assert_eq!(statuses(boot(plan, flash.clone()).dispatcher()), ledger);

    append(&mut flash, &[101, 1, 2, 3]);
    let mut refusing = device(ram(plan), flash);
    assert_eq!(refusing.open(|_| {}), Err(Error::UnknownRecord { tag: 101 }));
    refusing.recover().unwrap();
    assert_eq!(statuses(refusing.dispatcher())[0].jobs, ledger[0].jobs);
}

#[test]
fn a_journal_of_version_1_opens_whole() {
    let mut device = boot(Town::new(2, 3).plan(), from_hex(VERSION_1));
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
        (Town::new(2, 3).untagged(), concat!(env!("CARGO_TARGET_TMPDIR"), "/town.plan"));
    std::fs::write(fresh, &bytes).unwrap();
    assert!(bytes == include_bytes!("../../town.plan"), "runtime/town.plan differs from {fresh}");
}

#[test]
fn the_fuzzers_start_from_a_plan_with_every_section() {
    let bytes = every_section::bytes(0);
    let tags = Plan::load(&bytes).unwrap().body().sections().map(|(tag, _)| tag / 2);
    assert!(tags.eq(0..=32));
}
