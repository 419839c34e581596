//! What must hold for any rolling plan, any calls and any contents of flash. Each check panics on a
//! fault.

use matchplan_runtime::journal::Journal;
use matchplan_runtime::rolling::{Dispatcher, Memory, Plan, Status, VehicleId};
use matchplan_shared::format::frame::{self, HEADER_BYTES, PLAN_MAGIC};
use matchplan_shared::format::rolling::records::Terms;
use matchplan_shared::format::rolling::{UNTAGGED_VERSION, VERSION};

use crate::every_section;
use crate::flash::{Nor, Tear, Weak};
use crate::script::{START, Script};

const TOWN: &[u8] = include_bytes!("../../town.plan");
/// The layout of the golden journals.
const WORD: usize = 4;
const PAGE: usize = 512;

type Ram<'a> = Dispatcher<'a, Memory<64, 300>>;
pub(crate) type Device<'a> = Journal<'a, Memory<64, 300>, Nor>;

/// Makes a plan of `input`, makes calls, and hands the ledger to another plan and back.
pub fn plan(input: &[u8]) {
    let _ = Plan::load(input);
    let bytes = plan_bytes(input);
    let Ok(plan) = Plan::load(&bytes) else { return };
    let _ = (plan.names(), plan.labels());
    let Some(mut device) = device(plan, Nor::new(4, 1024, 20)) else { return };
    device.open(|_| {}).unwrap();
    let mut script = Script::new(input);
    for next in [Plan::load(TOWN).unwrap(), plan, plan] {
        (0..20).for_each(|_| script.call(&mut device).unwrap());
        device.switch_plan(next, |_| {}).unwrap();
    }
}

/// Makes the calls that `input` spells out, under any of a plan's rules.
pub fn calls(input: &[u8]) {
    let mut script = Script::new(input);
    let rules = script.byte();
    let bytes = every_section::bytes(rules & Terms::FLAGS);
    let plan = Plan::load(&bytes).unwrap();
    let mut dispatcher = Ram::new(plan, Memory::new()).unwrap();
    dispatcher.set_wait_for_reports(rules & 0x80 != 0);
    let mut running = Journal::new(dispatcher, Nor::new(4, 256, 8), 0..2048).unwrap();
    running.open(|_| {}).unwrap();
    write_first_record(&mut running);
    let mut unanswered = Vec::new();
    while !script.is_over() {
        if script.byte() < 0xe0 {
            let work = running.flash_mut().work;
            script.call(&mut running).unwrap();
            if running.flash_mut().work > work {
                unanswered.clear();
            }
        } else {
            call_and_reboot(&mut running, &mut script, &mut unanswered);
        }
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
        write_first_record(&mut running);
        let mut unanswered = Vec::new();
        (0..8).for_each(|_| call_and_reboot(&mut running, &mut script, &mut unanswered));
    }
}

/// Two cuts before a journal's first record is whole may look like damage, so none falls there.
fn write_first_record(device: &mut Device<'_>) {
    device.confirm_time(START).unwrap();
}

/// Makes a call in which the power may fail. After a reboot it must be whole, or lost and unanswered.
///
/// `unanswered` holds the outcomes of the calls that were cut since the last answered write. A torn
/// word can read as whole at a later boot, so any of them may yet appear until a write settles it.
fn call_and_reboot(
    running: &mut Device<'_>,
    script: &mut Script<'_>,
    unanswered: &mut Vec<Vec<Status>>,
) {
    let (before, flash) = (running.dispatcher().clone(), running.flash_mut().clone());
    let noise = script.byte();
    let tears = [Tear::Partial(noise), Tear::Unstable, Tear::OneWeakCell, Tear::Unreadable];
    let cut = flash.work + u64::from(script.byte()).pow(2) / 32;
    running.flash_mut().cut = Some((cut, tears[usize::from(noise) % tears.len()]));
    let result = script.call(running);
    let (after, has_written) =
        (running.dispatcher().clone(), running.flash_mut().work > flash.work);

    // The dispatcher keeps its settings, and `open` replaces its ledger.
    let boot = |flash: &Nor| {
        let (range, weak) = (0..flash.bytes.len() as u32, Weak::Flickering(noise.into()));
        let mut device = Journal::new(before.clone(), flash.powered(weak), range).unwrap();
        device.open(|_| {}).unwrap();
        device
    };
    *running = boot(running.flash_mut());
    let found = running.dispatcher();
    let [was, became, is] = [&before, &after, found].map(|it| it.fleet().entries());
    let is_kept = match result {
        Ok(()) if has_written => {
            unanswered.clear();
            statuses(found) == statuses(&after)
        }
        Ok(()) => became == was,
        Err(_) => {
            unanswered.push(statuses(&after));
            unanswered.contains(&statuses(found))
                || is == boot(&flash).dispatcher().fleet().entries()
        }
    };
    assert!(is_kept, "{result:?}\nbefore {was:?}\nafter {became:?}\nfound {is:?}");
}

/// An input that looks like a plan is one, of either version, once its checksum is repaired. Any
/// other is a list of changes to the plan that has every section.
fn plan_bytes(input: &[u8]) -> Vec<u8> {
    let framed = |version, body: &[u8]| {
        [&frame::header_of_version(version, PLAN_MAGIC, body), body].concat()
    };
    if let Some((header, rest)) = input.split_first_chunk::<HEADER_BYTES>()
        && header.starts_with(&PLAN_MAGIC)
    {
        let [version, length] = [1, 2].map(|field| u32::from_le_bytes(header.as_chunks().0[field]));
        let body = rest.get(..(length as usize).saturating_sub(HEADER_BYTES)).unwrap_or(rest);
        return framed(if version == UNTAGGED_VERSION { version } else { VERSION }, body);
    }
    let Some((&first, changes)) = input.split_first() else { return Vec::new() };
    let mut body = every_section::bytes(first & Terms::FLAGS).split_off(HEADER_BYTES);
    for &[low, high, byte] in changes.as_chunks().0.iter().take(usize::from(first >> 4)) {
        let at = usize::from(u16::from_le_bytes([low, high])) % body.len();
        body[at] = byte;
    }
    framed(VERSION, &body)
}

fn device(plan: Plan<'_>, flash: Nor) -> Option<Device<'_>> {
    let range = 0..flash.bytes.len() as u32;
    Journal::new(Dispatcher::new(plan, Memory::new()).ok()?, flash, range).ok()
}

pub(crate) fn statuses(dispatcher: &Ram<'_>) -> Vec<Status> {
    let mut all: Vec<_> =
        (0..).map_while(|vehicle| dispatcher.status(VehicleId(vehicle)).ok()).collect();
    // After a step back, how long a vehicle has been idle depends on when that was worked out.
    all.iter_mut().for_each(|status| status.free_at = status.free_at.max(dispatcher.fleet().now()));
    all
}

/// Gives each record in `bank` its right checksum.
fn repair(bank: &mut [u8]) {
    let mut head = 2 * WORD;
    while let Some(rest) = bank.get_mut(head..) {
        let length = rest.first().map_or(0, |head| 1 + usize::from(head & 0x7f));
        if rest.get(WORD..2 * WORD) == Some(b"RSUM") {
            head += 3 * WORD;
        } else if let Some(record) = rest.get_mut(..length + 4).filter(|_| length < 128) {
            let crc = crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_ISO_HDLC);
            let (checked, stated) = record.split_at_mut(length);
            stated.copy_from_slice(&crc.checksum(checked).to_le_bytes());
            head += (length + 4).next_multiple_of(WORD) + WORD;
        } else {
            break;
        }
    }
}
