//! What really happened, beside what the simulation foresees for the same requests.

use maud::{Markup, html};

use super::words::{self, amount, counted, signed_percent};
use crate::html::Figure;
use crate::rolling::backtest::{Backtest, Goal, Percentiles, Recorded};

pub(super) fn section(backtest: &Backtest, recorded: &Recorded) -> Markup {
    let (total, plan, value) = (&backtest.total, backtest.total.plan, backtest.foreseen_value());
    let share = |count: u64| words::fine_percent(count as f64 / total.requests as f64);
    let in_time = [recorded.served - recorded.late, plan.on_time()].map(share);
    let values = [recorded.value, value].map(|total| amount(backtest.per_day(total)));
    let waits = |of: fn(Percentiles) -> u32| {
        [recorded.waits, backtest.waits.plan].map(|it| words::wait(it.map(|it| of(it).into())))
    };
    let unbooked = total.requests - plan.served - plan.stood_up;
    let mut rows = vec![
        ("Served in time", in_time.clone()),
        ("Served late", [recorded.late, plan.late].map(Figure::count)),
        ("Cancelled or stood up", [recorded.cancelled, plan.stood_up].map(Figure::count)),
        ("Not booked", [recorded.declined, unbooked].map(Figure::count)),
        ("Median wait", waits(|it| it.median)),
        ("90th percentile", waits(|it| it.p90)),
    ];
    if backtest.goal == Goal::Income {
        rows.insert(0, ("Paid for jobs in time, a day", values.clone()));
    }
    html! {
        h2 { "What really happened?" }
        p.answer { @match backtest.goal {
            Goal::Income => {
                "The jobs that the fleet really served in time paid " b { (values[0]) " a day" }
                ", where the simulation foresees " (values[1])
                @if value > 0.0 { " (" (signed_percent(recorded.value / value - 1.0)) ")" } "."
                @if recorded.late > 0 { " Its late jobs paid " (amount(backtest.per_day(recorded.late_value))) " a day more." }
            }
            Goal::OnTime => {
                "The fleet really reached " b { (in_time[0]) " in time" } ", where the simulation foresees " (in_time[1]) "."
            }
        } }
        table {
            thead { tr { th {} th { "Recorded" } th { "Foreseen" } } }
            tbody { @for (label, [real, foreseen]) in &rows { tr { th { (label) } td { (real) } td { (foreseen) } } } }
        }
        p.note {
            (backtest.limits_of_the_record()) ". "
            @if recorded.open > 0 { "It ends with " (counted(recorded.open, "job")) " open. " }
            "All that follows is simulated."
        }
    }
}
