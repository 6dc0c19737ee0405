//! The verdict on a user's own codec: its size and speeds against gzip and the built-in codecs, and
//! whether it is on the front.

use super::draft::{Draft, Need, failures, restarts};
use super::general;
use crate::reading::report::comparison::Comparison;
use crate::reading::report::entry::Entry;
use crate::reading::report::front::{Front, Place};
use crate::reading::report::lineup::{Lineup, Role};
use crate::reading::report::study::Corpus;
use crate::reading::report::tables::shortfall;
use crate::results::Direction;
use crate::text::{clip, listed};
use crate::units::grouped;

pub(super) fn draft(lineup: &Lineup<'_, '_>) -> Draft {
    let corpus: &Corpus<'_> = lineup.corpus;
    let Some(own) = lineup.get(Role::Own) else {
        let mut summaries = corpus.summaries.iter().filter(|it| corpus.is_own(it.rows[0]));
        let Some(summary) = summaries.find(|it| it.total.is_none()) else {
            return general::draft(lineup);
        };
        let (place, name, why) = (corpus.title(), clip(&summary.setup.codec), shortfall(summary));
        return vec![(
            Need::Absolute,
            Some(format!("{place}: {name} is not ranked, as it {why}.")),
        )];
    };
    let [gzip, smallest] = [Role::Gzip, Role::SmallestBuiltIn].map(|it| lineup.pair(Role::Own, it));
    let is_new =
        |pair: &Comparison<'_, '_>| gzip.is_none_or(|it| it.theirs.setup != pair.theirs.setup);
    let size = smallest.filter(is_new).map(|pair| {
        let (size, rival) = (pair.size(), pair.theirs.label());
        format!("It writes {}, the smallest built-in setup{}.", size.than(&rival), size.caveat())
    });
    let speeds = match gzip {
        Some(pair) => speeds(pair, &format!("{}, which stands for gzip", pair.theirs.label())),
        None => smallest.and_then(|pair| speeds(pair, &pair.theirs.label())),
    };
    let places = if corpus.ranked.len() > 1 { places(corpus, own) } else { Vec::new() };
    vec![
        (Need::Absolute, general::opening(lineup, Role::Own)),
        (if gzip.is_some() { Need::Some } else { Need::Absolute }, size),
        (Need::Great, speeds),
        (Need::Great, standing(corpus, &places)),
        (Need::Slight, (!places.is_empty()).then(|| reasons(own, &places))),
        (Need::Absolute, restarts(smallest.map(|pair| pair.theirs))),
        (Need::Absolute, failures(std::slice::from_ref(corpus), |_| true)),
    ]
}

fn speeds(pair: Comparison<'_, '_>, rival: &str) -> Option<String> {
    if let Some((overhead, _)) = Direction::BOTH.into_iter().find_map(|way| pair.overhead(way)) {
        return Some(format!("Its speed cannot be compared, because of {}.", overhead.cause));
    }
    let clause = |way: Direction| {
        pair.speed(way)
            .map(|speed| format!("{}es {}{}", way.name(), speed.spoken(), speed.caveat()))
    };
    let clauses: Vec<String> = Direction::BOTH.into_iter().filter_map(clause).collect();
    (!clauses.is_empty()).then(|| format!("Against {rival}, it {}.", listed(clauses)))
}

fn places<'s, 'a>(corpus: &'s Corpus<'a>, entry: &Entry<'_>) -> Vec<Place<'s, 'a>> {
    Direction::BOTH.into_iter().filter_map(|way| Place::of(corpus, entry, way)).collect()
}

/// Only a place on the front that is beyond doubt counts. `of_best` is of its smallest setup.
fn standing(corpus: &Corpus<'_>, of_best: &[Place<'_, '_>]) -> Option<String> {
    of_best.first()?;
    let front = Front::of(corpus);
    let own = || corpus.ranked.iter().filter(|entry| corpus.is_own(entry.rows[0]));
    let on_front = || own().filter(|entry| front.holds(entry.setup));
    let is_sure = |entry: &&Entry<'_>| {
        places(corpus, entry).iter().any(|it| it.beaten_by.is_none() && it.doubt.is_none())
    };
    let is_open = on_front().next().is_some() || of_best.iter().any(|it| it.doubt.is_some());
    Some(match (on_front().filter(is_sure).count() as u64, own().count() as u64) {
        (0, _) if is_open => "Whether it is on the front is uncertain.".to_owned(),
        (0, _) => "It is not on the front.".to_owned(),
        (_, 1) => "It is on the front.".to_owned(),
        (1, all) => format!("1 of its {} setups is clearly on the front.", grouped(all)),
        (sure, all) => {
            format!("{} of its {} setups are clearly on the front.", grouped(sure), grouped(all))
        }
    })
}

fn reasons(ours: &Entry<'_>, places: &[Place<'_, '_>]) -> String {
    let reason = |place: &Place<'_, '_>| {
        let who = place.beaten_by.map_or("nothing".to_owned(), Entry::label);
        let doubt = place.doubt.as_ref().map_or(String::new(), |doubt| format!(" ({doubt})"));
        format!("{who} {}es as fast{doubt}", place.way.name())
    };
    let reasons: Vec<String> = places.iter().map(reason).collect();
    format!("Of the setups no larger than {}, {}.", ours.label(), listed(reasons))
}
