//! Why bytes were refused.

/// Why a plan or a snapshot was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum LoadError {
    /// The bytes end early.
    #[error("it is cut short: {found} bytes of {needed}")]
    Truncated {
        /// The bytes needed.
        needed: usize,
        /// The bytes given.
        found: usize,
    },
    /// The bytes are of some other kind, such as erased flash.
    #[error("it does not start with the right magic number, so it is another kind of file")]
    WrongMagic,
    /// The format is one that this release does not know.
    #[error("it has format version {found}, and this release reads up to version {supported}")]
    UnsupportedVersion {
        /// The version in the header.
        found: u32,
        /// The newest version that this release reads.
        supported: u32,
    },
    /// The checksum does not match.
    #[error("it is damaged: the checksum does not match")]
    Damaged,
    /// The checksum matches, but the content breaks a rule of the format.
    #[error("its {0:?} section breaks the format")]
    Malformed(Section),
    /// The plan is sound, but of a policy that the caller left out.
    #[error("it uses a policy that this build leaves out")]
    WrongPolicy,
    /// The snapshot is sound, but was saved under another plan.
    #[error("it was saved under another plan")]
    WrongPlan,
    /// The dispatcher's memory cannot hold the state.
    #[error("the state needs {needed} bytes of memory")]
    StateTooSmall {
        /// The bytes needed.
        needed: usize,
    },
    /// The plan needs the section with this number, which a later release added.
    #[error("it needs section {0}, which only a later release reads")]
    UnknownSection(u32),
}

/// A part of a plan or snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Section {
    /// The fields after the header.
    Body,
    /// The capacities and shifts.
    Fleet,
    /// Which requests each step knows.
    Requests,
    /// The pick distributions or value lists.
    Edges,
    /// The price curves.
    Prices,
    /// The saved bookings or generator.
    State,
    /// The names.
    Names,
}
