//! The verdict of a run that is about no one codec: which setup is smallest, and which fastest.

use super::draft::{Draft, Need, failures, restarts};
use crate::reading::report::fastest::Fastest;
use crate::reading::report::lineup::{Lineup, Role};
use crate::reading::report::measure::Measure;
use crate::reading::report::over_files::Statistic;
use crate::reading::report::study::Corpus;
use crate::results::Direction;
use crate::units;

pub(super) fn draft(lineup: &Lineup<'_, '_>) -> Draft {
    let corpus: &Corpus<'_> = lineup.corpus;
    let Some(answer) = opening(lineup, Role::Smallest) else {
        let why: &str = match corpus.bytes {
            0 => "every file is empty, so there is no ratio",
            _ => "no setup has a verified result for every file, so none is ranked",
        };
        return vec![(Need::Absolute, Some(format!("{}: {why}.", corpus.title())))];
    };
    let deployable = lineup.get(Role::Deployable).map(|entry| {
        let size: String = units::bytes(entry.size());
        format!("The smallest that you can deploy is {}, at {size}.", entry.label())
    });
    vec![
        (Need::Absolute, Some(answer)),
        (Need::Great, deployable),
        (Need::Some, fastest(corpus, Direction::Compress)),
        (Need::Slight, fastest(corpus, Direction::Decompress)),
        (Need::Absolute, restarts(lineup.get(Role::Smallest))),
        (Need::Absolute, failures(std::slice::from_ref(corpus), |_| true)),
    ]
}

/// The [size], under the corpus's title.
pub(super) fn opening(lineup: &Lineup<'_, '_>, role: Role) -> Option<String> {
    Some(format!("{}: {}", lineup.corpus.title(), size(lineup, role)?))
}

/// What the setup in `role` makes of the corpus, in bytes, as a ratio and against gzip.
pub(super) fn size(lineup: &Lineup<'_, '_>, role: Role) -> Option<String> {
    let (corpus, entry) = (lineup.corpus, lineup.get(role)?);
    let [before, after] = [corpus.bytes, entry.size()].map(units::bytes);
    let sample: &str = if corpus.sampled_from().is_some() { "a sample of " } else { "" };
    let dictionary = entry.total.measured.dictionary_bytes.map(units::bytes);
    let dictionary: String =
        dictionary.map_or(String::new(), |it| format!(" and a dictionary of {it}"));
    let ratio: String = Statistic::of(corpus, Measure::Ratio, [entry, entry])
        .map_or(String::new(), |ratio| format!(", a ratio of {}{}", ratio.total, ratio.caveat()));
    let gzip: String = lineup.pair(role, Role::Gzip).map_or(String::new(), |pair| {
        let size: Statistic = pair.size();
        format!(" That is {}{}.", size.than("gzip writes"), size.caveat())
    });
    let setup: String = entry.label();
    Some(format!("{sample}{before} becomes {after}{dictionary} with {setup}{ratio}.{gzip}"))
}

fn fastest(corpus: &Corpus<'_>, way: Direction) -> Option<String> {
    let (fastest, verb) = (Fastest::of(corpus, way)?, way.name());
    if let Some(cause) = fastest.doubt {
        return Some(format!("No setup can be called fastest to {verb}, because of {cause}."));
    }
    let speed: String = units::speed(fastest.best.total.mb_s(way)?);
    // The speed is the best one's, which need not be the first named.
    Some(match fastest.tie {
        Some(_) => {
            format!("The fastest to {verb} are {}, which tie at up to {speed}.", fastest.subject())
        }
        None => format!("The fastest to {verb} is {}, at {speed}.", fastest.subject()),
    })
}
