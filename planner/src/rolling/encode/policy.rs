//! What a plan decides by.

use matchplan_runtime::rolling::PlaceId;
use matchplan_shared::format::rolling::records::{Cell, Crowding, Link, SimpleRule};
use matchplan_shared::format::rolling::{I16, U16, U32};

#[derive(Clone)]
pub(in crate::rolling) enum Policy {
    Prices(Prices),
    Simple { least_profit: f64, least_per_second: f64, settings: SimpleRule, waits: Waits },
}

/// The tables of a plan's body and records that have these names.
#[derive(Clone, Default)]
pub(in crate::rolling) struct Prices {
    pub(in crate::rolling) earned: Vec<U32>,
    pub(in crate::rolling) advantages: Vec<I16>,
    pub(in crate::rolling) class_advantages: Vec<I16>,
    pub(in crate::rolling) idle_delays: Vec<U16>,
    pub(in crate::rolling) crowding: Vec<Crowding>,
    /// For each place of origin.
    pub(in crate::rolling) onward: Vec<I16>,
    pub(in crate::rolling) move_margin: u16,
    pub(in crate::rolling) moves: Moves,
    /// For each of `moves`, the share of its drive that is lost to work. Empty where that is all of
    /// it, since no move can be cut short.
    pub(in crate::rolling) move_losses: Vec<Vec<f32>>,
}

/// For each place, where a vehicle may move from it. Empty if it may not move at all.
pub(in crate::rolling) type Moves = Vec<Vec<PlaceId>>;

/// Where the simple rule sends idle vehicles.
#[derive(Clone)]
pub(in crate::rolling) enum Waits {
    AtStands,
    /// By the first of these moves.
    After(Moves),
    /// By whichever of these moves evens out supply and demand best.
    Rebalancing(Moves),
    /// Each vehicle to its own place.
    AtHomes(Vec<PlaceId>),
    /// To the station that adds most expected cover.
    Covering(Vec<Cell>, Vec<Link>),
}

impl Prices {
    /// The smallest tables that the format allows, for a rule that does not read them.
    pub(super) fn blank(places: usize, classes: usize, waits: &Waits) -> Self {
        Self {
            earned: vec![0.into(); 8 * classes],
            advantages: vec![0.into(); places],
            class_advantages: vec![0.into(); (classes - 1) * places],
            idle_delays: vec![0.into(); places],
            crowding: vec![Crowding::default()],
            moves: match waits {
                Waits::After(moves) | Waits::Rebalancing(moves) => moves.clone(),
                _ => Moves::new(),
            },
            ..Self::default()
        }
    }
}
