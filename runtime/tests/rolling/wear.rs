//! How long flash lasts, by counted erases.

use matchplan_runtime::rolling::{News, Note, Time, VehicleId};
use matchplan_shared::format::rolling::records::Terms;

use crate::support::flash::Nor;
use crate::support::town::Town;
use crate::support::traffic::{Answer, Call};
use crate::support::world::{Habits, Message, Radio, World};
use crate::support::{DAY, MONDAY, boot};

const CYCLES: f64 = 10_000.0;
const DAYS: u32 = 28;

/// The years until the most worn page is worn out, with 40 vehicles. Each day has 1,000 requests
/// with keys, their pickups, ends and cancellations, a move after most jobs with a position each
/// minute, and a reboot. Each week has a new plan, and a glitch of the clock.
fn years(word: u32, page: u32, kilobytes: u32, all_give_positions: bool) -> f64 {
    let flags = Terms::SIMPLE_RULE | Terms::NEVER_DECLINES | Terms::WAITS_AT_STANDS;
    let town = Town { flags, max_wait: 1200, ..Town::new(40, 12) };
    let (plan, flash) = (town.plan(), Nor::new(word, page, kilobytes * 1024 / page));
    let habits = Habits { request_every: 90, radio: Radio::Perfect, all_give_positions };
    let (mut world, mut device) = (World::new(town, habits, 1, MONDAY), boot(plan, flash));
    // Twice, so that job numbers take as many bytes as they do after years.
    (0..2).for_each(|_| device.recover().unwrap());
    (0..40).for_each(|vehicle| device.set_online(Time(MONDAY), VehicleId(vehicle)).unwrap());
    let (mut jobs, mut positions, mut recorded) = (0, 0, 0);
    for day in 0..DAYS {
        device = boot(plan, std::mem::take(device.flash_mut()));
        if day % 7 == 0 {
            device.switch_plan(plan, |_| {}).unwrap();
            device.confirm_time(Time(0)).unwrap();
        }
        while world.now < MONDAY + (day + 1) * DAY {
            let Message { time, call } = world.next();
            let answer = call.on_device(&mut device, time).unwrap();
            world.obey(&call, answer);
            jobs += u32::from(matches!(answer, Answer::Decision(it) if it.booking.is_some()));
            if let Call::Tell(News::Position(..)) = call {
                positions += 1;
                recorded += u32::from(answer == Answer::Note(Note::Taken));
            }
        }
    }
    let [jobs, positions, recorded] = [jobs, positions, recorded].map(|count| count / DAYS);
    assert!(jobs >= 1000 && positions >= 2500, "only {jobs} jobs and {positions} positions");
    let most = f64::from(*device.flash_mut().erases.iter().max().unwrap());
    let years = CYCLES / most * f64::from(DAYS) / 365.25;
    println!(
        "{kilobytes} KB, words of {word}, pages of {page}: {years:.1} years, \
         with {jobs} jobs and {positions} positions a day, of which {recorded} were news"
    );
    years
}

#[test]
fn flash_of_128_kb_lasts_ten_years_with_all_the_news() {
    for (word, page) in [(1, 4096), (4, 1024), (8, 2048), (16, 8192)] {
        assert!(years(word, page, 128, false) >= 10.0);
    }
}

#[test]
fn it_lasts_nearly_as_long_with_a_position_from_every_vehicle_each_minute() {
    assert!(years(4, 1024, 128, true) >= 9.5);
}

#[test]
fn words_of_32_bytes_need_more_flash_for_that() {
    assert!(years(32, 8192, 192, false) >= 10.0);
}
