//! A dispatch device: it runs whatever plan is in its flash, and survives a power cut at any time.
#![no_std]
#![no_main]

use cortex_m::peripheral::SCB;
use matchplan_firmware::flash::{self, Slots};
use matchplan_firmware::link::{self, Link, Message, Status};
use matchplan_runtime::rand_core::SeedableRng;
use matchplan_runtime::{Dispatcher, Plan};

/// Enough for 5,400 resources that serve once, or 460 that return.
const STATE_BYTES: usize = 2048;
const SNAPSHOT_BYTES: usize = STATE_BYTES + 76;

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut link = Link::open();
    // SAFETY: this is the only one.
    let mut slots = unsafe { Slots::new() };
    let Ok(plan) = Plan::load(flash::plan()) else { link.fail(Status::BadPlan) };
    let mut memory = [0; STATE_BYTES];
    let Some(memory) = memory.get_mut(..plan.state_bytes()) else { link.fail(Status::TooLarge) };
    let Ok(mut dispatcher) = Dispatcher::with_memory(&plan, &mut *memory, 0) else {
        link.fail(Status::TooLarge)
    };

    // Starting afresh over bookings that cannot be restored could send a resource twice, so a
    // person must decide, and erase the slots.
    let Ok(mut sequence) = dispatcher.resume(slots.read()) else { link.fail(Status::BadSnapshots) };
    link.report(Status::Done);

    let (mut candidates, mut snapshot) = (link::no_candidates(), [0; SNAPSHOT_BYTES]);
    loop {
        let outcome = match link.receive() {
            Message::Dispatch(step, request) => dispatcher.dispatch(step, request).map(Some),
            Message::Offer(step, count) => dispatcher
                .offer(step, link.candidates(count, &mut candidates).iter().copied())
                .map(Some),
            Message::Release(unit) => dispatcher.release(unit).map(|()| None),
            Message::Hold(unit) => dispatcher.hold(unit).map(|()| None),
            Message::SetReturn(unit, step) => dispatcher.set_return(unit, step).map(|()| None),
            Message::SetOffline(unit) => dispatcher.set_offline(unit).map(|()| None),
            Message::SetOnline(unit) => dispatcher.set_online(unit).map(|()| None),
            Message::NewDay => {
                dispatcher.new_day();
                Ok(None)
            }
            Message::Seed(seed) => {
                *dispatcher.generator_mut() = SeedableRng::seed_from_u64(seed);
                Ok(None)
            }
            Message::Reboot => SCB::sys_reset(),
        };
        // Save first and answer second. A cut between the two leaves a resource booked that was
        // never sent, which is safe. The other order could send it twice.
        if outcome.is_ok() {
            let Ok(saved) = dispatcher.save(sequence, &mut snapshot) else {
                link.fail(Status::TooLarge)
            };
            slots.write(sequence, saved);
            sequence = sequence.wrapping_add(1);
        }
        link.answer(&outcome);
    }
}
