//! A year in the field: power cuts, changes of clocks, glitches, late and repeated reports,
//! breakdowns, and a new plan each week.
//!
//! The plain model checks a dispatcher that never loses power, and the device must answer as that
//! does. Run the whole year with `cargo test -p matchplan-runtime -- --ignored`.

use matchplan_runtime::journal::Error;
use matchplan_runtime::rolling::{self, JobId, VehicleId};

use crate::support::flash::{Nor, Tear};
use crate::support::model::Model;
use crate::support::town::{AUTUMN, SPRING, Town};
use crate::support::traffic::{Call, Dice, note_job};
use crate::support::{DAY, Device, HOUR, MONDAY, Ram, YEAR_2036, boot, device, ram, statuses};

struct Field {
    dice: Dice,
    model: Model,
    twin: Ram,
    device: Device,
    jobs: Vec<(VehicleId, JobId)>,
    tally: Tally,
}

#[derive(Debug, Default)]
struct Tally {
    calls: u32,
    jobs: usize,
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
        let flash = Nor { cut: None, ..std::mem::take(self.device.flash_mut()) };
        self.device = device(ram(*self.twin.plan()), flash);
        self.device.open(|_| {}).unwrap();
    }

    fn call(&mut self, call: &Call) {
        let now = self.model.reading();
        Call::tick().on_ram(&mut self.twin, now).unwrap();
        let before = statuses(&self.twin);
        let answer = call.on_ram(&mut self.twin, now).unwrap();
        let after = statuses(&self.twin);
        self.model.follow(call, answer);
        self.model.check(&after);
        note_job(&mut self.jobs, answer);
        self.tally.calls += 1;
        loop {
            // Some cuts are set far ahead, to fall in the long work of erases and turns.
            if self.dice.one_in(60) {
                let reach = self.dice.pick(&[40, 40, 4000]);
                let noise = self.dice.below(u32::MAX);
                let tear =
                    self.dice.pick(&[Tear::Clean, Tear::Partial(noise as u8), Tear::Noise(noise)]);
                let flash = self.device.flash_mut();
                flash.cut = Some((flash.work + u64::from(self.dice.below(reach)), tear));
            }
            match call.on_device(&mut self.device, now) {
                Ok(found) => break assert_eq!(found, answer),
                Err(error) => assert_eq!(error, Error::Flash),
            }
            self.tally.cuts += 1;
            self.reboot();
            Call::tick().on_device(&mut self.device, now).unwrap();
            if statuses(self.device.dispatcher()) != before {
                break;
            }
        }
        assert_eq!(statuses(self.device.dispatcher()), after);
    }

    fn traffic(&mut self, calls: u32) {
        for _ in 0..calls {
            self.model.wait(self.dice.below(50));
            let call = Call::random(&mut self.dice, self.twin.plan(), &self.jobs);
            self.call(&call);
        }
    }

    /// Has the present moment recorded. Without that, a cut in a change of the clock makes jobs end
    /// up to ten minutes late, which is safe but beyond the model.
    fn record_time(&mut self) {
        let is_offline = self.twin.status(VehicleId(0)).unwrap().offline;
        self.call(&Call::Offline(VehicleId(0), !is_offline));
        self.call(&Call::Offline(VehicleId(0), is_offline));
    }

    fn set_skew(&mut self, skew: i64) {
        self.record_time();
        self.model.set_skew(skew);
        self.call(&Call::tick());
    }

    fn glitch(&mut self) {
        self.tally.glitches += 1;
        let refused = Call::tick().on_device(&mut self.device, YEAR_2036);
        assert_eq!(refused, Err(rolling::Error::ClockJump.into()));
        let to_1970 = self.model.reading() - 9 * DAY;
        let step = self.dice.pick(&[3 * HOUR, 20 * HOUR, 400 * DAY, to_1970]);
        self.set_skew(-i64::from(step));
        let calls = self.dice.pick(&[1, 1, 300]);
        self.traffic(calls);
        self.set_skew(0);
    }

    fn new_plan(&mut self) {
        self.tally.plans += 1;
        self.record_time();
        let town = town(&mut self.dice, self.model.town.flags);
        let (plan, mut expected, mut found) = (town.plan(), Vec::new(), Vec::new());
        self.twin.switch_plan(plan, |what| expected.push(what)).unwrap();
        if self.dice.one_in(2) {
            self.device.switch_plan(plan, |what| found.push(what)).unwrap();
            assert_eq!(found, expected);
        } else {
            self.reboot();
        }
        self.model.switch(town);
        self.tally.jobs += std::mem::take(&mut self.jobs).len();
    }
}

fn soak(seed: u64, word: u32, start: u32, days: u32) -> Tally {
    let mut dice = Dice::new(seed);
    let town = town(&mut dice, seed as u8 % 4);
    let (twin, device) = (ram(town.plan()), boot(town.plan(), Nor::new(word, 1024, 16)));
    let (model, jobs, tally) = (Model::new(town, start), Vec::new(), Tally::default());
    let mut field = Field { dice, model, twin, device, jobs, tally };
    while field.model.reading() < start + days * DAY {
        field.traffic(200);
        match field.dice.below(8) {
            0 => field.glitch(),
            1 => field.reboot(),
            _ => {}
        }
        if field.model.reading() > start + DAY + field.tally.plans * 7 * DAY {
            field.new_plan();
        }
    }
    field.tally.jobs += field.jobs.len();
    let tally = field.tally;
    println!("{days} days, words of {word}: {tally:?}");
    assert!(
        tally.jobs > 400 * days as usize && tally.cuts > 10 * days && tally.glitches > days / 2
    );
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
