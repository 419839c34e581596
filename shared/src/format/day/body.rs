//! The postcard body of a plan: thirteen numbers, then five byte strings.

use serde::Serialize;

/// The values of [`Body::policy`].
pub const TWO_PICK: u32 = 0;
pub const PRICES: u32 = 1;
pub const PRICES_WITH_RETURNS: u32 = 2;

/// Field order is the wire order.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Body<'a> {
    pub policy: u32,
    pub steps: u32,
    pub requests: u32,
    pub resources: u32,
    /// Identifies the whole instance, so that a host can refuse a mismatched pair.
    pub instance: u32,
    /// Identifies the resources and steps alone, which a re-plan must keep.
    pub layout: u32,
    /// Identifies the numbering of all that firmware names.
    pub ids: u32,
    pub clock_start: u32,
    /// 0 without a clock.
    pub step_seconds: u32,
    /// For a re-plan, the checksum of the plan that it follows, whose snapshots it accepts.
    pub parent: u32,
    /// For a re-plan, the first step that it plans for.
    pub next_step: u32,
    /// For two-pick, 2^`row_shift` steps share a row, so that empty steps need not cost flash.
    pub row_shift: u32,
    /// For two-pick, how many low bits of a cell hold the alias.
    pub alias_bits: u32,
    /// Puts `tables` at a multiple of four bytes from the start of the plan.
    pub padding: &'a [u8],
    /// The policy's tables, in little-endian words.
    pub tables: &'a [u8],
    /// Fleet records, or nothing if every resource is one unit that works all day.
    pub fleet: &'a [u8],
    /// For a re-plan, the state that it starts from, in either of [`super::StateLayout`]'s sizes.
    pub state: &'a [u8],
    /// Postcard strings for the resources, steps and requests, or nothing in a stripped plan.
    pub names: &'a [u8],
}

impl<'a> Body<'a> {
    /// Decodes a body that fills `bytes` exactly.
    ///
    /// It loops where a derived decoder would repeat itself, which saves a kilobyte of flash.
    pub fn decode(mut bytes: &'a [u8]) -> Option<Self> {
        let (mut numbers, mut strings) = ([0; 13], [bytes; 5]);
        for number in &mut numbers {
            *number = take_number(&mut bytes)?;
        }
        for string in &mut strings {
            let length = take_number(&mut bytes)?;
            (*string, bytes) = bytes.split_at_checked(length.try_into().ok()?)?;
        }
        let [policy, steps, requests, resources, instance, layout, ids, ..] = numbers;
        let [.., clock_start, step_seconds, parent, next_step, row_shift, alias_bits] = numbers;
        let [padding, tables, fleet, state, names] = strings;
        bytes.is_empty().then_some(Self {
            policy,
            steps,
            requests,
            resources,
            instance,
            layout,
            ids,
            clock_start,
            step_seconds,
            parent,
            next_step,
            row_shift,
            alias_bits,
            padding,
            tables,
            fleet,
            state,
            names,
        })
    }
}

#[inline(never)]
fn take_number(bytes: &mut &[u8]) -> Option<u32> {
    let (number, rest) = postcard::take_from_bytes(bytes).ok()?;
    *bytes = rest;
    Some(number)
}
