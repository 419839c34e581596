//! Plans against results that owe nothing to the planner: Erlang's formula, and an exact optimum.

use matchplan::runtime::rolling::{
    Dispatcher, Memory, Money, PlaceId, Plan, Request, Seconds, Time, VehicleId,
};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::support::Folder;

/// 2024-01-01 00:00.
const START: u32 = 1_704_067_200;

fn stamp(second: u32) -> impl std::fmt::Display {
    jiff::Timestamp::from_second(second.into()).unwrap().strftime("%F %T")
}

/// Poisson arrivals every half hour, with stays of an hour: a load of 2 erlangs.
fn site_rows(days: u32, seed: u64) -> String {
    let (mut random, mut rows, mut now) = (Random::seed_from_u64(seed), String::new(), 0.0);
    loop {
        now += 1800.0 * random.sample::<f64, _>(Exp1);
        if now >= f64::from(days * 86_400) {
            return rows;
        }
        let seconds = (3600.0 * random.sample::<f64, _>(Exp1)).ceil();
        rows += &format!("{},5,{seconds}\n", stamp(START + now as u32));
    }
}

#[test]
fn a_site_turns_away_the_share_that_erlangs_b_formula_gives() {
    // B = (a³ / 3!) / (1 + a + a² / 2! + a³ / 3!), for three bays and a = 2.
    let blocked = 4.0 / 19.0;
    let header = "time,value,seconds\n";
    let folder = Folder::with_log(&(header.to_owned() + &site_rows(6, 1)), "id,capacity\nbay,3\n");
    folder.fit_and_plan("--never-decline");
    folder.write("events.csv", header.to_owned() + &site_rows(1000, 2));
    let out = folder.ok("run in.plan events.csv").out;
    let share = out.matches("unavailable").count() as f64 / (out.lines().count() - 1) as f64;
    // About three standard errors.
    assert!((share - blocked).abs() < 0.008, "{share}");
}

// Two vehicles work three places in a row. All happens on the stroke of a slot: at most one request
// comes, and then idle vehicles may move. A request waits for one slot.

const SLOT: u32 = 600;
pub(crate) const FLEET: &str = "id,zone\none,0\ntwo,2\n";
/// A slot and 4 km between neighbours.
pub(crate) const TRAVEL: &str =
    "from,to,seconds,km\n0,1,600,4\n0,2,1200,8\n1,0,600,4\n1,2,600,4\n2,0,1200,8\n2,1,600,4\n";
const COST_OF_A_SLOT: f64 = 2.0;

#[derive(Clone, Copy)]
struct Kind {
    chance: f64,
    from: usize,
    to: usize,
    value: f64,
    slots: usize,
}

/// Rich trips leave place 0, and poor ones are many and take long.
const KINDS: [Kind; 5] = [
    Kind { chance: 0.18, from: 0, to: 2, value: 30.0, slots: 3 },
    Kind { chance: 0.12, from: 0, to: 1, value: 12.0, slots: 2 },
    Kind { chance: 0.15, from: 1, to: 2, value: 6.0, slots: 3 },
    Kind { chance: 0.15, from: 2, to: 2, value: 5.0, slots: 2 },
    Kind { chance: 0.10, from: 2, to: 0, value: 7.0, slots: 3 },
];

fn draw(random: &mut Random) -> Option<Kind> {
    let mut left: f64 = random.random();
    KINDS.into_iter().find(|kind| {
        left -= kind.chance;
        left < 0.0
    })
}

pub(crate) fn log_of_three_places(days: u32) -> String {
    let mut random = Random::seed_from_u64(3);
    let rows = (0..days * 86_400 / SLOT).filter_map(|slot| {
        let Kind { from, to, value, slots, .. } = draw(&mut random)?;
        Some(format!(
            "{},{from},{to},{value},{}\n",
            stamp(START + slot * SLOT),
            slots as u32 * SLOT
        ))
    });
    format!("pickup_time,pickup_zone,dropoff_zone,fare,duration\n{}", rows.collect::<String>())
}

/// Where it will be, and in how many slots.
#[derive(Clone, Copy, PartialEq)]
struct Vehicle {
    place: usize,
    busy: usize,
}

impl Vehicle {
    /// Three places, and from 0 to 4 slots.
    const STATES: usize = 15;

    fn number(self) -> usize {
        self.place + 3 * self.busy
    }

    /// The profit and the vehicle afterwards, if it can be there in time.
    fn serve(self, kind: Kind) -> Option<(f64, Self)> {
        let drive = self.place.abs_diff(kind.from);
        let after = Self { place: kind.to, busy: self.busy + drive + kind.slots };
        (self.busy + drive <= 1).then_some((kind.value - COST_OF_A_SLOT * drive as f64, after))
    }

    /// The same for waiting at `place`, a slot later. Only an idle vehicle may move.
    fn wait_at(self, place: usize) -> Option<(f64, Self)> {
        let drive = self.place.abs_diff(place);
        let after = Self { place, busy: (self.busy + drive).saturating_sub(1) };
        (self.busy == 0 || drive == 0).then_some((-COST_OF_A_SLOT * drive as f64, after))
    }
}

/// The most that any policy earns in a slot in the long run, by value iteration.
fn optimum() -> f64 {
    type Table = [[f64; Vehicle::STATES]; Vehicle::STATES];
    let table = |worth: &dyn Fn(Vehicle, Vehicle) -> f64| -> Table {
        let vehicle = |number| Vehicle { place: number % 3, busy: number / 3 };
        std::array::from_fn(|a| std::array::from_fn(|b| worth(vehicle(a), vehicle(b))))
    };
    let mut worth = table(&|_, _| 0.0);
    loop {
        let after_request = table(&|a, b| {
            let waits = (0..9).filter_map(|n| a.wait_at(n % 3).zip(b.wait_at(n / 3)));
            waits
                .map(|((x, a), (y, b))| x + y + worth[a.number()][b.number()])
                .fold(f64::MIN, f64::max)
        });
        let next = table(&|a, b| {
            let declined = after_request[a.number()][b.number()];
            let gain = |kind: Kind| {
                let by_a = a.serve(kind).map(|(x, a)| x + after_request[a.number()][b.number()]);
                let by_b = b.serve(kind).map(|(x, b)| x + after_request[a.number()][b.number()]);
                kind.chance * (by_a.into_iter().chain(by_b).fold(declined, f64::max) - declined)
            };
            declined + KINDS.map(gain).iter().sum::<f64>()
        });
        // The optimum lies between the least and the greatest rise.
        let rises =
            next.as_flattened().iter().zip(worth.as_flattened()).map(|(new, old)| new - old);
        let (least, most) =
            (rises.clone().fold(f64::MAX, f64::min), rises.fold(f64::MIN, f64::max));
        if most - least < 1e-9 {
            return most;
        }
        worth = next;
    }
}

/// What `plan` earns in a slot, by this file's own accounts. Each answer must be possible.
fn income(plan: Plan<'_>, slots: u32) -> f64 {
    let mut dispatcher = Dispatcher::new(plan, Memory::<2, 3>::new()).unwrap();
    let (mut random, mut income) = (Random::seed_from_u64(4), 0.0);
    let mut fleet = [0, 2].map(|place| Vehicle { place, busy: 0 });
    for now in (0..slots).map(|slot| Time(START + slot * SLOT)) {
        dispatcher.confirm_time(now).unwrap();
        if let Some(kind) = draw(&mut random) {
            let [from, to] = [kind.from, kind.to].map(|place| PlaceId(place as u16));
            let (value, seconds) = (Money::new(kind.value as i32, 0), kind.slots as u32 * SLOT);
            let decision =
                dispatcher.request(now, &Request::new(from, to, value, Seconds(seconds)));
            if let Some(booking) = decision.unwrap().booking {
                let vehicle = &mut fleet[usize::from(booking.vehicle.0)];
                let (profit, after) = vehicle.serve(kind).unwrap();
                (income, *vehicle) = (income + profit, after);
            }
        }
        for (id, vehicle) in (0..).map(VehicleId).zip(&mut fleet) {
            let to = dispatcher.idle(now, id).unwrap().to;
            let (profit, after) =
                vehicle.wait_at(to.map_or(vehicle.place, |to| to.0.into())).unwrap();
            (income, *vehicle) = (income + profit, after);
        }
    }
    income / f64::from(slots)
}

#[test]
fn a_plan_comes_close_to_the_exact_optimum_of_two_vehicles_in_three_places() {
    let folder = Folder::with_log(&log_of_three_places(14), FLEET);
    folder.write("travel.csv", TRAVEL).fit_and_plan("--travel travel.csv --cost-per-km 0.5");
    let share = income(Plan::load(&folder.bytes("in.plan")).unwrap(), 400_000) / optimum();
    println!("the plan earns {share:.4} of the optimum, {:.4} a slot", optimum());
    assert!((0.93..1.01).contains(&share), "{share}");
}
