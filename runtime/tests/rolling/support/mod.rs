//! What the tests share.

pub(crate) mod driver;
pub(crate) mod every_section;
pub(crate) mod flash;
pub(crate) mod image;
pub(crate) mod model;
pub(crate) mod told;
pub(crate) mod town;
pub(crate) mod traffic;
pub(crate) mod world;

use matchplan_runtime::journal::Journal;
use matchplan_runtime::rolling::{
    Booking, Dispatcher, Memory, Money, PlaceId, Plan, Request, Seconds, Status, Time, VehicleId,
};

use self::flash::{Nor, Tear, Weak};
use self::traffic::Dice;

pub(crate) type Ram = Dispatcher<'static, Memory<40, 263>>;
pub(crate) type Device = Journal<'static, Memory<40, 263>, Nor>;

pub(crate) const HOUR: u32 = 3600;
pub(crate) const DAY: u32 = 24 * HOUR;
/// 2026-01-05 00:00 UTC.
pub(crate) const MONDAY: u32 = 1_767_571_200;
pub(crate) const NOON: u32 = MONDAY + 12 * HOUR;
pub(crate) const YEAR_2036: u32 = 2_085_978_496;

pub(crate) fn ram(plan: Plan<'static>) -> Ram {
    Dispatcher::new(plan, Memory::new()).unwrap()
}

/// A journal in all of `flash`, not yet open.
pub(crate) fn device(dispatcher: Ram, flash: Nor) -> Device {
    let range = 0..flash.bytes.len() as u32;
    Journal::new(dispatcher, flash, range).unwrap()
}

pub(crate) fn boot(plan: Plan<'static>, flash: Nor) -> Device {
    let mut device = device(ram(plan), flash);
    device.open(|unmatched| panic!("{unmatched:?}")).unwrap();
    device
}

pub(crate) fn statuses(dispatcher: &Ram) -> Vec<Status> {
    (0..dispatcher.plan().vehicles()).map(|v| dispatcher.status(VehicleId(v)).unwrap()).collect()
}

/// A well-paid trip within place 0.
pub(crate) fn trip(seconds: u32) -> Request<'static> {
    Request::new(PlaceId(0), PlaceId(0), Money::cents(5000), Seconds(seconds))
}

pub(crate) fn book(dispatcher: &mut Ram, now: u32, seconds: u32) -> Option<Booking> {
    dispatcher.request(Time(now), &trip(seconds)).unwrap().booking
}

pub(crate) fn free_at(dispatcher: &Ram, vehicle: u16) -> u32 {
    dispatcher.status(VehicleId(vehicle)).unwrap().free_at.0
}

pub(crate) fn every_tear(seed: u64) -> [Tear; 6] {
    let noise = Tear::Noise(seed as u32);
    [Tear::Clean, Tear::Partial(0x21), noise, Tear::Unstable, Tear::OneWeakCell, Tear::Unreadable]
}

/// Each way in which `flash` may read at the next boot.
pub(crate) fn ways_to_read(flash: &Nor) -> &'static [Weak] {
    const ALL: [Weak; 4] =
        [Weak::AsErased, Weak::AsWritten, Weak::Flickering(1), Weak::Flickering(7 << 24)];
    if flash.weak_cells.is_empty() { &ALL[..1] } else { &ALL }
}

/// Now and then sets a power cut, some far ahead so as to fall in an erase or a compaction.
pub(crate) fn maybe_cut(dice: &mut Dice, flash: &mut Nor) {
    if dice.one_in(60) {
        let (reach, tears) = (dice.pick(&[40, 40, 4000]), every_tear(dice.below(u32::MAX).into()));
        flash.cut = Some((flash.work + u64::from(dice.below(reach)), dice.pick(&tears)));
    }
}
