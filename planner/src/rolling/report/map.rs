//! A map of the places: a dot for each, and arrows between them.

use maud::{Markup, html};

use crate::html::clipped;
use crate::rolling::backtest::Backtest;
use crate::trips::place::{KM_PER_DEGREE, Place as Degrees};

const WIDTH: f64 = 360.0;
const HEIGHTS: [f64; 2] = [160.0, 400.0];
const MARGIN: f64 = 26.0;
/// All places are framed if there are no more than this.
const FEW_PLACES: usize = 30;
/// Otherwise at least this many are, even if one has nearly all requests.
const LEAST_FRAMED: usize = 8;
const RADII: [f64; 2] = [3.0, 11.0];
/// Half the side of the square around a station.
const STATION: f64 = 4.5;
const LABEL_CHARACTERS: usize = 16;
const LABEL_HEIGHT: f64 = 15.0;
/// The corner that the scale takes, at the bottom left.
const SCALE_ROOM: [f64; 2] = [WIDTH / 5.0 + 60.0, 18.0];

pub(super) struct Map<'b> {
    backtest: &'b Backtest,
    /// For each place; `None` if it has no coordinates or lies outside the frame.
    positions: Vec<Option<[f64; 2]>>,
    height: f64,
    units_per_km: f64,
}

pub(super) struct Dot {
    pub(super) place: usize,
    pub(super) requests: u64,
    pub(super) class: &'static str,
    pub(super) hint: String,
}

pub(super) struct Arrow {
    pub(super) from: usize,
    pub(super) to: usize,
    /// From 0 to 1.
    pub(super) weight: f64,
    pub(super) hint: String,
}

impl<'b> Map<'b> {
    /// The frame holds the busiest places, up to `share` of the requests, so that a few far ones do
    /// not shrink the rest. `None` unless at least two of them lie apart.
    pub(super) fn of(backtest: &'b Backtest, share: f64) -> Option<Self> {
        let places = backtest.detail.places.iter().zip(&backtest.places);
        let mut framed: Vec<(Degrees, u64)> =
            places.filter_map(|(place, (_, it))| Some((place.centre?, it.requests))).collect();
        framed.sort_by_key(|&(_, requests)| std::cmp::Reverse(requests));
        let (all, mut held) = (framed.iter().map(|it| it.1).sum::<u64>() as f64, 0);
        let completes = |&(_, requests): &(Degrees, u64)| {
            held += requests;
            held as f64 >= share * all
        };
        let needed = framed.iter().position(completes)? + 1;
        framed.truncate(if framed.len() <= FEW_PLACES {
            FEW_PLACES
        } else {
            needed.max(LEAST_FRAMED)
        });

        let Degrees(latitude, longitude) = framed.first()?.0;
        let in_km = |Degrees(lat, lon): Degrees| {
            let east = (lon - longitude + 540.0).rem_euclid(360.0) - 180.0;
            [east * latitude.to_radians().cos(), latitude - lat].map(|it| it * KM_PER_DEGREE)
        };
        let [[left, right], [top, bottom]] = [0, 1].map(|axis| {
            let along = framed.iter().map(|&(centre, _)| in_km(centre)[axis]);
            along.fold([0.0, 0.0], |[low, high], it| [it.min(low), it.max(high)])
        });
        let fit = |room: f64, km: f64| (room - 2.0 * MARGIN) / km;
        let units_per_km = fit(WIDTH, right - left).min(fit(HEIGHTS[1], bottom - top));
        let height = (units_per_km * (bottom - top) + 2.0 * MARGIN).max(HEIGHTS[0]).round();
        let position = |centre: Degrees| {
            let [east, south] = in_km(centre);
            let x = WIDTH / 2.0 + units_per_km * (east - (left + right) / 2.0);
            let y = height / 2.0 + units_per_km * (south - (top + bottom) / 2.0);
            ((0.0..WIDTH).contains(&x) && (0.0..height).contains(&y)).then_some([x, y])
        };
        let positions = backtest.detail.places.iter().map(|it| position(it.centre?)).collect();
        units_per_km.is_finite().then_some(Self { backtest, positions, height, units_per_km })
    }

    pub(super) fn shows(&self, place: usize) -> bool {
        self.positions[place].is_some()
    }

    /// A dot with `most` requests has the largest size. Of the `named` places, each gets its label
    /// unless an earlier one is in the way.
    pub(super) fn draw(
        &self,
        title: &str,
        mut dots: Vec<Dot>,
        most: u64,
        arrows: &[Arrow],
        named: &[usize],
    ) -> Markup {
        dots.sort_by_key(|dot| std::cmp::Reverse(dot.requests));
        let radius = |dot: &Dot| {
            RADII[0] + (RADII[1] - RADII[0]) * (dot.requests as f64 / most.max(1) as f64).sqrt()
        };
        let radius_at =
            |place: usize| dots.iter().find(|dot| dot.place == place).map_or(RADII[0], radius);
        html! { svg.map viewBox={"0 0 " (WIDTH) " " (self.height)} role="img" aria-label=(title) {
            @for dot in &dots { @if let Some([x, y]) = self.positions[dot.place] {
                circle.(dot.class) cx=(units(x)) cy=(units(y)) r=(units(radius(dot))) { title { (dot.hint) } }
            } }
            @for &station in &self.backtest.detail.stations { @if let Some([x, y]) = self.positions[station] {
                rect.station x=(units(x - STATION)) y=(units(y - STATION)) width=(2.0 * STATION) height=(2.0 * STATION) {}
            } }
            @for arrow in arrows { @if let Some(drawn) = self.arrow(arrow, radius_at(arrow.to)) { (drawn) } }
            (self.labels(named, &dots, radius_at))
            (self.scale())
        } }
    }

    /// It stops `short` of its end, and bends so that the way back does not cover it.
    fn arrow(&self, arrow: &Arrow, short: f64) -> Option<Markup> {
        let ([x0, y0], [x1, y1]) = (self.positions[arrow.from]?, self.positions[arrow.to]?);
        let bend = [(x0 + x1) / 2.0 + 0.15 * (y1 - y0), (y0 + y1) / 2.0 - 0.15 * (x1 - x0)];
        let length = Some((x1 - bend[0]).hypot(y1 - bend[1])).filter(|&length| length > 0.0)?;
        let [dx, dy] = [(x1 - bend[0]) / length, (y1 - bend[1]) / length];
        let (width, short) = (0.8 + 1.8 * arrow.weight, short.min(0.5 * length));
        let head = 3.5 + 1.5 * width;
        let at = |back: f64, side: f64| {
            format!("{:.1} {:.1}", x1 - back * dx + side * dy, y1 - back * dy - side * dx)
        };
        let shaft = format!(
            "M{x0:.1} {y0:.1}Q{:.1} {:.1} {}",
            bend[0],
            bend[1],
            at(short + 0.8 * head, 0.0)
        );
        let tip = format!(
            "M{}L{}L{}Z",
            at(short, 0.0),
            at(short + head, head / 2.0),
            at(short + head, -head / 2.0)
        );
        Some(
            html! { g.arrow { title { (arrow.hint) } path d=(shaft) fill="none" stroke-width=(units(width)) {} path d=(tip) stroke="none" {} } },
        )
    }

    fn labels(&self, named: &[usize], dots: &[Dot], radius_at: impl Fn(usize) -> f64) -> Markup {
        let mut discs: Vec<Area> = (dots.iter())
            .filter_map(|dot| {
                Some(Area { middle: self.positions[dot.place]?, half: [radius_at(dot.place); 2] })
            })
            .collect();
        let stations = self.backtest.detail.stations.iter().filter_map(|&it| self.positions[it]);
        discs.extend(stations.map(|middle| Area { middle, half: [STATION; 2] }));
        let half = SCALE_ROOM.map(|size| size / 2.0);
        let scale = Area { middle: [half[0], self.height - half[1]], half };
        let mut placed: Vec<(Area, String)> = Vec::new();
        for &place in named {
            let Some([x, y]) = self.positions[place] else { continue };
            let text = clipped(self.backtest.place_name(place), LABEL_CHARACTERS);
            let half = [text.chars().map(width_of).sum::<f64>() / 2.0 + 1.0, LABEL_HEIGHT / 2.0];
            let [across, down] = half.map(|half| half + radius_at(place).max(STATION) + 1.0);
            let within = x.clamp(half[0], WIDTH - half[0]);
            let sides = [[within, y - down], [x + across, y], [x - across, y], [within, y + down]];
            let is_free = |area: &Area| {
                area.lies_in([WIDTH, self.height])
                    && scale.overlap(area) == 0.0
                    && placed.iter().all(|(it, _)| it.overlap(area) == 0.0)
            };
            let hidden =
                |area: &Area| discs.iter().map(|disc| disc.overlap(area)).sum::<f64>() as u64;
            let free = sides.into_iter().map(|middle| Area { middle, half }).filter(is_free);
            placed.extend(free.min_by_key(hidden).map(|area| (area, text)));
        }
        html! { @for (Area { middle: [x, y], .. }, text) in &placed {
            text x=(units(*x)) y=(units(y + 4.0)) text-anchor="middle" { (text) }
        } }
    }

    fn scale(&self) -> Markup {
        let km: f64 = [0.01, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 500.0]
            .into_iter()
            .rfind(|km| km * self.units_per_km <= WIDTH / 5.0)
            .unwrap_or(0.001);
        let (length, y) = (km * self.units_per_km, self.height - 9.0);
        html! {
            path.scale d=(format!("M9 {y}h{length:.1}")) {}
            text.scale x=(units(length + 14.0)) y=(y + 3.0) { (km) " km" }
        }
    }
}

/// The most room that a label's character takes in the usual fonts.
fn width_of(character: char) -> f64 {
    match character {
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | ' ' | '.' | ',' | '-' | '\'' => 5.5,
        'm' | 'w' | 'M' | 'W' => 12.2,
        'a'..='z' | '0'..='9' => 7.9,
        'A'..='Z' => 9.4,
        _ => 12.2,
    }
}

/// A rectangle on the map.
struct Area {
    middle: [f64; 2],
    /// Half its width and height.
    half: [f64; 2],
}

impl Area {
    fn lies_in(&self, size: [f64; 2]) -> bool {
        (0..2).all(|axis| {
            (self.half[axis]..=size[axis] - self.half[axis]).contains(&self.middle[axis])
        })
    }

    fn overlap(&self, other: &Self) -> f64 {
        let along = |axis: usize| {
            let [own, others] = [self, other]
                .map(|it| [it.middle[axis] - it.half[axis], it.middle[axis] + it.half[axis]]);
            (own[1].min(others[1]) - own[0].max(others[0])).max(0.0)
        };
        along(0) * along(1)
    }
}

fn units(position: f64) -> String {
    format!("{position:.1}")
}
