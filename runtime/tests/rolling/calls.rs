//! Any sequence of calls, against the plain model.

use std::collections::HashSet;

use matchplan_runtime::rolling::{Error, PlaceId, Report, Time, VehicleId};

use crate::support::model::Model;
use crate::support::town::{AUTUMN, SPRING, Town};
use crate::support::traffic::{Answer, Call, Dice, note_job};
use crate::support::{DAY, HOUR, NOON, book, ram, statuses, trip};

#[test]
fn no_vehicle_is_ever_in_two_places_or_late() {
    let mut reasons = HashSet::new();
    for seed in 0..640 {
        let mut dice = Dice::new(seed);
        let town = Town {
            vehicles: dice.some_of(1 + seed as u32 % 7, 1),
            places: dice.some_of(3 + seed as u32 % 5, 3),
            flags: seed as u8 % 16,
            max_wait: dice.pick(&[0, 300, 900]),
            has_shifts: dice.one_in(2),
        };
        let start = dice.pick(&[SPRING, AUTUMN, NOON]) - dice.below(DAY / 30) * 30;
        let (mut dispatcher, mut model) = (ram(town.plan()), Model::new(town, start));
        model.waits_for_reports = dice.one_in(5);
        dispatcher.set_wait_for_reports(model.waits_for_reports);
        let mut jobs = Vec::new();
        for _ in 0..600 {
            // Whole half-minutes, so that calls often fall on the very end of a job or a wait.
            let longest = dice.pick(&[1, 4, 4, 20, 20, 20, 20, HOUR / 30]);
            model.wait(dice.below(longest) * 30);
            let call = Call::random(&mut dice, dispatcher.plan(), &jobs);
            let answer = call.on_ram(&mut dispatcher, model.reading()).unwrap();
            model.follow(&call, answer);
            model.check(&statuses(&dispatcher));
            note_job(&mut jobs, answer);
            reasons.extend(match answer {
                Answer::Decision(decision) => Some(decision.reason),
                Answer::Move(answer) => Some(answer.reason),
                Answer::Done => None,
            });
        }
    }
    assert_eq!(reasons.len(), 8, "only {reasons:?} were met");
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
