use std::io;
use std::path::PathBuf;

use clap::Args;
use matchplan::runtime::Dispatcher;
use matchplan::{Error, ErrorKind, Result, rolling};

use crate::cli::destination::check_outputs;
use crate::cli::inputs::log::Order;
use crate::cli::inputs::{PlanFile, in_file};
use crate::cli::terminal::Terminal;
use crate::cli::{kind, output, streams};

/// Decide requests with a plan, exactly as a device would
#[derive(Args)]
#[command(after_help = "\
A rolling plan takes CSV with the columns time and event, and those that its events need. Each row is
answered at once with time,event,vehicle,job,to,reason,wait,surplus, more columns, and a note.
  request          from; what is known of to, value, seconds; optionally key, needs, priority,
                   waited, except as cab-1|cab-2, and etas as cab-1=240|cab-2=410
  assign           vehicle, and a trip as above: it has that job, whatever the prices say
  pickup           vehicle, job; optionally to, seconds
  free             vehicle; optionally job, and where and in how many seconds it ends: to, seconds
  cancel           vehicle, job; with no job, its move is off
  position         vehicle, to
  idle             vehicle; the answer's `to` is where it should move, if anywhere
  status           vehicle; the answer has all that the ledger holds of it
  offline, online  vehicle
from_lat,from_lon and to_lat,to_lon may stand for from and to.

A day plan takes CSV with the columns day,step,request. A new day frees the fleet, and the column
is optional. Each row is answered at once with
day,step,request,resource,reason,copy,value,price,surplus. More columns replay what happens in the field:
  values           Live values, as cab-1=12.5|cab-2=9, or cab-1=12.5@3 with a busy time
  event, resource  cancel, offline, online, hold or return, and the resource that it concerns
  copy             Which copy of a resource with a capacity, from 0

Examples:
  matchplan run city.plan events.csv
  matchplan run city.plan --journal ledger --record trips.csv --keep-going
  matchplan run cabs.plan arrivals.csv --seed 7
  printf 'step,request\\n08:00,airport\\n' | matchplan run cabs.plan
  matchplan run cabs.plan morning.csv --save-snapshot noon.snapshot")]
pub(crate) struct Arguments {
    #[command(flatten)]
    file: PlanFile,
    /// The events or arrivals, or - for standard input
    #[arg(default_value = "-", value_name = "EVENTS")]
    arrivals: PathBuf,
    /// Keep the ledger in this file, through restarts, power cuts and changes of plan
    #[arg(long, value_name = "FILE", help_heading = "Rolling plans")]
    journal: Option<PathBuf>,
    /// If the journal is damaged, go on from what can be read, with every vehicle offline
    #[arg(long, requires = "journal", help_heading = "Rolling plans")]
    recover: bool,
    /// Add every request to this trip log, with what became of it
    #[arg(long, value_name = "FILE", help_heading = "Rolling plans")]
    record: Option<PathBuf>,
    /// Answer a bad row with its cause, and go on
    #[arg(long, help_heading = "Rolling plans")]
    keep_going: bool,
    /// Keep each vehicle on its job until a `free` row says that the job is over
    #[arg(long, help_heading = "Rolling plans")]
    wait_for_reports: bool,
    /// How to read 01/02/2024, if no earlier date shows
    #[arg(long, value_enum, value_name = "ORDER", help_heading = "Rolling plans")]
    date_order: Option<Order>,
    /// The seed of the device's generator [default: 0]
    #[arg(long, value_name = "N", help_heading = "Day plans")]
    seed: Option<u64>,
    /// Start from this snapshot, generator included
    #[arg(long, value_name = "SNAPSHOT", conflicts_with = "seed", help_heading = "Day plans")]
    from_snapshot: Option<PathBuf>,
    /// Save the state after the last row
    #[arg(long, value_name = "SNAPSHOT", help_heading = "Day plans")]
    save_snapshot: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        check_outputs(
            &[&self.save_snapshot, &self.journal, &self.record].map(Option::as_deref),
            &[Some(&self.file.plan), Some(&self.arrivals)],
        )?;
        let bytes = self.file.read()?;
        if rolling::is_plan(&bytes) {
            return self.run_rolling(&bytes, terminal);
        }
        let plan = self.file.load(&bytes)?;
        kind::forbid(
            &[
                ("--journal", self.journal.is_some()),
                ("--record", self.record.is_some()),
                ("--keep-going", self.keep_going),
                ("--wait-for-reports", self.wait_for_reports),
                ("--date-order", self.date_order.is_some()),
            ],
            &format!("suits only rolling plans, and {} is a day plan", self.file.plan.display()),
        )?;
        let mut dispatcher =
            Dispatcher::with_memory(&plan, vec![0; plan.state_bytes()], self.seed.unwrap_or(0))?;
        let mut sequence = 0;
        if let Some(path) = &self.from_snapshot {
            let restored = dispatcher.restore(&matchplan::read_file(path)?).map_err(|error| {
                Error::from(io::Error::other(format!("not a usable snapshot: {error}")))
                    .in_file(path.display())
            });
            sequence = restored?.wrapping_add(1);
        }

        let replayed = streams::answer(&self.arrivals, |arrivals, out| {
            matchplan::replay(&mut dispatcher, arrivals, out, terminal)
        });
        let Some(path) = &self.save_snapshot else { return replayed };
        replayed.map_err(|error| match error.kind() {
            // Ending quietly would pass off an old snapshot as the new one.
            ErrorKind::Io(io::ErrorKind::BrokenPipe) => {
                in_file(path)(io::Error::other("not saved, as standard output closed early").into())
            }
            _ => error,
        })?;
        output::write_bytes(path, dispatcher.save(sequence, &mut vec![0; plan.snapshot_bytes()])?)
    }

    fn run_rolling(&self, bytes: &[u8], terminal: &Terminal) -> Result<()> {
        let day_flags = [
            ("--seed", self.seed.is_some()),
            ("--from-snapshot", self.from_snapshot.is_some()),
            ("--save-snapshot", self.save_snapshot.is_some()),
        ];
        kind::forbid_day_flags(&day_flags, &self.file.plan)?;
        let plan = kind::load_rolling(&self.file, bytes)?;
        let mut options = rolling::ReplayOptions::default();
        options.wait_for_reports = self.wait_for_reports;
        options.date_order = self.date_order.map(Into::into);
        options.keep_going = self.keep_going;
        options.journal = self.journal.clone();
        options.recover = self.recover;
        options.record = self.record.clone();
        streams::answer(&self.arrivals, |events, out| {
            rolling::replay(plan, &options, events, out, terminal)
        })
    }
}
