//! The page for a comparison.

use maud::{Markup, html};

use super::chart::{self, Bar, COLOURS, GREY, STYLE};
use crate::day::compare::{Comparison, Method, Outcome};
use crate::day::compile::two_pick::PROVED_SHARE;
use crate::day::instance::Instance;
use crate::html::{Axis, Figure, Plot, clipped, page};

/// With more resources than this, charts show how they are distributed and not each one.
const NAMED_RESOURCES: usize = COLOURS.len();
const MOST_DOTS: usize = 2000;
const POLICIES: [Method; 3] = [Method::Prices, Method::Greedy, Method::TwoPick];

fn colour(method: Method) -> &'static str {
    match method {
        Method::Prices => COLOURS[0],
        Method::Greedy => COLOURS[1],
        Method::TwoPick => COLOURS[2],
        Method::OnePick => "#8fd3bf",
        Method::InformedPrices => COLOURS[4],
        Method::OnlineOptimum | Method::Hindsight | Method::LpBound => GREY,
    }
}

impl Comparison {
    /// The comparison as one self-contained HTML page. `instance` is the one compared on.
    pub fn to_html(&self, instance: &Instance, title: &str) -> String {
        let count = |n: usize| Figure::count(n as u64);
        let content = html! {
            p {
                (count(instance.resources.len())) " resources, " (count(instance.steps())) " steps, "
                (count(instance.edge_count())) " edges. Every policy met the same " (Figure::count(self.days))
                " random days."
                @if self.demand != 1.0 { " Real demand is " (self.demand) " times the forecast that the plans were made from." }
            }
            (self.finding())
            h2 { "Income in a day" }
            p { "Grey bars are yardsticks. No online policy can pass the online optimum or the LP bound; hindsight knows the day in advance. Whiskers are 95% confidence intervals." }
            (self.income_chart())
            (self.table())
            (self.prices(instance))
            (self.usage(instance))
            (self.match_rates_against_promise())
        };
        page(title, STYLE, content)
    }

    /// The chart of incomes alone, as an SVG image.
    pub fn to_svg(&self) -> String {
        self.income_chart().into_string()
    }

    /// The method against which shares are given: the online optimum where known, or else the
    /// LP bound. Returns it with its value.
    pub fn yardstick(&self) -> (Method, f64) {
        let optimum = self.value(Method::OnlineOptimum);
        optimum.map_or((Method::LpBound, self.upper_bound), |value| (Method::OnlineOptimum, value))
    }

    fn finding(&self) -> Markup {
        let (yardstick, whole) = self.yardstick();
        html! {
            @if let (Some(prices), Some(greedy)) = (self.value(Method::Prices), self.value(Method::Greedy)) {
                p.finding {
                    "Prices earn " b { (Figure(prices)) } " a day, " (Figure(prices).share_of(whole)) " of the "
                    (yardstick.name()) ". Greedy earns " (Figure(greedy).share_of(whole)) "."
                }
            }
        }
    }

    fn income_chart(&self) -> Markup {
        let whole = self.yardstick().1;
        let bars = self.rows.iter().filter_map(|(method, outcome)| {
            let value = outcome.value()?;
            let caption =
                format!("{} ({})", Figure(whole).alike(value), Figure(value).share_of(whole));
            let margin =
                if let Outcome::Simulated(estimate) = outcome { estimate.margin_95() } else { 0.0 };
            Some(Bar {
                label: method.name().to_owned(),
                value,
                margin,
                caption,
                colour: colour(*method),
            })
        });
        chart::bars("Daily income of each method", &bars.collect::<Vec<_>>(), 22.0)
    }

    fn table(&self) -> Markup {
        let (yardstick, whole) = self.yardstick();
        html! {
            table {
                tr { th { "Method" } th { "Income" } th { "95% interval" } th { "Share of " (yardstick.name()) } }
                @for (method, outcome) in &self.rows {
                    tr {
                        td { (method.name()) }
                        @match outcome {
                            Outcome::Unavailable(why) => td.note colspan="3" { "Left out: " (why) },
                            Outcome::Exact(value) => { td { (Figure(whole).alike(*value)) } td { "exact" } td { (Figure(*value).share_of(whole)) } }
                            Outcome::Simulated(estimate) => {
                                @let mean = Figure(estimate.mean());
                                td { (Figure(whole).alike(mean.0)) } td { "± " (Figure(whole).alike(estimate.margin_95())) } td { (mean.share_of(whole)) }
                            }
                        }
                    }
                }
            }
        }
    }

    fn prices(&self, instance: &Instance) -> Markup {
        let curves = &self.price_curves;
        let Some(first) = curves.first() else { return html! {} };
        let across = |point: usize| {
            let mut prices: Vec<f64> = curves.iter().map(|curve| curve[point].1).collect();
            prices.sort_unstable_by(f64::total_cmp);
            prices
        };
        let sorted: Vec<(f64, Vec<f64>)> =
            first.iter().enumerate().map(|(at, p)| (p.0 as f64, across(at))).collect();
        let quantile = |q: usize| {
            sorted.iter().map(move |(step, prices)| (*step, prices[(prices.len() - 1) * q / 100]))
        };
        let named = curves.len() <= NAMED_RESOURCES;
        let highest =
            quantile(if named { 100 } else { 95 }).map(|point| point.1).fold(0.0, f64::max);
        let plot = Plot {
            x: Axis::sequence(instance.steps(), |step| clipped(&instance.step_ids[step], 14)),
            y: Axis::numbers([highest]),
        };
        let marks = html! {
            @if named {
                @for (curve, colour) in curves.iter().zip(COLOURS) { (chart::line(&plot, curve.iter().map(|&(s, p)| (s as f64, p)), colour)) }
            } @else {
                @for q in [5, 25] { (chart::coloured(COLOURS[0], plot.area(quantile(q).chain(quantile(100 - q).rev())))) }
                (chart::line(&plot, quantile(50), COLOURS[0]))
            }
        };
        html! {
            h2 { "Prices over the day" }
            p {
                "What a resource is worth if it is still free. "
                @if instance.has_returns() { "A job must pay more than the fall in this curve while it lasts." }
                @else { "A request must pay more than this to take it." }
            }
            @if named { (chart::legend(instance.resources.iter().map(|resource| resource.id()).zip(COLOURS))) }
            @else { (chart::legend([("median resource", COLOURS[0]), ("middle half", "#abd1e6"), ("middle 90%", "#d1e6f1")])) }
            (chart::framed(&plot, "Prices over the day", ["step", "price"], marks))
        }
    }

    fn rates(&self, method: Method) -> Option<&[f64]> {
        self.match_rates.iter().find(|rates| rates.0 == method).map(|rates| &rates.1[..])
    }

    fn usage(&self, instance: &Instance) -> Markup {
        let jobs_by_resource = |method| {
            let mut jobs = vec![0.0; instance.resources.len()];
            self.rates(method)?
                .iter()
                .enumerate()
                .for_each(|(edge, rate)| jobs[instance.resource_of(edge)] += rate);
            Some((method, jobs))
        };
        let mut usage: Vec<(Method, Vec<f64>)> =
            POLICIES.into_iter().filter_map(jobs_by_resource).collect();
        let legend =
            chart::legend(usage.iter().map(|&(method, _)| (method.name(), colour(method))));
        let description = "Requests that each resource serves in a day";
        let chart = if instance.resources.len() <= 2 * NAMED_RESOURCES {
            let bars = instance.resources.iter().enumerate().flat_map(|(index, resource)| {
                usage.iter().enumerate().map(move |(position, (method, jobs))| Bar {
                    label: if position == 0 { resource.id().to_owned() } else { String::new() },
                    value: jobs[index],
                    margin: 0.0,
                    caption: format!("{:.2}", jobs[index]),
                    colour: colour(*method),
                })
            });
            chart::bars(description, &bars.collect::<Vec<_>>(), 11.0)
        } else {
            usage.iter_mut().for_each(|(_, jobs)| jobs.sort_unstable_by(|a, b| b.total_cmp(a)));
            let most = usage.iter().map(|(_, jobs)| jobs[0]).fold(0.0, f64::max);
            // Noise puts a resource that is always used a little over 1.
            let most = if instance.has_returns() || instance.units() > instance.resources.len() {
                most
            } else {
                most.min(1.0)
            };
            let plot = Plot { x: Axis::shares([1.0]), y: Axis::numbers([most]) };
            let curve = |jobs: &[f64]| -> Vec<_> {
                (0..=200)
                    .map(|n| (n as f64 / 200.0, jobs[(jobs.len() - 1) * n / 200].min(most)))
                    .collect()
            };
            let lines = html! { @for (method, jobs) in &usage { (chart::line(&plot, curve(jobs), colour(*method))) } };
            chart::framed(
                &plot,
                description,
                ["resources, from most used to least", "requests a day"],
                lines,
            )
        };
        html! { h2 { "Use of each resource" } p { (description) ", on average." } (legend) (chart) }
    }

    fn match_rates_against_promise(&self) -> Markup {
        let Some(rates) = self.rates(Method::TwoPick) else { return html! {} };
        let promised = self.x.iter().map(|x| PROVED_SHARE * x);
        let points: Vec<(f64, f64)> =
            promised.zip(rates.iter().copied()).filter(|point| point.0 > 0.0).collect();
        let most = points.iter().map(|&(x, y)| x.max(y)).fold(0.0, f64::max);
        let plot = Plot { x: Axis::numbers([most]), y: Axis::numbers([most]) };
        let stride = points.len().div_ceil(MOST_DOTS).max(1);
        let marks = html! {
            (chart::line(&plot, [(0.0, 0.0), (plot.x.end(), plot.y.end())], GREY))
            (chart::dots(&plot, points.iter().copied().step_by(stride), colour(Method::TwoPick)))
        };
        html! {
            h2 { "Two-pick's promise to each edge" }
            p {
                "Each dot is an edge that the LP uses. If the forecast is right, each is matched with at least 0.51 of its x, so dots lie on or above the line, up to sampling noise."
                @if stride > 1 { " One edge in " (stride) " is shown." }
            }
            (chart::framed(&plot, "Match rate of each edge against 0.51 x", ["promised: 0.51 x", "match rate"], marks))
        }
    }
}
