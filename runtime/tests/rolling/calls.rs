//! Any sequence of calls: exactly as the plain model says where there is no news, and alike through
//! reboots whatever the news.

use std::collections::HashSet;

use matchplan_runtime::rolling::{Error, Note, PlaceId, Report, Time, VehicleId};

use crate::support::flash::Nor;
use crate::support::model::Model;
use crate::support::town::{AUTUMN, SPRING, Town};
use crate::support::traffic::{Answer, Ask, Call, Dice, note_job};
use crate::support::{DAY, HOUR, NOON, book, boot, ram, statuses, trip};

/// A town under any of the rules, and a time to start.
fn any_town(seed: u64, dice: &mut Dice) -> (Town, u32) {
    let town = Town {
        vehicles: dice.some_of(1 + seed as u32 % 7, 1),
        places: dice.some_of(3 + seed as u32 % 5, 3),
        flags: seed as u8 % 16,
        max_wait: dice.pick(&[0, 300, 900]),
        has_shifts: dice.one_in(2),
    };
    (town, dice.pick(&[SPRING, AUTUMN, NOON]) - dice.below(DAY / 30) * 30)
}

/// Whole half-minutes, so that calls often fall on the very end of a job or a wait.
fn pause(dice: &mut Dice) -> u32 {
    let longest = dice.pick(&[1, 4, 4, 20, 20, 20, 20, HOUR / 30]);
    dice.below(longest) * 30
}

#[test]
fn no_vehicle_is_ever_in_two_places_or_late() {
    let mut reasons = HashSet::new();
    for seed in 0..640 {
        let mut dice = Dice::new(seed);
        let (town, start) = any_town(seed, &mut dice);
        let plan = town.plan();
        let (mut dispatcher, mut model) = (ram(plan), Model::new(town, start));
        for _ in 0..600 {
            model.wait(pause(&mut dice));
            let call = match dice.below(15) {
                0..9 => Call::Request(Ask::random(&mut dice, &plan)),
                9 => Call::set_offline(dice.vehicle(&plan), dice.one_in(8)),
                _ => Call::Idle(dice.vehicle(&plan)),
            };
            let answer = call.on_ram(&mut dispatcher, model.now).unwrap();
            model.follow(&call, answer);
            model.check(&statuses(&dispatcher));
            reasons.extend(match answer {
                Answer::Decision(decision) => Some(decision.reason),
                Answer::Move(answer) => Some(answer.reason),
                Answer::Note(_) => None,
            });
        }
    }
    assert_eq!(reasons.len(), 8, "only {reasons:?} were met");
}

#[test]
fn any_news_is_answered_alike_through_reboots_and_its_repeat_changes_nothing() {
    let mut notes = HashSet::new();
    for seed in 0..160 {
        let mut dice = Dice::new(seed);
        let (town, mut now) = any_town(seed, &mut dice);
        let (plan, mut jobs) = (town.plan(), Vec::new());
        let (mut twin, mut device) = (ram(plan), boot(plan, Nor::new(4, 512, 8)));
        for _ in 0..600 {
            now += pause(&mut dice);
            let call = Call::random(&mut dice, &plan, &jobs);
            if dice.one_in(10) {
                device = boot(plan, std::mem::take(device.flash_mut()));
            }
            let answer = call.on_ram(&mut twin, now).unwrap();
            assert_eq!(call.on_device(&mut device, now), Ok(answer), "{seed} {call:?}");
            let ledger = statuses(&twin);
            assert_eq!(statuses(device.dispatcher()), ledger, "{seed} {call:?}");
            note_job(&mut jobs, answer);
            if let Answer::Note(note) = answer {
                let mut repeated = twin.clone();
                let again = call.on_ram(&mut repeated, now).unwrap();
                assert_eq!(statuses(&repeated), ledger, "{seed} {call:?}");
                assert_ne!(again, Answer::Note(Note::Taken), "{seed} {call:?} {ledger:#?}");
                notes.insert(note);
            }
        }
    }
    assert_eq!(notes.len(), 5, "only {notes:?} were met");
}

#[test]
fn a_refused_call_changes_nothing_not_even_the_time() {
    let mut dispatcher = ram(Town::site(1).plan());
    book(&mut dispatcher, NOON, 600).unwrap();
    let (before, stranger, now) = (format!("{dispatcher:?}"), VehicleId(1), Time(NOON - HOUR));
    let lost = Report::new(VehicleId(0), None).at(PlaceId(1));
    assert_eq!(dispatcher.request(now, &trip(1).except(&[stranger])), Err(Error::UnknownVehicle));
    assert_eq!(dispatcher.idle(now, stranger), Err(Error::UnknownVehicle));
    assert_eq!(dispatcher.set_offline(now, stranger), Err(Error::UnknownVehicle));
    assert_eq!(dispatcher.report(now, &lost), Err(Error::UnknownPlace));
    assert_eq!(dispatcher.request(Time(NOON + 2 * DAY), &trip(1)), Err(Error::ClockJump));
    assert_eq!(format!("{dispatcher:?}"), before);
}
