//! Journals of version 1 in the least range that release 2 accepted, where a bank has only 44 bytes
//! of payload for each vehicle.

use matchplan_runtime::journal::{Error, Journal};
use matchplan_runtime::rolling::{Key, PlaceId, Time, VehicleId};
use matchplan_shared::format::rolling::key;

use crate::events::ride;
use crate::support::flash::{Nor, Weak};
use crate::support::image::{varint, write_version_1};
use crate::support::town::Town;
use crate::support::{Device, HOUR, NOON, boot, every_tear, ram, statuses, ways_to_read};

const WORDS: [u32; 6] = [1, 2, 4, 8, 16, 32];
const NEXT_JOB: u32 = 3_000_000;

/// Two pages, which is not a word more than the journal asks for.
fn least_flash(town: &Town, word: u32) -> Nor {
    let refusal = Journal::new(ram(town.plan()), Nor::new(word, word, 2), 0..2 * word).err();
    let Some(Error::TooSmall { needed }) = refusal else { panic!("{refusal:?}") };
    Nor::new(word, needed / 2, 2)
}

/// At noon, vehicle n is on job NEXT_JOB − 1 − 2n for ten more minutes, and then on the one after it
/// until 13:00 and n seconds, which ends at place n.
fn every_vehicle_has_two_jobs(town: &Town, word: u32) -> Nor {
    let line = |kind: u32, rest: Vec<u8>| {
        [NOON.to_le_bytes().into(), varint(kind), varint(NEXT_JOB), rest].concat()
    };
    let vehicle = |&n: &u32| {
        let keys =
            [format!("cab-{n}"), format!("zone-{}", n % 25)].map(|id| key(&id).to_le_bytes());
        let numbers = [(NOON + HOUR + n) ^ NOON, (NOON + 600) ^ NOON, 2 * n + 1, 2 * n + 2, 0, 0];
        line(2 | 4, [keys.concat(), numbers.map(varint).concat()].concat())
    };
    let lines = town.vehicles.iter().map(vehicle).chain([line(65, vec![0; 6])]);
    let mut flash = least_flash(town, word);
    write_version_1(&mut flash, 2, &lines.collect::<Vec<_>>());
    flash
}

fn check_is_whole(device: &Device) {
    for (n, status) in (0..).zip(statuses(device.dispatcher())) {
        let jobs = status.jobs.map(|it| it.map(|it| (it.job.unwrap().0.get(), it.ends.0)));
        let expected =
            [(NEXT_JOB - 2 * n - 2, NOON + 600), (NEXT_JOB - 2 * n - 1, NOON + HOUR + n)];
        assert_eq!((status.place, jobs), (PlaceId(n as u16 % 25), expected.map(Some)));
    }
}

#[test]
fn a_full_ledger_opens_whole_and_moves_to_version_2_in_place() {
    let town = Town::road(40);
    for word in WORDS {
        let mut device = boot(town.plan(), every_vehicle_has_two_jobs(&town, word));
        check_is_whole(&device);
        device.confirm_time(Time(NOON + 1)).unwrap();
        let flash = device.flash_mut().clone();
        assert_eq!(flash.bytes[(flash.page + 2 * word + 1) as usize..][..5], *b"MPJL\x02");
        check_is_whole(&boot(town.plan(), flash));
    }
}

#[test]
fn a_cut_at_any_byte_of_that_move_loses_nothing() {
    let town = Town::road(3);
    let plan = town.plan();
    for word in [1, 4, 32] {
        let flash = every_vehicle_has_two_jobs(&town, word);
        'cuts: for cut in 0.. {
            for tear in every_tear(cut) {
                let mut failing = boot(plan, Nor { cut: Some((cut, tear)), ..flash.clone() });
                if failing.confirm_time(Time(NOON)).is_ok() {
                    assert!(cut > flash.page.into());
                    break 'cuts;
                }
                for &weak in ways_to_read(failing.flash_mut()) {
                    let mut rebooted = boot(plan, failing.flash_mut().powered(weak));
                    check_is_whole(&rebooted);
                    rebooted.set_offline(Time(NOON), VehicleId(2)).unwrap();
                    let other =
                        if weak == Weak::AsErased { Weak::AsWritten } else { Weak::AsErased };
                    let last = boot(plan, rebooted.flash_mut().powered(other));
                    check_is_whole(&last);
                    assert!(statuses(last.dispatcher())[2].offline);
                }
            }
        }
    }
}

#[test]
fn the_calls_of_release_2_go_on_working_there() {
    let town = Town::road(40);
    let plan = town.plan();
    for word in WORDS {
        let mut device = boot(plan, every_vehicle_has_two_jobs(&town, word));
        let mut booked = 0;
        // More requests than the fleet can serve, so that most vehicles hold two jobs.
        for (number, now) in (0..1500).zip((NOON + HOUR..).step_by(15)) {
            let request = ride(number * 7 % 25, number * 11 % 23, 900);
            booked += u32::from(device.request(Time(now), &request).unwrap().booking.is_some());
        }
        assert!(booked > 600, "{booked}");
        let rebooted = boot(plan, device.flash_mut().clone());
        let free = |device: &Device| {
            statuses(device.dispatcher())
                .iter()
                .map(|it| (it.place, it.free_at))
                .collect::<Vec<_>>()
        };
        assert_eq!(free(&rebooted), free(&device));
    }
}

#[test]
fn a_booking_that_would_outgrow_the_range_is_refused_and_no_other_is_lost() {
    let town = Town { max_wait: 4000, ..Town::road(40) };
    let plan = town.plan();
    let (mut device, mut answered) = (boot(plan, least_flash(&town, 4)), 0);
    let mut request = ride(1, 2, 600);
    let mut refusals = 0;
    for number in 0..80 {
        request.key = Some(Key::of_text(&format!("r-{number}")));
        match device.request(Time(NOON), &request) {
            Ok(decision) => answered += usize::from(decision.booking.is_some()),
            Err(Error::TooSmall { needed }) if needed > 4784 => refusals += 1,
            Err(error) => panic!("{error}"),
        }
        for device in [&boot(plan, device.flash_mut().clone()), &device] {
            let ledger = statuses(device.dispatcher());
            assert_eq!(ledger.iter().flat_map(|it| it.jobs).flatten().count(), answered);
        }
    }
    assert!(answered >= 40 && refusals > 0, "{answered} {refusals}");
    // Once those jobs are over, there is room again.
    assert!(device.request(Time(NOON + 2 * HOUR), &request).unwrap().booking.is_some());
}
