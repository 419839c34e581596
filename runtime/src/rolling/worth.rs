//! What a vehicle is worth to the rest of the fleet, if it is next free at a place and a time:
//!
//! ```text
//! worth = − earned(class, time)
//!         + on shift × (advantage(class, place, time)
//!                       + soon × Σ link weight × slope(district) × (usual crowd − crowd))
//! ```
//!
//! The sum is over the districts near the place. For a vehicle that is idle or nearly so, the
//! time is put back by the place's idle delay. Only differences of worth mean anything.

use matchplan_shared::format::rolling::records::{Link, Place};
use matchplan_shared::format::rolling::{MAX_TICKS, U32};

use super::crowds::Others;
use super::fleet::Fleet;
use super::money::Ticks;
use super::plan::{Between, PlaceId, Plan, VehicleId};
use super::share::Share;
use super::storage::Storage;
use super::time::{Seconds, Time};

/// A crowd counts as no further than this from the usual one, so that products fit 32 bits.
const MOST_UNUSUAL: i32 = 4095;

/// All that a vehicle's worth depends on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outlook {
    /// Where it is next free.
    pub place: PlaceId,
    /// Whose prices it goes by.
    pub class: u8,
    /// The whole weeks from this week's Monday until it is free.
    pub weeks: u16,
    /// The period of the week in which it is free. Time stops at the end of its shift.
    pub period: Between,
    /// The same time among the time buckets.
    pub bucket: Between,
    /// The bucket that follows, which after midnight may be of another kind of day.
    pub next_bucket: u16,
    /// Whole while much of its shift is left, and nothing from its end on.
    pub on_shift: Share,
    /// Whole if it is free now. Nothing if it is busy for the longest wait or more, since it then
    /// still has every chance to get its next job before it is free.
    pub idle: Share,
    /// How much the present crowds say about that time.
    pub soon: Share,
    /// The time bucket that it is now.
    pub present_bucket: u16,
    /// The crowd of other vehicles in each of the place's districts.
    pub crowds: [u16; Place::LINKS],
}

/// Prices one vehicle at the present moment. It holds what is the same wherever the vehicle may go,
/// since a decision weighs many places.
pub struct Appraiser<'f, 'a, S> {
    pub(super) fleet: &'f Fleet<'a, S>,
    others: Others<'f>,
    shift_left: Seconds,
    class: u8,
    present_bucket: u16,
}

impl<'a, S: Storage> Fleet<'a, S> {
    /// An appraiser for `vehicle`, which is on duty.
    #[inline]
    pub fn appraise(&self, vehicle: VehicleId) -> Appraiser<'_, 'a, S> {
        let (plan, now) = (self.plan(), self.local());
        Appraiser {
            fleet: self,
            others: self.others(vehicle),
            shift_left: plan.shift_left(vehicle, now),
            class: plan.class(vehicle),
            present_bucket: plan.first_bucket(now.day)
                + now.among(plan.body.terms.rows.get()).index,
        }
    }
}

impl<S: Storage> Appraiser<'_, '_, S> {
    /// The vehicle's worth, were it next free at `place` from `free_at`.
    pub fn worth(&self, place: PlaceId, free_at: Time) -> Ticks {
        self.fleet.plan().worth(&self.outlook(place, free_at))
    }

    /// The vehicle's outlook, were it next free at `place` from `free_at`.
    #[inline]
    pub fn outlook(&self, place: PlaceId, free_at: Time) -> Outlook {
        let Self { fleet, ref others, shift_left, class, present_bucket } = *self;
        let (plan, busy) = (fleet.plan(), free_at.since(fleet.now()));
        let idle = Share(plan.idleness.left_after(busy));
        let idle = Share(idle.of(idle.0.into()) as u16);
        let record = plan.body.places.get(usize::from(place.0));
        let delay = idle.of(record.map_or(0, |place| place.idle_delay.get().into()));
        let lead = Seconds(busy.0.saturating_add(delay as u32)).min(shift_left);
        let then = fleet.local().after(lead);
        let (weeks, day) = then.weeks_and_day();
        let periods = plan.body.terms.periods.get();
        let period = then.among(periods);
        let (bucket, next_bucket) =
            plan.buckets_around(day, then.among(plan.body.terms.rows.get()));

        let mut crowds = [0; Place::LINKS];
        for (crowd, link) in crowds.iter_mut().zip(plan.links(place)) {
            *crowd = others.size(link.district);
        }
        Outlook {
            place,
            class,
            weeks: weeks as u16,
            period: Between { index: day as u16 * periods + period.index, ..period },
            bucket,
            next_bucket,
            on_shift: Share(256 - plan.shift_end.left_after(Seconds(shift_left.0 - lead.0))),
            idle,
            soon: Share(plan.crowd_relevance.left_after(busy)),
            present_bucket,
            crowds,
        }
    }
}

impl<'a> Plan<'a> {
    /// The worth of a vehicle with this outlook.
    #[doc(hidden)]
    #[inline]
    pub fn worth(&self, outlook: &Outlook) -> Ticks {
        let place = usize::from(outlook.place.0);
        let [from, to] = [outlook.bucket.index, outlook.next_bucket].map(|bucket| {
            let cell = place * usize::from(self.buckets) + usize::from(bucket);
            self.body.advantages.get(cell).map_or(0, |it| i32::from(it.get()))
        });
        let advantage = from + (((to - from) * i32::from(outlook.bucket.past)) >> 12);
        let of_class = usize::from(outlook.class).checked_sub(1).and_then(|class| {
            self.body.class_advantages.get(class * self.body.places.len() + place)
        });
        let advantage = advantage + of_class.map_or(0, |more| more.get().into());
        let local = advantage + outlook.soon.of(self.scarcity(outlook));
        Ticks(outlook.on_shift.of(local) - self.earned(outlook) as i32)
    }

    /// The first time bucket of `day`, which is 0 for Monday. The weekend's are the last, and may be
    /// the only ones.
    #[inline]
    fn first_bucket(&self, day: u32) -> u16 {
        if matches!(day, 5 | 6) { self.buckets - self.body.terms.rows.get() } else { 0 }
    }

    /// Where a `time` among the rows of `day` lies among all time buckets, and the bucket after that.
    #[doc(hidden)]
    #[inline]
    pub fn buckets_around(&self, day: u32, time: Between) -> (Between, u16) {
        let index = self.first_bucket(day) + time.index;
        let is_last = time.index + 1 == self.body.terms.rows.get();
        (Between { index, ..time }, if is_last { self.first_bucket(day + 1) } else { index + 1 })
    }

    /// What a vehicle earns the fleet from the start of this week until the outlook's time.
    #[inline]
    fn earned(&self, Outlook { class, weeks, period, .. }: &Outlook) -> u32 {
        let earned = self.weekly_earnings(*class);
        let Some([from, to, ..]) = earned.get(period.index.into()..) else { return 0 };
        let in_week = from.get() + (((to.get() - from.get()) * u32::from(period.past)) >> 12);
        if *weeks == 0 {
            return in_week;
        }
        let week = earned.last().copied().map_or(0, U32::get);
        week.saturating_mul((*weeks).into()).saturating_add(in_week).min(MAX_TICKS)
    }

    /// The running sum of what a vehicle of `class` earns in a week.
    #[doc(hidden)]
    #[inline]
    pub fn weekly_earnings(&self, class: u8) -> &'a [U32] {
        let length = 7 * usize::from(self.body.terms.periods.get()) + 1;
        let first = usize::from(class) * length;
        self.body.earned.get(first..first + length).unwrap_or_default()
    }

    /// What a vehicle gains because the crowds near its place are thinner than usual.
    #[inline]
    fn scarcity(&self, outlook: &Outlook) -> i32 {
        let first = usize::from(outlook.present_bucket) * usize::from(self.body.terms.districts);
        let gain = |(link, &crowd): (&Link, &u16)| {
            let crowding = self.body.crowding.get(first + usize::from(link.district))?;
            let thinner = i32::from(crowding.usual.get()) - i32::from(crowd);
            let gain = thinner.clamp(-MOST_UNUSUAL, MOST_UNUSUAL) * i32::from(crowding.slope.get());
            Some(Share(link.weight.into()).of(gain >> 8))
        };
        self.links(outlook.place).iter().zip(&outlook.crowds).filter_map(gain).sum()
    }

    #[inline]
    fn links(&self, place: PlaceId) -> &'a [Link] {
        self.body.places.get(usize::from(place.0)).map_or(&[], |place| &place.links)
    }
}
