//! Every event, on figures worked by hand. A drive takes 120 s for each place up the road, and
//! 150 s for each place down it. Times are seconds after noon.

use matchplan_runtime::rolling::{
    Decision, Eta, JobId, Key, Money, News, Note, Pickup, PlaceId, Reason, Report, Request,
    Seconds, Status, Time, VehicleId,
};
use matchplan_shared::format::rolling::records::Terms;

use crate::support::flash::Nor;
use crate::support::town::Town;
use crate::support::{Device, HOUR, NOON, boot};

pub(crate) const CAB: VehicleId = VehicleId(0);

/// A device that reboots before every call, so that each figure also has to outlast the journal.
pub(crate) struct Office(pub(crate) Device);

pub(crate) fn ride(from: u16, to: u16, seconds: u32) -> Request<'static> {
    untimed(from, to).lasting(Seconds(seconds))
}

fn untimed(from: u16, to: u16) -> Request<'static> {
    Request::at(PlaceId(from)).ending_at(PlaceId(to)).paying(Money::cents(5000))
}

fn keyed(mut request: Request<'static>, key: &str) -> Request<'static> {
    request.key = Some(Key::of_text(key));
    request
}

pub(crate) fn ended(job: JobId) -> Report {
    Report::new(CAB, Some(job))
}

impl Office {
    pub(crate) fn new(town: &Town) -> Self {
        Self(boot(town.plan(), Nor::new(4, 1024, 4)))
    }

    /// One cab, at place 0.
    pub(crate) fn one_cab() -> Self {
        Self::new(&Town::road(1))
    }

    fn rebooted(&mut self) -> &mut Device {
        self.0 = boot(*self.0.dispatcher().plan(), std::mem::take(self.0.flash_mut()));
        &mut self.0
    }

    pub(crate) fn ask(&mut self, at: u32, request: Request<'_>) -> Decision {
        self.rebooted().request(Time(NOON + at), &request).unwrap()
    }

    pub(crate) fn book(&mut self, at: u32, request: Request<'_>) -> JobId {
        self.ask(at, request).booking.unwrap().job
    }

    /// The wait that a request from `place` would be promised. It books nothing.
    pub(crate) fn wait(&mut self, at: u32, place: u16) -> Option<u32> {
        let mut copy = self.rebooted().dispatcher().clone();
        let decision = copy.request(Time(NOON + at), &ride(place, place, 60)).unwrap();
        decision.booking.map(|booking| booking.wait.0)
    }

    pub(crate) fn tell(&mut self, at: u32, news: News) -> Note {
        self.rebooted().tell(Time(NOON + at), &news).unwrap()
    }

    pub(crate) fn assign(&mut self, at: u32, request: Request<'_>) -> Decision {
        self.rebooted().assign(Time(NOON + at), CAB, &request).unwrap()
    }

    pub(crate) fn idle(&mut self, at: u32) -> Reason {
        self.rebooted().idle(Time(NOON + at), CAB).unwrap().reason
    }

    pub(crate) fn status(&self) -> Status {
        self.0.dispatcher().status(CAB).unwrap()
    }

    /// Where and when the cab is next free.
    pub(crate) fn free(&self) -> (u16, u32) {
        (self.status().place.0, self.status().free_at.0 - NOON)
    }
}

/// Job 1 goes from place 0 to 4 until 600. Job 2 is queued: from 5 at 720 to 9 at 1,220.
pub(crate) fn two_jobs() -> (Office, [JobId; 2]) {
    let mut office = Office::one_cab();
    let jobs = [office.book(0, ride(0, 4, 600)), office.book(60, ride(5, 9, 500))];
    assert_eq!(office.free(), (9, 1220));
    (office, jobs)
}

/// The cab leaves place 6 at 100 for its stand, where it is due at 1,000.
fn on_a_move() -> Office {
    let flags = Terms::NEVER_DECLINES | Terms::SIMPLE_RULE | Terms::WAITS_AT_STANDS;
    let mut office = Office::new(&Town { flags, ..Town::road(1) });
    office.book(0, ride(0, 6, 100));
    assert_eq!((office.idle(100), office.free()), (Reason::BetterElsewhere, (0, 1000)));
    office
}

#[test]
fn status_gives_both_bookings() {
    let (office, [first, second]) = two_jobs();
    let jobs = office.status().jobs.map(Option::unwrap);
    let found = jobs.map(|it| (it.job, it.from.0, it.to.0, it.pickup.0 - NOON, it.ends.0 - NOON));
    assert_eq!(found, [(Some(first), 0, 4, 0, 600), (Some(second), 5, 9, 720, 1220)]);
}

#[test]
fn cancelling_the_queued_job_leaves_the_one_under_way() {
    let (mut office, [_, second]) = two_jobs();
    assert_eq!(office.tell(120, News::Cancel(CAB, Some(second))), Note::Taken);
    assert_eq!((office.idle(130), office.wait(150, 4)), (Reason::Busy, Some(450)));
    assert_eq!(office.tell(160, News::Cancel(CAB, Some(second))), Note::UnknownJob);
    assert_eq!(office.free(), (4, 600));
}

#[test]
fn cancelling_the_first_job_brings_the_second_forward() {
    let (mut office, [first, _]) = two_jobs();
    office.tell(70, News::Cancel(CAB, Some(first)));
    // Five places from where the first was to begin.
    assert_eq!(office.free(), (9, 70 + 600 + 500));
}

#[test]
fn a_driver_who_refuses_is_still_where_the_job_found_them() {
    let mut office = Office::new(&Town::road(2));
    let job = office.book(0, ride(0, 20, 900).except(&[VehicleId(1)]));
    office.tell(10, News::Cancel(CAB, Some(job)));
    let other = office.ask(10, ride(0, 20, 900).except(&[CAB])).booking.unwrap();
    assert_eq!((other.vehicle, other.wait), (VehicleId(1), Seconds(150)));
    assert_eq!(office.wait(20, 0), Some(0));
}

#[test]
fn a_pickup_times_the_job_from_then_and_only_once() {
    let (mut office, [first, _]) = two_jobs();
    let pickup = News::Pickup(Pickup::new(CAB, Some(first)));
    assert_eq!([200, 300].map(|at| office.tell(at, pickup)), [Note::Taken, Note::Repeat]);
    assert_eq!(office.free(), (9, 1420));
    assert_eq!(office.status().jobs.map(|job| job.unwrap().aboard), [true, false]);
}

#[test]
fn a_pickup_can_give_the_destination_and_the_duration() {
    let mut office = Office::one_cab();
    let job = office.book(0, Request::at(PlaceId(1)));
    let mut pickup = Pickup::new(CAB, Some(job));
    (pickup.to, pickup.duration) = (Some(PlaceId(7)), Some(Seconds(800)));
    office.tell(130, News::Pickup(pickup));
    assert_eq!((office.free(), office.wait(930, 7)), ((7, 930), Some(0)));
}

#[test]
fn a_job_whose_duration_was_guessed_is_over_only_when_reported() {
    let mut office = Office::one_cab();
    let job = office.book(0, untimed(0, 2));
    assert_eq!(office.idle(2 * HOUR), Reason::Busy);
    assert!(office.wait(2 * HOUR, 2).is_some_and(|wait| wait > 0));
    office.tell(2 * HOUR, News::Free(ended(job)));
    assert_eq!(office.wait(2 * HOUR, 2), Some(0));
}

#[test]
fn a_request_that_is_sent_again_gets_its_first_answer() {
    let mut office = Office::new(&Town::road(2));
    let first = office.ask(0, keyed(ride(3, 9, 900), "r-1"));
    for at in [3, 600, 2 * HOUR] {
        let again = office.ask(at, keyed(ride(3, 9, 900), "r-1"));
        assert_eq!(
            (again.booking, again.reason, again.surplus),
            (first.booking, first.reason, first.surplus)
        );
        assert_eq!(again.note, Some(Note::Repeat));
    }
    assert_eq!(office.book(2 * HOUR, keyed(ride(3, 9, 900), "r-2")).0.get(), 2);
}

#[test]
fn an_assigned_job_is_booked_however_far_and_only_once() {
    let mut office = Office::one_cab();
    let answers =
        [0, 5].map(|at| office.assign(at, keyed(ride(20, 21, 100), "hail")).booking.unwrap());
    assert_eq!(
        (answers[0].wait, answers[1], office.free()),
        (Seconds(2400), answers[0], (21, 2500))
    );
    assert!(office.assign(10, ride(21, 21, 100)).booking.is_some());
    let third = office.assign(20, ride(21, 21, 100));
    assert_eq!((third.booking, third.note, office.free()), (None, Some(Note::Busy), (21, 2600)));
}

#[test]
fn a_position_ends_no_job() {
    let mut office = Office::one_cab();
    office.book(0, ride(0, 4, 600));
    assert_eq!(office.tell(100, News::Position(CAB, PlaceId(4))), Note::Taken);
    assert_eq!((office.free(), office.status().last_place), ((4, 600), PlaceId(4)));
}

#[test]
fn a_position_moves_an_idle_vehicle_and_its_repeat_writes_nothing() {
    let mut office = Office::one_cab();
    office.tell(0, News::Position(CAB, PlaceId(12)));
    let work = office.0.flash_mut().work;
    assert_eq!(office.tell(60, News::Position(CAB, PlaceId(12))), Note::Repeat);
    assert_eq!((office.0.flash_mut().work, office.wait(70, 13)), (work, Some(120)));
}

#[test]
fn a_vehicle_finishes_its_move_unless_its_position_is_known() {
    let mut office = on_a_move();
    assert_eq!([0, 4].map(|place| office.wait(400, place)), [Some(600), None]);
    office.tell(400, News::Position(CAB, PlaceId(4)));
    assert_eq!((office.wait(400, 4), office.free()), (Some(0), (0, 1000)));
    office.book(400, ride(5, 5, 100));
    assert_eq!((office.status().moving_to, office.free()), (None, (5, 620)));
}

#[test]
fn a_move_is_over_at_its_end_or_when_cancelled() {
    let (mut early, mut stopped) = (on_a_move(), on_a_move());
    early.tell(700, News::Position(CAB, PlaceId(0)));
    assert_eq!((early.status().moving_to, early.wait(700, 0)), (None, Some(0)));
    assert_eq!(
        [110, 120].map(|at| stopped.tell(at, News::Cancel(CAB, None))),
        [Note::Taken, Note::NoMove]
    );
    assert_eq!(stopped.wait(120, 6), Some(0));
}

#[test]
fn etas_replace_the_plans_drives() {
    let mut office = Office::new(&Town { flags: Terms::SIMPLE_RULE, ..Town::road(2) });
    let etas = [Eta { vehicle: CAB, seconds: 240 }, Eta { vehicle: VehicleId(1), seconds: 410 }];
    let mut request = ride(1, 2, 100);
    request.etas = &etas;
    let booking = office.ask(0, request).booking.unwrap();
    assert_eq!((booking.vehicle, booking.wait, office.free()), (CAB, Seconds(240), (2, 340)));
}

#[test]
fn a_decline_says_what_kept_the_vehicles() {
    let mut office = Office::one_cab();
    assert_eq!(office.ask(0, ride(20, 20, 60)).note, Some(Note::TooFar));
    assert_eq!(office.ask(0, ride(0, 0, 60).except(&[CAB])).note, Some(Note::Excepted));
    office.book(0, ride(0, 0, 2000));
    assert_eq!(office.ask(0, ride(0, 0, 60)).note, Some(Note::Busy));
    office.tell(0, News::Offline(CAB));
    assert_eq!(office.ask(0, ride(0, 0, 60)).note, Some(Note::OffDuty));
}
