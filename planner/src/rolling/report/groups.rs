//! Tables of how some of the requests fare: by priority, by need, by hour or by place.

use maud::{Markup, html};

use super::Way;
use super::words::{self, Words, percent};
use crate::html::Figure;
use crate::rolling::backtest::{Backtest, Group, Takings, Waits};

pub(super) struct Row<'b> {
    pub(super) label: String,
    pub(super) takings: &'b Takings,
    /// `None` leaves them out.
    pub(super) waits: Option<&'b Waits>,
    /// Whether the plan's share is marked as a loss.
    pub(super) is_worse: bool,
}

/// The share of each row's requests that each of `ways` reached in time.
pub(super) fn table(
    backtest: &Backtest,
    [caption, heading]: [&str; 2],
    ways: &[Way],
    rows: &[Row<'_>],
) -> Markup {
    let words = Words::of(backtest);
    let may_wait = backtest.detail.rules.max_wait > 0;
    let has_waits = may_wait && rows.iter().any(|row| row.waits.is_some());
    html! { table.groups {
        caption {
            (caption)
            @if has_waits { small { "Below each share: the median wait / the 90th percentile, in minutes" } }
        }
        thead { tr { th { (heading) } th { "Requests" } @for &way in ways { th { (words.name(way)) } } } }
        tbody { @for row in rows { tr {
            th.id { bdi { (row.label) } }
            td { (Figure::count(row.takings.requests)) }
            @for &way in ways {
                td.worse[way == Way::Plan && row.is_worse] {
                    (percent(row.takings.share_on_time(way.of(row.takings))))
                    @if let Some(waits) = row.waits.filter(|_| may_wait) { small { (words::minutes(way.waits(waits))) } }
                }
            }
        } } }
    } }
}

/// Nothing, if the forecast has neither priorities nor needs.
pub(super) fn by_priority_and_need(backtest: &Backtest) -> Markup {
    let detail = &backtest.detail;
    let priority = |id: Option<&String>| {
        let listed = detail.priorities.iter().find(|priority| Some(&priority.id) == id);
        let target = listed.map_or(detail.rules.target_wait, |priority| priority.target_wait);
        format!("{}, within {}", id.map_or("No priority", |id| id), words::duration(target.into()))
    };
    let need = |id: Option<&String>| id.map_or("No need", |id| id).to_owned();
    html! {
        (of_groups(backtest, "Priority", &backtest.priorities, priority))
        (of_groups(backtest, "Need", &backtest.needs, need))
    }
}

fn of_groups(
    backtest: &Backtest,
    heading: &str,
    groups: &[Group],
    label: impl Fn(Option<&String>) -> String,
) -> Markup {
    let rows = groups.iter().map(|Group { id, takings, waits }| Row {
        label: label(id.as_ref()),
        takings,
        waits: Some(waits),
        is_worse: false,
    });
    let caption = format!("{}, by {}", Words::of(backtest).served, heading.to_lowercase());
    html! { @if !groups.is_empty() {
        (table(backtest, [&caption, heading], &Way::ALL, &rows.collect::<Vec<_>>()))
    } }
}
