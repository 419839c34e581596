//! Saving and restoring a dispatcher.

use super::handles::Dispatcher;
use crate::handle::{array, non_null};
use crate::status::{Status, answer, attempt};

/// Writes the whole state as a snapshot of `snapshot_bytes`. To survive a power cut, store it in
/// slot `sequence % 2`, add one to it only once it is stored, and act on a decision only after that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_save(
    dispatcher: *const Dispatcher,
    sequence: u32,
    buffer: *mut u8,
    size: usize,
) -> Status {
    // SAFETY: the header's contract. The buffer is zeroed before Rust takes it as bytes.
    attempt(|| unsafe {
        let dispatcher = Dispatcher::inner(dispatcher)?;
        let needed = dispatcher.plan().snapshot_bytes();
        if size < needed {
            return Err(Status::BufferTooSmall);
        }
        let mut buffer = array(buffer, needed)?;
        buffer.cast::<u8>().write_bytes(0, needed);
        dispatcher.save(sequence, buffer.as_mut())?;
        Ok(())
    })
}

/// Takes on the state of a snapshot, and gives its sequence number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_restore(
    dispatcher: *mut Dispatcher,
    snapshot: *const u8,
    size: usize,
    sequence: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        let (sequence, dispatcher) = (non_null(sequence)?, Dispatcher::unrecorded(dispatcher)?);
        sequence.write(dispatcher.restore(array(snapshot, size)?.as_ref())?);
        Ok(())
    })
}

/// Restores the newer of two slots of `slot_size` bytes, passing over one that is torn or erased.
/// Gives the sequence number for the next save: 0 if nothing was ever saved.
///
/// Any failure means that there are bookings which cannot be restored, so do not go on.
/// Slots must start out erased, to all zeros or all ones.
///
/// Damage to the newer snapshot looks like a torn save. `matchplan_resume_checked` reports both.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_resume(
    dispatcher: *mut Dispatcher,
    slot_0: *const u8,
    slot_1: *const u8,
    slot_size: usize,
    sequence: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { matchplan_resume_checked(dispatcher, slot_0, slot_1, slot_size, sequence, &mut false) }
}

/// Like `matchplan_resume`, and also says whether it fell back past a slot that is neither sound nor
/// blank. After a failure, `fell_back` is true.
///
/// A save cut short leaves such a slot, and loses nothing that was acted on. But so does damage to
/// the newest snapshot, and then its last booking is lost. The bytes cannot tell which it was, so
/// find out which units are out before sending any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_resume_checked(
    dispatcher: *mut Dispatcher,
    slot_0: *const u8,
    slot_1: *const u8,
    slot_size: usize,
    sequence: *mut u32,
    fell_back: *mut bool,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        answer(fell_back, true, || {
            let (sequence, dispatcher) = (non_null(sequence)?, Dispatcher::unrecorded(dispatcher)?);
            if slot_size < dispatcher.plan().snapshot_bytes() {
                return Err(Status::BufferTooSmall);
            }
            let slots = [array(slot_0, slot_size)?.as_ref(), array(slot_1, slot_size)?.as_ref()];
            let resumed = dispatcher.resume_checked(slots)?;
            sequence.write(resumed.sequence);
            Ok(resumed.fell_back)
        })
    }
}
