//! A day plan's snapshots in the journal, on flash that is an `embedded-storage` driver.

use matchplan_runtime::journal::embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash,
};
use matchplan_runtime::journal::{DayJournal, Error, Flash};
use matchplan_runtime::{Dispatcher, Memory, Plan, RequestId, Step};

use crate::support::flash::{Nor, Tear};
use crate::support::town::Town;
use crate::support::{device, ram};

static CABS: &[u8] = include_bytes!("../../cabs.plan");

type Cabs<'a> = Dispatcher<'a, Memory<8>>;

struct Driver(Nor);

impl ErrorType for Driver {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Driver {
    const READ_SIZE: usize = 1;

    fn read(&mut self, at: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        self.0.read_words(at, bytes).or(Err(NorFlashErrorKind::Other))
    }

    fn capacity(&self) -> usize {
        self.0.bytes.len()
    }
}

impl NorFlash for Driver {
    const WRITE_SIZE: usize = 8;
    const ERASE_SIZE: usize = 128;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        assert_eq!(to - from, 128);
        self.0.erase_page(from).or(Err(NorFlashErrorKind::Other))
    }

    fn write(&mut self, at: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        self.0.write_words(at, bytes).or(Err(NorFlashErrorKind::Other))
    }
}

fn journal<'a>(plan: &'a Plan<'a>, flash: Nor) -> DayJournal<Cabs<'a>, Driver> {
    DayJournal::new(Dispatcher::new(plan, 7).unwrap(), Driver(flash), 0..768).unwrap()
}

fn state(dispatcher: &Cabs<'_>) -> Vec<u8> {
    dispatcher.save(0, &mut [0; 100]).unwrap().to_vec()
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
        for cut in flash.work.. {
            let mut failing =
                journal(&plan, Nor { cut: Some((cut, Tear::Clean)), ..flash.clone() });
            failing.open(buffer).unwrap();
            let answer = failing.record(buffer, calls);
            let left = Nor { cut: None, ..failing.flash_mut().0.clone() };
            let mut rebooted = journal(&plan, left.clone());
            rebooted.open(buffer).unwrap();
            let found = state(rebooted.dispatcher());
            assert!(found == state(&twin) || (answer.is_err() && found == before));
            if answer != Err(Error::Flash) {
                assert_eq!(answer, Ok(decision));
                flash = left;
                break;
            }
        }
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
