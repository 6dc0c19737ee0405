//! The verdict on Blumer's question: what a DAWG model gains and costs, and how much of the gain
//! needs a DAWG.

use super::draft::{Draft, Need, failures, restarts};
use super::general;
use crate::reading::report::comparison::Comparison;
use crate::reading::report::entry::Entry;
use crate::reading::report::lineup::{Lineup, Question, Role};
use crate::reading::report::over_files::Statistic;
use crate::reading::report::rival::{self, Contest, Rival};
use crate::reading::report::study::Corpus;
use crate::reading::report::tuning::Data;
use crate::results::{Direction, Summary};

/// A smaller change in size is "almost nothing".
const SLIGHT: f64 = 0.01;
/// A DAWG model is worth having for speed if it is this many times as fast as the mixer...
const FAR_FASTER: u64 = 2;
/// ...and writes at most this many times as much.
const NEARLY_AS_SMALL: f64 = 1.1;

const NO_YARDSTICK: &str = "To learn how much of the gain needs a DAWG, also run markov-mix, and the \
    same model with a max_order.";
const FORGOT: &str = "Nothing can be said of long contexts, as a model restarted.";

type Pair<'s, 'a> = Comparison<'s, 'a>;

/// `None` unless every corpus holds the same kind of contest, and the data is all real or all not.
pub(super) fn draft(corpora: &[Corpus<'_>]) -> Option<Draft> {
    let (first, is_generated) = (rival::leading(&corpora[0])?, corpora[0].data == Data::Generated);
    let all: Vec<Contest<'_, '_>> = corpora.iter().flat_map(rival::contests).collect();
    let against = |rivals: &[Rival]| -> Vec<Pair<'_, '_>> {
        all.iter().filter(|it| rivals.contains(&it.rival)).map(|it| it.pair).collect()
    };
    let (pairs, mixers) =
        (against(&[first.rival]), against(&[Rival::Practical, Rival::PlainMixer]));
    let is_alike = |pair: &Pair<'_, '_>| {
        (pair.corpus.data == Data::Generated) == is_generated
            && (first.rival != Rival::Control || pair.theirs.setup == first.pair.theirs.setup)
    };
    if pairs.iter().filter(|pair| is_alike(pair)).count() < corpora.len() {
        return None;
    }
    let controls: Vec<Pair<'_, '_>> = against(&[Rival::Control]);
    let context: Option<String> = match context(&controls) {
        _ if first.rival == Rival::Control => None,
        None if has_twins(&corpora[0]) => Some(FORGOT.to_owned()),
        None if mixers.is_empty() => Some(NO_YARDSTICK.to_owned()),
        sentence => sentence,
    };
    let lineups: Vec<Lineup<'_, '_>> = corpora.iter().map(Lineup::of).collect();
    let is_users: bool = corpora[0].is_users && lineups[0].question == Question::Dawg;
    let bytes: Option<String> = general::size(&lineups[0], Role::BestDawg).filter(|_| is_users);
    let is_model = |it: &Summary<'_>| matches!(&*it.rows[0].family, "dawg" | "markov");
    Some(vec![
        (Need::Absolute, Some(gain(first.rival, &pairs))),
        (Need::Absolute, cost(&pairs)),
        (Need::Absolute, share(&mixers, &against(&[Rival::Naive]))),
        (if mixers.is_empty() { Need::Absolute } else { Need::Slight }, context),
        (Need::Some, worth(&lineups)),
        (Need::Great, bytes.map(|bytes| format!("On {}, {bytes}", corpora[0].label()))),
        (Need::Absolute, restarts(pairs.iter().chain(&mixers).flat_map(|it| [it.ours, it.theirs]))),
        (Need::Absolute, failures(corpora, is_model)),
    ])
}

fn gain(rival: Rival, pairs: &[Pair<'_, '_>]) -> String {
    let (subject, rival): (String, String) = match (rival, pairs[0].theirs.cap()) {
        (Rival::Control, Some(cap)) => (
            format!("The DAWG model {}", pairs[0].ours.label()),
            format!("itself with at most {cap} bytes of context"),
        ),
        _ => ("The best DAWG model".into(), rival.name().into()),
    };
    let clause = |(index, pair): (usize, &Pair<'_, '_>)| {
        let (size, name) = (pair.size(), pair.corpus.label());
        let is_introduced: bool = index == 0 && !pair.corpus.is_users;
        let place: String = if is_introduced { format!("the {name} corpus") } else { name };
        let amount: String = if index == 0 { size.than(&rival) } else { size.spoken() };
        let kind: &str = match pair.corpus.data {
            Data::Repetitive if index == 0 || pairs[0].corpus.data != Data::Repetitive => {
                ", which has long repeats"
            }
            Data::Generated => ", which is generated",
            _ => "",
        };
        format!("{amount} on {place}{}{kind}", size.caveat())
    };
    let clauses: Vec<String> = pairs.iter().enumerate().map(clause).collect();
    format!("{subject} writes {}.", clauses.join(", and "))
}

/// A model decodes as it codes, so its memory says more than its other speed.
fn cost(pairs: &[Pair<'_, '_>]) -> Option<String> {
    let way = Direction::Compress;
    let mut unknown = pairs.iter().filter(|pair| pair.rough_speed(way).is_none());
    let speed = match unknown.find_map(|pair| pair.overhead(way)) {
        Some((overhead, _)) => {
            Some(format!("could not be timed fairly, because of {}", overhead.cause))
        }
        None => worst(pairs, |it| Some(it.figures(way).quiet_ns()), |it| it.rough_speed(way))
            .map(|(bound, it)| format!("compresses {bound}{}{}", it.spoken(), it.caveat())),
    };
    let memory = worst(pairs, |it| it.memory, Pair::memory)
        .map(|(bound, it)| format!("needs {bound}{} memory{}", it.spoken(), it.caveat()));
    let costs: Vec<String> = speed.into_iter().chain(memory).collect();
    (!costs.is_empty()).then(|| format!("It {}.", costs.join(", and ")))
}

/// How much of the gain over the naive model a mixer without a DAWG has too.
fn share(mixers: &[Pair<'_, '_>], naive: &[Pair<'_, '_>]) -> Option<String> {
    let shares = mixers.iter().filter_map(|mixer| {
        let naive = naive.iter().find(|it| it.corpus.name == mixer.corpus.name)?.theirs;
        let gain: f64 = naive.bits - mixer.ours.bits;
        Some(if gain > 0.0 { (naive.bits - mixer.theirs.bits) / gain } else { f64::INFINITY })
    });
    let is_plain: bool = mixers.iter().any(|pair| !pair.theirs.has_match_model());
    // A mixer that is held back may lose for that reason alone.
    let is_held_back: bool = is_plain || mixers.iter().any(|pair| pair.theirs.forgot());
    let opening: &str = match shares.reduce(f64::min)? {
        f64::INFINITY => "Without a DAWG,",
        1.0.. => "None of the gain needs a DAWG:",
        0.5.. => "Most of the gain needs no DAWG:",
        _ if is_held_back => "Without a DAWG,",
        _ => "Much of the gain needs the DAWG:",
    };
    let mixer: &str = if is_plain { Rival::PlainMixer } else { Rival::Practical }.name();
    let clause = |(index, pair): (usize, &Pair<'_, '_>)| {
        let size: Statistic = pair.reversed().size();
        let amount: String = if index == 0 { size.than("the DAWG") } else { size.spoken() };
        let place: String =
            if naive.len() > 1 { format!(" on {}", pair.corpus.label()) } else { String::new() };
        format!("{amount}{place}{}", size.caveat())
    };
    let clauses: Vec<String> = mixers.iter().enumerate().map(clause).collect();
    Some(format!("{opening} {mixer} writes {}.", clauses.join(", and ")))
}

/// What context beyond the controls' cap is worth, on each corpus that has the first one's cap.
fn context(controls: &[Pair<'_, '_>]) -> Option<String> {
    let cap: u64 = controls.first()?.theirs.cap()?;
    let clause = |pair: &Pair<'_, '_>| {
        let (size, place) = (pair.size(), pair.corpus.label());
        let whom: String =
            if is_best(pair) { String::new() } else { format!(" {}", pair.ours.label()) };
        let change: f64 = pair.ours.bits / pair.theirs.bits - 1.0;
        let (amount, _) = size.total.split_once(' ').unwrap_or_default();
        match change {
            _ if change < -SLIGHT => format!("saves{whom} {amount} on {place}{}", size.caveat()),
            SLIGHT.. => format!("costs{whom} {amount} on {place}{}", size.caveat()),
            _ => format!("saves almost nothing on {place}{}", size.caveat()),
        }
    };
    let alike = controls.iter().filter(|pair| pair.theirs.cap() == Some(cap));
    Some(format!(
        "Context beyond {cap} bytes {}.",
        alike.map(clause).collect::<Vec<_>>().join(", and ")
    ))
}

/// Where a DAWG model does the mixer's job far sooner.
fn worth(lineups: &[Lineup<'_, '_>]) -> Option<String> {
    let way = Direction::Compress;
    let times =
        |pair: &Pair<'_, '_>| [pair.ours, pair.theirs].map(|entry| entry.figures(way).quiet_ns());
    let is_worth = |pair: &Pair<'_, '_>| {
        pair.ours.bits <= NEARLY_AS_SMALL * pair.theirs.bits
            && (1..=times(pair)[1] / FAR_FASTER).contains(&times(pair)[0])
            && pair.rough_speed(way).is_some()
            && !pair.theirs.forgot()
    };
    let pairs = lineups.iter().flat_map(|lineup| {
        [Role::FastDawg, Role::BestDawg].map(|role| lineup.pair(role, Role::Mixer))
    });
    let lead = |pair: &Pair<'_, '_>| times(pair)[1] as f64 / times(pair)[0] as f64;
    let pair = pairs.flatten().filter(is_worth).max_by(|a, b| lead(a).total_cmp(&lead(b)))?;
    let (speed, size) = (pair.rough_speed(way)?, pair.size());
    let subject: String = match is_best(&pair) {
        true => "the best DAWG model".into(),
        false => format!("another DAWG model, {},", pair.ours.label()),
    };
    Some(format!(
        "A DAWG is worth having for speed on {}: {subject} is {}{}, and writes {}{}.",
        pair.corpus.label(),
        speed.than("the mixer"),
        speed.caveat(),
        size.spoken(),
        size.caveat()
    ))
}

/// The figure of the pair in which `ours` has the greatest share of some cost, after the words that
/// make it a bound on the other pairs.
fn worst<'s, 'a>(
    pairs: &[Pair<'s, 'a>],
    cost: impl Fn(&Entry<'_>) -> Option<u64>,
    figure: impl Fn(Pair<'s, 'a>) -> Option<Statistic>,
) -> Option<(&'static str, Statistic)> {
    let known = |&pair: &Pair<'s, 'a>| {
        Some((cost(pair.ours)? as f64 / cost(pair.theirs)?.max(1) as f64, figure(pair)?))
    };
    let mut all: Vec<(f64, Statistic)> = pairs.iter().filter_map(known).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (share, worst) = all.pop()?;
    let bound: &str = match share {
        _ if worst.is_level() || all.iter().all(|other| other.1.total == worst.total) => "",
        1.0.. => "up to ",
        _ => "at least ",
    };
    Some((bound, worst))
}

fn is_best(pair: &Pair<'_, '_>) -> bool {
    rival::champion(pair.corpus).is_some_and(|best| best.setup == pair.ours.setup)
}

/// Whether some DAWG setup also ran with a cap.
fn has_twins(corpus: &Corpus<'_>) -> bool {
    let mut capped = corpus.ranked.iter().filter(|entry| entry.cap().is_some());
    capped.any(|capped| corpus.ranked.iter().any(|ours| capped.is_capped_twin_of(ours)))
}
