//! A year in the field: a poor radio, hails and refusals, power cuts, changes of clocks, glitches,
//! and a new plan each week.
//!
//! A dispatcher that never loses power is held to what it was told, and the device must answer as
//! that does. Run the whole year with `cargo test -p matchplan-runtime -- --ignored`.

use matchplan_runtime::journal::Error;
use matchplan_runtime::rolling::{self, VehicleId};

use crate::support::flash::Nor;
use crate::support::told::Told;
use crate::support::town::{AUTUMN, SPRING, Town};
use crate::support::traffic::{Answer, Call, Dice};
use crate::support::world::{Habits, Radio, World};
use crate::support::{
    DAY, Device, HOUR, MONDAY, Ram, YEAR_2036, boot, device, maybe_cut, ram, statuses, ways_to_read,
};

struct Field {
    dice: Dice,
    world: World,
    told: Told,
    twin: Ram,
    device: Device,
    /// How far behind the true time the clock reads.
    behind: u32,
    tally: Tally,
}

#[derive(Debug, Default)]
struct Tally {
    calls: u32,
    jobs: u32,
    cuts: u32,
    glitches: u32,
    plans: u32,
}

fn town(dice: &mut Dice, flags: u8) -> Town {
    let (vehicles, places) = (dice.some_of(40, 1), dice.some_of(9, 3));
    Town { vehicles, places, flags, max_wait: 300, has_shifts: true }
}

impl Field {
    fn reboot(&mut self) {
        let weak = self.dice.pick(ways_to_read(self.device.flash_mut()));
        self.device = device(ram(*self.twin.plan()), self.device.flash_mut().powered(weak));
        self.device.open(|_| {}).unwrap();
    }

    fn call(&mut self, call: &Call) {
        let reading = self.world.now - self.behind;
        Call::tick().on_ram(&mut self.twin, reading).unwrap();
        let before = self.twin.fleet().entries().to_vec();
        let answer = call.on_ram(&mut self.twin, reading).unwrap();
        let after = statuses(&self.twin);
        self.told.follow(self.world.now, call, answer);
        self.told.check(self.world.now, &after);
        self.world.obey(call, answer);
        self.tally.calls += 1;
        self.tally.jobs +=
            u32::from(matches!(answer, Answer::Decision(it) if it.booking.is_some()));
        loop {
            maybe_cut(&mut self.dice, self.device.flash_mut());
            match call.on_device(&mut self.device, reading) {
                Ok(found) => break assert_eq!(found, answer),
                Err(error) => assert_eq!(error, Error::Flash),
            }
            self.tally.cuts += 1;
            self.reboot();
            Call::tick().on_device(&mut self.device, reading).unwrap();
            let found = self.device.dispatcher().fleet().entries();
            if found != before {
                break;
            }
        }
        assert_eq!(self.device.dispatcher().fleet().entries(), self.twin.fleet().entries());
        assert_eq!(statuses(self.device.dispatcher()), after);
    }

    fn traffic(&mut self, calls: u32) {
        for _ in 0..calls {
            let message = self.world.next();
            self.call(&message.call);
        }
    }

    /// Has the present moment recorded. Without that, a cut in a change of the clock makes jobs end
    /// up to ten minutes late, which is safe but not what the twin does.
    fn record_time(&mut self) {
        let is_offline = self.twin.status(VehicleId(0)).unwrap().offline;
        self.call(&Call::set_offline(VehicleId(0), !is_offline));
        self.call(&Call::set_offline(VehicleId(0), is_offline));
    }

    fn set_behind(&mut self, behind: u32) {
        self.record_time();
        self.behind = behind;
        self.call(&Call::tick());
    }

    fn glitch(&mut self) {
        self.tally.glitches += 1;
        let refused = Call::tick().on_device(&mut self.device, YEAR_2036);
        assert_eq!(refused, Err(rolling::Error::ClockJump.into()));
        let to_1970 = self.world.now - 9 * DAY;
        let step = self.dice.pick(&[3 * HOUR, 20 * HOUR, 400 * DAY, to_1970]);
        self.set_behind(step);
        let calls = self.dice.pick(&[1, 1, 1000]);
        self.traffic(calls);
        self.set_behind(0);
    }

    fn new_plan(&mut self) {
        self.tally.plans += 1;
        self.record_time();
        let town = town(&mut self.dice, self.world.town.flags);
        let (plan, mut expected, mut found) = (town.plan(), Vec::new(), Vec::new());
        self.twin.switch_plan(plan, |what| expected.push(what)).unwrap();
        if self.dice.one_in(2) {
            self.device.switch_plan(plan, |what| found.push(what)).unwrap();
            assert_eq!(found, expected);
        } else {
            self.reboot();
        }
        self.told.switch(town.clone());
        self.world.switch(town);
    }
}

fn soak(seed: u64, word: u32, start: u32, days: u32) -> Tally {
    let mut dice = Dice::new(seed);
    let town = town(&mut dice, seed as u8 % 4);
    let (twin, device) = (ram(town.plan()), boot(town.plan(), Nor::new(word, 1024, 32)));
    let habits = Habits { request_every: 90, radio: Radio::Poor, all_give_positions: false };
    let (told, world) = (Told::new(town.clone(), false), World::new(town, habits, seed, start));
    let mut field = Field { dice, world, told, twin, device, behind: 0, tally: Tally::default() };
    while field.world.now < start + days * DAY {
        field.traffic(700);
        match field.dice.below(8) {
            0 => field.glitch(),
            1 => field.reboot(),
            _ => {}
        }
        if field.world.now > start + DAY + field.tally.plans * 7 * DAY {
            field.new_plan();
        }
    }
    let tally = field.tally;
    println!("{days} days, words of {word}: {tally:?}");
    assert!(tally.jobs > 400 * days && tally.cuts > 10 * days && tally.glitches > days / 2);
    tally
}

#[test]
fn the_days_around_both_changes_of_clocks() {
    for (seed, word, change) in [(0, 4, SPRING), (1, 1, AUTUMN), (2, 32, AUTUMN), (3, 8, SPRING)] {
        assert_eq!(soak(seed, word, change - 4 * DAY, 9).plans, 2);
    }
}

#[test]
#[ignore = "it takes a while"]
fn a_whole_year() {
    for (seed, word) in [(4, 4), (5, 16)] {
        assert_eq!(soak(seed, word, MONDAY, 365).plans, 53);
    }
}
