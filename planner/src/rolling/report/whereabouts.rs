//! Where should vehicles be? Prices and moves at several hours.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use maud::{Markup, html};

use super::map::{Arrow, Dot, Map};
use super::words::{self, amount};
use crate::rolling::backtest::{Backtest, Goal, HOURS};

/// The hours shown are those by which these shares of a day's jobs have come,
const MOMENTS: [f64; 4] = [0.1, 0.38, 0.68, 0.92];
/// where a day starts at this hour.
const DAWN: usize = 4;
/// From the lowest price to the highest.
const SHADES: [&str; 5] = ["shade0", "shade1", "shade2", "shade3", "shade4"];
/// The maps are close up, since moves are short.
const FRAMED_SHARE: f64 = 0.85;
const ARROWS: usize = 14;
const NAMED_PLACES: usize = 3;

/// Without a map, so many of the busiest places are listed.
const LISTED_PLACES: usize = 15;

/// One hour of the day.
struct Scene {
    hour: usize,
    /// For each place, how far its price is below the best. Empty if the plan has no prices.
    shortfalls: Vec<f64>,
    /// The places where a vehicle is worth most, best first.
    best: Vec<usize>,
    /// The start, the end and the count of each move, most frequent first.
    moves: Vec<(usize, usize, u64)>,
}

pub(super) fn section(backtest: &Backtest) -> Markup {
    let used = used_places(backtest);
    let scenes: Vec<Scene> =
        hours(backtest).into_iter().map(|it| Scene::at(backtest, it, &used)).collect();
    let map = Map::of(backtest, FRAMED_SHARE);
    let shown: Vec<usize> = match &map {
        Some(map) => used.into_iter().filter(|&place| map.shows(place)).collect(),
        None => used.into_iter().take(LISTED_PLACES).collect(),
    };
    let span = span(&scenes, &shown);
    let (has_prices, moves) =
        (backtest.detail.prices.is_some(), backtest.detail.moves.values().sum::<u64>());
    html! {
        h2 { "4. Where should vehicles be?" }
        p.answer {
            @if moves == 0 { "The plan " b { "never moves an idle vehicle" } (if backtest.detail.rules.moves { " on these days." } else { ", as it was asked." }) }
            @else { "The plan moves an idle vehicle " b { (times(backtest, moves)) } "." }
            @if has_prices {
                " It gives each place a price, which is what a vehicle is worth if it waits there"
                @if backtest.goal == Goal::OnTime { ", in requests reached in time, each at its worth" } "."
            }
            @else { " It holds a simple rule, and has no prices to show." }
        }
        div.legend.keys {
            @if has_prices { span.ramp { "Lower price" @for shade in SHADES { i.(shade) {} } "best price, " (amount(span)) " higher" } }
            @if map.is_some() { span { "Larger dots have more requests." @if !backtest.detail.stations.is_empty() { " Squares are stations." } @if moves > 0 { " Arrows are the commonest moves." } } }
        }
        @if map.is_none() && has_prices { (table(backtest, &scenes, &shown, span)) }
        div.pair { @for scene in &scenes { figure {
            @let title = format!("{} to {}", words::hour(scene.hour), words::hour(scene.hour + 1));
            figcaption { (title) }
            @if let Some(map) = &map { (scene.draw(backtest, map, &title, &shown, span)) }
            (scene.advice(backtest))
        } } }
    }
}

/// The stations, and the places where requests start or moves end, busiest first. The prices of others are guesses.
fn used_places(backtest: &Backtest) -> Vec<usize> {
    let mut is_used: Vec<bool> = backtest.places.iter().map(|(_, it)| it.requests > 0).collect();
    backtest.detail.stations.iter().for_each(|&station| is_used[station] = true);
    for (_, from, to) in backtest.detail.moves.keys() {
        [from, to].into_iter().for_each(|place| is_used[usize::from(place.0)] = true);
    }
    let mut used: Vec<usize> = (0..is_used.len()).filter(|&place| is_used[place]).collect();
    used.sort_by_key(|&place| Reverse(backtest.places[place].1.requests));
    used
}

fn may_wait_at(backtest: &Backtest, place: usize) -> bool {
    backtest.detail.stations.is_empty() || backtest.detail.stations.contains(&place)
}

fn hours(backtest: &Backtest) -> Vec<usize> {
    let hour_at = |share: f64| {
        let mut left = share * backtest.total.plan.served as f64;
        (DAWN..DAWN + HOURS).map(|hour| hour % HOURS).find(|&hour| {
            left -= backtest.hours[hour].plan.served as f64;
            left < 0.0
        })
    };
    let mut hours: Vec<usize> = MOMENTS.into_iter().filter_map(hour_at).collect();
    hours.dedup();
    hours
}

/// The shortfall that gets the last shade. The worst tenth share it, so that the rest differ.
fn span(scenes: &[Scene], places: &[usize]) -> f64 {
    let all =
        scenes.iter().flat_map(|it| places.iter().filter_map(|&place| it.shortfalls.get(place)));
    let mut all: Vec<f64> = all.copied().collect();
    all.sort_by(f64::total_cmp);
    all.get(all.len() * 9 / 10).copied().unwrap_or(0.0)
}

fn times(backtest: &Backtest, count: u64) -> String {
    match backtest.per_day(count as f64) {
        _ if count == 1 => "once".to_owned(),
        ..2.0 => format!("{count} times in {}", words::counted(backtest.days_counted, "day")),
        daily => format!("{} a day", words::counted(daily.round() as u64, "time")),
    }
}

impl Scene {
    fn at(backtest: &Backtest, hour: usize, used: &[usize]) -> Self {
        let moves = backtest.detail.moves.iter().filter(|(key, _)| key.0 == hour);
        let mut moves: Vec<_> =
            moves.map(|(&(_, from, to), &count)| (from.0.into(), to.0.into(), count)).collect();
        moves.sort_by_key(|&(.., count)| Reverse(count));
        let (mut best, mut shortfalls) = (Vec::new(), Vec::new());
        if let Some(prices) = backtest.detail.prices.as_ref().map(|it| &it.places[hour]) {
            best = used.iter().copied().filter(|&place| may_wait_at(backtest, place)).collect();
            best.sort_by(|&a, &b| prices[b].total_cmp(&prices[a]));
            best.truncate(NAMED_PLACES);
            let highest = best.first().map_or(0.0, |&place| prices[place]);
            shortfalls = prices.iter().map(|price| (highest - price).max(0.0)).collect();
        }
        Self { hour, shortfalls, best, moves }
    }

    fn shade(&self, place: usize, span: f64) -> &'static str {
        let last = SHADES.len() - 1;
        let shade =
            |shortfall: &f64| SHADES[last - ((shortfall / span * last as f64) as usize).min(last)];
        self.shortfalls.get(place).map_or("same", shade)
    }

    fn draw(
        &self,
        backtest: &Backtest,
        map: &Map<'_>,
        title: &str,
        places: &[usize],
        span: f64,
    ) -> Markup {
        let (name, requests) =
            (|place: usize| words::place(backtest, place), &backtest.detail.requests);
        let dot = |&place: &usize| {
            let price =
                self.shortfalls.get(place).map(|&it| format!(": {} below the best", amount(it)));
            let hint = name(place) + &price.unwrap_or_default();
            Dot {
                place,
                requests: requests[self.hour][place],
                class: self.shade(place, span),
                hint,
            }
        };
        let arrow = |&(from, to, count): &(usize, usize, u64)| {
            let hint = format!("{} to {}: {}", name(from), name(to), times(backtest, count));
            Arrow { from, to, weight: count as f64 / self.moves[0].2 as f64, hint }
        };
        let drawable = self.moves.iter().filter(|it| map.shows(it.0) && map.shows(it.1));
        let arrows: Vec<Arrow> = drawable.take(ARROWS).map(arrow).collect();
        let ends = self.destinations().into_iter().map(|(place, _)| place);
        let mut named: Vec<usize> = Vec::new();
        for place in self.best.iter().copied().chain(ends) {
            named.extend((!named.contains(&place)).then_some(place));
        }
        let most = requests.iter().flatten().copied().max().unwrap_or(1);
        map.draw(title, places.iter().map(dot).collect(), most, &arrows, &named)
    }

    /// The places at which most moves end, with their counts.
    fn destinations(&self) -> Vec<(usize, u64)> {
        let mut counts = BTreeMap::new();
        self.moves.iter().for_each(|&(_, to, count)| *counts.entry(to).or_default() += count);
        let mut counts: Vec<(usize, u64)> = counts.into_iter().collect();
        counts.sort_by_key(|&(_, count)| Reverse(count));
        counts.truncate(NAMED_PLACES);
        counts
    }

    fn advice(&self, backtest: &Backtest) -> Markup {
        let moves: u64 = self.moves.iter().map(|&(.., count)| count).sum();
        let name = |place: usize| html! { bdi { (words::place(backtest, place)) } };
        html! { p.note.id {
            @for (rank, &place) in self.best.iter().enumerate() {
                @if rank == 0 { b { "Best places:" } " " } @else { ", " } (name(place))
            }
            @if !self.best.is_empty() { br; }
            b { "Moves:" } " "
            @if moves == 0 { "none" } @else { (times(backtest, moves)) }
            @for (rank, (place, count)) in self.destinations().into_iter().enumerate() {
                (if rank == 0 { ", most often to " } else { ", " }) (name(place))
                "\u{a0}(" (words::percent(count as f64 / moves as f64)) ")"
            }
        } }
    }
}

fn table(backtest: &Backtest, scenes: &[Scene], places: &[usize], span: f64) -> Markup {
    html! { table {
        caption { "Prices in the busiest places, against the best at that hour" }
        thead { tr { th { "Place" } @for scene in scenes { th { (words::hour(scene.hour)) } } } }
        tbody { @for &place in places { tr {
            th.id { bdi { (words::place(backtest, place)) } }
            @for scene in scenes { td { (amount(-scene.shortfalls[place])) i.swatch.(scene.shade(place, span)) {} } }
        } } }
    } }
}
