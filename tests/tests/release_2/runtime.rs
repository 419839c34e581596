//! `matchplan_runtime::rolling`, and what day plans gained.

use std::fmt::Debug;
use std::fs;
use std::hash::Hash;
use std::num::NonZeroU32;

use matchplan_runtime::rolling::{
    self, Booking, Coordinates, Decision, Dispatcher, Error, JobId, Memory, Money, Move, Names,
    PlaceId, Plan, Reason, Report, Request, Seconds, Status, Storage, Time, Unmatched, VehicleId,
};
use matchplan_runtime::{self as day, LoadError, ResourceId, Step};

use crate::{Outcome, golden};

meet!(Copy, Debug, Eq; Request, Decision, Booking, Move, Report, Status, Unmatched, Money);
meet!(Copy, Debug, Eq; day::Status, day::Resumed);
meet!(Copy, Debug, Eq, Hash; JobId, Reason, Coordinates, VehicleId, PlaceId);
meet!(Copy, Debug, Ord, Hash, Default; Time, Seconds);
meet!(Ord; VehicleId, PlaceId);
meet!(Copy, Eq, std::error::Error; Error);
meet!(Copy, Debug; Plan);
meet!(Clone, Debug; Names, Dispatcher<Memory<1, 1>>);
meet!(Clone, Debug, Default, Storage; Memory<1, 1>);
meet!(Storage; &mut Memory<1, 1>);

pub(crate) const NOON: Time = Time(1_735_819_200);
/// `cab-1` of `stay.plan`.
pub(crate) const CAB: VehicleId = VehicleId(0);
const OTHER_CABS: [VehicleId; 2] = [VehicleId(1), VehicleId(2)];

/// Ten minutes from the stand of [`CAB`] and back to it, for that cab alone, at a fare far above
/// any in the plan's log.
pub(crate) fn rich_trip(plan: &Plan<'_>) -> Request<'static> {
    let stand: PlaceId = plan.stand(CAB).expect("the plan has the cab");
    Request::new(stand, stand, Money::cents(90_000i32), Seconds(600u32)).except(&OTHER_CABS)
}

#[test]
fn a_plan_describes_itself() -> Outcome {
    let bytes = fs::read(golden("v2/stay.plan"))?;
    let plan: Plan<'_> = Plan::load(&bytes)?;
    let _: u32 = rolling::FORMAT_VERSION;
    assert_eq!((plan.checksum(), plan.vehicles(), plan.places()), (0xeddd_8a37u32, 3u16, 5u16));
    assert_eq!(plan.max_wait(), Seconds(600));
    assert!(plan.has_prices() && !plan.returns() && !plan.never_declines());
    assert_eq!((plan.vehicle("cab-2"), plan.vehicle("van")), (Some(VehicleId(1u16)), None));
    assert_eq!(plan.place("59.920N_10.750E"), Some(PlaceId(2u16)));
    let point = Coordinates { latitude: 59_920_000i32, longitude: 10_750_000i32 };
    assert_eq!(plan.place_at(point), Some(PlaceId(2)));
    assert_eq!(plan.stand(VehicleId(3)), None);
    let Names { vehicles, places, time_zone, .. } = plan.names()?.ok_or("it has names")?;
    assert_eq!(vehicles.collect::<Vec<&str>>(), ["cab-1", "cab-2", "cab-3"]);
    assert_eq!((places.count(), time_zone), (5, None::<&str>));
    assert!(matches!(Plan::load(&bytes[..100]), Err(LoadError::Truncated { .. })));
    Ok(())
}

#[test]
fn money_and_time_do_their_sums() {
    const FARE: Money = Money::new(185i32, -1i8);
    assert_eq!((FARE, FARE.digits(-3i8)), (Money::cents(1850), 18_500i32));
    assert_eq!((Time(5u32) + Seconds(7)).since(Time(2)), Seconds(10));
}

#[test]
fn a_job_is_booked_reported_on_and_ended() -> Outcome {
    let bytes = fs::read(golden("v2/stay.plan"))?;
    let mut fleet = Dispatcher::new(Plan::load(&bytes)?, Memory::<3, 5>::new())?;
    fleet.set_wait_for_reports(true);
    let trip = rich_trip(fleet.plan());
    let Request { from, to, value, duration, except, .. } = trip;
    assert_eq!(
        (from, value, duration, except),
        (to, Money::new(9, 2), Seconds(600), &OTHER_CABS[..])
    );

    let Decision { booking, reason, surplus, .. } = fleet.request(NOON, &trip)?;
    let Booking { vehicle, job, wait, .. } = booking.ok_or("the trip pays")?;
    assert_eq!((vehicle, job, wait), (CAB, JobId(NonZeroU32::MIN), Seconds(0)));
    assert!(reason == Reason::BestSurplus && surplus.is_some_and(|it| it.digits(0) > 0));
    let Status { place, free_at, job: latest, offline, held, .. } = fleet.status(CAB)?;
    assert_eq!((place, free_at, latest), (to, NOON + duration, Some(job)));
    assert!(held && !offline);
    let Move { to: advice, reason, .. } = fleet.idle(NOON, CAB)?;
    assert_eq!((advice, reason), (None::<PlaceId>, Reason::Busy));

    let report = Report::new(CAB, Some(job)).at(PlaceId(4)).after(Seconds(60));
    let Report { vehicle, job: named, place, remaining, .. } = report;
    assert_eq!((vehicle, named, place, remaining), (CAB, Some(job), Some(PlaceId(4)), Seconds(60)));
    fleet.report(NOON + Seconds(300), &report)?;
    let status = fleet.status(CAB)?;
    assert_eq!((status.place, status.free_at), (PlaceId(4), NOON + Seconds(360)));
    Ok(())
}

#[test]
fn an_offline_vehicle_gets_no_work() -> Outcome {
    let (bytes, mut memory) = (fs::read(golden("v2/stay.plan"))?, Memory::<8, 8>::default());
    let mut fleet = Dispatcher::new(Plan::load(&bytes)?, &mut memory)?;
    let trip = rich_trip(fleet.plan());
    fleet.set_offline(NOON, CAB)?;
    assert_eq!(fleet.request(NOON, &trip)?.reason, Reason::Unavailable);
    assert_eq!(fleet.idle(NOON, CAB)?.reason, Reason::OffDuty);
    fleet.set_online(NOON, CAB)?;
    assert!(fleet.request(NOON, &trip)?.booking.is_some());
    Ok(())
}

#[test]
fn bad_calls_and_clocks_are_refused() -> Outcome {
    let bytes = fs::read(golden("v2/stay.plan"))?;
    let plan = Plan::load(&bytes)?;
    let small = Dispatcher::new(plan, Memory::<2, 5>::new()).err();
    assert_eq!(small, Some(Error::MemoryTooSmall { vehicles: 3u16, places: 5u16 }));
    let mut fleet = Dispatcher::new(plan, Memory::<3, 5>::new())?;
    fleet.set_longest_gap(Seconds(3600));
    assert_eq!(fleet.status(VehicleId(3)), Err(Error::UnknownVehicle));
    let mut trip = rich_trip(&plan);
    assert!(fleet.request(NOON, &trip)?.booking.is_some());
    trip.to = PlaceId(5);
    assert_eq!(fleet.request(NOON, &trip), Err(Error::UnknownPlace));
    assert!(!Error::NoWayBack.to_string().is_empty());

    let later = NOON + Seconds(7200);
    assert_eq!(fleet.set_online(later, CAB), Err(Error::ClockJump));
    fleet.correct_time(later)?;
    assert_eq!(fleet.status(CAB)?.free_at, later + Seconds(600));
    fleet.confirm_time(later + Seconds(7200))?;
    Ok(fleet.set_online(later + Seconds(7200), CAB)?)
}

#[test]
fn a_new_plan_says_what_it_does_not_share() -> Outcome {
    let [cabs, site] = ["v2/stay.plan", "v2/site.plan"].map(|name| fs::read(golden(name)));
    let (cabs, site) = (cabs?, site?);
    let mut fleet = Dispatcher::new(Plan::load(&cabs)?, Memory::<3, 5>::new())?;
    let (mut removed, mut added) = (Vec::<u32>::new(), Vec::<VehicleId>::new());
    fleet.switch_plan(Plan::load(&site)?, |difference| match difference {
        Unmatched::Removed { key } => removed.push(key),
        Unmatched::Added(vehicle) => added.push(vehicle),
        Unmatched::Displaced(VehicleId(vehicle)) => panic!("{vehicle} is in both plans"),
        _ => {}
    })?;
    assert!(removed.contains(&crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(b"cab-1")));
    assert_eq!((removed.len(), added.len(), fleet.plan().places()), (3, 3, 1));
    Ok(())
}

#[test]
fn reasons_keep_their_names_and_numbers() {
    let reasons = [
        (Reason::BestSurplus, "best-surplus"),
        (Reason::NeverDeclines, "never-declines"),
        (Reason::BelowPrice, "below-price"),
        (Reason::Unavailable, "unavailable"),
        (Reason::BetterElsewhere, "better-elsewhere"),
        (Reason::BestHere, "best-here"),
        (Reason::Busy, "busy"),
        (Reason::OffDuty, "off-duty"),
    ];
    for (number, (reason, name)) in reasons.into_iter().enumerate() {
        assert_eq!((reason as usize, reason.name()), (number, name));
    }
}

#[test]
fn a_day_plan_carries_a_booking_over_midnight_and_a_reboot() -> Outcome {
    let bytes = fs::read(golden("v1/returns.plan"))?;
    let plan = day::Plan::load(&bytes)?;
    let start = || day::Dispatcher::with_memory(&plan, vec![0; plan.state_bytes()], 1);
    let (mut fleet, van) = (start()?, ResourceId(0).unit(0));
    fleet.hold(van)?;
    fleet.carry_to_day(1u32)?;
    let snapshot = fleet.save(4, &mut vec![0; plan.snapshot_bytes()])?.to_vec();

    let mut fleet = start()?;
    let day::Resumed { sequence, fell_back, .. } =
        fleet.resume_checked([&snapshot, &vec![0xff; snapshot.len()]])?;
    assert_eq!((sequence, fell_back), (5u32, false));
    let status: day::Status = fleet.status(van)?;
    assert!(status.held && !status.is_free_at(Step(3)));
    Ok(())
}
