//! The clock's rules, on figures worked by hand.

use matchplan_runtime::rolling::{Error, Reason, Seconds, Time, VehicleId};

use crate::support::town::Town;
use crate::support::{DAY, HOUR, MONDAY, NOON, Ram, YEAR_2036, book, free_at, ram, trip};

/// Two vehicles, of which the first is out until 12:30.
fn at_noon() -> Ram {
    let mut dispatcher = ram(Town::site(2).plan());
    assert_eq!(book(&mut dispatcher, NOON, 1800).unwrap().vehicle, VehicleId(0));
    dispatcher
}

fn ends(dispatcher: &Ram) -> [u32; 2] {
    [0, 1].map(|vehicle| free_at(dispatcher, vehicle))
}

#[test]
fn after_a_step_back_that_lasts_idle_vehicles_serve_and_jobs_keep_their_length() {
    for wrong in [NOON - HOUR, NOON - 400 * DAY, 0] {
        let mut dispatcher = at_noon();
        assert_eq!(book(&mut dispatcher, wrong, 600).unwrap().vehicle, VehicleId(1));
        assert_eq!(book(&mut dispatcher, wrong + 599, 9000), None);
        assert_eq!(book(&mut dispatcher, wrong + 600, 9000).unwrap().vehicle, VehicleId(1));
        assert_eq!(book(&mut dispatcher, wrong + 1799, 9000), None);
        assert_eq!(book(&mut dispatcher, wrong + 1800, 9000).unwrap().vehicle, VehicleId(0));
    }
}

#[test]
fn the_true_time_returning_is_not_time_passing() {
    // The job of the wrong reading may have been booked just before the true time returned.
    for wrong in [NOON - HOUR, 0] {
        let mut dispatcher = at_noon();
        book(&mut dispatcher, wrong, 600).unwrap();
        assert_eq!(book(&mut dispatcher, NOON + 60, 1), None);
        assert_eq!(ends(&dispatcher), [NOON + 1800, NOON + 660]);
    }
}

#[test]
fn a_clock_reset_by_a_long_power_cut_frees_nothing_new_when_it_is_set() {
    let mut dispatcher = at_noon();
    book(&mut dispatcher, 5, 600).unwrap();
    assert_eq!(book(&mut dispatcher, NOON + 2 * HOUR, 60).unwrap().vehicle, VehicleId(0));
    assert_eq!(free_at(&dispatcher, 1), NOON + 2 * HOUR + 600);
}

#[test]
fn a_glitch_during_a_lasting_step_is_undone_alone() {
    let (mut dispatcher, slow) = (at_noon(), NOON - 2 * HOUR);
    book(&mut dispatcher, slow, 600).unwrap();
    assert_eq!(book(&mut dispatcher, slow - HOUR, 1), None);
    assert_eq!(book(&mut dispatcher, slow + 10, 1), None);
    assert_eq!(book(&mut dispatcher, NOON + 20, 1), None);
    assert_eq!(ends(&dispatcher), [NOON + 1800, NOON + 600]);
}

#[test]
fn a_clock_that_returns_a_little_short_frees_nothing() {
    let mut dispatcher = at_noon();
    book(&mut dispatcher, NOON - HOUR, 600).unwrap();
    assert_eq!(book(&mut dispatcher, NOON - 30, 1), None);
}

#[test]
fn jitter_is_waited_out() {
    let mut dispatcher = at_noon();
    assert_eq!(book(&mut dispatcher, NOON - 10, 600).unwrap().wait, Seconds(0));
    assert_eq!(ends(&dispatcher), [NOON + 1800, NOON + 600]);
}

#[test]
fn a_wild_jump_is_refused_and_the_true_time_still_works() {
    let mut dispatcher = at_noon();
    for wild in [NOON + DAY + 1, YEAR_2036, u32::MAX] {
        assert_eq!(dispatcher.request(Time(wild), &trip(1)), Err(Error::ClockJump));
    }
    assert_eq!(dispatcher.confirm_time(Time(u32::MAX)), Err(Error::ClockJump));
    book(&mut dispatcher, NOON + 60, 600).unwrap();
    assert_eq!(ends(&dispatcher), [NOON + 1800, NOON + 660]);
}

#[test]
fn weeks_switched_off_count_once_confirmed_or_allowed() {
    let (mut confirmed, mut patient, later) = (at_noon(), at_noon(), NOON + 21 * DAY);
    confirmed.confirm_time(Time(later)).unwrap();
    patient.set_longest_gap(Seconds(21 * DAY));
    for dispatcher in [&mut confirmed, &mut patient] {
        assert!(book(dispatcher, later, 60).and(book(dispatcher, later, 60)).is_some());
    }
}

#[test]
fn a_jump_confirmed_by_mistake_is_undone_by_the_true_time() {
    let mut dispatcher = at_noon();
    dispatcher.confirm_time(Time(YEAR_2036)).unwrap();
    let second = dispatcher.request(Time(YEAR_2036), &trip(600).except(&[VehicleId(0)]));
    assert!(second.unwrap().booking.is_some());
    assert_eq!(book(&mut dispatcher, NOON + 60, 1), None);
    assert_eq!(ends(&dispatcher), [NOON + 1800, NOON + 660]);
}

#[test]
fn a_wild_first_reading_does_no_lasting_harm() {
    let mut late = ram(Town::site(2).plan());
    book(&mut late, YEAR_2036, 1800).unwrap();
    book(&mut late, NOON, 600).unwrap();
    assert_eq!(ends(&late), [NOON + 1800, NOON + 600]);

    let mut early = ram(Town::site(2).plan());
    book(&mut early, 0, 1800).unwrap();
    assert_eq!(early.request(Time(NOON), &trip(1)), Err(Error::ClockJump));
    early.correct_time(Time(NOON)).unwrap();
    book(&mut early, NOON, 600).unwrap();
    assert_eq!(ends(&early), [NOON + 1800, NOON + 600]);
}

#[test]
fn a_corrected_clock_is_not_expected_back() {
    let mut dispatcher = at_noon();
    dispatcher.correct_time(Time(NOON - 600)).unwrap();
    book(&mut dispatcher, NOON, 60).unwrap();
    assert_eq!(ends(&dispatcher), [NOON + 1200, NOON + 60]);
}

#[test]
fn shifts_follow_the_reading() {
    // The vehicle works from 11:00 to 20:00 UTC.
    let mut dispatcher = ram(Town { has_shifts: true, ..Town::site(1) }.plan());
    let mut reason =
        |hour| dispatcher.idle(Time(MONDAY + hour * HOUR), VehicleId(0)).unwrap().reason;
    let expected = [Reason::OffDuty, Reason::BestHere, Reason::OffDuty];
    assert_eq!([21, 12, 21].map(&mut reason), expected);
}

#[test]
fn a_step_back_into_a_short_pause_of_long_ago_opens_no_job_again() {
    let mut dispatcher = at_noon();
    for now in (NOON + 100..NOON + 3 * HOUR).step_by(50) {
        dispatcher.confirm_time(Time(now)).unwrap();
    }
    assert!(
        book(&mut dispatcher, NOON + 50, 60).and(book(&mut dispatcher, NOON + 50, 60)).is_some()
    );
}

#[test]
fn an_old_glitch_does_not_hide_a_later_reading_from_the_future() {
    let mut dispatcher = at_noon();
    for now in [0, NOON + 10, NOON + 9 * HOUR, NOON + 9 * HOUR + 100, NOON + 20] {
        dispatcher.confirm_time(Time(now)).unwrap();
    }
    assert_eq!(free_at(&dispatcher, 0), NOON + 1800);
}
