//! Choices as text or JSON, and what a page needs to make them.

use std::fmt::Write;

use serde_json::{Value, json};

use super::candidate::{Candidate, Terms};
use super::limit::Doubt;
use super::{Aim, Choice, Limit, Rule};
use crate::reading::table;
use crate::results::{Direction, Overhead, Row, Run, Summary};
use crate::text::printable;
use crate::units::{self, count};

pub(crate) fn text(choices: &[Choice<'_, '_>], rule: &Rule) -> String {
    let mut text = String::new();
    for choice in choices {
        let _ = writeln!(text, "{}", printable(&format!("{}: {}", choice.corpus, choice.answer())));
        if choice.best().is_some() {
            let within: Vec<&Summary<'_>> = choice.within.iter().map(|it| it.summary).collect();
            text += &table::setups(&within, table::Sizes::InBytes, |summary| {
                // Rows in order of size have the table's own ranks, in which equal sizes tie.
                let place = within.iter().position(|it| it.setup == summary.setup);
                let rank = place.filter(|_| !matches!(rule.aim, Aim::Size { .. }));
                Some(table::Mark { rank: rank.map(|place| place + 1), ..table::Mark::default() })
            });
        }
        for line in choice.remarks() {
            let _ = writeln!(text, "{}", printable(&line));
        }
        text.push('\n');
    }
    let aim = Some(rule.aim).filter(|aim| !matches!(aim, Aim::Size { .. }));
    let aim: String = aim.map_or(String::new(), |aim| format!("Aim: {aim}.\n"));
    format!("{text}{aim}Limits: {}.\n", printable(&rule.stated_limits()))
}

pub(crate) fn json(choices: &[Choice<'_, '_>]) -> String {
    format!("{:#}\n", choices.iter().map(Choice::to_json).collect::<Value>())
}

/// One corpus's candidates in order of preference, each as its name, whether it is deployable, the
/// terms that the aims weigh, and for each kind of limit its figure and the limits that would be in
/// doubt. A page's script only weighs and compares these.
pub(crate) fn for_page(summaries: &[Summary<'_>]) -> Value {
    let [compress, decompress] = Direction::BOTH.map(|way| Limit::Speed(way, 0.0));
    let candidate = |it: Candidate<'_, '_>| {
        let figures = [compress, decompress, Limit::Memory(0)].map(|kind| {
            let ends = kind.zones(it).into_iter().flat_map(|zone| zone.1);
            Some([kind.figure(it)?, ends.clone().reduce(f64::min)?, ends.reduce(f64::max)?])
        });
        let Terms { stream_bytes, dictionary_bytes, wall, processor } = it.terms();
        // Most setups have one core, and the page is smaller without their times twice.
        let processor: Option<[f64; 2]> = processor.filter(|_| processor != wall);
        let terms: Value = json!([it.size(), stream_bytes + dictionary_bytes, wall, processor]);
        json!([printable(&it.summary.name()), it.is_deployable(), terms, figures])
    };
    Rule::SMALLEST.rank(summaries).into_iter().map(candidate).collect()
}

/// The figures of a setup that has one row, as the JSON of a choice has them.
pub(crate) fn figures_of(row: &Row) -> Value {
    let run = Run { rows: vec![row.clone()], info: None };
    figures(Candidate::all(&run.summaries()).next())
}

fn figures(candidate: Option<Candidate<'_, '_>>) -> Value {
    let (setup, total) = candidate.map(|it| (it.summary.setup, it.total)).unzip();
    let measured = total.map(|total| &total.measured);
    json!({
        "codec": setup.map(|setup| &setup.codec),
        "params": setup.map(|setup| &setup.params),
        "block_bytes": setup.and_then(|setup| setup.block_bytes),
        "compressed_bytes": measured.map(|measured| measured.compressed_bytes),
        "dictionary_bytes": measured.and_then(|measured| measured.dictionary_bytes),
        "ratio": total.and_then(|total| total.ratio()),
        "compress_mb_s": total.and_then(|total| total.mb_s(Direction::Compress)),
        "decompress_mb_s": total.and_then(|total| total.mb_s(Direction::Decompress)),
        "peak_memory_bytes": candidate.and_then(Candidate::memory),
        "codec_memory_bytes": candidate.and_then(Candidate::codec_memory),
    })
}

impl Rule {
    pub(crate) fn stated_limits(&self) -> String {
        let deployable = self.only_deployable.then(|| "deployable".to_owned());
        let names: Vec<String> = self.codecs.iter().map(|glob| format!("`{glob}`")).collect();
        let codecs = (!names.is_empty()).then(|| format!("only {}", names.join(" or ")));
        let all: Vec<String> =
            self.limits.iter().map(Limit::to_string).chain(deployable).chain(codecs).collect();
        if all.is_empty() { "none".to_owned() } else { all.join(", ") }
    }
}

impl Choice<'_, '_> {
    /// A corpus without a choice has nulls in its place.
    pub(crate) fn to_json(&self) -> Value {
        let mut object: Value = figures(self.within.first().copied());
        let next = |&(limit, next): &(Limit, Candidate<'_, '_>)| {
            let mut object = figures(Some(next));
            object["limit"] = json!(limit.flag());
            object
        };
        object["corpus"] = json!(self.corpus);
        object["runners_up"] = self.within.iter().skip(1).map(|&it| figures(Some(it))).collect();
        object["best_deployable"] = json!(self.deployable.map(|it| figures(Some(it))));
        object["beyond_limits"] = self.beyond.iter().map(next).collect();
        object["doubts"] = json!(
            self.futility()
                .map(str::to_owned)
                .into_iter()
                .chain(self.doubt_sentences())
                .collect::<Vec<_>>()
        );
        object
    }

    pub(crate) fn answer(&self) -> String {
        match (self.best(), self.ranked, self.unranked) {
            (Some(best), ..) => format!("choose {}", best.name()),
            (None, 0, 1..) => {
                "no setup has a result for every file, as jobs failed or the run was \
                cut short; `--resume` continues it"
                    .to_owned()
            }
            _ => "no setup is within the limits".to_owned(),
        }
    }

    /// What to know beside the answer, a sentence or two each.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let sampled = self
            .best()
            .and_then(|it| it.rows[0].sampled_from_bytes)
            .map(|all| format!("These figures are of a sample of {}.", units::bytes(all)));
        let unranked = (self.unranked > 0 && self.ranked > 0).then(|| {
            format!("Left out, for a failed or missing file: {}.", count(self.unranked, "setup"))
        });
        let prices = self.beyond.iter().map(|&(limit, next)| self.price(limit, next));
        let doubts = self.doubt_sentences().into_iter().map(|doubt| format!("Not sure: {doubt}."));
        let futility = self.futility().map(|why| format!("Beware: {why}."));
        futility
            .into_iter()
            .chain(self.stand_in())
            .chain(prices)
            .chain(doubts)
            .chain(sampled)
            .chain(unranked)
            .collect()
    }

    /// The best setup that other programs can read, if the choice is not one.
    fn stand_in(&self) -> Option<String> {
        let (best, other) =
            (self.within.first().filter(|it| !it.is_deployable())?, self.deployable?);
        let change: String = units::change(other.size() as f64 / best.size().max(1) as f64 - 1.0);
        Some(format!(
            "The best that you can deploy is {} ({change} in size).",
            other.summary.name()
        ))
    }

    /// Set if leaving the data as it is would serve the aim better.
    fn futility(&self) -> Option<&'static str> {
        let best = self.within.first().filter(|it| it.total.input_bytes > 0)?;
        if !self.is_compressible {
            return Some("no setup shrinks this data, so it is best not compressed");
        }
        let plain: Option<f64> = self.aim.score_uncompressed(best.total.input_bytes);
        (plain < self.aim.score(best.terms()) && best.summary.setup.codec != "store")
            .then_some("not compressing at all would do better than the choice")
    }

    /// What giving way on one limit would buy.
    fn price(&self, limit: Limit, next: Candidate<'_, '_>) -> String {
        let figure = limit.figure(next).unwrap_or_default();
        let allowance = match limit {
            Limit::Speed(Direction::Compress, _) => {
                format!("Compressing at {}", units::speed(figure))
            }
            Limit::Speed(Direction::Decompress, _) => {
                format!("Decompressing at {}", units::speed(figure))
            }
            Limit::Memory(_) => format!("Memory of {}", units::bytes(figure as u64)),
        };
        let gain = self.within.first().map_or(String::new(), |best| {
            let [now, then] =
                [*best, next].map(|it| self.aim.score(it.terms()).unwrap_or_default());
            format!(", {}", self.aim.gain(1.0 - then / now))
        });
        let is_buffer =
            |&own: &u64| matches!(limit, Limit::Memory(_)) && (own as f64) < 0.75 * figure;
        let buffer: String = next.codec_memory().filter(is_buffer).map_or(String::new(), |own| {
            format!(
                " The codec's own share of that is {}. The rest is a buffer for a whole result, which \
                 a program that streams does not need.",
                units::bytes(own)
            )
        });
        format!("{allowance} would allow {}{gain}.{buffer}", next.summary.name())
    }

    fn doubt_sentences(&self) -> Vec<String> {
        let sentence = |&(candidate, limit, doubt): &(Candidate<'_, '_>, Limit, Doubt)| {
            let fact = match (limit, limit.figure(candidate)) {
                (Limit::Speed(way, _), Some(mb_s)) => {
                    format!("{}es at {}", way.name(), units::speed(mb_s))
                }
                (Limit::Memory(_), Some(bytes)) => format!("needs {}", units::bytes(bytes as u64)),
                (_, None) => format!("is better, but has no figure for {}", limit.flag()),
            };
            let why = match doubt {
                Doubt::Near => ", too near the limit to tell".to_owned(),
                Doubt::Noisy(spread) => {
                    format!(", too noisy (±{}) to tell", units::percent(spread))
                }
                Doubt::OneSample => ", from a single sample".to_owned(),
                Doubt::Overhead(Overhead { share, cause }) => {
                    format!(", but {} of that time is {cause}", units::percent(share))
                }
                Doubt::Unknown => String::new(),
            };
            format!("{} {fact}{why}", candidate.summary.name())
        };
        self.doubts.iter().map(sentence).collect()
    }
}
