//! Which setup delivers the corpus soonest, at each speed of link.
//!
//! Compressing, sending and decompressing in turn takes `work + bits / speed`. That is a straight
//! line in `1 / speed`, so the winners are the lower envelope of a set of lines.

use super::shared::{caveat_notes, cut_note, unranked_note};
use crate::reading::chart::{Axis, Dash, Lines, Marker, Panel, Series, Span, Tag};
use crate::reading::page::Page;
use crate::reading::report::entry::Entry;
use crate::reading::report::study::Corpus;
use crate::results::Direction;
use crate::units::{self, rate};

/// The links considered, in bits per second.
const SLOWEST: f64 = 1e3;
const FASTEST: f64 = 1e11;

/// The user's own setups that get a whole curve, winners or not.
const MOST_OWN: usize = 3;

/// Their curves end where they take this many times as long as not compressing.
const CEILING: f64 = 1.25;

/// Each winner adds a bar to the picture's height.
const MOST_BARS: usize = 150;

struct Route {
    label: String,
    /// `None` for no compression.
    tag: Option<Tag>,
    /// Seconds to compress and decompress.
    work: f64,
    bits: f64,
}

impl Route {
    fn marker(&self) -> Marker {
        self.tag.as_ref().map_or(Marker::GUIDE, |tag| tag.marker)
    }

    fn seconds(&self, speed: f64) -> f64 {
        self.work + self.bits / speed
    }

    /// The speed above which this route beats `smaller`, if it does less work.
    fn overtakes(&self, smaller: &Self) -> f64 {
        (self.bits - smaller.bits) / (smaller.work - self.work)
    }
}

pub(in crate::reading::report) fn link(page: &mut Page, corpus: &Corpus<'_>) {
    let route = |entry: &Entry<'_>| Route {
        label: entry.label(),
        tag: Some(entry.tag.clone()),
        work: Direction::BOTH.iter().map(|&way| entry.figures(way).ns as f64 / 1e9).sum(),
        bits: 8.0 * entry.total.measured.compressed_bytes as f64,
    };
    let bits = 8.0 * corpus.bytes as f64;
    let plain = || Route { label: "no compression".into(), tag: None, work: 0.0, bits };
    let is_rankable = |entry: &&Entry<'_>| {
        let passes = Direction::BOTH.map(|way| entry.figures(way));
        passes.iter().all(|figures| figures.ns > 0 && figures.much_start().is_none())
    };
    let timed = corpus.ranked.iter().filter(is_rankable);
    let routes: Vec<Route> = timed.map(route).chain([plain()]).collect();
    let winners = envelope(&routes);
    // With nothing worth compressing there is no choice to show.
    if winners.iter().all(|winner| winner.0.bits >= bits) {
        return;
    }

    let plain: Route = plain();
    let curve = |label: &str, route: &Route, from: f64, to: f64| {
        let steps = (10.0 * (to / from).log10()).ceil().max(1.0);
        let speeds =
            (0..=steps as u32).map(|step| from * (to / from).powf(f64::from(step) / steps));
        let shares = speeds.map(|speed| (speed, route.seconds(speed) / plain.seconds(speed)));
        let [start, end] = [from, to].map(|it| units::duration((1e9 * route.seconds(it)) as u64));
        let times = format!("{start} at {}bit/s, {end} at {}bit/s", rate(from), rate(to));
        Series::curve(label, route.marker(), shares.collect())
            .tagged(route.tag.clone())
            .remarking(times)
    };
    let mut series: Vec<Series> = (winners.iter())
        .map(|&(route, from, to)| curve("", route, from, to).dashed(Dash::SOLID).heavy())
        .collect();
    for own in routes.iter().filter(|route| route.marker() == Marker::OWN).take(MOST_OWN) {
        let end: f64 = ((CEILING * bits - own.bits) / own.work).min(FASTEST);
        series.extend(
            (end > SLOWEST).then(|| curve(&own.label, own, SLOWEST, end).dashed(Dash::DOTTED)),
        );
    }
    let ticks = (3..=11).map(|power| 10f64.powi(power)).map(|speed| (speed, rate(speed))).collect();
    let mut chart = Lines::new(
        "Time to compress, send and decompress".into(),
        corpus.summary(),
        Axis::log("Link speed, bits per second; the bars show the quickest choice")
            .with_ticks(ticks),
        vec![Panel {
            y: Axis::linear("Time ÷ time to send uncompressed (lower is better)"),
            series,
        }],
    );
    let span = |&(route, from, to): &(&Route, f64, f64)| {
        let range = match (from > SLOWEST, to < FASTEST) {
            (true, true) => format!("{}bit/s to {}bit/s", rate(from), rate(to)),
            (true, false) => format!("above {}bit/s", rate(from)),
            (false, true) => format!("up to {}bit/s", rate(to)),
            (false, false) => "on every link shown".to_owned(),
        };
        Span { label: route.label.clone(), tag: route.tag.clone(), range, from, to }
    };
    chart.spans = winners.iter().take(MOST_BARS).map(span).collect();
    chart.notes.extend(cut_note(MOST_BARS, winners.len(), "bars"));
    chart.notes.push(
        "The steps run in turn. The heavy curve is the quickest choice, in the colour of its bar."
            .into(),
    );
    let shown = "setups; the others' times are much process start, or do not compare";
    chart.notes.extend(cut_note(routes.len() - 1, corpus.ranked.len(), shown));
    chart.notes.extend(
        caveat_notes(corpus.rows(), corpus.is_optimised).into_iter().chain(unranked_note(corpus)),
    );
    page.chart(&["link", corpus.name], chart.draw());
}

/// Each route that is quickest somewhere, with the speeds between which it is, slowest link first.
fn envelope(routes: &[Route]) -> Vec<(&Route, f64, f64)> {
    let (mut winners, mut from) = (Vec::new(), SLOWEST);
    let mut leader = routes.iter().min_by(|a, b| a.seconds(from).total_cmp(&b.seconds(from)));
    while let Some(route) = leader {
        let lighter = routes.iter().filter(|other| other.work < route.work);
        let next = lighter.min_by(|a, b| a.overtakes(route).total_cmp(&b.overtakes(route)));
        let to = next.map_or(FASTEST, |next| next.overtakes(route).clamp(from, FASTEST));
        if to > from {
            winners.push((route, from, to));
        }
        (leader, from) = (next.filter(|_| to < FASTEST), to);
    }
    winners
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_winner_is_quickest_throughout_its_span() {
        let route = |n: u32| {
            let noise = f64::from(n.wrapping_mul(2_654_435_761) >> 24);
            let work = 0.7f64.powi(n as i32) * (50.0 + noise);
            Route { label: n.to_string(), tag: None, work, bits: 1e6 + 1e4 * f64::from(n) }
        };
        let routes: Vec<Route> = (0..50).map(route).collect();
        let winners = envelope(&routes);
        assert!(winners.len() > 5);
        assert_eq!((winners[0].1, winners[winners.len() - 1].2), (SLOWEST, FASTEST));
        assert!(winners.windows(2).all(|pair| pair[0].2 == pair[1].1));
        for (winner, from, to) in winners {
            for speed in [from, (from * to).sqrt(), to] {
                let least =
                    routes.iter().map(|route| route.seconds(speed)).fold(f64::MAX, f64::min);
                assert!(
                    winner.seconds(speed) <= least * (1.0 + 1e-12),
                    "{} at {speed}",
                    winner.label
                );
            }
        }
    }
}
