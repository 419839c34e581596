//! The first two answers as one picture, for a README.

use maud::{Markup, PreEscaped, html};

use super::words::{RULE, Words, counted, fine_percent};
use super::{CHART_STYLE, Way, fleet};
use crate::rolling::backtest::{Backtest, Goal};

const BAR_ROOM: f64 = 290.0;

impl Backtest {
    /// The score of each way of dispatching, and by the size of the fleet, as a standalone SVG.
    #[doc(hidden)]
    pub fn to_svg(&self) -> String {
        let (words, gain) = (Words::of(self), &self.gain_over_simple_rule);
        let title = match gain.share.filter(|_| gain.beats) {
            _ if self.goal == Goal::OnTime => {
                format!("The plan reaches {} in time", fine_percent(self.score(&self.total.plan)))
            }
            Some(share) => {
                format!("The same fleet earns {:.0}% more than with {RULE}", 100.0 * share)
            }
            None => format!("The plan is not shown to beat {RULE}"),
        };
        let picture = html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 840 340" role="img" aria-label=(title) {
                style { (PreEscaped(CHART_STYLE)) }
                rect.card x="0.5" y="0.5" width="839" height="339" rx="10" {}
                text.title x="28" y="42" { (title) }
                text.subtitle x="28" y="66" {
                    (counted(self.total.requests, "logged request")) ", replayed " (self.dates())
                    @if self.overlapping_days == 0 { ": days that the plan had not seen" }
                }
                text.heading x="28" y="106" { (words.score) " with " (counted(self.vehicles, words.vehicle)) }
                (self.bars())
                @if let Some(found) = &self.baseline_match {
                    text.heading x="430" y="106" {
                        @match found.vehicles.filter(|&size| size > self.vehicles) {
                            Some(size) => { "The best baseline needs " (size) " to do as well" }
                            None => { (words.score) ", by the size of the fleet" }
                        }
                    }
                    @let (plot, marks) = fleet::score_chart(self, found);
                    svg x="470" y="128" width="335" height="158" { (plot.with_axes(marks)) }
                    text.tick x="638" y="324" text-anchor="middle" { "number of " (words.vehicle) "s" }
                }
            }
        };
        picture.into_string() + "\n"
    }

    fn bars(&self) -> Markup {
        let score = |way: Way| self.score(way.of(&self.total));
        let most = Way::ALL.map(score).into_iter().fold(f64::MIN_POSITIVE, f64::max);
        html! { @for (row, way) in (0..).zip(Way::ALL) {
            @let (y, width) = (140 + 58 * row, (BAR_ROOM * score(way).max(0.0) / most).round());
            text.subtitle x="28" y=(y) { (Words::of(self).name(way)) }
            rect.bar.(way.class()) x="28" y=(y + 7) width=(width) height="24" rx="3" {}
            text.heading x=(36.0 + width) y=(y + 24) { (self.say_score(score(way))) }
        } }
    }
}
