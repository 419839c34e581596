//! Vehicles with no job: asking where they should wait, and driving there.

use foldhash::HashMap;
use matchplan_runtime::rolling::{News, PlaceId, Plan, Seconds, Time, VehicleId};
use matchplan_shared::format::rolling::records::Terms;

use super::observer::Observer;
use super::{HAS_THESE_IDS, Motion, Vehicle, World};
use crate::rolling::encode::has_moves;
use crate::rolling::setting::Setting;

/// Which answers of "stay" are known without asking. Most of a plentiful fleet stands idle, and
/// vehicles that are alike get the same answer at the same place until something changes.
pub(super) struct Stays {
    /// Whether the plan ever moves a vehicle.
    has_moves: bool,
    /// Whether an answer can change with the time alone.
    goes_by_time: bool,
    /// For each vehicle, a number that it shares with those that the rule cannot tell from it.
    kinds: Vec<usize>,
    /// For each place, the kind that was last told to stay there, and in which `epoch`.
    told: Vec<(usize, u64)>,
    /// It rises whenever answers may have changed.
    epoch: u64,
}

impl Stays {
    pub(super) fn new(setting: &Setting, plan: &Plan<'_>) -> Self {
        let body = plan.body();
        let goes_to_stands = body.terms.flags & Terms::WAITS_AT_STANDS != 0;
        let mut numbers = HashMap::default();
        let kinds = setting.vehicles.iter().enumerate().map(|(number, vehicle)| {
            let home = body.homes.get(number).map(|home| home.get());
            let (kind, next) = (
                (&vehicle.shifts, vehicle.has, home, goes_to_stands.then_some(vehicle.stand)),
                numbers.len(),
            );
            *numbers.entry(kind).or_insert(next)
        });
        Self {
            has_moves: has_moves(plan),
            goes_by_time: plan.has_prices()
                || !(body.demand.is_empty() && body.shifts.is_empty())
                || !setting.rules.positions,
            kinds: kinds.collect(),
            told: vec![(0, 0); setting.places.len()],
            epoch: 1,
        }
    }

    #[inline]
    pub(super) fn forget(&mut self) {
        self.epoch += 1;
    }
}

impl World<'_, '_> {
    pub(super) fn ask_idle_vehicles<O: Observer>(&mut self, now: Time, observer: &mut O) {
        if !(self.street.stays.has_moves || O::PLACES_VEHICLES) {
            return;
        } else if self.street.stays.goes_by_time {
            self.street.stays.forget();
        }
        for number in 0..self.street.vehicles.len() {
            let (vehicle, fleet) = (VehicleId(number as u16), self.office.fleet());
            if self.street.vehicles[number].free_at > now {
                continue;
            }
            let (prospect, stays) = (fleet.prospect(vehicle), &mut self.street.stays);
            if !prospect.is_idle(now) || !fleet.is_on_duty(vehicle) {
                continue;
            }
            let to = if O::PLACES_VEHICLES {
                let leg = observer.place(&self.office, vehicle);
                leg.inspect(|&leg| self.office.send(vehicle, leg).expect(HAS_THESE_IDS))
                    .map(|leg| leg.place)
            } else {
                let stay = (stays.kinds[number], stays.epoch);
                if std::mem::replace(&mut stays.told[usize::from(prospect.place.0)], stay) == stay {
                    continue;
                }
                self.office.idle(now, vehicle).expect(HAS_THESE_IDS).to
            };
            if let Some(to) = to {
                self.follow_shifts(vehicle, prospect.place, now);
                self.start_move(vehicle, to, now, observer);
            }
        }
    }

    fn start_move(
        &mut self,
        vehicle: VehicleId,
        to: PlaceId,
        now: Time,
        observer: &mut impl Observer,
    ) {
        let street = &mut self.street;
        let (real, luck) = (
            &mut street.vehicles[usize::from(vehicle.0)],
            street.roads.luck(&mut street.luck_of_moves),
        );
        let from = real.place;
        let (drive, driven) = street.roads.drive(&self.office, [from, to], luck);
        *real = if street.setting.rules.positions && !street.setting.rules.ideal {
            street.moving.push(vehicle);
            let motion = Some(Motion { from, to, start: now });
            Vehicle { place: from, free_at: now + drive.max(Seconds(1)), motion }
        } else {
            Vehicle { place: to, free_at: now + drive, motion: None }
        };
        street.stays.forget();
        observer.moved(now, [from, to], driven);
    }

    pub(super) fn report_positions(&mut self, now: Time, observer: &mut impl Observer) {
        let mut moving = std::mem::take(&mut self.street.moving);
        moving.retain(|&vehicle| {
            let real = &mut self.street.vehicles[usize::from(vehicle.0)];
            let Some(Motion { from, to, start }) = real.motion else { return false };
            let share = now.since(start).0 as f32 / real.free_at.since(start).0 as f32;
            real.place =
                if share < 1.0 { self.street.roads.on_the_way([from, to], share) } else { to };
            let news = News::Position(vehicle, real.place);
            if real.place != to {
                self.office.tell(now, &news).expect(HAS_THESE_IDS);
                return true;
            }
            (real.motion, real.free_at) = (None, now);
            self.tell(now, &news, observer);
            false
        });
        self.street.moving = moving;
    }

    /// A vehicle that is on a move turns off for its job, from where it last reported.
    pub(super) fn cut_move_short(
        &mut self,
        vehicle: VehicleId,
        now: Time,
        observer: &mut impl Observer,
    ) {
        let real = &mut self.street.vehicles[usize::from(vehicle.0)];
        let Some(Motion { from, to, start }) = real.motion.take() else { return };
        let left = f64::from(real.free_at.since(now).0) / f64::from(real.free_at.since(start).0);
        real.free_at = now;
        let (_, whole) = self.street.roads.drive(&self.office, [from, to], 1.0);
        observer.cut_short(now, vehicle, from, self.street.roads.driven(left * whole.km));
    }
}
