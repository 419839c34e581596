//! Saving and restoring a dispatcher.

use crate::dispatcher::ask;
use crate::handle::array;
use crate::status::attempt;
use crate::{Dispatcher, Status};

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
    unsafe { ask(dispatcher, sequence, |d| Ok(d.restore(array(snapshot, size)?.as_ref())?)) }
}

/// Restores the newer of two slots of `slot_size` bytes, passing over one that is torn or erased.
/// Gives the sequence number for the next save: 0 if nothing was ever saved.
///
/// Any failure means that there are bookings which cannot be restored, so do not go on.
/// Slots must start out erased, to all zeros or all ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_resume(
    dispatcher: *mut Dispatcher,
    slot_0: *const u8,
    slot_1: *const u8,
    slot_size: usize,
    sequence: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        ask(dispatcher, sequence, |d| {
            if slot_size < d.plan().snapshot_bytes() {
                return Err(Status::BufferTooSmall);
            }
            Ok(d.resume([array(slot_0, slot_size)?.as_ref(), array(slot_1, slot_size)?.as_ref()])?)
        })
    }
}
