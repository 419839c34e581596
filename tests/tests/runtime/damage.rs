//! Damaged, foreign and oversized plans are refused, with the number that explains why.

use matchplan_runtime::{Dispatcher, Error, LoadError, Memory, Plan, Prices, ResourceId, TwoPick};

use crate::v1;

#[test]
fn every_truncation_and_every_flipped_bit_of_a_plan_is_refused() {
    for name in ["two-pick.plan", "prices.plan"] {
        let mut bytes = v1(name);
        for length in 0..bytes.len() {
            let needed = if length < 16 { 16 } else { bytes.len() };
            assert_eq!(
                Plan::load(&bytes[..length]).err(),
                Some(LoadError::Truncated { needed, found: length })
            );
        }
        // With erased flash behind it, so that a longer length is not simply a truncation.
        let bits = 8 * bytes.len();
        bytes.extend([0xff; 4096]);
        for bit in 0..bits {
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert!(Plan::load(&bytes).is_err(), "{name}, bit {bit}");
            bytes[bit / 8] ^= 1 << (bit % 8);
        }
        assert!(Plan::load(&bytes).is_ok());
    }
}

#[test]
fn a_newer_format_is_refused_with_both_versions_named() {
    let mut bytes = v1("prices.plan");
    bytes[4] = 7;
    let error = Plan::load(&bytes).unwrap_err();
    assert_eq!(error, LoadError::UnsupportedVersion { found: 7, supported: 1 });
    assert_eq!(
        error.to_string(),
        "it has format version 7, and this release reads up to version 1"
    );
}

#[test]
fn too_little_memory_is_refused_with_the_size_needed() {
    // Three units that return: one byte of bits and three words, then two more bytes for offline.
    let bytes = v1("returns.plan");
    let plan = Plan::load(&bytes).unwrap();
    assert_eq!(
        Dispatcher::<Memory<12>>::new(&plan, 0).err(),
        Some(Error::StateTooSmall { needed: 13 })
    );
    let mut dispatcher = Dispatcher::<Memory<13>>::new(&plan, 0).unwrap();
    assert_eq!(
        dispatcher.set_offline(ResourceId(1).unit(0)),
        Err(Error::StateTooSmall { needed: 15 })
    );
    assert_eq!(
        dispatcher.restore(&v1("returns.snapshot")),
        Err(LoadError::StateTooSmall { needed: 15 })
    );
    assert_eq!(dispatcher.save(0, &mut [0; 90]), Err(Error::BufferTooSmall { needed: 91 }));
}

#[test]
fn a_build_with_one_policy_refuses_the_other() {
    let (two_pick, prices) = (v1("two-pick.plan"), v1("prices.plan"));
    assert!(
        Plan::load_only::<TwoPick>(&two_pick).is_ok() && Plan::load_only::<Prices>(&prices).is_ok()
    );
    assert_eq!(Plan::load_only::<TwoPick>(&prices).err(), Some(LoadError::WrongPolicy));
    assert_eq!(Plan::load_only::<Prices>(&two_pick).err(), Some(LoadError::WrongPolicy));
}
