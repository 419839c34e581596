//! The worked example of `docs/format.md`, byte for byte. No code of the planner made it.

use matchplan_runtime::{Dispatcher, LoadError, Memory, Plan, Reason, RequestId, Section, Step};
use matchplan_shared::format::frame::{self, PLAN_MAGIC};

/// Two steps and one resource, which serves the one request in step 1 for certain.
#[rustfmt::skip]
const EXAMPLE: [u8; 75] = [
    b'M', b'P', b'L', b'N',  1, 0, 0, 0,  75, 0, 0, 0,  0xeb, 0x91, 0xc9, 0x39,
    0, 2, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 2,
    1, 0,
    40,
    3, 0, 0, 0,  3, 0, 0, 0,  5, 0, 0, 0,
    6, 0, 0, 0,  0, 0, 0, 0,  10, 0, 0, 0,
    0, 0, 0, 0,  0, 0, 0, 0,  0xfe, 0xff, 0xff, 0xff,  0, 0, 0, 0,
    0, 0, 0,
];

#[test]
fn the_documented_example_decides_as_described() {
    let plan = Plan::load(&EXAMPLE).unwrap();
    let mut dispatcher = Dispatcher::<Memory<1>>::new(&plan, 0).unwrap();
    let reasons =
        [0, 1, 1].map(|step| dispatcher.dispatch(Step(step), RequestId(0)).unwrap().reason());
    assert_eq!(reasons, [Reason::NotPlanned, Reason::FirstPick, Reason::HeldBack]);
}

#[test]
fn the_documented_faults_are_refused_even_with_a_right_checksum() {
    let faults = [
        (16, 3, Section::Body),     // An unknown policy.
        (17, 0, Section::Body),     // No steps.
        (74, 1, Section::Body),     // Names that run past the end.
        (48, 1, Section::Requests), // An unknown request.
        (56, 1, Section::Edges),    // An alias that is no column.
        (60, 1, Section::Edges),    // An unknown unit.
    ];
    for (at, byte, section) in faults {
        let mut bytes = EXAMPLE;
        bytes[at] = byte;
        let header = frame::header(PLAN_MAGIC, &bytes[16..]);
        bytes[..16].copy_from_slice(&header);
        assert_eq!(Plan::load(&bytes).err(), Some(LoadError::Malformed(section)), "byte {at}");
    }
}
