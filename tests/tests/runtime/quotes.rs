//! A quote agrees with its decision at both ends of the range of amounts.

use matchplan_runtime::{Amount, Candidate, Dispatcher, Memory, Plan, ResourceId, Step};
use matchplan_shared::format::day::Body;
use matchplan_shared::format::day::records::prices::{Head, PERIODS, PIECES};
use matchplan_shared::format::frame::{self, PLAN_MAGIC};

use crate::v1;

/// A golden plan in which, as step 0 starts, unit 0 has this `cost` and `scarcity` term.
fn plan_with(cost: u32, scarcity: i32) -> Vec<u8> {
    let mut bytes = v1("prices.plan");
    let body = Body::decode(frame::open(PLAN_MAGIC, &bytes).unwrap().body).unwrap();
    let tables = body.tables.as_ptr().addr() - bytes.as_ptr().addr();
    let words = bytes[tables + size_of::<Head>()..].as_chunks_mut().0;
    let (offsets, pieces) = words[PERIODS..].split_at_mut(PERIODS);
    offsets[0] = scarcity.wrapping_neg().to_le_bytes();
    for [_start, intercept, _slope] in pieces.as_chunks_mut().0.iter_mut().take(PIECES) {
        *intercept = cost.to_le_bytes();
    }
    let header = frame::header(PLAN_MAGIC, &bytes[16..]);
    bytes[..16].copy_from_slice(&header);
    bytes
}

#[test]
fn the_price_is_cost_plus_scarcity_within_the_range_of_an_amount() {
    let most = Amount::MAX.ticks();
    for cost in [0, 7, most] {
        for scarcity in [i32::MIN, -100, 0, 100, i32::MAX] {
            let bytes = plan_with(cost, scarcity);
            let plan = Plan::load(&bytes).unwrap();
            let price = (i64::from(cost) + i64::from(scarcity)).clamp(0, most.into()) as u32;
            for value in [1, 107, most - 1, most] {
                let mut device = Dispatcher::<Memory<1>>::new(&plan, 0).unwrap();
                let cab = Candidate::new(ResourceId(0), Amount::from_ticks(value));
                let decision = device.offer(Step(0), [cab]).unwrap();
                let found = (decision.quote().unwrap().price.ticks(), decision.unit().is_some());
                assert_eq!(found, (price, value > price), "{value} - {cost} - {scarcity}");
            }
        }
    }
}
