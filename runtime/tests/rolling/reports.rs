//! Late, repeated and missing reports, on figures worked by hand.

use matchplan_runtime::rolling::{
    JobId, News, Pickup, PlaceId, Reason, Report, Seconds, Time, VehicleId,
};
use matchplan_shared::format::rolling::records::Terms;

use crate::support::town::Town;
use crate::support::{DAY, HOUR, NOON, Ram, book, free_at, ram};

const CAB: VehicleId = VehicleId(0);

fn one_cab(flags: u8) -> Ram {
    ram(Town { flags: flags | Terms::NEVER_DECLINES, ..Town::new(1, 3) }.plan())
}

/// Reports, and says when the vehicle is then free. Times are seconds after noon.
fn report(dispatcher: &mut Ram, at: u32, job: JobId, remaining: u32) -> u32 {
    let report = Report::new(CAB, Some(job)).after(Seconds(remaining));
    dispatcher.report(Time(NOON + at), &report).unwrap();
    free_at(dispatcher, 0) - NOON
}

/// One job from 0 to 600, and another of 1,000 seconds that is booked at `second_at`.
fn two_jobs(second_at: u32) -> (Ram, JobId) {
    let mut dispatcher = one_cab(0);
    let first = book(&mut dispatcher, NOON, 600).unwrap().job;
    book(&mut dispatcher, NOON + second_at, 1000).unwrap();
    (dispatcher, first)
}

#[test]
fn a_late_end_puts_back_a_job_that_was_booked_meanwhile_and_its_repeats_do_not() {
    let (mut dispatcher, first) = two_jobs(700);
    assert_eq!([800, 900, 5000].map(|at| report(&mut dispatcher, at, first, 0)), [1800; 3]);
}

#[test]
fn a_late_report_leaves_a_job_alone_whose_rider_is_aboard() {
    let (mut dispatcher, first) = two_jobs(700);
    let second = dispatcher.status(CAB).unwrap().job;
    dispatcher.tell(Time(NOON + 700), &News::Pickup(Pickup::new(CAB, second))).unwrap();
    assert_eq!(report(&mut dispatcher, 800, first, 0), 1700);
}

#[test]
fn a_late_end_puts_back_a_move_and_does_not_end_it() {
    let mut dispatcher = one_cab(Terms::SIMPLE_RULE);
    let job = book(&mut dispatcher, NOON, 600).unwrap().job;
    assert_eq!(dispatcher.idle(Time(NOON + 660), CAB).unwrap().to, Some(PlaceId(1)));
    assert_eq!(report(&mut dispatcher, 670, job, 0), 790);
}

#[test]
fn news_of_the_first_job_retimes_the_second_once() {
    let (mut dispatcher, first) = two_jobs(500);
    assert_eq!(report(&mut dispatcher, 510, first, 10), 1520);
    assert_eq!(report(&mut dispatcher, 550, first, 250), 1800);
    assert_eq!(report(&mut dispatcher, 550, first, 250), 1800);
    assert_eq!(report(&mut dispatcher, 700, first, 100), 1800);
    assert_eq!(report(&mut dispatcher, 830, first, 0), 1830);
    assert_eq!(report(&mut dispatcher, 990, first, 0), 1830);
}

#[test]
fn a_repeat_does_not_start_the_drive_back_anew() {
    let mut dispatcher = one_cab(Terms::RETURNS);
    let job = book(&mut dispatcher, NOON, 600).unwrap().job;
    for at in [400, 500] {
        dispatcher.report(Time(NOON + at), &Report::new(CAB, Some(job)).at(PlaceId(2))).unwrap();
        assert_eq!(free_at(&dispatcher, 0), NOON + 400 + 300);
    }
}

#[test]
fn a_job_of_days_ago_that_is_still_the_latest_can_be_reported_again() {
    let mut dispatcher = one_cab(0);
    let job = book(&mut dispatcher, NOON, 600).unwrap().job;
    for (day, place) in [(3, PlaceId(2)), (9, PlaceId(1))] {
        let now = Time(NOON + day * DAY);
        dispatcher.confirm_time(now).unwrap();
        dispatcher.report(now, &Report::new(CAB, Some(job)).at(place)).unwrap();
        assert_eq!(dispatcher.status(CAB).unwrap().place, place);
    }
}

#[test]
fn on_request_only_a_report_frees_a_vehicle() {
    let mut dispatcher = one_cab(0);
    dispatcher.set_wait_for_reports(true);
    let job = book(&mut dispatcher, NOON, 600).unwrap().job;
    assert_eq!(report(&mut dispatcher, 500, job, 200), 700);
    assert_eq!(book(&mut dispatcher, NOON + HOUR, 1), None);
    assert_eq!(dispatcher.idle(Time(NOON + HOUR), CAB).unwrap().reason, Reason::Busy);
    assert_eq!(report(&mut dispatcher, HOUR, job, 0), HOUR);
    assert!(book(&mut dispatcher, NOON + HOUR, 1).is_some());
    report(&mut dispatcher, 2 * HOUR, job, 0);
    assert!(dispatcher.status(CAB).unwrap().held);
}
