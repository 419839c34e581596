//! What must hold for any rolling plan and any contents of flash. Each check panics on a fault.

use matchplan_runtime::journal::{Error, Journal};
use matchplan_runtime::rolling::{
    Dispatcher, Memory, Money, PlaceId, Plan, Report, Request, Seconds, Status, Time, VehicleId,
};
use matchplan_shared::format::frame::{self, HEADER_BYTES, PLAN_MAGIC};
use matchplan_shared::format::rolling::VERSION;

use crate::flash::{Nor, Tear};

const TOWN: &[u8] = include_bytes!("../../town.plan");
/// The layout of the golden journal.
const WORD: usize = 4;
const PAGE: usize = 512;

type Device<'a> = Journal<'a, Memory<64, 300>, Nor>;

/// Loads `input` as a plan, with its checksum repaired, makes calls, and hands the ledger to
/// another plan and back.
pub fn plan(input: &[u8]) {
    let _ = Plan::load(input);
    let body = input.get(HEADER_BYTES..).unwrap_or_default();
    let bytes = [&frame::header_of_version(VERSION, PLAN_MAGIC, body), body].concat();
    let Ok(plan) = Plan::load(&bytes) else { return };
    let _ = plan.names();
    let Some(mut device) = device(plan, Nor::new(4, 1024, 8)) else { return };
    device.open(|_| {}).unwrap();
    let mut script = Script::new(input);
    for next in [Plan::load(TOWN).unwrap(), plan, plan] {
        (0..30).for_each(|_| script.call(&mut device).unwrap());
        device.switch_plan(next, |_| {}).unwrap();
    }
}

/// Opens `input` as flash, as it is and with its checksums repaired. Whatever it held, the device
/// must then work, and keep what it has answered through power cuts.
pub fn journal(input: &[u8]) {
    let plan = Plan::load(TOWN).unwrap();
    let mut flash = Nor::new(WORD as u32, PAGE as u32, 2);
    flash.bytes.iter_mut().zip(input).for_each(|(to, from)| *to = *from);
    let mut repaired = flash.clone();
    repaired.bytes.chunks_mut(PAGE).for_each(repair);
    for flash in [flash, repaired] {
        let (mut running, mut script) = (device(plan, flash).unwrap(), Script::new(input));
        if running.open(|_| {}).is_err() {
            running.recover().unwrap();
        }
        for _ in 0..12 {
            let cut = running.flash_mut().work + u64::from(script.next() % 1500);
            running.flash_mut().cut = Some((cut, Tear::Partial(script.next() as u8)));
            let before = statuses(&running);
            let result = script.call(&mut running);
            let after = statuses(&running);
            running = device(plan, Nor { cut: None, ..running.flash_mut().clone() }).unwrap();
            running.open(|_| {}).unwrap();
            let found = statuses(&running);
            assert!(
                found == after || (result.is_err() && found == before),
                "{result:?}\nbefore {before:?}\nafter {after:?}\nfound {found:?}"
            );
        }
    }
}

fn device(plan: Plan<'_>, flash: Nor) -> Option<Device<'_>> {
    let range = 0..flash.bytes.len() as u32;
    Journal::new(Dispatcher::new(plan, Memory::new()).ok()?, flash, range).ok()
}

fn statuses(device: &Device<'_>) -> Vec<Status> {
    (0..).map_while(|vehicle| device.dispatcher().status(VehicleId(vehicle)).ok()).collect()
}

/// Gives each record in `bank` its right checksum.
fn repair(bank: &mut [u8]) {
    let mut head = 2 * WORD;
    while let Some(length) = bank.get(head).map(|head| 1 + usize::from(head & 0x7f))
        && length <= 60
        && let Some(record) = bank.get_mut(head..head + length + 4)
    {
        let crc = crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_ISO_HDLC);
        let (checked, stated) = record.split_at_mut(length);
        stated.copy_from_slice(&crc.checksum(checked).to_le_bytes());
        head += (length + 4).next_multiple_of(WORD) + WORD;
    }
}

/// Calls that depend on all of the input, so that every mutant gets some of its own.
struct Script {
    state: u64,
    now: u32,
}

impl Script {
    fn new(input: &[u8]) -> Self {
        let hash = |hash: u64, &byte: &u8| hash.wrapping_mul(31).wrapping_add(byte.into());
        Self { state: input.iter().fold(1, hash), now: 1_767_614_400 }
    }

    fn next(&mut self) -> u32 {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 32) as u32
    }

    /// Mostly below `usual`, and now and then of any size.
    fn mostly_below(&mut self, usual: u32) -> u32 {
        match self.next() % 16 {
            0 => self.next() >> (self.next() % 16),
            1 => u32::MAX - self.next() % 100_000,
            _ => self.next() % usual,
        }
    }

    /// Makes a call. Only a failure of the flash is an error.
    fn call(&mut self, device: &mut Device<'_>) -> Result<(), Error> {
        let (plan, ledger) = (*device.dispatcher().plan(), statuses(device));
        self.now = self.now.wrapping_add(self.mostly_below(600));
        let (now, seconds) = (Time(self.now), Seconds(self.mostly_below(900)));
        let vehicle = VehicleId(self.next() as u16 % plan.vehicles());
        let [from, to] = [(); 2].map(|()| PlaceId(self.next() as u16 % plan.places()));
        let job =
            core::num::NonZeroU32::new(self.next() % 8).map(matchplan_runtime::rolling::JobId);
        let result = match self.next() % 12 {
            0 | 1 => device.confirm_time(now),
            2 => device.correct_time(now),
            3 => device.set_offline(now, vehicle),
            4 => device.set_online(now, vehicle),
            5 => device.report(now, &Report::new(vehicle, job).at(to)),
            6 => device.report(now, &Report::new(vehicle, job).after(seconds)),
            7 | 8 => device.idle(now, vehicle).map(drop),
            _ => {
                let request =
                    Request::new(from, to, Money::cents(self.mostly_below(5000) as i32), seconds);
                device.request(now, &request.except(&[vehicle])).map(|decision| {
                    let Some(booking) = decision.booking else { return };
                    assert!(booking.vehicle != vehicle && booking.wait <= plan.max_wait());
                    assert!(!ledger[usize::from(booking.vehicle.0)].offline);
                })
            }
        };
        assert!(statuses(device).iter().all(|status| status.place.0 < plan.places()));
        if matches!(result, Err(Error::Rolling(_))) { Ok(()) } else { result }
    }
}
