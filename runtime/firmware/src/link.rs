//! Messages from the host, over semihosting. A real device has a radio or a bus in its place.
//!
//! All are little-endian words. A message is `[code, a, b, c]`; an offer's is followed by `b`
//! candidates `[resource, value, busy]`. A reply is `[status, reason, resource, copy, value, price]`,
//! with all ones for what is absent. The device sends one reply on starting, and one for each message.

use core::num::NonZeroU32;

use cortex_m_semihosting::{debug, nr, syscall};
use matchplan_runtime::{
    Amount, Candidate, Decision, Error, Reason, RequestId, ResourceId, Step, Unit,
};

/// The most candidates of one offer.
pub const MOST_CANDIDATES: usize = 256;

/// In place of a number that is absent.
pub const ABSENT: u32 = u32::MAX;

/// What the host asks for.
pub enum Message {
    /// Seed the generator.
    Seed(u64),
    NewDay,
    Dispatch(Step, RequestId),
    /// Offer this many candidates, which [`Link::candidates`] reads.
    Offer(Step, usize),
    Release(Unit),
    Hold(Unit),
    SetReturn(Unit, Step),
    SetOffline(Unit),
    SetOnline(Unit),
    /// Lose all RAM, as in a power cut.
    Reboot,
}

/// The first word of a reply.
#[derive(Clone, Copy)]
pub enum Status {
    Done = 0,
    Refused = 1,
    BadPlan = 2,
    TooLarge = 3,
    BadSnapshots = 4,
    /// The next two words are the most vehicles and places that fit.
    FleetTooLarge = 5,
    BadJournal = 6,
}

/// The host's standard input and output.
pub struct Link {
    input: usize,
    output: usize,
}

impl Link {
    pub fn open() -> Self {
        // SAFETY: the name is a C string of the stated length.
        let open = |mode: usize| unsafe { syscall!(OPEN, c":tt".as_ptr(), mode, 3) };
        Self { input: open(nr::open::R), output: open(nr::open::W_TRUNC) }
    }

    /// Waits for `N` words. When the host hangs up, the device powers off.
    #[inline(never)]
    pub fn read<const N: usize>(&mut self) -> [u32; N] {
        let mut words = [0; N];
        let mut missing = 4 * N;
        while missing > 0 {
            // SAFETY: the host writes at most the `missing` last bytes of `words`.
            let left = unsafe {
                syscall!(READ, self.input, words.as_mut_ptr().byte_add(4 * N - missing), missing)
            };
            if left >= missing {
                crate::power_off(debug::EXIT_SUCCESS);
            }
            missing = left;
        }
        words
    }

    #[inline(never)]
    pub fn send(&mut self, words: &[u32]) {
        // SAFETY: the host only reads the words.
        unsafe { syscall!(WRITE, self.output, words.as_ptr(), size_of_val(words)) };
    }

    pub fn receive(&mut self) -> Message {
        let [code, a, b, c] = self.read();
        let unit = Unit { resource: ResourceId(a), copy: b };
        match code {
            0 => Message::Seed(u64::from(b) << 32 | u64::from(a)),
            1 => Message::NewDay,
            2 => Message::Dispatch(Step(a), RequestId(b)),
            3 => Message::Offer(Step(a), b as usize),
            4 => Message::Release(unit),
            5 => Message::Hold(unit),
            6 => Message::SetReturn(unit, Step(c)),
            7 => Message::SetOffline(unit),
            8 => Message::SetOnline(unit),
            _ => Message::Reboot,
        }
    }

    /// Reads an offer's candidates into `buffer`, or stops the device if they do not fit.
    #[inline(never)]
    pub fn candidates<'a>(&mut self, count: usize, buffer: &'a mut [Candidate]) -> &'a [Candidate] {
        let Some(candidates) = buffer.get_mut(..count) else { self.fail(Status::TooLarge) };
        for candidate in &mut *candidates {
            let [resource, value, busy] = self.read();
            *candidate = Candidate::new(ResourceId(resource), Amount::from_ticks(value));
            candidate.busy = NonZeroU32::new(busy);
        }
        candidates
    }

    pub fn report(&mut self, status: Status) {
        self.send(&[status as u32, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT]);
    }

    /// Reports why the device cannot go on, and stops it.
    pub fn fail(&mut self, status: Status) -> ! {
        self.report(status);
        crate::power_off(debug::EXIT_FAILURE)
    }

    /// Answers a message, with the decision if it was a request.
    #[inline(never)]
    pub fn answer(&mut self, outcome: &Result<Option<Decision>, Error>) {
        let Ok(Some(decision)) = *outcome else {
            return self.report(if outcome.is_ok() { Status::Done } else { Status::Refused });
        };
        // The numbers of the C API.
        let (unit, quote) = (decision.unit(), decision.quote());
        let reason = match decision.reason() {
            Reason::FirstPick => 0,
            Reason::SecondPick => 1,
            Reason::BestSurplus => 2,
            Reason::NotPlanned => 3,
            Reason::Unavailable => 4,
            Reason::HeldBack => 5,
            Reason::BelowPrice => 6,
            _ => ABSENT,
        };
        let (resource, copy) = unit.map_or((ABSENT, ABSENT), |unit| (unit.resource.0, unit.copy));
        let (value, price) =
            quote.map_or((ABSENT, ABSENT), |quote| (quote.value.ticks(), quote.price.ticks()));
        self.send(&[Status::Done as u32, reason, resource, copy, value, price]);
    }
}

/// A buffer for [`Link::candidates`].
pub const fn no_candidates() -> [Candidate; MOST_CANDIDATES] {
    [Candidate::new(ResourceId(0), Amount::from_ticks(0)); MOST_CANDIDATES]
}
