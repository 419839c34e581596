//! Every cut of a write or erase, and every flipped bit, in a small journal.

use matchplan_runtime::journal::{Error, Journal};
use matchplan_runtime::rolling::{Plan, Report, Seconds, Status, Time, VehicleId};

use crate::support::flash::{Nor, Tear, Weak};
use crate::support::town::Town;
use crate::support::traffic::{Call, Dice, note_job};
use crate::support::{
    Device, HOUR, NOON, boot, device, every_tear, ram, statuses, trip, ways_to_read,
};

const WORDS: [u32; 7] = [1, 2, 4, 8, 12, 16, 32];

/// Banks of four pages, which fill after a few calls.
fn small_flash(word: u32) -> Nor {
    Nor::new(word, (72 + 2 * word).next_multiple_of(word), 8)
}

/// Calls that go round the flash more than once. One comes with a step back, which takes a group.
fn script(plan: Plan<'static>) -> Vec<(u32, Call)> {
    let (mut dice, mut jobs, mut dispatcher) = (Dice::new(3), Vec::new(), ram(plan));
    let call = |number: u32| {
        let now = NOON + number * 200 - if number < 9 { 0 } else { 5 * HOUR };
        let call = Call::random(&mut dice, &plan, &jobs);
        note_job(&mut jobs, call.on_ram(&mut dispatcher, now).unwrap());
        (now, call)
    };
    (0..40).map(call).collect()
}

/// Checks that `device` takes two more changes, and that they outlast a reboot however any
/// half-programmed cells read by then.
fn check_goes_on(mut device: Device, now: u32) {
    device.set_offline(Time(now), VehicleId(1)).unwrap();
    device.set_online(Time(now), VehicleId(1)).unwrap();
    for &weak in ways_to_read(device.flash_mut()) {
        let rebooted = boot(*device.dispatcher().plan(), device.flash_mut().powered(weak));
        assert_eq!(statuses(rebooted.dispatcher()), statuses(device.dispatcher()));
    }
}

/// Gives `check` the flash and the ledger before and after each call of the script, which follows a boot.
fn for_each_call(
    word: u32,
    mut check: impl FnMut(Plan<'static>, u32, &Call, [(&Nor, &[Status]); 2]),
) {
    let plan = Town::new(2, 3).plan();
    let mut running = boot(plan, small_flash(word));
    for (now, call) in script(plan) {
        running = boot(plan, std::mem::take(running.flash_mut()));
        let before = (running.flash_mut().clone(), statuses(running.dispatcher()));
        call.on_device(&mut running, now).unwrap();
        let after = (running.flash_mut().clone(), statuses(running.dispatcher()));
        if after.0.work > before.0.work {
            check(plan, now, &call, [(&before.0, &before.1), (&after.0, &after.1)]);
        }
    }
    assert!(
        running.flash_mut().erases[..2].iter().all(|&erases| erases > 0),
        "it never went round"
    );
}

#[test]
fn after_any_cut_the_call_is_lost_or_whole_and_the_device_goes_on() {
    for word in WORDS {
        for_each_call(word, |plan, now, call, [(flash, before), (done, after)]| {
            for cut in flash.work..done.work {
                // Other sizes of word take the tears in turn, to save time.
                let tears = every_tear(cut);
                let one = [tears[cut as usize / word as usize % tears.len()]];
                for &tear in if matches!(word, 1 | 4) { &tears[..] } else { &one } {
                    let mut failing = boot(plan, flash.clone());
                    failing.flash_mut().cut = Some((cut, tear));
                    assert_eq!(call.on_device(&mut failing, now), Err(Error::Flash));
                    for &weak in ways_to_read(failing.flash_mut()) {
                        let mut rebooted = device(ram(plan), failing.flash_mut().powered(weak));
                        assert_eq!(rebooted.open(|_| {}), Ok(()), "{word} {cut} {tear:?} {weak:?}");
                        let found = statuses(rebooted.dispatcher());
                        assert!(found == before || found == after, "{word} {cut} {tear:?}");
                        check_goes_on(rebooted, now);
                    }
                    // The flash may also fail while the power stays on.
                    failing.flash_mut().cut = None;
                    check_goes_on(failing, now);
                }
            }
        });
    }
}

#[test]
fn any_flipped_bit_is_harmless_or_reported() {
    for word in WORDS {
        let (mut calls, mut reported) = (0, 0);
        for_each_call(word, |plan, now, _, [_, (flash, ledger)]| {
            calls += 1;
            for bit in (0..flash.bytes.len() * 8).filter(|_| word == 4 || calls % 6 == 1) {
                let mut damaged = device(ram(plan), flash.clone());
                damaged.flash_mut().bytes[bit / 8] ^= 1 << (bit % 8);
                match damaged.open(|_| {}) {
                    Ok(()) => assert_eq!(statuses(damaged.dispatcher()), ledger, "{word} {bit}"),
                    Err(error) => {
                        assert_eq!(error, Error::Damaged);
                        assert_eq!(damaged.request(Time(now), &trip(1)), Err(Error::NotOpen));
                        damaged.recover().unwrap();
                        assert!(statuses(damaged.dispatcher()).iter().all(|status| status.offline));
                        reported += 1;
                    }
                }
                check_goes_on(damaged, now);
            }
        });
        assert!(reported > 1000);
    }
}

/// Flash with three jobs, and the bytes that the last two changed.
fn three_jobs(plan: Plan<'static>) -> (Nor, [Vec<usize>; 2]) {
    let mut running = boot(plan, Nor::new(4, 1024, 2));
    let [_, second, third] = [(); 3].map(|()| {
        let before = running.flash_mut().bytes.clone();
        assert!(running.request(Time(NOON), &trip(600)).unwrap().booking.is_some());
        (0..before.len()).filter(|&at| before[at] != running.flash_mut().bytes[at]).collect()
    });
    (running.flash_mut().clone(), [second, third])
}

#[test]
fn a_last_record_that_is_wiped_or_zeroed_is_damage_not_a_tear() {
    let plan = Town::site(3).plan();
    let (flash, [_, last]) = three_jobs(plan);
    for byte in [0, 0xff] {
        let mut damaged = device(ram(plan), flash.clone());
        last[4..].iter().for_each(|&at| damaged.flash_mut().bytes[at] = byte);
        assert_eq!(damaged.open(|_| {}), Err(Error::Damaged));
    }
}

#[test]
fn a_record_that_is_wiped_with_its_seal_is_noticed_if_another_follows() {
    let plan = Town::site(3).plan();
    let (mut flash, [second, _]) = three_jobs(plan);
    second.iter().for_each(|&at| flash.bytes[at] = 0xff);
    assert_eq!(device(ram(plan), flash).open(|_| {}), Err(Error::Damaged));
}

#[test]
fn a_cut_in_recovery_never_hides_the_damage() {
    let plan = Town::site(3).plan();
    let (flash, [_, last]) = three_jobs(plan);
    for damaged_byte in [10, last[9]] {
        for bytes in 0.. {
            let mut failing = device(ram(plan), flash.clone());
            failing.flash_mut().bytes[damaged_byte] ^= 1;
            failing.flash_mut().cut = Some((flash.work + bytes, Tear::Clean));
            let result = failing.recover();
            let mut rebooted = device(ram(plan), failing.flash_mut().powered(Weak::AsErased));
            if rebooted.open(|_| {}).is_err() {
                assert!(result.is_err());
                rebooted.recover().unwrap();
            }
            assert_eq!(rebooted.request(Time(NOON), &trip(1)).unwrap().booking, None);
            rebooted.set_online(Time(NOON), VehicleId(2)).unwrap();
            let job = rebooted.request(Time(NOON), &trip(1)).unwrap().booking.unwrap().job;
            assert!(job.0.get() > 3, "a job's number is used twice");
            if result.is_ok() {
                break;
            }
        }
    }
}

#[test]
fn flash_that_cannot_hold_a_journal_is_refused() {
    let plan = Town::site(40).plan();
    let new = |word, range| Journal::new(ram(plan), Nor::new(word, 1024, 8), range).err();
    for (word, range) in [(0, 0..8192), (64, 0..8192), (3, 0..8192), (4, 4..8192), (4, 0..1024)] {
        assert_eq!(new(word, range), Some(Error::Layout));
    }
    // Twice: 42 records of 56 bytes, a seal, a header of 28 and two erased words.
    assert_eq!(new(4, 0..4096), Some(Error::TooSmall { needed: 4784 }));
    assert_eq!(new(4, 2048..8192), None);
}

#[test]
fn another_layout_is_never_taken_for_erased_flash() {
    let plan = Town::site(3).plan();
    let (mut flash, _) = three_jobs(plan);
    flash.bytes.resize(4096, 0xff);
    assert_eq!(device(ram(plan), flash.clone()).open(|_| {}), Err(Error::Incompatible));
    for word in [1, 2, 8, 16, 32] {
        let mut other = device(ram(plan), Nor { word, ..flash.clone() });
        assert_eq!(other.open(|_| {}), Err(Error::Incompatible));
        other.recover().unwrap();
        check_goes_on(other, NOON);
    }
}

#[test]
fn after_recovery_the_roll_call_frees_a_vehicle_that_was_held() {
    let (plan, cab) = (Town::site(1).plan(), VehicleId(0));
    let waiting = |flash| {
        let mut dispatcher = ram(plan);
        dispatcher.set_wait_for_reports(true);
        device(dispatcher, flash)
    };
    let mut running = waiting(Nor::new(4, 1024, 2));
    running.open(|_| {}).unwrap();
    let first = running.request(Time(NOON), &trip(600)).unwrap().booking.unwrap().job;
    let report_at = running.flash_mut().bytes.iter().rposition(|&byte| byte != 0xff).unwrap() + 12;
    running.report(Time(NOON + 600), &Report::new(cab, Some(first))).unwrap();
    let lost = running.request(Time(NOON + 600), &trip(600)).unwrap().booking.unwrap().job;

    for remaining in [0, 500] {
        let mut damaged = waiting(running.flash_mut().clone());
        damaged.flash_mut().bytes[report_at] ^= 1;
        assert_eq!(damaged.open(|_| {}), Err(Error::Damaged));
        damaged.recover().unwrap();
        damaged
            .report(Time(NOON + 700), &Report::new(cab, None).after(Seconds(remaining)))
            .unwrap();
        damaged.set_online(Time(NOON + 700), cab).unwrap();
        damaged.report(Time(NOON + 1200), &Report::new(cab, Some(lost))).unwrap();
        assert!(damaged.request(Time(NOON + 1200), &trip(1)).unwrap().booking.is_some());
    }
}
