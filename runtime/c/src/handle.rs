//! Rust values inside storage that C owns, and the checks on C's pointers.

use core::mem::MaybeUninit;
use core::ptr::NonNull;

use crate::Status;

/// Marks storage that holds a value, so that zeroed storage and a failed set-up are refused.
const READY: usize = 0x6d70_6c6e;

#[repr(C)]
pub(crate) struct Slot<T> {
    tag: usize,
    value: MaybeUninit<T>,
}

/// An opaque C struct with room for a [`Slot`] of `Value`.
pub(crate) trait Handle: Sized {
    type Value;

    fn slot(this: *const Self) -> Result<*mut Slot<Self::Value>, Status> {
        const { assert!(size_of::<Slot<Self::Value>>() <= size_of::<Self>()) };
        const { assert!(align_of::<Slot<Self::Value>>() <= align_of::<Self>()) };
        Ok(non_null(this.cast_mut())?.as_ptr().cast())
    }

    /// Fills the storage with `value`, or marks it empty.
    unsafe fn set(this: *mut Self, value: Option<Self::Value>) -> Result<(), Status> {
        let slot = Self::slot(this)?;
        let tag = if value.is_some() { READY } else { 0 };
        let value = value.map_or(MaybeUninit::uninit(), MaybeUninit::new);
        // SAFETY: the caller passes writable storage, and it is large enough.
        unsafe { slot.write(Slot { tag, value }) };
        Ok(())
    }

    unsafe fn get<'a>(this: *const Self) -> Result<&'a Self::Value, Status> {
        // SAFETY: the caller passes valid storage, and the tag shows that it was filled.
        unsafe {
            let slot = &*Self::slot(this)?;
            if slot.tag == READY {
                Ok(slot.value.assume_init_ref())
            } else {
                Err(Status::BadArgument)
            }
        }
    }

    /// Moves the value out, and leaves the storage empty.
    #[cfg(all(feature = "journal", any(feature = "two-pick", feature = "prices")))]
    unsafe fn take(this: *mut Self) -> Result<Self::Value, Status> {
        // SAFETY: as in `get`, and the value is never read from the storage again.
        unsafe {
            let value = core::ptr::read(Self::get(this)?);
            Self::set(this, None).map(|()| value)
        }
    }

    unsafe fn get_mut<'a>(this: *mut Self) -> Result<&'a mut Self::Value, Status> {
        // SAFETY: as in `get`, and calls on one handle do not overlap.
        unsafe {
            Self::get(this)?;
            Ok((*Self::slot(this)?).value.assume_init_mut())
        }
    }
}

pub(crate) fn non_null<T>(pointer: *mut T) -> Result<NonNull<T>, Status> {
    NonNull::new(pointer).ok_or(Status::BadArgument)
}

/// A C array. It may be null if it is empty.
pub(crate) fn array<T>(start: *const T, length: usize) -> Result<NonNull<[T]>, Status> {
    let start = if length == 0 { NonNull::dangling() } else { non_null(start.cast_mut())? };
    Ok(NonNull::slice_from_raw_parts(start, length))
}
