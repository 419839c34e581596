//! Rolling calls that the fuzzer's bytes spell out, so that coverage can steer them.

use core::num::NonZeroU32;

use matchplan_runtime::journal::Error;
use matchplan_runtime::rolling::{
    Decision, Eta, JobId, Key, Money, Needs, News, Note, Pickup, PlaceId, Report, Request, Seconds,
    Time, VehicleId,
};

use crate::rolling::{Device, statuses};

/// The time of the golden journals.
pub(crate) const START: Time = Time(1_767_614_400);

/// Reads from the end of the input, whose start may be a plan or a journal. Then it gives zeros.
pub(crate) struct Script<'i> {
    rest: &'i [u8],
    now: u32,
}

impl<'i> Script<'i> {
    pub(crate) fn new(input: &'i [u8]) -> Self {
        Self { rest: input, now: START.0 }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.rest.is_empty()
    }

    pub(crate) fn byte(&mut self) -> u8 {
        self.rest.split_off_last().copied().unwrap_or(0)
    }

    /// Mostly a byte times `unit`, and now and then any number.
    fn number(&mut self, unit: u32) -> u32 {
        match self.byte() {
            0xff => u32::from_le_bytes([(); 4].map(|()| self.byte())),
            small => u32::from(small) * unit,
        }
    }

    /// Mostly a little later. It may also be earlier, much later, or anything.
    fn reading(&mut self) -> Time {
        self.now = match self.byte() {
            0xfd => self.now.wrapping_sub(self.number(60)),
            0xfe => self.now.wrapping_add(self.number(600)),
            0xff => self.number(1),
            small => self.now.wrapping_add(u32::from(small) * 4),
        };
        Time(self.now)
    }

    /// Makes a call, and checks its answer. Only a failure of the journal is an error.
    pub(crate) fn call(&mut self, device: &mut Device<'_>) -> Result<(), Error> {
        let plan = *device.dispatcher().plan();
        let (kind, given, now) = (self.byte(), self.byte(), self.reading());
        let has = |bit: u8| given >> bit & 1 != 0;
        let vehicle = VehicleId(u16::from(self.byte()) % plan.vehicles());
        let place = PlaceId(u16::from(self.byte()) % plan.places());
        let result = match kind % 16 {
            0 => device.confirm_time(now),
            1 => device.correct_time(now),
            2 | 3 => device.idle(now, vehicle).map(drop),
            4..9 => {
                let mut request = Request::at(place);
                if !has(0) {
                    request = request.ending_at(PlaceId(u16::from(self.byte()) % plan.places()));
                }
                if !has(1) {
                    request = request.paying(Money::cents(self.number(40) as i32));
                }
                if !has(2) {
                    request = request.lasting(Seconds(self.number(10)));
                }
                let (except, etas) = ([vehicle], [Eta { vehicle, seconds: self.number(4) as u16 }]);
                request.except = if has(3) { &except } else { &[] };
                request.etas = if has(4) { &etas } else { &[] };
                request.key = if has(5) { Key::new(self.byte().into()) } else { None };
                if has(6) {
                    (request.needs, request.priority) =
                        (Needs(self.byte().into()), plan.priority("urgent"));
                }
                request.waited = Seconds(if has(7) { self.number(4) } else { 0 });
                if kind % 16 == 4 {
                    device.assign(now, vehicle, &request).map(drop)
                } else {
                    let decision = device.request(now, &request);
                    decision.map(|decision| check_decision(device, &request, decision))
                }
            }
            kind => {
                let news = self.news(kind, given, vehicle, place, device);
                device.tell(now, &news).map(drop)
            }
        };
        check_ledger(device);
        if matches!(result, Err(Error::Rolling(_))) { Ok(()) } else { result }
    }

    fn news(
        &mut self,
        kind: u8,
        given: u8,
        vehicle: VehicleId,
        place: PlaceId,
        device: &Device<'_>,
    ) -> News {
        let status = device.dispatcher().status(vehicle).unwrap();
        let job = match given % 4 {
            0 => status.job,
            1 => status.jobs[0].and_then(|job| job.job),
            2 => NonZeroU32::new(self.byte().into()).map(JobId),
            _ => None,
        };
        let to = (given & 4 != 0).then_some(place);
        let seconds = (given & 8 != 0).then(|| Seconds(self.number(10)));
        match kind {
            9 | 10 => {
                let report = Report::new(vehicle, job).after(seconds.unwrap_or_default());
                News::Free(to.map_or(report, |to| report.at(to)))
            }
            11 => {
                let mut pickup = Pickup::new(vehicle, job);
                (pickup.to, pickup.duration) = (to, seconds);
                News::Pickup(pickup)
            }
            12 => News::Cancel(vehicle, job),
            13 | 14 => News::Position(vehicle, place),
            _ if status.offline => News::Online(vehicle),
            _ => News::Offline(vehicle),
        }
    }
}

fn check_decision(device: &Device<'_>, request: &Request<'_>, decision: Decision) {
    let Some(booking) = decision.booking.filter(|_| decision.note != Some(Note::Repeat)) else {
        return;
    };
    let status = device.dispatcher().status(booking.vehicle).unwrap();
    assert!(!request.except.contains(&booking.vehicle) && !status.offline);
    assert!(booking.wait <= device.dispatcher().plan().max_wait());
    assert_eq!(status.job, Some(booking.job));
    if request.key.is_some() {
        let mut copy = device.dispatcher().clone();
        let again = copy.request(copy.fleet().now(), request).unwrap();
        assert_eq!((again.booking, again.note), (decision.booking, Some(Note::Repeat)));
    }
}

fn check_ledger(device: &Device<'_>) {
    let places = device.dispatcher().plan().places();
    for status in statuses(device.dispatcher()) {
        let ends = status.jobs.iter().flatten().flat_map(|job| [job.from, job.to]);
        let mut named = ends.chain([status.place, status.last_place]).chain(status.moving_to);
        assert!(named.all(|place| place.0 < places), "{status:?}");
    }
}
