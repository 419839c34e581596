//! Ways in which one row used to free a busy vehicle, or put it where it could not be. The town and
//! the times are those of `events`.

use matchplan_runtime::rolling::{
    JobId, News, Note, Pickup, PlaceId, Reason, Report, Seconds, Time,
};

use crate::events::{CAB, Office, ended, ride, two_jobs};
use crate::support::town::Town;
use crate::support::{DAY, HOUR, NOON, Ram, free_at, ram};

#[test]
fn a_repeated_report_leaves_a_street_hail_alone() {
    for is_assigned in [false, true] {
        let mut office = Office::one_cab();
        let job = office.book(0, ride(0, 1, 300));
        office.tell(300, News::Free(ended(job)));
        if is_assigned {
            assert!(office.assign(310, ride(1, 2, 1800)).booking.is_some());
        } else {
            office
                .tell(310, News::Free(Report::new(CAB, None).at(PlaceId(2)).after(Seconds(1800))));
        }
        assert_eq!(office.tell(315, News::Free(ended(job))), Note::Repeat);
        assert_eq!((office.free(), office.wait(320, 2)), ((2, 2110), None));
    }
}

#[test]
fn rows_out_of_order_add_up_to_no_error() {
    for disorder in [15, 45, 200, 800] {
        let mut office = Office::one_cab();
        office.book(0, ride(0, 0, HOUR));
        for at in (disorder..1900).step_by(45) {
            for at in [at, at - disorder, at - disorder / 2] {
                office.tell(at, News::Online(CAB));
            }
        }
        assert_eq!((office.wait(1905, 0), office.free()), (None, (0, HOUR)), "{disorder}");
    }
}

#[test]
fn a_row_from_the_future_frees_nothing() {
    let future_rows: [fn(&mut Office, u32); 3] = [
        |office, at| _ = office.tell(at, News::Online(CAB)),
        |office, at| _ = office.tell(at, News::Position(CAB, PlaceId(2))),
        |office, at| _ = office.ask(at, ride(20, 20, 60)),
    ];
    for (row, at) in future_rows.iter().flat_map(|row| [1900, 9 * HOUR].map(|at| (row, at))) {
        let mut office = Office::one_cab();
        office.book(0, ride(0, 0, 1800));
        row(&mut office, at);
        assert_eq!(office.wait(180, 0), None, "{at}");
        assert_eq!(office.wait(1700, 0).filter(|&wait| wait < 100), None, "{at}");
    }
}

#[test]
fn a_booking_from_the_future_leaves_the_job_under_way() {
    let mut office = Office::one_cab();
    let job = office.book(0, ride(0, 0, 1800));
    office.book(9 * HOUR, ride(0, 0, 600));
    assert_eq!(office.ask(180, ride(0, 0, 600)).booking, None);
    assert_eq!(
        office.status().jobs[0].map(|it| (it.job, it.ends)),
        Some((Some(job), Time(NOON + 1800)))
    );
}

#[test]
fn a_job_that_overran_puts_back_one_that_was_booked_after_its_time() {
    let mut office = Office::one_cab();
    let first = office.book(0, ride(0, 0, 600));
    office.book(660, ride(0, 0, 600));
    assert_eq!(office.tell(1800, News::Free(ended(first).at(PlaceId(0)))), Note::Taken);
    assert_eq!(office.wait(1810, 0), Some(590));
}

#[test]
fn a_first_job_that_ends_far_away_puts_the_second_back() {
    let (mut office, [first, _]) = two_jobs();
    office.tell(600, News::Free(ended(first).at(PlaceId(24))));
    // Nineteen places down to the second's origin.
    assert_eq!((office.free(), office.wait(1300, 9)), ((9, 600 + 2850 + 500), None));
}

#[test]
fn calling_a_queued_job_free_leaves_the_one_under_way() {
    let (mut office, [_, second]) = two_jobs();
    office.tell(120, News::Free(ended(second)));
    assert_eq!((office.idle(130), office.wait(180, 4)), (Reason::Busy, Some(420)));
}

#[test]
fn news_of_a_job_that_the_ledger_lacks_says_so() {
    let (mut office, job) = (Office::one_cab(), JobId(7.try_into().unwrap()));
    assert_eq!(office.tell(0, News::Free(ended(job).after(Seconds(2700)))), Note::UnknownJob);
}

/// The cab works from 11:00 to 20:00 UTC. This is when its next shift begins.
const SHIFT: u32 = 23 * HOUR;

fn with_shifts() -> Town {
    Town { has_shifts: true, ..Town::road(1) }
}

#[test]
fn a_job_that_runs_into_the_next_shift_keeps_its_destination() {
    let mut office = Office::new(&with_shifts());
    let job = office.book(7 * HOUR, ride(0, 24, 3000));
    office.tell(SHIFT + 60, News::Free(ended(job).after(Seconds(60))));
    assert_eq!([0, 24].map(|place| office.wait(SHIFT + 120, place)), [None, Some(0)]);

    let mut held = ram(with_shifts().plan());
    held.set_wait_for_reports(true);
    let job = held.request(Time(NOON), &ride(0, 24, 3000)).unwrap().booking.unwrap().job;
    held.report(Time(NOON + SHIFT + 60), &ended(job)).unwrap();
    assert_eq!(held.status(CAB).unwrap().place, PlaceId(24));
}

#[test]
fn a_shift_begins_at_the_stand_only_if_there_was_time_to_get_there() {
    // The drive back takes an hour.
    for (spare, place) in [(10, 24), (HOUR - 1, 24), (HOUR, 0)] {
        let mut office = Office::new(&with_shifts());
        office.book(7 * HOUR, ride(0, 24, SHIFT - spare - 7 * HOUR));
        assert_eq!([place, 24 - place].map(|place| office.wait(SHIFT, place)), [Some(0), None]);
        office.tell(DAY, News::Online(CAB));
        assert_eq!(office.wait(DAY + SHIFT, 0), Some(0));
    }
}

fn picked_up(job: JobId, to: u16, seconds: u32) -> News {
    let mut pickup = Pickup::new(CAB, Some(job));
    (pickup.to, pickup.duration) = (Some(PlaceId(to)), Some(Seconds(seconds)));
    News::Pickup(pickup)
}

/// The journal records the time only now and then, so these do without reboots.
fn one_cab_in_ram() -> (Ram, impl Fn(&mut Ram, u32, News) -> Note) {
    (ram(Town::road(1).plan()), |cab: &mut Ram, at, news| cab.tell(Time(NOON + at), &news).unwrap())
}

fn assign(cab: &mut Ram, at: u32, seconds: u32) -> JobId {
    cab.assign(Time(NOON + at), CAB, &ride(0, 0, seconds)).unwrap().booking.unwrap().job
}

#[test]
fn a_late_report_that_names_no_job_ends_only_what_had_begun_by_its_time() {
    let ((mut cab, tell), over) = (one_cab_in_ram(), News::Free(Report::new(CAB, None)));
    assign(&mut cab, 10, 3600);
    assert_eq!((tell(&mut cab, 0, over), free_at(&cab, 0)), (Note::JobOver, NOON + 3610));
    // A hail and its end both come late, as from a tunnel.
    tell(&mut cab, 20, over);
    tell(&mut cab, 60, News::Online(CAB));
    assign(&mut cab, 30, 3600);
    assert_eq!((tell(&mut cab, 50, over), free_at(&cab, 0)), (Note::Taken, NOON + 60));
}

#[test]
fn older_news_of_a_job_does_not_undo_newer() {
    let (mut cab, tell) = one_cab_in_ram();
    let job = assign(&mut cab, 0, 600);
    tell(&mut cab, 10, picked_up(job, 1, 600));
    assert_eq!(tell(&mut cab, 40, picked_up(job, 1, 3000)), Note::Taken);
    assert_eq!(tell(&mut cab, 50, picked_up(job, 3, 3600)), Note::Taken);
    let soon = News::Free(ended(job).after(Seconds(20)));
    for (at, news) in [(10, picked_up(job, 1, 600)), (55, picked_up(job, 3, 3600)), (30, soon)] {
        assert_eq!((tell(&mut cab, at, news), free_at(&cab, 0)), (Note::Repeat, NOON + 3650));
    }
    tell(&mut cab, 90, News::Free(ended(job)));
    assert_eq!((tell(&mut cab, 80, soon), free_at(&cab, 0)), (Note::JobOver, NOON + 90));
}

#[test]
fn a_job_that_overran_puts_back_both_that_took_its_room() {
    let mut office = Office::one_cab();
    let job = office.book(0, ride(0, 0, 600));
    office.book(300, ride(0, 0, 500));
    office.book(620, ride(0, 0, 400));
    let overrun = News::Free(ended(job).after(Seconds(3000)));
    assert_eq!([700, 700].map(|at| office.tell(at, overrun)), [Note::Taken, Note::Repeat]);
    assert_eq!(office.free(), (0, 3700 + 500 + 400));
}

#[test]
fn a_request_that_comes_minutes_late_lasts_from_when_it_came() {
    let (mut cab, tell) = one_cab_in_ram();
    for at in [0, 840] {
        tell(&mut cab, at, News::Online(CAB));
    }
    assign(&mut cab, 60, 600);
    tell(&mut cab, 850, News::Online(CAB));
    assert_eq!(free_at(&cab, 0), NOON + 840 + 600);
}
