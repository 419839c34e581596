//! The records of a rolling plan's tables. Money is in ticks, and time in seconds.

use bytemuck::{Pod, Zeroable};

use super::{I16, I32, U16, U32};

/// The rules of the fleet, and the sizes that the tables' lengths do not show.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Terms {
    /// Any of the constants of this type.
    pub flags: u8,
    /// A tick is ten to this power of the log's unit of money.
    pub tick_exponent: i8,
    pub districts: u8,
    /// The equal parts of a day in the table of earnings.
    pub periods: U16,
    /// The equal parts of a day in the other tables by time.
    pub rows: U16,
    pub max_wait: U16,
    /// What a move must gain.
    pub move_margin: U16,
    /// The simple rule asks this much profit of any job.
    pub least_profit: U32,
    /// The simple rule asks this much more for each 65,536 seconds that the job keeps the vehicle.
    pub least_rate: U32,
    /// A vehicle that is busy for this much longer adds nothing to a crowd.
    pub presence_span: U32,
    /// The crowds of now say nothing about a time this far ahead.
    pub crowd_span: U32,
    /// A vehicle's place counts for less and less in this last part of its shift.
    pub shift_end_span: U32,
    /// The length of a degree of longitude, in 65,535ths of a degree of latitude.
    pub longitude_scale: U16,
    /// Coordinates further than this from every centre, in millionths of a degree of latitude, lie
    /// in no place.
    pub radius: U32,
}

impl Terms {
    /// After a job, a vehicle drives back to its stand.
    pub const RETURNS: u8 = 1;
    /// Every request that some vehicle can serve is served.
    pub const NEVER_DECLINES: u8 = 2;
    /// The plan holds the simple rule, and its prices are not used.
    pub const SIMPLE_RULE: u8 = 4;
    /// Under the simple rule, an idle vehicle drives to its stand.
    pub const WAITS_AT_STANDS: u8 = 8;
    /// All of the flags.
    pub const FLAGS: u8 = 15;
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Vehicle {
    /// The [`super::key`] of its id.
    pub key: U32,
    pub stand: U16,
    /// Its stand's number in the table of ways back, if that is not empty.
    pub way_back: U16,
    /// Its number in the table of shifts, or [`Self::NO_SHIFT`].
    pub shift: U16,
}

impl Vehicle {
    /// It works around the clock.
    pub const NO_SHIFT: u16 = u16::MAX;
}

/// Hours of work by the local clock, on every day or in every week.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Shift {
    /// Seconds after midnight, or after the start of Monday.
    pub start: U32,
    /// Above 0, and below a day or a week.
    pub length: U32,
}

impl Shift {
    /// It comes once a week.
    pub const WEEKLY: u8 = 1;
    /// The vehicles that work it also work the next shift in the table.
    pub const AND_NEXT: u8 = 2;
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Place {
    /// The [`super::key`] of its id.
    pub key: U32,
    /// Where its approaches end in their table. They begin where the last place's end.
    pub approaches_end: U32,
    /// Likewise for its moves.
    pub moves_end: U16,
    /// A vehicle that stands idle here is priced as if it were free this many seconds later. One
    /// that is still busy can be given its next job meanwhile, and an idle one has lost that chance.
    pub idle_delay: U16,
    /// The districts that a vehicle here helps to cover.
    pub links: [Link; Place::LINKS],
}

impl Place {
    pub const LINKS: usize = 4;
}

/// How well a vehicle at some place covers a district.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Link {
    pub district: u8,
    /// In 256ths. Unused links have 0.
    pub weight: u8,
}

/// An empty drive between the place that owns the record and another.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Leg {
    /// The other place. In the table of ways back, [`Self::NO_ROUTE`] if it cannot be driven.
    pub place: U16,
    pub seconds: U16,
    pub cost: U16,
}

impl Leg {
    pub const NO_ROUTE: u16 = u16::MAX;
}

/// How the crowd of vehicles in a district changes the worth of one more.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Crowding {
    /// The crowd at which it changes nothing.
    pub usual: U16,
    /// The worth that is lost for each 256 by which the crowd is larger.
    pub slope: U16,
}

/// The local clock's lead over UTC, from a moment until the next record's.
/// The first record also holds for all earlier times.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Offset {
    pub from: U32,
    pub seconds: I32,
}

/// The middle of a place, in millionths of a degree.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Centre {
    /// [`Self::NOWHERE`] for a place without coordinates.
    pub latitude: I32,
    pub longitude: I32,
}

impl Centre {
    pub const NOWHERE: i32 = i32::MIN;
}

/// What chance does to drives, and what counts as in time.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Street {
    /// Any of the constants of this type.
    pub flags: u8,
    /// The standard deviation of a drive's logarithm, in 256ths.
    pub drive_spread: u8,
    /// No vehicle is booked whose chance of being in time is below this, in 256ths.
    pub least_chance: u8,
    /// No vehicle is booked whose chance of finding the rider still there is below this.
    pub least_met: u8,
    /// A job's value counts if the vehicle is there within this.
    pub target_wait: U16,
    /// What a trip of no length is taken to pay, where its value is not given.
    pub base_value: U16,
    /// What it is taken to pay more for each 256 seconds of its usual drive.
    pub value_rate: U16,
    /// Prices take a request with needs to be worth this much more than it pays.
    pub need_premium: U16,
}

impl Street {
    /// The nearest free vehicle is always sent.
    pub const SENDS_NEAREST: u8 = 1;
    /// All of the flags.
    pub const FLAGS: u8 = 1;
}

/// What is expected of a request that gives only its origin.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct UsualTrip {
    /// The place that is nearest to where such trips end.
    pub to: U16,
    pub value: U16,
    /// How much better a place such trips end in than `to`, on average.
    pub onward: I16,
    /// At the usual pace.
    pub seconds: U32,
    /// The standard deviation of that, in 256ths of it.
    pub spread: u8,
}

/// How long a job lasts, given its drive: `base` + `factor` × drive.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct JobLength {
    /// The record is for jobs that pay at least this for each 256 seconds of their usual drive.
    pub least_rate: U32,
    pub base: U32,
    /// In 256ths.
    pub factor: U16,
    /// The standard deviation of the length, in 256ths of it.
    pub spread: u8,
}

/// A place where idle vehicles may wait.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Station {
    pub place: U16,
    /// How many may wait there.
    pub capacity: U16,
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Priority {
    /// The [`super::key`] of its id.
    pub key: U32,
    pub target_wait: U16,
    /// It stands in for a value that is not given.
    pub worth: U32,
}

/// What a vehicle has.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Equipment {
    /// A bit for each of the plan's needs that it meets.
    pub has: U16,
    /// Whose prices it goes by.
    pub class: u8,
}

/// The settings of the simple rule, beyond those in [`Terms`].
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct SimpleRule {
    /// No vehicle is sent that is expected later than this.
    pub longest_wait: U16,
    /// No vehicle is sent that must drive for longer than this.
    pub longest_drive: U16,
    /// In rebalancing, a drive of this many seconds is worth making up for one missing vehicle.
    pub drive_for_a_vehicle: U16,
    /// A vehicle that has more than a request needs counts as this many seconds later.
    pub reserve: U16,
    /// In expected cover, the chance that a vehicle is busy, in 256ths.
    pub busy: u8,
    /// The expected cover that a move between stations must gain, in 65,536ths of the demand.
    pub least_cover: U16,
}

/// A part of the demand that the same stations cover.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Cell {
    /// In 65,536ths of the demand.
    pub share: U16,
    /// How many of the links are its own. They follow those of the cell before.
    pub links: u8,
}

impl Cell {
    pub const MAX_LINKS: usize = 8;
}
