//! Requests whose values are known only on arrival, and the quotes that explain decisions.

use matchplan::Planned;
use matchplan_runtime::{Candidate, Error, Plan, PolicyKind, Reason, RequestId, ResourceId, Step};

use crate::support::drive::{amount, decide, decisions, exact_value, offer, tick};
use crate::support::random::ordinary;
use crate::support::spec::Spec;
use crate::support::{assert_close, device, plan_options, planned, planned_with};

fn prices_only(spec: &Spec) -> Planned {
    let mut options = plan_options(None);
    options.prices_only = true;
    planned_with(spec, &options)
}

fn specs() -> [Spec; 3] {
    let plain = ordinary([5, 10, 2, 3], 1);
    [plain.clone(), plain.clone().with_capacities(2).with_shifts(1), plain.with_returns(3, 1)]
}

/// After step 0, resource 0 is worth 0.5 × 8 = 4, resource 1 is worth 1 and resource 2 nothing.
fn three_prices() -> Spec {
    Spec::new(3).then(0.5, &[(0, 3.0)]).then(0.5, &[(0, 8.0)]).then(0.5, &[(1, 2.0)])
}

fn candidates(plan: &Plan<'_>, values: &[(u32, f64)]) -> Vec<Candidate> {
    values.iter().map(|&(r, value)| Candidate::new(ResourceId(r), amount(plan, value))).collect()
}

#[test]
fn an_offer_decides_as_the_forecast_request_does_with_any_units_held() {
    for spec in specs() {
        let planned = planned(&spec, PolicyKind::Prices);
        let plan = Plan::load(&planned.bytes).unwrap();
        let (units, steps) = (spec.units(), spec.demands());
        for held in 0..1 << units.len() {
            let mut start = device(&plan, 0);
            for (_, &unit) in units.iter().enumerate().filter(|(bit, _)| held >> bit & 1 == 1) {
                start.hold(unit).unwrap();
            }
            for (demands, step) in steps.iter().zip(0..) {
                for demand in demands.iter().filter(|demand| !demand.edges.is_empty()) {
                    let forecast = decide(&mut start.clone(), step, demand);
                    assert_eq!(forecast, offer(&mut start.clone(), step, demand));
                    assert!(forecast.unit().is_none_or(|u| held >> spec.position(u) & 1 == 0));
                }
            }
        }
    }
}

#[test]
fn a_plan_of_prices_alone_is_smaller_and_decides_the_same() {
    for spec in specs() {
        let (whole, only) = (planned(&spec, PolicyKind::Prices), prices_only(&spec));
        assert!(only.bytes.len() < whole.bytes.len());
        assert_close(exact_value(&spec, &only), exact_value(&spec, &whole), 1e-12);
        let plans = [&whole, &only].map(|planned| Plan::load(&planned.bytes).unwrap());
        let [forecast, live] = plans.each_ref().map(|plan| {
            decisions(&spec, plan, 200).iter().map(|decision| decision.unit()).collect::<Vec<_>>()
        });
        assert_eq!(forecast, live);
        assert_eq!(device(&plans[1], 0).dispatch(Step(0), RequestId(0)), Err(Error::NeedsValues));
    }
}

#[test]
fn a_quote_gives_the_value_the_price_and_their_difference() {
    let planned = prices_only(&three_prices());
    let plan = Plan::load(&planned.bytes).unwrap();
    for (values, served, value, price) in [
        (&[(0, 5.0)][..], Some(0), 5.0, 4.0),
        (&[(0, 3.0)], None, 3.0, 4.0),
        (&[(0, 5.0), (1, 3.0)], Some(1), 3.0, 1.0),
        (&[(0, 3.0), (1, 0.5)], None, 0.5, 1.0),
    ] {
        let decision = device(&plan, 0).offer(Step(0), candidates(&plan, values)).unwrap();
        let reason = if served.is_some() { Reason::BestSurplus } else { Reason::BelowPrice };
        assert_eq!((decision.resource(), decision.reason()), (served.map(ResourceId), reason));
        let quote = decision.quote().unwrap();
        assert_eq!(quote.value, amount(&plan, value));
        // Prices are tuned and compressed only for what they earn, so they are near, not exact.
        assert_close(f64::from(quote.price.ticks()) * tick(&plan), price, 0.2);
        let difference = i64::from(quote.value.ticks()) - i64::from(quote.price.ticks());
        assert_eq!(i64::from(quote.surplus()), difference);
        assert_eq!(quote.surplus() > 0, served.is_some());
    }
}

#[test]
fn any_number_of_offers_may_come_in_a_step() {
    let planned = prices_only(&three_prices());
    let plan = Plan::load(&planned.bytes).unwrap();
    let mut device = device(&plan, 0);
    // The surpluses are 16, 19 and 20.
    let rich = candidates(&plan, &[(0, 20.0), (1, 20.0), (2, 20.0)]);
    let made = [(); 4].map(|()| device.offer(Step(0), rich.clone()).unwrap());
    let served = made.map(|decision| decision.resource().map(|resource| resource.0));
    assert_eq!(served, [Some(2), Some(1), Some(0), None]);
    assert_eq!((made[3].reason(), made[3].quote()), (Reason::Unavailable, None));
}

#[test]
fn two_pick_takes_no_offers_and_gives_no_quotes() {
    let planned = planned(&three_prices(), PolicyKind::TwoPick);
    let plan = Plan::load(&planned.bytes).unwrap();
    assert_eq!(device(&plan, 0).offer(Step(0), []), Err(Error::NeedsPrices));
    assert!(decisions(&three_prices(), &plan, 50).iter().all(|made| made.quote().is_none()));
}
