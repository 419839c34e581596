//! The page for a rolling backtest. It answers a manager's four questions, each in a file here.
//! For a service, which has a target and no money, they are asked of the share reached in time.

mod fleet;
mod gain;
mod groups;
mod headline;
mod map;
mod places;
mod record;
mod riders;
mod site;
mod whereabouts;
mod words;

use maud::{Markup, html};

use self::words::{Words, counted};
use super::backtest::{Backtest, Goal, Percentiles, Service, Takings, Waits};
use super::setting::AfterJob;
use crate::html::{Axis, page};

/// The colours and the charts' rules, which the headline picture needs too.
const CHART_STYLE: &str = concat!(include_str!("../../html/plot.css"), include_str!("charts.css"));
const PAGE_STYLE: &str = include_str!("page.css");

/// One of the three ways of dispatching.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Plan,
    SimpleRule,
    Greedy,
}

impl Way {
    const ALL: [Self; 3] = [Self::Plan, Self::SimpleRule, Self::Greedy];

    fn of(self, takings: &Takings) -> &Service {
        match self {
            Self::Plan => &takings.plan,
            Self::SimpleRule => &takings.simple_rule,
            Self::Greedy => &takings.greedy,
        }
    }

    fn waits(self, waits: &Waits) -> Option<Percentiles> {
        match self {
            Self::Plan => waits.plan,
            Self::SimpleRule => waits.simple_rule,
            Self::Greedy => waits.greedy,
        }
    }

    /// The class that gives its colour.
    fn class(self) -> &'static str {
        match self {
            Self::Plan => "plan",
            Self::SimpleRule => "simple",
            Self::Greedy => "greedy",
        }
    }
}

impl Backtest {
    /// The backtest as one HTML page, which needs no network and no scripts.
    ///
    /// For it to say how many vehicles the baselines need, ask for some
    /// [`FleetSizes`](super::FleetSizes).
    pub fn to_html(&self, title: &str) -> String {
        let words = Words::of(self);
        let content = html! {
            p.lead {
                (counted(self.vehicles, words.vehicle)) " and " (counted(self.total.requests, "request"))
                " from the log, replayed " (self.dates()) "."
            }
            p.note { "The simulation assumes: " (self.world) "." }
            @if self.overlapping_days > 0 {
                p.warning {
                    b { "These figures flatter the plan." } " It was fitted on " (self.overlapping_days)
                    " of these " (counted(self.days.len(), "day")) ". Choose later ones with " code { "--from" } "."
                }
            }
            @if let Some(recorded) = &self.recorded { section { (record::section(self, recorded)) } }
            section { (gain::section(self)) }
            section { (fleet::section(self)) }
            section { (riders::section(self)) }
            section { @if self.is_one_site() { (site::section(self)) } @else { (whereabouts::section(self)) } }
            footer { (self.method()) }
        };
        page(title, &[CHART_STYLE, PAGE_STYLE].concat(), content)
    }

    fn per_day(&self, total: f64) -> f64 {
        total / self.days_counted as f64
    }

    /// What the fleet is judged by, for `total` over all days: income a day, or the share in time.
    fn score(&self, total: &Service) -> f64 {
        match self.goal {
            Goal::Income => self.per_day(total.income),
            Goal::OnTime => self.total.share_on_time(total),
        }
    }

    fn say_score(&self, score: f64) -> String {
        match self.goal {
            Goal::Income => words::amount(score),
            Goal::OnTime => words::fine_percent(score),
        }
    }

    fn score_axis(&self, scores: Vec<f64>) -> Axis {
        match self.goal {
            Goal::Income => Axis::numbers(scores),
            Goal::OnTime => Axis::shares(scores),
        }
    }

    fn dates(&self) -> String {
        let date = |day| words::date(day, "%-d %b %Y");
        match self.days[..] {
            [(first, _), .., (last, _)] => format!("from {} to {}", date(first), date(last)),
            _ => self.days.iter().map(|&(day, _)| format!("on {}", date(day))).collect(),
        }
    }

    fn is_one_site(&self) -> bool {
        self.places.len() == 1
    }

    fn method(&self) -> Markup {
        let (rules, words) = (&self.detail.rules, Words::of(self));
        let rows = [("left out", &self.log.skipped), ("mended", &self.log.mended)];
        html! {
            h2 { "How this was worked out" }
            p {
                "Each request of the log was offered in turn, with its real value and duration, to the same code that a device runs. "
                @if rules.max_wait == 0 { "A request that cannot start at once is lost. " }
                @else { "A request waits at most " (words::duration(rules.max_wait.into())) ", and is otherwise lost. " }
                @if self.goal == Goal::Income && !self.is_one_site() {
                    @if rules.cost_per_km > 0.0 { "Income is what the jobs that were served in time paid, less " (rules.cost_per_km) " for each km driven empty. " }
                    @else { "Income is what the jobs that were served in time paid. Driving empty costs nothing here; " code { "--cost-per-km" } " gives it a cost. " }
                }
                @if rules.after_job == AfterJob::Return && !self.is_one_site() { "After a job a vehicle drives back to its stand. " }
                "Demand is taken not to change with the service. "
                @match self.goal {
                    Goal::Income => "Money is in the log's own unit.",
                    Goal::OnTime => "This is decision support, tested in simulation. It is no certified emergency system.",
                }
            }
            p {
                b { (words.name(Way::Greedy)) } ", called " code { "greedy" } " in the program's output, gives a job to the "
                (words.vehicle) " that can start it first"
                @if !self.is_one_site() { ", and idle ones " (self.greedys_idle_rule()) } ". "
                b { "The best simple rule" } " needs no plan, and did best on the fitted days: "
                @if self.is_one_site() { (self.simple_rule.least) } @else { (self.simple_rule) } "."
                @if self.baseline_match.is_some() {
                    " " b { "The best baseline" } " is the better of the two. At other sizes of the fleet, it may also ask less of a job."
                }
            }
            p { "A likely range is a 95% confidence interval over days. It says what more days like these would show." }
            ul {
                @for (fate, list) in rows { @for it in list {
                    li { (counted(it.rows, "row")) " of the log " (fate) ": " (it.cause) }
                } }
                @if self.out_of_area > 0 {
                    li { (counted(self.out_of_area, "request")) " in none of the places, counted as not served" }
                }
                @if self.days_counted > self.days.len() {
                    li { (counted(self.days_counted - self.days.len(), "day")) " without requests, counted in the figures for a day" }
                }
                @if self.log.days.rounding.is_some() { li {
                    "The log's times are rounded, so requests that were logged together are played "
                    (if rules.ideal { "as coming at once" } else { "spread over their period" })
                } }
            }
        }
    }
}

fn legend(backtest: &Backtest, ways: &[Way]) -> Markup {
    let words = Words::of(backtest);
    html! { div.legend { @for &way in ways { span.(way.class()) { i {} (words.name(way)) } } } }
}
