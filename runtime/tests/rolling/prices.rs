//! Parts of a vehicle's worth, each alone in a plan, on figures worked by hand.

use matchplan_runtime::rolling::{Money, Needs, PlaceId, Plan, Time, VehicleId};
use matchplan_shared::format::rolling::records::{Crowding, Equipment, Street};
use matchplan_shared::format::rolling::{Body, I16, U32};

use crate::support::town::{Town, tagged};
use crate::support::{DAY, HOUR, MONDAY, NOON, ram, trip};

const NO_EARNINGS: [u32; 8] = [0; 8];

#[test]
fn weekends_have_their_own_advantages_which_blend_into_those_of_weekdays() {
    // The rows are midnight and noon. Place 1 is worth 1,000 more at weekends, and a move there
    // takes 120 s and must gain 60.
    let bytes = Town::new(1, 2).with_body(|body| {
        tagged(Body {
            earned: &NO_EARNINGS.map(U32::from),
            advantages: &[0, 0, 0, 0, 0, 0, 1000, 1000].map(I16::from),
            crowding: &[Crowding::default(); 8],
            offsets: &[],
            ..body
        })
    });
    let plan = Plan::load(bytes.leak()).unwrap();
    let moves = |day: u32, hour: u32, minute: u32| {
        let now = Time(MONDAY + day * DAY + hour * HOUR + minute * 60);
        ram(plan).idle(now, VehicleId(0)).unwrap().to == Some(PlaceId(1))
    };
    // Between noon and midnight the advantage changes by 1,000 in 720 minutes, so by 60 in 43.
    assert_eq!([moves(2, 23, 0), moves(4, 12, 35), moves(4, 12, 45)], [false, false, true]);
    assert_eq!([moves(5, 23, 50), moves(6, 23, 10), moves(6, 23, 20)], [true, true, false]);
}

#[test]
fn only_a_request_with_needs_gets_the_premium() {
    let street = Street { target_wait: 300.into(), need_premium: 700.into(), ..Street::default() };
    let bytes = Town::new(1, 1).with_body(|body| {
        tagged(Body {
            earned: &NO_EARNINGS.map(U32::from),
            advantages: &[I16::from(0); 2],
            crowding: &[Crowding::default(); 4],
            street: &[street],
            equipment: &[Equipment { has: 1.into(), class: 0 }],
            ..body
        })
    });
    let plan = Plan::load(bytes.leak()).unwrap();
    let surplus = |needs| {
        let mut request = trip(600);
        request.needs = needs;
        ram(plan).request(Time(NOON), &request).unwrap().surplus
    };
    assert_eq!([Needs::NONE, Needs(1)].map(surplus), [5000, 5700].map(|it| Some(Money::cents(it))));
}
