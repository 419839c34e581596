//! `matchplan_runtime::journal`.

use std::cell::RefCell;
use std::fmt::Debug;
use std::fs;

use matchplan_runtime::journal::embedded_storage::nor_flash::NorFlash;
use matchplan_runtime::journal::{DayJournal, Error, Flash, FlashFailed, Journal};
use matchplan_runtime::rolling::{self, Dispatcher, Memory, Plan, Reason, Report, Seconds};
use matchplan_runtime::{self as day, LoadError, ResourceId};

use crate::runtime::{CAB, NOON, rich_trip};
use crate::{Outcome, golden};

meet!(Copy, Eq, std::error::Error; Error);
meet!(From<rolling::Error>, From<day::Error>, From<LoadError>, From<FlashFailed>; Error);
meet!(Copy, Debug, Eq; FlashFailed);
meet!(Debug; Journal<Memory<1, 1>, ()>, DayJournal<(), ()>);

#[allow(dead_code, reason = "it only has to compile")]
fn any_nor_flash_will_do(flash: impl NorFlash) -> impl Flash {
    flash
}

const PAGE: u32 = 2048;
const BYTES: u32 = 8 * PAGE;

/// A driver with just the methods that release 2 asked for. Its cells outlast a reboot.
struct Chip<'c> {
    cells: &'c RefCell<Vec<u8>>,
    is_broken: bool,
}

impl<'c> Chip<'c> {
    fn on(cells: &'c RefCell<Vec<u8>>) -> Self {
        Self { cells, is_broken: false }
    }
}

impl Flash for Chip<'_> {
    fn word_bytes(&self) -> u32 {
        4
    }

    fn page_bytes(&self) -> u32 {
        PAGE
    }

    fn read_words(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), FlashFailed> {
        bytes.copy_from_slice(&self.cells.borrow()[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn write_words(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FlashFailed> {
        if self.is_broken {
            return Err(FlashFailed);
        }
        self.cells.borrow_mut()[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    fn erase_page(&mut self, offset: u32) -> Result<(), FlashFailed> {
        self.write_words(offset, &[0xff; PAGE as usize])
    }
}

fn erased() -> RefCell<Vec<u8>> {
    RefCell::new(vec![0xff; BYTES as usize])
}

#[test]
fn a_rolling_ledger_outlasts_a_reboot() -> Outcome {
    let (bytes, cells) = (fs::read(golden("v2/stay.plan"))?, erased());
    let plan = Plan::load(&bytes)?;
    let boot = |bytes| -> Result<Journal<'_, Memory<3, 5>, Chip<'_>>, Error> {
        Journal::new(Dispatcher::new(plan, Memory::new())?, Chip::on(&cells), 0..bytes)
    };
    assert_eq!(boot(PAGE).err(), Some(Error::Layout));
    let mut journal = boot(BYTES)?;
    assert_eq!(journal.confirm_time(NOON), Err(Error::NotOpen));
    journal.open(|difference| panic!("erased flash differs by {difference:?}"))?;
    let booking = journal.request(NOON, &rich_trip(&plan))?.booking.ok_or("the trip pays")?;

    let mut journal = boot(BYTES)?;
    journal.open(|_| {})?;
    assert_eq!(journal.dispatcher().status(CAB)?.job, Some(booking.job));
    assert_eq!(journal.idle(NOON, CAB)?.reason, Reason::Busy);
    let jump = journal.idle(NOON + Seconds(400 * 86_400), CAB);
    assert_eq!(jump, Err(Error::Rolling(rolling::Error::ClockJump)));
    let now = NOON + Seconds(60);
    journal.correct_time(now)?;
    journal.report(now, &Report::new(CAB, None))?;
    assert_eq!(journal.dispatcher().status(CAB)?.free_at, now);
    journal.switch_plan(plan, |difference| panic!("the same plan differs by {difference:?}"))?;

    journal.flash_mut().is_broken = true;
    assert_eq!(journal.set_offline(now, CAB), Err(Error::Flash));
    let mut journal = boot(BYTES)?;
    journal.recover()?;
    assert!(journal.dispatcher().status(CAB)?.offline);
    journal.set_online(now, CAB)?;
    assert!(!journal.dispatcher().status(CAB)?.offline);
    Ok(())
}

#[test]
fn a_day_plans_state_outlasts_a_reboot() -> Outcome {
    let (bytes, cells) = (fs::read(golden("v1/returns.plan"))?, erased());
    let plan = day::Plan::load(&bytes)?;
    let (van, buffer) = (ResourceId(0).unit(0), &mut vec![0; plan.snapshot_bytes()]);
    let boot = || {
        let fleet = day::Dispatcher::with_memory(&plan, vec![0; plan.state_bytes()], 1)?;
        DayJournal::new(fleet, Chip::on(&cells), 0..BYTES)
    };
    let mut journal = boot()?;
    journal.open(buffer)?;
    journal.record(buffer, |fleet| fleet.hold(van))?;
    let unknown = journal.record(buffer, |fleet| fleet.hold(ResourceId(9).unit(0)));
    assert!(matches!(unknown, Err(Error::Day(_))) && !journal.flash_mut().is_broken);

    let mut journal = boot()?;
    journal.open(buffer)?;
    assert!(journal.dispatcher().status(van)?.held);
    journal.recover(buffer, |fleet| fleet.release(van))?;
    assert!(!journal.dispatcher().status(van)?.held);
    Ok(())
}

#[test]
fn errors_have_words() {
    let snapshot = Error::Snapshot(LoadError::Damaged);
    for error in [snapshot, Error::Damaged, Error::Incompatible, Error::TooSmall { needed: 9u32 }] {
        assert!(!error.to_string().is_empty());
    }
}
