//! Makes a synthetic day with every kind of event, for the checks of devices.

mod rows;
mod street;

use std::io;
use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;
use matchplan::Silent;
use matchplan::rolling::device::{Answer, Call, Device, Trip};
use matchplan_runtime::rolling::{Dispatcher, Memory, Plan, Time};

use self::rows::Rows;
use self::street::Street;

/// Reads events, and prints their requests among all that follows from them on a street: pickups,
/// ends, positions, cancellations, hails and repeats. The result is for `matchplan run`.
#[derive(Parser)]
struct Arguments {
    /// A plan with names, of up to 64 vehicles and 512 places
    plan: PathBuf,
    /// Make the day for `matchplan run --wait-for-reports`
    #[arg(long)]
    wait_for_reports: bool,
}

/// As in the example firmware.
type Fleet<'a> = Dispatcher<'a, Memory<64, 512>>;

/// Keeps the requests that a replay makes.
struct Listener<'a> {
    fleet: Fleet<'a>,
    trips: Vec<(Time, Trip)>,
}

impl Device for Listener<'_> {
    fn call(&mut self, now: Time, call: &Call) -> matchplan::Result<Answer> {
        if let Call::Request(trip) = call {
            self.trips.push((now, trip.clone()));
        }
        self.fleet.call(now, call)
    }
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let bytes = matchplan::read_file(&arguments.plan)?;
    let plan = Plan::load(&bytes)?;
    let mut fleet = Fleet::new(plan, Memory::new())?;
    fleet.set_wait_for_reports(arguments.wait_for_reports);

    let mut listener = Listener { fleet: fleet.clone(), trips: Vec::new() };
    matchplan::rolling::replay_on(plan, &mut listener, io::stdin(), &mut io::sink(), &Silent)?;

    let mut rows = Rows::new(&plan, io::stdout())?;
    for (now, call) in Street::new(fleet, listener.trips) {
        rows.write(now, &call)?;
    }
    rows.finish()
}
