//! How long 64 KB of flash lasts, by counted erases.

use matchplan_runtime::rolling::{Money, PlaceId, Report, Request, Seconds, Time};
use matchplan_shared::format::rolling::records::Terms;

use crate::support::flash::Nor;
use crate::support::town::Town;
use crate::support::traffic::Dice;
use crate::support::{DAY, MONDAY, boot};

const CYCLES: f64 = 10_000.0;

/// The years until the most worn page is worn out. Each day has 1,000 jobs, each with a report and
/// a move, and a reboot. Each week has a new plan, and a glitch of the clock.
fn years(word: u32, page: u32, kilobytes: u32) -> f64 {
    const DAYS: u32 = 56;
    let flags = Terms::SIMPLE_RULE | Terms::NEVER_DECLINES;
    let plan = Town { flags, max_wait: 900, ..Town::new(40, 5) }.plan();
    let (mut dice, mut device) =
        (Dice::new(1), boot(plan, Nor::new(word, page, kilobytes * 1024 / page)));
    // Twice, so that job numbers take as many bytes as they do after years.
    (0..2).for_each(|_| device.recover().unwrap());
    for vehicle in (0..40).map(matchplan_runtime::rolling::VehicleId) {
        device.set_online(Time(MONDAY), vehicle).unwrap();
    }
    for day in 0..DAYS {
        let midnight = MONDAY + day * DAY;
        device = boot(plan, device.flash_mut().clone());
        if day % 7 == 0 {
            device.switch_plan(plan, |_| {}).unwrap();
            device.confirm_time(Time(0)).unwrap();
        }
        for now in (0..1000).map(|job| midnight + job * 86) {
            let [from, to] = [(); 2].map(|()| PlaceId(dice.below(5) as u16));
            let request = Request::new(from, to, Money::cents(2000), Seconds(900));
            let booking = device.request(Time(now), &request).unwrap().booking.unwrap();
            device
                .report(Time(now + 40), &Report::new(booking.vehicle, Some(booking.job)))
                .unwrap();
            assert!(device.idle(Time(now + 80), booking.vehicle).unwrap().to.is_some());
        }
    }
    let most = f64::from(*device.flash_mut().erases.iter().max().unwrap());
    let years = CYCLES / most * f64::from(DAYS) / 365.25;
    println!("{kilobytes} KB, words of {word}, pages of {page}: {years:.1} years");
    years
}

#[test]
fn flash_lasts_ten_years_at_a_thousand_jobs_a_day() {
    for (word, page) in [(1, 4096), (4, 1024), (8, 2048), (16, 8192)] {
        assert!(years(word, page, 64) >= 10.0);
    }
}

#[test]
fn words_of_32_bytes_need_more_flash_for_that() {
    assert!(years(32, 8192, 64) >= 7.0);
    assert!(years(32, 8192, 96) >= 10.0);
}
