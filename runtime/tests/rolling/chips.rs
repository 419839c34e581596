//! The habits of real chips, beyond power cuts, and what firmware can do about them.

use std::ops::Range;

use matchplan_runtime::journal::{Error, FlashFailed, Journal, WithLastError, check_fit};
use matchplan_runtime::rolling::{self, Memory, Plan, Time, VehicleId};

use crate::support::driver::{Driver, Failed};
use crate::support::flash::{Nor, Tear, Weak};
use crate::support::town::Town;
use crate::support::{Device, NOON, boot, device, every_tear, ram, statuses, trip, ways_to_read};

fn plan() -> Plan<'static> {
    Town::site(3).plan()
}

fn boot_in(flash: Nor, range: Range<u32>) -> Device {
    let mut device = Journal::new(ram(plan()), flash, range).unwrap();
    device.open(|_| {}).unwrap();
    device
}

/// Books a job that ends before the next is booked.
fn job(device: &mut Device, number: u32) -> Result<(), Error> {
    let decision = device.request(Time(NOON + 100 * number), &trip(60))?;
    assert!(decision.booking.is_some());
    Ok(())
}

fn with_jobs(mut device: Device, jobs: u32) -> Device {
    (0..jobs).for_each(|number| job(&mut device, number).unwrap());
    device
}

#[test]
fn a_header_that_reads_as_sound_only_at_times_loses_no_later_booking() {
    let mut running = with_jobs(boot(plan(), Nor::new(4, 1024, 8)), 3);
    let flash = running.flash_mut().clone();
    for cut in flash.work.. {
        let mut switching =
            boot(plan(), Nor { cut: Some((cut, Tear::OneWeakCell)), ..flash.clone() });
        switching.switch_plan(plan(), |_| {}).unwrap();
        if job(&mut switching, 3).is_ok() {
            return assert!(cut > flash.work + 1024);
        }
        for readings in [[Weak::AsErased, Weak::AsWritten], [Weak::AsWritten, Weak::AsErased]] {
            // A boot that makes no call must do no harm either.
            let mut idle = boot(plan(), switching.flash_mut().powered(readings[0]));
            let mut busy = boot(plan(), idle.flash_mut().powered(readings[1]));
            assert!(statuses(busy.dispatcher()).iter().all(|status| status.job.is_some()));
            (4..9).for_each(|number| job(&mut busy, number).unwrap());
            let last = boot(plan(), busy.flash_mut().powered(readings[0]));
            assert_eq!(statuses(last.dispatcher()), statuses(busy.dispatcher()), "{cut}");
        }
    }
}

#[test]
fn a_sealed_record_that_cannot_be_read_is_damage_and_can_be_recovered_from() {
    let mut flash = with_jobs(boot(plan(), Nor::new(4, 1024, 2)), 3).flash_mut().clone();
    let last = flash.bytes[..1024].iter().rposition(|&byte| byte != 0xff).unwrap() as u32;
    flash.unreadable.insert(last - last % 4);
    let mut damaged = device(ram(plan()), flash);
    assert_eq!(damaged.open(|_| {}), Err(Error::Damaged));
    damaged.recover().unwrap();
    let found = statuses(boot(plan(), damaged.flash_mut().clone()).dispatcher());
    assert_eq!(found.iter().filter(|status| status.job.is_some()).count(), 2);
}

#[test]
fn reads_that_fail_for_a_while_are_never_taken_for_a_tear_or_for_damage() {
    let mut running = with_jobs(boot(plan(), Nor::new(4, 256, 4)), 20);
    let (flash, ledger) = (running.flash_mut().clone(), statuses(running.dispatcher()));
    let reads = boot(plan(), flash.clone()).flash_mut().faults.reads;
    for first in flash.faults.reads + 1..=reads {
        for count in [1, 2, 4, 5, 6, 1000] {
            let mut booting = device(ram(plan()), flash.clone());
            booting.flash_mut().faults.failing_reads = first..first + count;
            match booting.open(|_| {}) {
                Ok(()) => assert_eq!(statuses(booting.dispatcher()), ledger),
                Err(error) => assert!(error == Error::Flash && count > 4, "{error} {count}"),
            }
        }
    }
}

#[test]
fn a_write_that_is_ignored_is_an_error_until_writes_work_again() {
    let mut running = with_jobs(boot(plan(), Nor::new(4, 1024, 2)), 1);
    running.flash_mut().faults.ignores_writes = true;
    assert_eq!([1, 2].map(|number| job(&mut running, number)), [Err(Error::Flash); 2]);
    running.flash_mut().faults.ignores_writes = false;
    job(&mut running, 3).unwrap();
    let rebooted = boot(plan(), running.flash_mut().clone());
    assert_eq!(statuses(rebooted.dispatcher()), statuses(running.dispatcher()));
}

#[test]
fn flash_that_erases_to_zero_is_refused_but_flash_full_of_zeros_is_only_damaged() {
    let zeros = Nor { bytes: vec![0; 2048], ..Nor::new(4, 1024, 2) };
    let mut inverted = device(ram(plan()), zeros.clone());
    inverted.flash_mut().faults.erases_to_zero = true;
    assert_eq!(inverted.open(|_| {}), Err(Error::ErasesToZero));
    assert_eq!(inverted.recover(), Err(Error::ErasesToZero));

    let mut zeroed = device(ram(plan()), zeros);
    assert_eq!([(); 2].map(|()| zeroed.open(|_| {})), [Err(Error::Damaged); 2]);
    zeroed.recover().unwrap();
    assert!(statuses(boot(plan(), zeroed.flash_mut().clone()).dispatcher())[0].offline);
}

#[test]
fn a_range_past_the_end_of_the_flash_is_refused_at_the_start() {
    let stated = Journal::new(ram(plan()), Driver(Nor::new(8, 128, 15)), 0..2048);
    assert_eq!(stated.err(), Some(Error::PastCapacity { capacity: 1920 }));
    let mut unstated = Journal::new(ram(plan()), Nor::new(8, 128, 15), 0..2048).unwrap();
    assert_eq!(unstated.open(|_| {}), Err(Error::Flash));
}

#[test]
fn a_page_that_will_not_erase_is_named_and_the_ledger_moves_away() {
    for (result, first_error) in
        [(Ok(()), Error::BadPage { offset: 0 }), (Err(FlashFailed), Error::Flash)]
    {
        let mut running = with_jobs(boot_in(Nor::new(4, 512, 4), 0..1024), 1);
        running.flash_mut().faults.bad_page = Some((0, result));
        assert_eq!((1..99).find_map(|number| job(&mut running, number).err()), Some(first_error));
        assert_eq!(job(&mut running, 100), Err(Error::BadPage { offset: 0 }));

        assert_eq!(running.move_to(512..1536), Err(Error::Overlap));
        running.move_to(1024..2048).unwrap();
        (101..200).for_each(|number| job(&mut running, number).unwrap());
        let rebooted = boot_in(running.flash_mut().clone(), 1024..2048);
        assert_eq!(statuses(rebooted.dispatcher()), statuses(running.dispatcher()));
    }
}

#[test]
fn a_move_outranks_an_older_journal_there_and_a_cut_in_it_loses_nothing() {
    let mut older = with_jobs(boot_in(Nor::new(4, 512, 4), 1024..2048), 60);
    let mut running = with_jobs(boot_in(older.flash_mut().clone(), 0..1024), 2);
    let (flash, ledger) = (running.flash_mut().clone(), statuses(running.dispatcher()));
    running.open(|_| {}).and(running.move_to(1024..2048)).unwrap();
    for range in [0..1024, 1024..2048] {
        assert_eq!(statuses(boot_in(running.flash_mut().clone(), range).dispatcher()), ledger);
    }
    for cut in (flash.work..running.flash_mut().work).step_by(7) {
        for tear in every_tear(cut) {
            let mut moving = boot_in(Nor { cut: Some((cut, tear)), ..flash.clone() }, 0..1024);
            assert_eq!(moving.move_to(1024..2048), Err(Error::Flash));
            moving.flash_mut().cut = None;
            assert_eq!(statuses(boot_in(moving.flash_mut().clone(), 0..1024).dispatcher()), ledger);
            job(&mut moving, 2).unwrap();
            let rebooted = boot_in(moving.flash_mut().clone(), 0..1024);
            assert_eq!(statuses(rebooted.dispatcher()), statuses(moving.dispatcher()));
        }
    }
}

#[test]
fn after_erasing_ahead_no_call_erases_and_no_page_wears_faster() {
    let [mut eager, mut lazy] = [(); 2].map(|()| with_jobs(boot(plan(), Nor::new(4, 256, 16)), 1));
    for number in 1..1000 {
        while eager.erase_ahead().unwrap() {}
        let erases = eager.flash_mut().erases.clone();
        job(&mut eager, number).and(job(&mut lazy, number)).unwrap();
        assert_eq!(eager.flash_mut().erases, erases);
    }
    let [eager, lazy] = [eager, lazy].map(|mut device| device.flash_mut().erases.clone());
    assert!(lazy[0] > 4 && eager.iter().zip(lazy).all(|(&eager, lazy)| eager <= lazy + 1));
}

#[test]
fn a_cut_in_erasing_ahead_loses_nothing() {
    let mut running = boot(plan(), Nor::new(4, 128, 8));
    for number in 0..30 {
        job(&mut running, number).unwrap();
        let flash = running.flash_mut().clone();
        for cut in (flash.work..flash.work + 512).step_by(37) {
            for tear in every_tear(cut) {
                let mut erasing = boot(plan(), Nor { cut: Some((cut, tear)), ..flash.clone() });
                while erasing.erase_ahead() == Ok(true) {}
                for &weak in ways_to_read(erasing.flash_mut()) {
                    let mut rebooted = boot(plan(), erasing.flash_mut().powered(weak));
                    assert_eq!(statuses(rebooted.dispatcher()), statuses(running.dispatcher()));
                    job(&mut rebooted, 30).unwrap();
                }
            }
        }
    }
}

#[test]
fn firmware_can_learn_its_drivers_own_error() {
    let flash = WithLastError::new(Driver(Nor::new(8, 128, 8)));
    let mut running = Journal::new(ram(plan()), flash, 0..1024).unwrap();
    running.open(|_| {}).unwrap();
    running.set_offline(Time(NOON), VehicleId(0)).unwrap();
    assert_eq!(running.flash_mut().last_error, None);
    running.flash_mut().driver.0.faults.bad_page = Some((512, Err(FlashFailed)));
    running.switch_plan(plan(), |_| {}).unwrap();
    assert_eq!(running.set_online(Time(NOON), VehicleId(0)), Err(Error::Flash));
    assert_eq!(running.flash_mut().last_error.take(), Some(Failed::Erase(512)));
}

#[test]
fn a_plan_is_checked_against_memory_and_flash_before_it_is_the_one_to_boot() {
    let mut running = with_jobs(boot(plan(), Nor::new(4, 1024, 6)), 2);
    let (before, work) = (statuses(running.dispatcher()), running.flash_mut().work);
    let no_memory = rolling::Error::MemoryTooSmall { vehicles: 41, places: 1 };
    let cases =
        [(40, Ok(())), (41, Err(no_memory.into())), (53, Err(Error::TooSmall { needed: 6240 }))];
    for (vehicles, expected) in cases {
        assert_eq!(running.check_plan(&Town::site(vehicles).plan()), expected);
    }
    assert_eq!((statuses(running.dispatcher()), running.flash_mut().work), (before, work));

    let (memory, flash) = (&mut Memory::<40, 1>::new(), Nor::new(4, 1024, 6));
    let mut fit = |vehicles, range| check_fit(&Town::site(vehicles).plan(), memory, &flash, range);
    assert_eq!(fit(41, 0..6144), Err(no_memory.into()));
    assert_eq!(fit(40, 0..4096), Err(Error::TooSmall { needed: 4784 }));
    assert_eq!(fit(40, 0..6144), Ok(()));
}
