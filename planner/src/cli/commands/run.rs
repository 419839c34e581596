use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use matchplan::runtime::Dispatcher;
use matchplan::{Error, ErrorKind, Result};

use crate::inputs::{PlanFile, in_file};
use crate::output;
use crate::terminal::Terminal;

/// Decide arrivals with a plan, exactly as a device would
#[derive(Args)]
#[command(after_help = "\
Arrivals are CSV with the columns day,step,request. A new day frees the fleet, and the column is
optional. Each row is answered at once with day,step,request,resource,reason,copy,value,price,surplus.

More columns replay what happens in the field:
  values           Live values, as cab-1=12.5|cab-2=9, or cab-1=12.5@3 with a busy time
  event, resource  cancel, offline, online, hold or return, and the resource that it concerns
  copy             Which copy of a resource with a capacity, from 0

Examples:
  matchplan run cabs.plan arrivals.csv --seed 7
  printf 'step,request\\n08:00,airport\\n' | matchplan run cabs.plan
  matchplan run cabs.plan morning.csv --save-snapshot noon.snapshot")]
pub(crate) struct Arguments {
    #[command(flatten)]
    file: PlanFile,
    /// The arrivals, or - for standard input
    #[arg(default_value = "-")]
    arrivals: PathBuf,
    /// The seed of the device's generator
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Start from this snapshot, generator included
    #[arg(long, value_name = "SNAPSHOT", conflicts_with = "seed")]
    from_snapshot: Option<PathBuf>,
    /// Save the state after the last row
    #[arg(long, value_name = "SNAPSHOT")]
    save_snapshot: Option<PathBuf>,
}

/// Ignores flushes. A file's rows are not waited for one by one, so they can be written in bulk.
struct Unhurried<'a>(&'a mut dyn Write);

impl Write for Unhurried<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        output::check_output(
            self.save_snapshot.as_deref(),
            &[Some(&self.file.plan), Some(&self.arrivals)],
        )?;
        let bytes = self.file.read()?;
        let plan = self.file.load(&bytes)?;
        let mut dispatcher =
            Dispatcher::with_memory(&plan, vec![0; plan.state_bytes()], self.seed)?;
        let mut sequence = 0;
        if let Some(path) = &self.from_snapshot {
            let restored = dispatcher.restore(&matchplan::read_file(path)?).map_err(|error| {
                Error::from(io::Error::other(format!("not a usable snapshot: {error}")))
                    .in_file(path.display())
            });
            sequence = restored?.wrapping_add(1);
        }

        let piped = self.arrivals.as_os_str() == "-";
        let name = if piped { Path::new("standard input") } else { &self.arrivals };
        let arrivals: Box<dyn Read> = if piped {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(name).map_err(|e| in_file(name)(e.into()))?)
        };
        let replayed = output::write_to(None, |out| {
            let out = if !piped && name.is_file() { &mut Unhurried(out) } else { out };
            let replayed = matchplan::replay(&mut dispatcher, arrivals, out, terminal);
            replayed.map_err(|error| match error.kind() {
                ErrorKind::Io(io::ErrorKind::StorageFull) => error,
                _ => in_file(name)(error),
            })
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
}
