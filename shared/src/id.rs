//! The numbers by which firmware names things. `matchplan export` writes them as constants.

/// A step of the day, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Step(pub u32);

/// A kind of request. It has the same number in every step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct RequestId(pub u32);

/// A resource, by its position in the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct ResourceId(pub u32);

/// One unit of a resource's capacity, which is what a request books.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Unit {
    /// The resource.
    pub resource: ResourceId,
    /// Which of its interchangeable copies, from 0. Always 0 at capacity 1.
    pub copy: u32,
}

impl ResourceId {
    /// One of its copies, from 0. A resource of capacity 1 has only `unit(0)`.
    pub const fn unit(self, copy: u32) -> Unit {
        Unit { resource: self, copy }
    }
}

/// The rule by which a plan decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum PolicyKind {
    /// The randomised rule with a proved floor of 0.51 of the online optimum.
    TwoPick,
    /// The free resource whose value most exceeds its price.
    Prices,
}

impl PolicyKind {
    /// The name used on the command line and in reports.
    pub const fn name(self) -> &'static str {
        match self {
            Self::TwoPick => "two-pick",
            Self::Prices => "prices",
        }
    }
}
