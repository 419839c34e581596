//! What must hold for any input. Each check panics on a fault, and returns how many requests it
//! saw served, so that a test can tell that it got that far.

mod model;

use matchplan_runtime::{Dispatcher, Plan};
use matchplan_shared::format::frame::{self, HEADER_BYTES, PLAN_MAGIC, SNAPSHOT_MAGIC};

macro_rules! golden {
    ($($name:literal),*) => {
        [$(include_bytes!(concat!("../../../../tests/golden/v1/", $name, ".plan")).as_slice()),*]
    };
}

/// Valid plans of every kind.
pub const PLANS: [&[u8]; 8] = golden!(
    "two-pick",
    "two-pick-late",
    "prices",
    "prices-only",
    "two-pick-beds",
    "prices-beds",
    "returns",
    "replan"
);

/// Larger fleets only make a run slow.
const MOST_UNITS: u32 = 512;

/// `bytes` with a right header in place of their first sixteen.
fn reframed(magic: [u8; 4], bytes: &[u8]) -> Vec<u8> {
    let body = bytes.get(HEADER_BYTES..).unwrap_or_default();
    [&frame::header(magic, body), body].concat()
}

/// Calls that depend on all of `input`, so that every mutant gets some of its own.
fn script_from(input: &[u8]) -> Vec<u8> {
    let mut state =
        input.iter().fold(1u32, |hash, &byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    let mut next = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 24) as u8
    };
    (0..240).map(|_| next()).collect()
}

/// Loads `input` as a plan, as it is and with its checksum repaired.
pub fn plan(input: &[u8]) -> usize {
    let _ = Plan::load(input);
    exercise(&reframed(PLAN_MAGIC, input), None, &script_from(input))
}

/// Restores `input`, with its checksum repaired, under each valid plan.
pub fn snapshot(input: &[u8]) -> usize {
    let (snapshot, script) = (reframed(SNAPSHOT_MAGIC, input), script_from(input));
    PLANS.iter().map(|plan| exercise(plan, Some([input, &snapshot]), &script)).sum()
}

/// The first byte of `input` picks a valid plan, and the rest are calls.
pub fn calls(input: &[u8]) -> usize {
    input
        .split_first()
        .map_or(0, |(&pick, script)| exercise(PLANS[usize::from(pick) % PLANS.len()], None, script))
}

/// Runs `script` on the plan at an aligned address and at an odd one, whose words are read differently.
fn exercise(bytes: &[u8], snapshots: Option<[&[u8]; 2]>, script: &[u8]) -> usize {
    let (aligned, odd) = (placed(bytes, 0), placed(bytes, 1));
    let (plan, shifted) = (Plan::load(&aligned.0[aligned.1..]), Plan::load(&odd.0[odd.1..]));
    assert_eq!(plan.as_ref().err(), shifted.as_ref().err());
    let (Ok(plan), Ok(shifted)) = (plan, shifted) else { return 0 };
    if let Ok(Some(names)) = plan.names() {
        assert_eq!(names.resources.count(), plan.resources() as usize);
    }
    if plan.units() > MOST_UNITS {
        return 0;
    }
    let start = |twin| {
        Dispatcher::with_memory(twin, vec![0xa5; plan.state_bytes()], 7).expect("it has room")
    };
    let mut twins = [start(&plan), start(&shifted)];
    if let Some(slots) = snapshots {
        let before = model::saved(&twins[0]);
        if twins.each_mut().map(|twin| twin.resume(slots).is_ok()) != [true; 2] {
            assert_eq!(model::saved(&twins[0]), before, "a refused snapshot changed the state");
            return 0;
        }
    }
    model::run(twins, script)
}

/// A buffer, and the position in it of a copy of `bytes` that lies `offset` past a multiple of four.
fn placed(bytes: &[u8], offset: usize) -> (Vec<u8>, usize) {
    let mut buffer = vec![0; bytes.len() + 8];
    let start = buffer.as_ptr().addr().wrapping_neg() % 4 + offset;
    buffer[start..][..bytes.len()].copy_from_slice(bytes);
    (buffer, start)
}
