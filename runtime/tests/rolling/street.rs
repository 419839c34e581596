//! A true world, heard over a poor radio by a device that loses power. No vehicle is given a pickup
//! that the news rules out, no key books twice, and no answered booking is lost.

use matchplan_runtime::journal::Error;

use crate::support::flash::Nor;
use crate::support::told::Told;
use crate::support::town::Town;
use crate::support::traffic::{Call, Dice};
use crate::support::world::{Habits, Message, Radio, World};
use crate::support::{DAY, NOON, device, maybe_cut, ram, statuses, ways_to_read};

#[test]
fn the_ledger_holds_to_what_it_was_told() {
    let (mut queued, mut repeats, mut cuts) = (0, 0, 0);
    for seed in 0..96 {
        let mut dice = Dice::new(seed);
        let town = Town {
            vehicles: dice.some_of(2 + seed as u32 % 7, 1),
            places: dice.some_of(4 + seed as u32 % 9, 3),
            flags: seed as u8 % 16,
            max_wait: dice.pick(&[300, 900, 1800]),
            has_shifts: dice.one_in(4),
        };
        let habits = Habits {
            request_every: dice.pick(&[100, 400]),
            radio: dice.pick(&[Radio::Poor, Radio::Backdating]),
            all_give_positions: dice.one_in(3),
        };
        let (plan, waits_for_reports) = (town.plan(), dice.one_in(5));
        let boot = |flash| {
            let mut dispatcher = ram(plan);
            dispatcher.set_wait_for_reports(waits_for_reports);
            let mut device = device(dispatcher, flash);
            device.open(|unmatched| panic!("{unmatched:?}")).unwrap();
            device
        };
        let mut running = boot(Nor::new(dice.pick(&[1, 4, 8, 32]), 1024, 8));
        let mut told = Told::new(town.clone(), waits_for_reports);
        let mut world = World::new(town, habits, seed, NOON);
        println!("seed {seed}: {habits:?}, {:?}", world.town);
        while world.now < NOON + DAY {
            let Message { time, call } = world.next();
            maybe_cut(&mut dice, running.flash_mut());
            match call.on_device(&mut running, time) {
                Ok(answer) => {
                    told.follow(time, &call, answer);
                    world.obey(&call, answer);
                }
                Err(error) => {
                    assert_eq!(error, Error::Flash);
                    let weak = dice.pick(ways_to_read(running.flash_mut()));
                    running = boot(running.flash_mut().powered(weak));
                    // Nobody heard the answer, but the call may have been recorded.
                    told.doubt(time, &call);
                    Call::tick().on_device(&mut running, world.now).unwrap();
                    cuts += 1;
                }
            }
            told.check(world.now, &statuses(running.dispatcher()));
        }
        (queued, repeats) = (queued + told.queued, repeats + told.repeats);
    }
    println!("{queued} queued bookings, {repeats} repeated requests, {cuts} cuts");
    assert!(queued > 1000 && repeats > 1000 && cuts > 1000);
}
