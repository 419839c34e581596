//! A new plan takes over the ledger, at once or across a reboot.

use matchplan_runtime::journal::{self, Journal};
use matchplan_runtime::rolling::{
    Dispatcher, Error, Memory, News, PlaceId, Plan, Report, Seconds, Time, Unmatched, VehicleId,
};
use matchplan_shared::format::rolling::key;

use crate::support::flash::{Nor, Tear};
use crate::support::town::Town;
use crate::support::{Device, NOON, Ram, boot, device, ram, statuses, trip};

/// Vehicles 0 to 3 are bound for places 1 to 4, which they reach after 1,000 to 4,000 seconds.
fn busy_device() -> Device {
    let mut device = boot(Town::new(4, 5).plan(), Nor::new(4, 256, 4));
    for n in 0..4 {
        let report = Report::new(VehicleId(n), None).at(PlaceId(n + 1));
        device.report(Time(NOON), &report.after(Seconds(1000 * u32::from(n + 1)))).unwrap();
    }
    device
}

fn new_town() -> Town {
    Town { vehicles: vec![3, 7, 0, 2, 8], places: vec![2, 4, 0, 1], ..Town::new(0, 0) }
}

fn check_taken_over(dispatcher: &Ram, unmatched: &[Unmatched]) {
    let found = statuses(dispatcher).into_iter().map(|status| {
        (new_town().places[usize::from(status.place.0)], status.free_at.since(Time(NOON)).0)
    });
    assert_eq!(found.collect::<Vec<_>>(), [(4, 4000), (1, 0), (1, 1000), (2, 3000), (2, 0)]);
    let expected = [
        Unmatched::Removed { key: key("cab-1") },
        Unmatched::Added(VehicleId(1)),
        Unmatched::Displaced(VehicleId(3)),
        Unmatched::Added(VehicleId(4)),
    ];
    assert_eq!(unmatched, expected);
}

#[test]
fn bookings_follow_the_ids_of_vehicles_and_places() {
    let (mut device, mut unmatched) = (busy_device(), Vec::new());
    device.switch_plan(new_town().plan(), |what| unmatched.push(what)).unwrap();
    check_taken_over(device.dispatcher(), &unmatched);
}

#[test]
fn a_reboot_under_a_new_plan_does_the_same() {
    let mut rebooted = device(ram(new_town().plan()), busy_device().flash_mut().clone());
    let mut unmatched = Vec::new();
    rebooted.open(|what| unmatched.push(what)).unwrap();
    check_taken_over(rebooted.dispatcher(), &unmatched);
}

#[test]
fn a_cut_anywhere_in_the_change_leaves_the_bookings_under_either_plan() {
    let (old, new) = (Town::new(4, 5).plan(), new_town().plan());
    let before = statuses(busy_device().dispatcher());
    for bytes in 0.. {
        let mut switching = busy_device();
        switching.flash_mut().cut = Some((switching.flash_mut().work + bytes, Tear::Clean));
        switching.switch_plan(new, |_| {}).unwrap();
        let after = statuses(switching.dispatcher());
        let result = switching.confirm_time(Time(NOON));
        let [under_old, under_new] = [old, new].map(|plan| {
            let mut rebooted =
                device(ram(plan), Nor { cut: None, ..switching.flash_mut().clone() });
            rebooted.open(|_| {}).unwrap();
            statuses(rebooted.dispatcher())
        });
        assert_eq!(under_new, after);
        assert_eq!([0, 2, 3].map(|v| under_old[v].free_at), [0, 2, 3].map(|v| before[v].free_at));
        if result.is_ok() {
            assert!(bytes > 200);
            break;
        }
    }
}

#[test]
fn a_plan_that_does_not_fit_leaves_the_old_one_working() {
    let mut dispatcher = Dispatcher::new(Town::site(2).plan(), Memory::<2, 3>::new()).unwrap();
    assert!(dispatcher.request(Time(NOON), &trip(60)).unwrap().booking.is_some());
    for (vehicles, places) in [(3, 1), (1, 4)] {
        let result =
            dispatcher.switch_plan(Town::new(vehicles.into(), places.into()).plan(), |_| {});
        assert_eq!(result, Err(Error::MemoryTooSmall { vehicles, places }));
    }
    let booking = dispatcher.request(Time(NOON), &trip(60)).unwrap().booking;
    assert_eq!(booking.unwrap().vehicle, VehicleId(1));

    let mut device = busy_device();
    let result = device.switch_plan(Town::new(40, 5).plan(), |_| {});
    assert!(matches!(result, Err(journal::Error::TooSmall { .. })));
    assert_eq!(device.dispatcher().plan().vehicles(), 4);
}

#[test]
fn the_largest_fleet_is_taken_over_in_reverse_order_and_through_a_reboot() {
    // At this size, a search of the fleet for each vehicle would make billions of steps.
    const FLEET: u32 = 50_000;
    let old = Town::new(FLEET, 5);
    let new =
        Town { vehicles: (1..=FLEET).rev().collect(), places: vec![4, 3, 2, 1, 0], ..old.clone() };
    let [old, new] = [old, new].map(|town| Plan::load(town.untagged().leak()).unwrap());
    let run = move || {
        let mut memory = Box::new(Memory::<{ FLEET as usize }, 5>::new());
        let flash = Nor::new(4, 1 << 16, 96);
        let mut running =
            Journal::new(Dispatcher::new(old, &mut *memory).unwrap(), flash, 0..96 << 16).unwrap();
        running.open(|_| {}).unwrap();
        for n in (0..FLEET as u16).step_by(997) {
            running.tell(Time(NOON), &News::Position(VehicleId(n), PlaceId(4))).unwrap();
        }
        let expected = |n: u32| PlaceId(4 - if n.is_multiple_of(997) { 4 } else { n as u16 % 3 });
        let check = |dispatcher: &Dispatcher<'_, _>| {
            for (vehicle, n) in (0..).map(VehicleId).zip((1..=FLEET).rev()) {
                assert_eq!(dispatcher.status(vehicle).unwrap().place, expected(n));
            }
        };
        let mut unmatched = Vec::new();
        running.switch_plan(new, |what| unmatched.push(what)).unwrap();
        check(running.dispatcher());
        running.open(|what| unmatched.push(what)).unwrap();
        check(running.dispatcher());
        let differences =
            [Unmatched::Removed { key: key("cab-0") }, Unmatched::Added(VehicleId(0))];
        assert_eq!(unmatched, differences.repeat(2));
    };
    // The memory passes through the stack on its way into the box.
    std::thread::Builder::new().stack_size(64 << 20).spawn(run).unwrap().join().unwrap();
}
