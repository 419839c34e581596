//! Replaying a table of arrivals and field events through a dispatcher, one answer for each row.

mod arrivals;
#[doc(hidden)]
pub mod device;

use std::io::{Read, Write};

use matchplan_runtime::{Dispatcher, Plan, Scale};

use self::arrivals::{Arrivals, Event, Row};
use self::device::{Answer, Call, Device};
use crate::error::Result;
use crate::files::csv_out::CsvOut;
use crate::monitor::Monitor;

const HEADER: [&str; 9] =
    ["day", "step", "request", "resource", "reason", "copy", "value", "price", "surplus"];

/// Reads arrivals as CSV and writes a CSV row for each, as `matchplan run` does.
///
/// `out` is flushed after every row, so a caller on a pipe gets each answer at once.
pub fn replay(
    dispatcher: &mut Dispatcher<'_, Vec<u8>>,
    arrivals: impl Read,
    out: &mut dyn Write,
    monitor: &dyn Monitor,
) -> Result<()> {
    replay_on(dispatcher.plan(), dispatcher, arrivals, out, monitor)
}

/// Like [`replay`], on any device that holds `plan`.
#[doc(hidden)]
pub fn replay_on(
    plan: &Plan<'_>,
    device: &mut dyn Device,
    arrivals: impl Read,
    out: &mut dyn Write,
    monitor: &dyn Monitor,
) -> Result<()> {
    let mut arrivals = Arrivals::open(plan, arrivals, monitor)?;
    let mut out = CsvOut::new(out);
    out.row(HEADER)?;
    out.flush()?;
    while let Some(row) = arrivals.next_row()? {
        let mut answer = None;
        for call in row.new_day.then_some(&Call::NewDay).into_iter().chain(&row.calls) {
            answer = device.call(call).map_err(|error| arrivals.at_row(error))?;
        }
        write_row(&mut out, &arrivals, &row, answer, plan.scale())?;
        out.flush()?;
    }
    Ok(())
}

fn write_row(
    out: &mut CsvOut<&mut dyn Write>,
    arrivals: &Arrivals<'_>,
    row: &Row,
    answer: Option<Answer>,
    scale: Option<Scale>,
) -> Result<()> {
    let (resource, copy, reason) = match answer {
        Some(Answer { unit, reason, .. }) => {
            (unit.map(|u| u.resource), unit.map(|u| u.copy), reason.name())
        }
        None => (row.resource, row.copy, row.event.map_or("", Event::name)),
    };
    let resource = resource.map(|resource| arrivals.resources.name(resource.0)).unwrap_or_default();
    let copy = copy.map(|copy| copy.to_string()).unwrap_or_default();
    let terms = answer.and_then(|answer| answer.quote).zip(scale).map(|([value, price], scale)| {
        let [value, price] = [value, price].map(|amount| i64::from(amount.ticks()));
        [value, price, value - price].map(|ticks| decimal(ticks, scale.exponent()))
    });
    let [value, price, surplus] = terms.unwrap_or_default();
    out.row([
        &*row.day,
        &row.step,
        &row.request,
        &resource,
        reason,
        &copy,
        &value,
        &price,
        &surplus,
    ])
}

/// `ticks` × 10^`exponent`, without binary noise.
fn decimal(ticks: i64, exponent: i32) -> String {
    let exact = format!("{ticks}e{exponent}");
    match exact.parse::<f64>() {
        Ok(number) if (-20..=10).contains(&exponent) => number.to_string(),
        _ => exact,
    }
}
