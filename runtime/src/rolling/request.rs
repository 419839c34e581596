//! What a caller knows of a trip.

use core::num::NonZeroU64;

use super::money::Money;
use super::plan::{Needs, PlaceId, PriorityId, VehicleId};
use super::time::Seconds;

/// The caller's own name for a request, by which a repeat of it is known.
// Packed, so that the ledger fits memory that is aligned to four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
pub struct Key(NonZeroU64);

impl Key {
    /// The key with this number. Zero is no key.
    pub fn new(number: u64) -> Option<Self> {
        NonZeroU64::new(number).map(Self)
    }

    /// The key of a text: its 64-bit FNV-1a hash.
    pub fn of_text(text: &str) -> Self {
        let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        Self::new(text.bytes().fold(0xcbf2_9ce4_8422_2325, step)).unwrap_or(Self(NonZeroU64::MAX))
    }

    /// Its number.
    pub const fn get(self) -> u64 {
        self.0.get()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Key {
    fn format(&self, formatter: defmt::Formatter<'_>) {
        defmt::write!(formatter, "Key({})", self.get());
    }
}

/// How soon the caller's own router says that a vehicle can be at a request's origin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(C)]
pub struct Eta {
    /// The vehicle.
    pub vehicle: VehicleId,
    /// The seconds from now.
    pub seconds: u16,
}

/// A trip that someone asks for. The plan estimates whatever is not given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Request<'r> {
    /// Where it starts.
    pub from: PlaceId,
    /// Where it ends, if [`Self::new`] or [`Self::ending_at`] gave that.
    pub to: PlaceId,
    /// What it pays, if [`Self::new`] or [`Self::paying`] gave that.
    pub value: Money,
    /// How long it takes from the pickup, if [`Self::new`] or [`Self::lasting`] gave that.
    pub duration: Seconds,
    /// Vehicles that are unfit for it, or whose drivers have turned it down.
    pub except: &'r [VehicleId],
    /// While a booking with this key is in the ledger, the request gets that booking's answer.
    pub key: Option<Key>,
    /// These replace the plan's own figures for their vehicles.
    pub etas: &'r [Eta],
    /// What the vehicle must have.
    pub needs: Needs,
    /// It sets the target wait, and its worth stands in for a value that is not given.
    pub priority: Option<PriorityId>,
    /// How long it has waited already, if the caller has held it for want of a vehicle.
    pub waited: Seconds,
    pub(super) given: Given,
}

/// Which of a request's fields hold something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Given {
    pub(super) to: bool,
    pub(super) value: bool,
    pub(super) duration: bool,
}

impl<'r> Request<'r> {
    /// A request that any vehicle may serve, and of which all is known.
    pub const fn new(from: PlaceId, to: PlaceId, value: Money, duration: Seconds) -> Self {
        Self::at(from).ending_at(to).paying(value).lasting(duration)
    }

    /// A request of which only the origin is known.
    pub const fn at(from: PlaceId) -> Self {
        Self {
            from,
            to: from,
            value: Money::cents(0),
            duration: Seconds(0),
            except: &[],
            key: None,
            etas: &[],
            needs: Needs::NONE,
            priority: None,
            waited: Seconds(0),
            given: Given { to: false, value: false, duration: false },
        }
    }

    /// The same request, with its destination.
    #[must_use]
    pub const fn ending_at(self, to: PlaceId) -> Self {
        Self { to, given: Given { to: true, ..self.given }, ..self }
    }

    /// The same request, with its value.
    #[must_use]
    pub const fn paying(self, value: Money) -> Self {
        Self { value, given: Given { value: true, ..self.given }, ..self }
    }

    /// The same request, with its duration. Such a job ends by the clock, and any other only when
    /// a report says so.
    #[must_use]
    pub const fn lasting(self, duration: Seconds) -> Self {
        Self { duration, given: Given { duration: true, ..self.given }, ..self }
    }

    /// The same request, which `vehicles` must not serve.
    #[must_use]
    pub const fn except(self, vehicles: &'r [VehicleId]) -> Self {
        Self { except: vehicles, ..self }
    }
}
