//! The verdict of a run that is about no one codec: which setup is smallest, and which fastest.

use super::phrases::{Winner, Words, in_brackets};
use crate::reading::report::comparison::Comparison;
use crate::reading::report::measure::Measure;
use crate::reading::report::over_files::Statistic;
use crate::reading::report::records::Fastest;
use crate::reading::report::study::Corpus;
use crate::reading::report::tuning::Data;
use crate::results::Direction;

pub(super) fn words(corpus: &Corpus<'_>) -> Words {
    let (answer, cost) = match Winner::of(corpus).best {
        Some((setup, bits)) => {
            let verb = if corpus.ranked.len() > 1 { "is smallest, at" } else { "gives" };
            let speeds = Direction::BOTH.into_iter().filter_map(|way| fastest(corpus, way));
            let answer = format!("{setup} {verb} {}", bits.in_full(" bits per byte"));
            (answer, speeds.collect::<Vec<_>>().join(" "))
        }
        None if corpus.bytes == 0 => {
            ("every file is empty, so there is no ratio".into(), String::new())
        }
        None => (
            "no setup has a verified result for every file, so none is ranked".into(),
            String::new(),
        ),
    };
    let aside = if corpus.data == Data::Generated { " (generated data)" } else { "" };
    let answer = format!("On the {} corpus{aside}, {answer}.", corpus.label());
    Words { answer, cost, provisos: deployable(corpus).unwrap_or_default(), ..Words::default() }
}

/// The best setup that other programs can read, if the smallest is not one.
fn deployable(corpus: &Corpus<'_>) -> Option<String> {
    let theirs = corpus.ranked.first().filter(|entry| !entry.rows[0].is_deployable())?;
    let ours = corpus.best(|entry| entry.rows[0].is_deployable() && entry.bits < 8.0)?;
    let size = Comparison { corpus, ours, theirs }.size().total;
    Some(format!("The smallest that you can deploy is {}, with output {size}.", ours.label()))
}

fn fastest(corpus: &Corpus<'_>, way: Direction) -> Option<String> {
    let (fastest, verb) = (Fastest::of(corpus, way)?, way.name());
    if let Some(why) = fastest.no_winner {
        return Some(format!("No setup can be called fastest to {verb}: {why}."));
    }
    let (ours, theirs) = (fastest.best, &corpus.ranked[0]);
    let speed = Statistic::of(corpus, Measure::Speed(way), [ours, ours])?.in_full("");
    let price = match fastest.tie {
        None if ours.setup != theirs.setup => {
            let size = Comparison { corpus, ours, theirs }.size();
            format!(", with output {}{}", size.total, in_brackets(size.exceptions))
        }
        _ => String::new(),
    };
    // The speed is the best one's, which need not be the first named.
    let at = if fastest.tie.is_some() { "at up to" } else { "at" };
    Some(format!("Fastest to {verb} is {}, {at} {speed}{price}.", fastest.subject()))
}
