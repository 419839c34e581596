//! Sharing out each miss among the numbers that had a part in it.

use matchplan_runtime::rolling::internals::{Between, Outlook, Share};
use matchplan_shared::format::rolling::records::Link;

use super::tables::{Shape, Tables};
use crate::rolling::forecast::DAY;
use crate::rolling::world::ASK_SECONDS;

/// A crowd that is within this of the usual one, in 256s, says little about a slope. In a large
/// fleet crowds hardly vary, and slopes would otherwise be set by whatever else is amiss.
const CROWD_NOISE: f32 = 0.1;

/// Misses, each weighted by the part that a number had in it. `sum / weight` is the change of the
/// number that would best have made them good.
#[derive(Clone, Copy, Default)]
pub(super) struct Misses {
    pub(super) sum: f32,
    pub(super) weight: f32,
}

impl Misses {
    /// Adds a `miss` in a worth that rises by `part` for each unit of the number.
    #[inline]
    fn add(&mut self, weight: f32, part: f32, miss: f32) {
        self.sum += weight * part * miss;
        self.weight += weight * part * part;
    }
}

pub(super) type Evidence = Tables<Misses>;

/// Adds to the evidence on the present `numbers`.
pub(super) struct Notes<'n> {
    pub(super) shape: &'n Shape,
    pub(super) numbers: &'n Tables<f32>,
    pub(super) evidence: &'n mut Evidence,
}

impl Notes<'_> {
    /// `vehicles` are on duty from `second` after some Monday's start, until the next ask.
    pub(super) fn time_on_duty(&mut self, second: u32, vehicles: usize) {
        let (day, periods) = ((second / DAY % 7) as usize, self.shape.periods);
        let period = day * periods + (second % DAY) as usize * periods / DAY as usize;
        self.evidence.earnings[self.shape.earnings_of(period)].weight +=
            vehicles as f32 * ASK_SECONDS as f32 / self.shape.period_seconds();
    }

    /// From this outlook to its next decision, a vehicle gained `miss` more than prices say.
    ///
    /// Earnings are summed into a worth, so a change to them reaches all earlier times at once.
    pub(super) fn earned(&mut self, outlook: &Outlook, miss: f32) {
        self.evidence.earnings[self.shape.earnings_of(outlook.period.index.into())].sum += miss;
    }

    /// A vehicle with this outlook, and these `links`, proved to be worth `miss` more than its price.
    pub(super) fn worth(&mut self, outlook: &Outlook, links: &[Link], miss: f32) {
        let Self { shape, numbers, evidence } = self;
        let (place, on_shift) = (usize::from(outlook.place.0), share(outlook.on_shift));
        let (row, past) = (usize::from(outlook.row.index), f32::from(outlook.row.past));
        let past = past / f32::from(Between::WHOLE);
        evidence.advantage_by_place[place].add(1.0, on_shift, miss);
        for (row, weight) in [(row, 1.0 - past), ((row + 1) % shape.rows, past)] {
            evidence.advantage[place * shape.rows + row].add(weight, on_shift, miss);
        }
        let rate = numbers.earnings[shape.earnings_of(outlook.period.index.into())]
            / shape.period_seconds();
        evidence.idle_delay[place].add(1.0, -on_shift * share(outlook.idle) * rate, miss);

        let row = usize::from(outlook.present_row);
        let crowds = || links.iter().zip(&outlook.crowds).filter(|(link, _)| link.weight > 0);
        let (linked, mut all_parts) = (crowds().count() as f32, 0.0);
        for (link, &crowd) in crowds() {
            let district = usize::from(link.district);
            let cell = row * shape.slope_units.len() + district;
            let weight = on_shift * share(outlook.soon) * share(Share(link.weight.into()));
            let thinner = numbers.usual[cell] - f32::from(crowd);
            evidence.usual[cell].add(weight, 1.0, -thinner);

            let weight = weight * shape.slope_units[district];
            let (part, noise) = (weight * thinner / 256.0, linked * (weight * CROWD_NOISE).powi(2));
            // Nearby districts are crowded together, so each takes only its share of the miss.
            for misses in [&mut evidence.slope[cell], &mut evidence.slope_by_district[district]] {
                misses.add(linked, part, miss / linked);
                misses.weight += noise;
            }
            evidence.slope_by_row[row].weight += noise;
            all_parts += part;
        }
        evidence.slope_by_row[row].add(1.0, all_parts, miss);
    }
}

fn share(share: Share) -> f32 {
    f32::from(share.0) / 256.0
}

impl Evidence {
    /// Adds `other` to this, and clears it.
    pub(super) fn absorb(&mut self, other: &mut Self) {
        for (total, found) in self.each().into_iter().zip(other.each()) {
            for (total, found) in total.iter_mut().zip(found.iter_mut().map(std::mem::take)) {
                (total.sum, total.weight) = (total.sum + found.sum, total.weight + found.weight);
            }
        }
    }

    /// Shares the evidence on each period's earnings with its neighbours. Otherwise earnings come
    /// to zigzag, since whichever vehicle happens to finish at a peak then seems to earn more.
    pub(super) fn blur_earnings(&mut self, periods: usize) {
        for day in self.earnings.chunks_mut(periods) {
            let sharp = day.to_vec();
            for (period, misses) in day.iter_mut().enumerate().filter(|(_, m)| m.weight > 0.0) {
                let neighbours = [period + periods - 1, period + 1].map(|at| sharp[at % periods]);
                for other in neighbours.into_iter().filter(|other| other.weight > 0.0) {
                    misses.sum += (other.sum - sharp[period].sum) / 4.0;
                    misses.weight += (other.weight - sharp[period].weight) / 4.0;
                }
            }
        }
    }
}
