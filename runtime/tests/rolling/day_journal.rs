//! A day plan's snapshots in the journal, on flash that is an `embedded-storage` driver.

use matchplan_runtime::journal::{DayJournal, Error};
use matchplan_runtime::{Dispatcher, Memory, Plan, RequestId, Step};

use crate::support::driver::Driver;
use crate::support::flash::{Nor, Weak};
use crate::support::image::{append, write_version_1};
use crate::support::town::Town;
use crate::support::{device, every_tear, ram, ways_to_read};

static CABS: &[u8] = include_bytes!("../../cabs.plan");

type Cabs<'a> = Dispatcher<'a, Memory<8>>;

fn journal<'a>(plan: &'a Plan<'a>, flash: Nor) -> DayJournal<Cabs<'a>, Driver> {
    DayJournal::new(Dispatcher::new(plan, 7).unwrap(), Driver(flash), 0..768).unwrap()
}

fn state(dispatcher: &Cabs<'_>) -> Vec<u8> {
    dispatcher.save(0, &mut [0; 100]).unwrap().to_vec()
}

fn day_in(plan: &Plan<'_>, flash: Nor) -> u32 {
    let mut rebooted = journal(plan, flash);
    rebooted.open(&mut [0; 100]).unwrap();
    rebooted.dispatcher().day()
}

#[test]
fn after_any_cut_the_last_snapshot_or_the_one_before_is_restored() {
    let (plan, buffer) = (Plan::load(CABS).unwrap(), &mut [0; 100]);
    let (mut flash, mut twin) = (Nor::new(8, 128, 6), Cabs::new(&plan, 7).unwrap());
    for day in 1..8 {
        let calls = |dispatcher: &mut Cabs<'_>| {
            dispatcher.turn_to_day(day)?;
            dispatcher.dispatch(Step(1), RequestId(2))
        };
        let (before, decision) = (state(&twin), calls(&mut twin).unwrap());
        let mut whole = journal(&plan, flash.clone());
        whole.open(buffer).unwrap();
        assert_eq!(whole.record(buffer, calls), Ok(decision));
        let done = whole.flash_mut().0.clone();
        for (cut, tear) in (flash.work..done.work).flat_map(|cut| every_tear(cut).map(|t| (cut, t)))
        {
            let mut failing = journal(&plan, Nor { cut: Some((cut, tear)), ..flash.clone() });
            failing.open(buffer).unwrap();
            assert_eq!(failing.record(buffer, calls), Err(Error::Flash));
            for &weak in ways_to_read(&failing.flash_mut().0) {
                let mut rebooted = journal(&plan, failing.flash_mut().0.powered(weak));
                rebooted.open(buffer).unwrap();
                let found = state(rebooted.dispatcher());
                assert!(found == state(&twin) || found == before, "{cut} {tear:?} {weak:?}");
                rebooted.record(buffer, |cabs| cabs.turn_to_day(100)).unwrap();
                for &weak in ways_to_read(&rebooted.flash_mut().0) {
                    assert_eq!(day_in(&plan, rebooted.flash_mut().0.powered(weak)), 100);
                }
            }
        }
        flash = done;
    }
    assert!(flash.erases[0] > 0, "it never went round");
}

#[test]
fn damage_is_reported_and_can_be_recovered_from() {
    let (plan, buffer) = (Plan::load(CABS).unwrap(), &mut [0; 100]);
    let mut running = journal(&plan, Nor::new(8, 128, 6));
    running.open(buffer).unwrap();
    (1..=2).for_each(|day| running.record(buffer, |cabs| cabs.turn_to_day(day)).unwrap());
    let mut flash = running.flash_mut().0.clone();
    let as_rolling = device(ram(Town::site(1).plan()), flash.clone()).open(|_| {});
    assert_eq!(as_rolling, Err(Error::Incompatible));

    *flash.bytes.iter_mut().rfind(|byte| **byte != 0xff).unwrap() ^= 4;
    let mut damaged = journal(&plan, flash);
    assert_eq!(damaged.open(buffer), Err(Error::Damaged));
    assert_eq!(damaged.record(buffer, |_| Ok(())), Err(Error::NotOpen));
    damaged.recover(buffer, |cabs| cabs.carry_to_day(cabs.day() + 10)).unwrap();
    let mut rebooted = journal(&plan, damaged.flash_mut().0.clone());
    rebooted.open(buffer).unwrap();
    assert_eq!(rebooted.dispatcher().day(), 11);
}

#[test]
fn ignored_writes_are_errors_and_flash_that_erases_to_zero_is_refused() {
    let (plan, buffer) = (Plan::load(CABS).unwrap(), &mut [0; 100]);
    let mut protected = journal(&plan, Nor::new(8, 128, 6));
    protected.open(buffer).unwrap();
    protected.flash_mut().0.faults.ignores_writes = true;
    assert_eq!(protected.record(buffer, |cabs| cabs.turn_to_day(1)), Err(Error::Flash));

    let mut inverted = journal(&plan, Nor { bytes: vec![0; 768], ..Nor::new(8, 128, 6) });
    inverted.flash_mut().0.faults.erases_to_zero = true;
    assert_eq!(inverted.open(buffer), Err(Error::ErasesToZero));
    assert_eq!(inverted.recover(buffer, |_| Ok(())), Err(Error::ErasesToZero));
}

#[test]
fn erasing_ahead_finds_a_bad_page_and_the_snapshot_moves_away_from_it() {
    let (plan, buffer) = (Plan::load(CABS).unwrap(), &mut [0; 100]);
    let mut running = journal(&plan, Nor::new(8, 128, 12));
    running.open(buffer).unwrap();
    let mut day = 0;
    let error = loop {
        day += 1;
        let erases = running.flash_mut().0.erases.clone();
        running.record(buffer, |cabs| cabs.turn_to_day(day)).unwrap();
        assert!(day == 1 || running.flash_mut().0.erases == erases, "a call had to erase");
        running.flash_mut().0.faults.bad_page = Some((0, Ok(())));
        let mut erased = std::iter::repeat_with(|| running.erase_ahead());
        if let Some(Err(error)) = erased.find(|result| *result != Ok(true)) {
            break error;
        }
    };
    assert_eq!(error, Error::BadPage { offset: 0 });
    running.move_to(buffer, 768..1536).unwrap();
    let flash = Driver(running.flash_mut().0.powered(Weak::AsErased));
    let mut moved = DayJournal::new(Cabs::new(&plan, 7).unwrap(), flash, 768..1536).unwrap();
    moved.open(buffer).unwrap();
    assert_eq!(moved.dispatcher().day(), day);
}

#[test]
fn a_journal_of_version_1_opens_in_its_least_range_and_outlasts_any_cut_in_its_move() {
    let (plan, buffer) = (Plan::load(CABS).unwrap(), &mut [0; 100]);
    let mut cabs = Cabs::new(&plan, 7).unwrap();
    cabs.turn_to_day(5).unwrap();
    let parts: Vec<_> = state(&cabs).chunks(59).map(<[u8]>::to_vec).collect();
    // A seal, a header of 32 bytes, records of 72 and two erased words.
    let bank = 8 + 32 + 72 * parts.len() as u32 + 16;
    let mut flash = Nor::new(8, bank, 2);
    write_version_1(&mut flash, 1, &parts);
    let open = |flash| {
        let mut journal =
            DayJournal::new(Cabs::new(&plan, 7).unwrap(), flash, 0..2 * bank).unwrap();
        journal.open(&mut [0; 100]).unwrap();
        journal
    };
    for (cut, tear) in (0..).flat_map(|cut| every_tear(cut).map(|tear| (cut, tear))) {
        let mut moving = open(Nor { cut: Some((cut, tear)), ..flash.clone() });
        assert_eq!(state(moving.dispatcher()), state(&cabs));
        let result = moving.record(buffer, |cabs| cabs.turn_to_day(6));
        for &weak in ways_to_read(moving.flash_mut()) {
            let day = open(moving.flash_mut().powered(weak)).dispatcher().day();
            assert!(day == 6 || (day == 5 && result.is_err()), "{cut} {tear:?}");
        }
        if result.is_ok() {
            return assert!(cut > bank.into());
        }
    }
}

#[test]
fn a_group_of_a_later_release_is_skipped_or_named() {
    let (plan, buffer) = (Plan::load(CABS).unwrap(), &mut [0; 100]);
    let mut running = journal(&plan, Nor::new(8, 128, 6));
    running.open(buffer).unwrap();
    running.record(buffer, |cabs| cabs.turn_to_day(3)).unwrap();
    let mut flash = running.flash_mut().0.clone();
    append(&mut flash, &[100, 1]);
    assert_eq!(day_in(&plan, flash.clone()), 3);
    append(&mut flash, &[101, 1]);
    assert_eq!(journal(&plan, flash).open(buffer), Err(Error::UnknownRecord { tag: 101 }));
}
