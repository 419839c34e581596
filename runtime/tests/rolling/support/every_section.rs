//! A synthetic plan that has every section, for the fuzzers to start from.

use matchplan_shared::format::rolling::records::{
    Cell, Centre, Equipment, JobLength, Link, Priority, Shift, SimpleRule, Station, Street,
    UsualTrip,
};
use matchplan_shared::format::rolling::{Body, I16, PACES, U16, U32, key};

use super::town::{Town, tagged};

const VEHICLES: u16 = 4;
const PLACES: u16 = 5;

fn each<T>(count: u16, record: impl Fn(u16) -> T) -> Vec<T> {
    (0..count).map(record).collect()
}

/// Postcard strings, all short.
fn strings(all: impl IntoIterator<Item = String>) -> Vec<u8> {
    all.into_iter().flat_map(|text| [&[text.len() as u8], text.as_bytes()].concat()).collect()
}

/// `flags` are those of its terms.
pub(crate) fn bytes(flags: u8) -> Vec<u8> {
    let town = Town {
        flags,
        has_shifts: true,
        max_wait: 400,
        ..Town::new(VEHICLES.into(), PLACES.into())
    };
    let zones = each(PLACES, |n| format!("zone-{n}"));
    let names =
        [each(VEHICLES, |n| format!("cab-{n}")), zones.clone(), vec!["America/New_York".into()]];
    let street = Street {
        drive_spread: 70,
        least_chance: 20,
        target_wait: 300.into(),
        base_value: 300.into(),
        value_rate: 400.into(),
        least_met: 30,
        need_premium: 200.into(),
        ..Street::default()
    };
    let usual_trip = |n: u16| UsualTrip {
        to: ((n + 2) % PLACES).into(),
        value: 1500.into(),
        onward: 10.into(),
        seconds: 600.into(),
        spread: 100,
    };
    let job_length = |n: u16| JobLength {
        least_rate: (u32::from(n) * 500).into(),
        base: 120.into(),
        factor: (256 + 40 * n).into(),
        spread: 60,
    };
    let simple_rule = SimpleRule {
        longest_wait: 380.into(),
        longest_drive: 360.into(),
        drive_for_a_vehicle: 600.into(),
        reserve: 90.into(),
        busy: 100,
        least_cover: 50.into(),
    };
    let urgent =
        Priority { key: key("urgent").into(), target_wait: 200.into(), worth: 9000.into() };
    town.with_body(|body| {
        tagged(Body {
            earned: &body.earned.repeat(2),
            advantages: &body.advantages.repeat(2),
            crowding: &body.crowding.repeat(2),
            centres: &each(PLACES, |n| Centre {
                latitude: (40_700_000 + 9000 * i32::from(n)).into(),
                longitude: (-74_000_000).into(),
            }),
            names: &strings(names.concat()),
            street: &[street],
            paces: &each(PACES as u16, |hour| U16::from(200 + 3 * hour)),
            usual_trips: &each(PLACES, usual_trip),
            job_lengths: &each(3, job_length),
            move_losses: &each(body.moves.len() as u16, |_| U16::from(60)),
            shift_marks: &[Shift::AND_NEXT, 0, Shift::WEEKLY],
            stations: &each(3, |n| Station { place: (2 * n).into(), capacity: 2.into() }),
            priorities: &[urgent],
            needs: &[U32::from(key("van"))],
            equipment: &each(VEHICLES, |n| Equipment { has: (n % 2).into(), class: n as u8 % 2 }),
            class_advantages: &each(PLACES, |n| I16::from(20 * n as i16)),
            simple_rule: &[simple_rule],
            demand: &each(48 * PLACES, |n| U16::from(4000 + 4000 * (n / 48))),
            homes: &each(VEHICLES, |n| U16::from(n % 3 * 2)),
            cells: &[Cell { share: 30_000.into(), links: 2 }; 2],
            cell_links: &[0, 1, 2, 1].map(|district| Link { district, weight: 200 }),
            labels: &strings(zones.into_iter().chain(["urgent".into(), "van".into()])),
            ..body
        })
    })
}
