//! Two slots survive a power cut at any byte.

use matchplan_runtime::{Dispatcher, Error, LoadError, Memory, Plan, RequestId, ResourceId, Step};

use crate::v1;

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

type Device<'a> = Dispatcher<'a, Memory<16>>;

fn saved(device: &Device<'_>, sequence: u32) -> Vec<u8> {
    device.save(sequence, &mut [0; 100]).unwrap().to_vec()
}

/// Every content that a slot can have when `new` is cut short: over the old bytes as in EEPROM,
/// or during or after an erase as in flash.
fn torn(old: &[u8], new: &[u8]) -> Vec<Vec<u8>> {
    let erased = vec![0xff; old.len()];
    let cuts = |head: &[u8], tail: &[u8]| {
        (0..=head.len()).map(|cut| [&head[..cut], &tail[cut..]].concat()).collect::<Vec<_>>()
    };
    [cuts(new, old), cuts(&erased, old), cuts(new, &erased)].concat()
}

#[test]
fn a_write_cut_at_any_byte_restores_the_old_state_or_the_new() {
    for name in ["two-pick.plan", "prices.plan", "returns.plan"] {
        let bytes = v1(name);
        let plan = Plan::load(&bytes).unwrap();
        let mut device = Device::new(&plan, 3).unwrap();
        // The sequence number wraps on the way.
        let mut sequence = u32::MAX - 5;
        let mut slots = [saved(&device, sequence), vec![0xff; plan.snapshot_bytes()]];
        for step in 0..12 {
            let old = saved(&device, sequence);
            let _ = device.dispatch(Step(step), RequestId(step % 2)).unwrap();
            sequence = sequence.wrapping_add(1);
            let (new, slot) = (saved(&device, sequence), sequence as usize % 2);
            for content in torn(&slots[slot], &new) {
                slots[slot] = content;
                let mut rebooted = Device::new(&plan, 0).unwrap();
                let restored = rebooted.resume([&slots[0], &slots[1]]).unwrap().wrapping_sub(1);
                assert_eq!(
                    &saved(&rebooted, restored),
                    if slots[slot] == new { &new } else { &old }
                );
            }
            assert_eq!(slots[slot], new);
        }
    }
}

#[test]
fn a_restored_device_goes_on_with_the_same_random_decisions() {
    let bytes = v1("two-pick.plan");
    let plan = Plan::load(&bytes).unwrap();
    let (mut steady, mut rebooting) =
        (Device::new(&plan, 5).unwrap(), Device::new(&plan, 5).unwrap());
    for call in 0..600 {
        let snapshot = saved(&rebooting, call);
        rebooting = Device::new(&plan, 0).unwrap();
        assert_eq!(rebooting.restore(&snapshot), Ok(call));
        let [first, second] = [&mut steady, &mut rebooting].map(|device| {
            if call % 12 == 0 {
                device.new_day();
            }
            device.dispatch(Step(call % 12), RequestId(call % 3)).unwrap()
        });
        assert_eq!(first, second);
    }
}

#[test]
fn damaged_and_foreign_snapshots_are_refused() {
    let (bytes, mut snapshot) = (v1("prices.plan"), v1("prices.snapshot"));
    let plan = Plan::load(&bytes).unwrap();
    let mut device = Device::new(&plan, 0).unwrap();
    assert_eq!(device.restore(&v1("two-pick.snapshot")), Err(LoadError::WrongPlan));
    for bit in 0..8 * snapshot.len() {
        snapshot[bit / 8] ^= 1 << (bit % 8);
        assert!(device.restore(&snapshot).is_err(), "bit {bit}");
        snapshot[bit / 8] ^= 1 << (bit % 8);
    }
}

#[test]
fn falling_back_past_any_flipped_bit_is_reported() {
    let bytes = v1("prices.plan");
    let plan = Plan::load(&bytes).unwrap();
    let mut device = Device::new(&plan, 0).unwrap();
    let [first, older, newer] = [0, 1, 2].map(|sequence| saved(&device, sequence));
    let blank = vec![0xff; newer.len()];
    let mut resume = |slots: [&[u8]; 2]| {
        device.resume_checked(slots).map(|resumed| (resumed.sequence, resumed.fell_back))
    };
    assert_eq!(resume([&blank, &blank]), Ok((0, false)));
    assert_eq!(resume([&blank, &older]), Ok((2, false)));
    assert_eq!(resume([&newer, &older]), Ok((3, false)));
    for bit in 0..8 * newer.len() {
        let [first, older_flipped, newer] = [&first, &older, &newer].map(|snapshot| {
            let mut flipped = snapshot.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            flipped
        });
        assert_eq!(resume([&newer, &older]), Ok((2, true)), "bit {bit}");
        assert_eq!(resume([&older, &older_flipped]), Ok((2, true)), "bit {bit}");
        assert!(matches!(resume([&first, &blank]), Ok((0, true)) | Err(_)), "bit {bit}");
    }
}

#[test]
fn blank_slots_or_a_cut_in_the_first_save_are_a_first_boot() {
    let bytes = v1("prices.plan");
    let plan = Plan::load(&bytes).unwrap();
    let first = saved(&Device::new(&plan, 0).unwrap(), 0);
    for blank in [vec![0xff; first.len()], vec![0; first.len()]] {
        for content in torn(&blank, &first) {
            let next = Device::new(&plan, 0).unwrap().resume([&content, &blank]);
            assert_eq!(next, Ok((content == first).into()));
        }
    }
    assert_eq!(Device::new(&plan, 0).unwrap().resume([&[], &[]]), Ok(0));
}

#[test]
fn bookings_that_cannot_be_restored_are_never_passed_over() {
    let (bytes, other_bytes) = (v1("prices.plan"), v1("two-pick.plan"));
    let (plan, other) = (Plan::load(&bytes).unwrap(), Plan::load(&other_bytes).unwrap());
    let mut device = Device::new(&plan, 0).unwrap();
    let (own, foreign) = (saved(&device, 1), saved(&Device::new(&other, 0).unwrap(), 2));
    assert_eq!(device.resume([&foreign, &own]), Err(LoadError::WrongPlan));
    assert_eq!(device.resume([&foreign, &[0xff; 99]]), Err(LoadError::WrongPlan));
    assert_eq!(device.resume([&foreign, &saved(&device, 3)]), Ok(4));
    let cut_short = LoadError::Truncated { needed: own.len(), found: 20 };
    assert_eq!(device.resume([&own[..20], &[0xff; 20]]), Err(cut_short));
    let flipped = [&[own[0] ^ 1], &own[1..]].concat();
    assert_eq!(device.resume([&flipped, &flipped]), Err(LoadError::WrongMagic));
    let mut later = own.clone();
    later[4] = 2;
    let checksum = CRC.checksum(&[&later[..12], &later[16..]].concat());
    later[12..16].copy_from_slice(&checksum.to_le_bytes());
    let too_new = Err(LoadError::UnsupportedVersion { found: 2, supported: 1 });
    assert_eq!([device.resume([&later, &own]), device.resume([&own, &later])], [too_new; 2]);

    device.set_offline(ResourceId(0).unit(0)).unwrap();
    let mut small = Dispatcher::<Memory<1>>::new(&plan, 0).unwrap();
    assert_eq!(
        small.resume([&saved(&device, 2), &own]),
        Err(LoadError::StateTooSmall { needed: 3 })
    );
}

#[test]
fn a_reboot_keeps_todays_bookings_and_drops_yesterdays() {
    let bytes = v1("prices.plan");
    let plan = Plan::load(&bytes).unwrap();
    let (mut device, cab) = (Device::new(&plan, 0).unwrap(), ResourceId(0).unit(0));
    device.turn_to_day(20_808).unwrap();
    device.hold(cab).unwrap();
    for (today, held) in [(20_808, true), (20_809, false)] {
        let mut rebooted = Device::new(&plan, 0).unwrap();
        rebooted.restore(&saved(&device, 0)).unwrap();
        rebooted.turn_to_day(today).unwrap();
        assert_eq!((rebooted.day(), rebooted.status(cab).unwrap().held), (today, held));
    }
    assert_eq!(device.turn_to_day(0), Err(Error::BackInTime));
    assert!(device.status(cab).unwrap().held);
}

#[test]
fn a_replan_lasts_one_day() {
    let bytes = v1("replan.plan");
    let plan = Plan::load(&bytes).unwrap();
    let mut device = Device::new(&plan, 0).unwrap();
    assert_eq!(
        [7, 7, 8].map(|day| device.turn_to_day(day)),
        [Ok(()), Ok(()), Err(Error::ReplanOver)]
    );
}
