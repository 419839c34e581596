//! Writing the answers: in bulk while events keep coming, and at once when they do not.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, Read, Write};

use matchplan_runtime::rolling::Money;

use super::device::Answer;
use super::directory::Directories;
use super::events::{Event, Row};
use crate::error::Result;
use crate::files::csv_out::CsvOut;

const HEADER: [&str; 8] = ["time", "event", "vehicle", "job", "to", "reason", "wait", "surplus"];
/// The reason for a request whose coordinates lie in no place, so that no dispatcher was asked.
const OUT_OF_AREA: &str = "out-of-area";

pub(super) struct Answers<'a> {
    out: RefCell<CsvOut<&'a mut dyn Write>>,
    directories: &'a Directories,
    tick_exponent: i8,
}

impl<'a> Answers<'a> {
    pub(super) fn new(
        out: &'a mut dyn Write,
        directories: &'a Directories,
        tick_exponent: i8,
    ) -> Self {
        Self { out: RefCell::new(CsvOut::new(out)), directories, tick_exponent }
    }

    /// `events`, which now sends all answers on their way before any read, since that may block.
    pub(super) fn flushed_before(&self, events: impl Read) -> impl Read {
        Prompt { events, flush: || self.flush() }
    }

    pub(super) fn flush(&self) -> Result<()> {
        self.out.borrow_mut().flush()
    }

    pub(super) fn write_header(&self) -> Result<()> {
        self.out.borrow_mut().row(HEADER)
    }

    pub(super) fn write(&self, time: &str, row: &Row, answer: Answer) -> Result<()> {
        let Directories { vehicles, places } = self.directories;
        let (mut vehicle, mut job, mut to) = (Cow::from(&row.vehicle), row.job, Cow::from(""));
        let (mut wait, mut surplus) = (String::new(), String::new());
        let reason = match answer {
            Answer::Request { booking, reason, surplus: money } => {
                if let Some(booking) = booking {
                    (vehicle, job) = (vehicles.name(booking.vehicle.0), Some(booking.job));
                    wait = booking.wait.0.to_string();
                }
                surplus = money.map(|money| self.decimal(money)).unwrap_or_default();
                reason.name()
            }
            Answer::Idle { to: place, reason } => {
                to = place.map(|place| places.name(place.0)).unwrap_or_default();
                reason.name()
            }
            _ if row.event == Event::Request => OUT_OF_AREA,
            _ => "",
        };
        let job = job.map(|job| job.0.to_string()).unwrap_or_default();
        self.out.borrow_mut().row([
            time,
            row.event.name(),
            &vehicle,
            &job,
            &to,
            reason,
            &wait,
            &surplus,
        ])
    }

    /// Exact, with as many decimals as the plan's tick has.
    fn decimal(&self, money: Money) -> String {
        let (ticks, exponent) = (money.digits(self.tick_exponent), self.tick_exponent);
        let Some(unit) = 10_u32.checked_pow(exponent.unsigned_abs().into()) else {
            return format!("{ticks}e{exponent}");
        };
        if exponent >= 0 {
            return (i64::from(ticks) * i64::from(unit)).to_string();
        }
        let (sign, size) = (if ticks < 0 { "-" } else { "" }, ticks.unsigned_abs());
        format!("{sign}{}.{:02$}", size / unit, size % unit, exponent.unsigned_abs().into())
    }
}

struct Prompt<R, F> {
    events: R,
    flush: F,
}

impl<R: Read, F: Fn() -> Result<()>> Read for Prompt<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (self.flush)().map_err(io::Error::other)?;
        self.events.read(buffer)
    }
}
