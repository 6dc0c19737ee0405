//! The best setup that keeps within limits of speed and memory, for each corpus of a run.

mod aim;
mod candidate;
mod limit;
mod render;
#[cfg(test)]
mod tests;

use crate::config::Glob;
use crate::results::{Run, Summary};
use candidate::{Candidate, Terms};
use limit::Doubt;

pub(crate) use aim::Aim;
pub(crate) use limit::Limit;
pub(crate) use render::{figures_of, for_page, json, text};

const RUNNERS_UP: usize = 3;

/// How to choose. `choose`, `recommend` and the page all go by it.
#[derive(Debug, Clone)]
pub(crate) struct Rule {
    pub(crate) aim: Aim,
    pub(crate) limits: Vec<Limit>,
    pub(crate) only_deployable: bool,
    /// All if empty.
    pub(crate) codecs: Vec<Glob>,
}

pub(crate) struct Choice<'s, 'a> {
    corpus: &'a str,
    aim: Aim,
    /// Within the limits, best first: the choice, and its runners-up.
    within: Vec<Candidate<'s, 'a>>,
    /// The best deployable setup within the limits, which may be the choice.
    deployable: Option<Candidate<'s, 'a>>,
    /// For each limit, the better setup that comes nearest to it while meeting the others.
    beyond: Vec<(Limit, Candidate<'s, 'a>)>,
    /// What could change the choice.
    doubts: Vec<(Candidate<'s, 'a>, Limit, Doubt)>,
    /// The setups that the rule could rank.
    ranked: usize,
    /// Those that it admits, but which failed on a file or missed one.
    unranked: usize,
    /// Whether any setup, admitted or not, is smaller than its input.
    is_compressible: bool,
}

/// The summaries that a [`Rule`] takes. Prefixes are no corpus of the user's.
pub(crate) fn summaries(run: &Run) -> Vec<Summary<'_>> {
    let mut summaries = run.summaries();
    summaries.retain(|summary| summary.rows[0].prefix_bytes.is_none());
    summaries
}

impl Rule {
    pub(crate) const SMALLEST: Self = Self {
        aim: Aim::Size { with_dictionary: false },
        limits: Vec::new(),
        only_deployable: false,
        codecs: Vec::new(),
    };

    pub(crate) fn choose<'s, 'a>(&self, summaries: &'s [Summary<'a>]) -> Vec<Choice<'s, 'a>> {
        summaries.chunk_by(|a, b| a.corpus == b.corpus).map(|all| self.choose_among(all)).collect()
    }

    /// Among the setups of one corpus, of which there is at least one.
    pub(crate) fn choose_among<'s, 'a>(&self, summaries: &'s [Summary<'a>]) -> Choice<'s, 'a> {
        let all: Vec<Candidate<'s, 'a>> = self.rank(summaries);
        let missed = |it: &Candidate<'_, '_>| -> Vec<Limit> {
            self.limits.iter().copied().filter(|limit| !limit.is_met(*it)).collect()
        };
        let passing = || all.iter().copied().filter(|it| missed(it).is_empty());
        let within: Vec<Candidate<'s, 'a>> = passing().take(1 + RUNNERS_UP).collect();
        let score = |it: &Candidate<'_, '_>| self.aim.score(it.terms());
        let better = || {
            all.iter()
                .copied()
                .filter(|it| within.first().is_none_or(|best| score(it) < score(best)))
        };

        let nearest = |&limit: &Limit| {
            let only_this = better().filter(|it| missed(it) == [limit]);
            let margins = only_this.filter_map(|it| Some((limit.margin(it)?, it)));
            Some((limit, margins.rev().max_by(|a, b| a.0.total_cmp(&b.0))?.1))
        };
        let doubts_of = |it: Candidate<'s, 'a>, limits: Vec<Limit>| {
            limits.into_iter().map(move |limit| Some((it, limit, limit.doubt(it)?)))
        };
        let of_best = within.iter().take(1).flat_map(|&best| doubts_of(best, self.limits.clone()));
        // A better setup is in the running only if every limit that it missed is in doubt.
        let rivals =
            better().filter_map(|it| doubts_of(it, missed(&it)).collect::<Option<Vec<_>>>());
        Choice {
            corpus: summaries[0].corpus,
            aim: self.aim,
            deployable: passing().find(|it| it.is_deployable()),
            beyond: self.limits.iter().filter_map(nearest).collect(),
            doubts: of_best.flatten().chain(rivals.take(RUNNERS_UP).flatten()).collect(),
            ranked: all.len(),
            unranked: summaries.iter().filter(|it| it.total.is_none() && self.admits(it)).count(),
            is_compressible: Candidate::all(summaries).any(|it| it.size() < it.total.input_bytes),
            within,
        }
    }

    /// The setups that would be the choice if they alone were smaller by the share `size`, and faster
    /// by the share `speed`. The choice itself comes first, and the rest in order of preference.
    pub(crate) fn contenders<'s, 'a>(
        &self,
        summaries: &'s [Summary<'a>],
        [size, speed]: [f64; 2],
    ) -> Vec<&'s Summary<'a>> {
        let all: Vec<Candidate<'s, 'a>> = self.rank(summaries);
        let best = all.iter().find(|&&it| self.limits.iter().all(|limit| limit.is_met(it)));
        let to_beat: f64 = best.and_then(|it| self.aim.score(it.terms())).unwrap_or(f64::MAX);
        let could_win = |it: &&Candidate<'_, '_>| {
            let (terms, faster) = (it.terms(), |both: [f64; 2]| both.map(|it| it / (1.0 + speed)));
            let hoped = Terms {
                stream_bytes: terms.stream_bytes * (1.0 - size),
                wall: terms.wall.map(faster),
                processor: terms.processor.map(faster),
                ..terms
            };
            let could_meet = |limit: &Limit| match limit {
                Limit::Speed(..) => limit.margin(**it).is_some_and(|it| it * (1.0 + speed) >= 1.0),
                Limit::Memory(_) => limit.is_met(**it),
            };
            let is_best: bool = best.is_some_and(|best| best.summary.setup == it.summary.setup);
            !is_best && self.aim.score(hoped) < Some(to_beat) && self.limits.iter().all(could_meet)
        };
        best.into_iter().chain(all.iter().filter(could_win)).map(|it| it.summary).collect()
    }

    fn admits(&self, summary: &Summary<'_>) -> bool {
        Glob::admits(&self.codecs, &summary.setup.codec)
            && (!self.only_deployable || summary.rows[0].is_deployable())
    }

    /// In order of preference: by the aim, then the smaller, and then the quicker.
    fn rank<'s, 'a>(&self, summaries: &'s [Summary<'a>]) -> Vec<Candidate<'s, 'a>> {
        let admitted = Candidate::all(summaries).filter(|it| self.admits(it.summary));
        let mut all: Vec<(f64, Candidate<'s, 'a>)> =
            admitted.filter_map(|it| Some((self.aim.score(it.terms())?, it))).collect();
        all.sort_by_key(|(_, it)| {
            let measured = &it.total.measured;
            (it.size(), measured.compress.ns.saturating_add(measured.decompress.ns))
        });
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all.into_iter().map(|(_, it)| it).collect()
    }
}

impl<'s, 'a> Choice<'s, 'a> {
    pub(crate) fn best(&self) -> Option<&'s Summary<'a>> {
        self.within.first().map(|it| it.summary)
    }
}
