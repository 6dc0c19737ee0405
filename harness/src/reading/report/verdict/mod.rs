//! The answer in a few sentences, which the terminal and the page both open with.

mod dawg;
mod draft;
mod general;
mod own;

use super::lineup::{Lineup, Question};
use super::study::Corpus;
use draft::{Draft, Need};

const MOST_WORDS: usize = 90;
const MOST_FIGURES: usize = 10;

pub(super) struct Verdict {
    /// Never empty. The first is what to read if one reads nothing else.
    pub(super) sentences: Vec<String>,
    /// Those that there was no room for.
    pub(super) further: Vec<String>,
    /// It speaks of so many corpora, from the first on.
    pub(super) corpora: usize,
}

impl Verdict {
    /// `corpora` are in the order of a study, the most telling first.
    pub(super) fn of(corpora: &[Corpus<'_>]) -> Self {
        let Some(corpus) = corpora.first() else {
            let answer: String = "This run has no result for a whole file.".into();
            return Self::fitted(vec![(Need::Absolute, Some(answer))], 0);
        };
        match Question::of(corpus) {
            Question::Own => Self::fitted(own::draft(&Lineup::of(corpus)), 1),
            Question::General => Self::fitted(general::draft(&Lineup::of(corpus)), 1),
            Question::Dawg => Self::of_dawg(corpora).expect("that is the question"),
        }
    }

    /// What the DAWG buys, if the first corpus can say. A second is named if there is room.
    pub(super) fn of_dawg(corpora: &[Corpus<'_>]) -> Option<Self> {
        let on = |named: usize| Some(Self::fitted(dawg::draft(corpora.get(..named)?)?, named));
        on(2).filter(Self::fits).or_else(|| on(1))
    }

    pub(super) fn text(&self) -> String {
        self.sentences.join(" ")
    }

    fn fitted(draft: Draft, corpora: usize) -> Self {
        let keeping = |least: Need| {
            let part = |is_kept: bool| {
                let part = draft.iter().filter(|(need, _)| (*need >= least) == is_kept);
                part.filter_map(|(_, sentence)| sentence.clone()).collect()
            };
            Self { sentences: part(true), further: part(false), corpora }
        };
        let shorter = [Need::Slight, Need::Some, Need::Great].into_iter().map(keeping);
        shorter.into_iter().find(Self::fits).unwrap_or_else(|| keeping(Need::Absolute))
    }

    fn fits(&self) -> bool {
        let words = || self.sentences.iter().flat_map(|sentence| sentence.split(' '));
        let figures = words().filter(|word| word.contains(|c: char| c.is_ascii_digit()));
        words().count() <= MOST_WORDS && figures.count() <= MOST_FIGURES
    }
}
