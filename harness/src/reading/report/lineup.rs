//! The few setups that a verdict speaks of, which fill the first table and the first chart.

use std::cmp::Reverse;

use super::caveats;
use super::comparison::Comparison;
use super::entry::Entry;
use super::fastest::Fastest;
use super::rival::{self, Contest, Rival};
use super::study::{Corpus, Study};
use crate::reading::page::Table;
use crate::results::Direction;
use crate::units::{self, or_unknown};

/// What the setups on a corpus were run to find out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Question {
    /// How the user's codec does.
    Own,
    /// What a DAWG buys over the models without one.
    Dawg,
    /// Which setups are best.
    General,
}

impl Question {
    pub(super) fn of(corpus: &Corpus<'_>) -> Self {
        match corpus.own {
            Some(_) => Self::Own,
            None if rival::leading(corpus).is_some() => Self::Dawg,
            None => Self::General,
        }
    }
}

/// Whether a run asks what a DAWG buys, of several corpora.
pub(super) fn is_survey(study: &Study<'_>) -> bool {
    study.corpora.len() > 1 && Question::of(&study.corpora[0]) == Question::Dawg
}

/// Why a setup is in the lineup.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Naive,
    Mixer,
    BestDawg,
    FastDawg,
    Capped,
    Uncapped,
    Gzip,
    Library,
    Own,
    Smallest,
    SmallestBuiltIn,
    Deployable,
    AsFast(Direction),
    Fastest(Direction),
}

impl Role {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Naive => "best naive model",
            Self::Mixer => "fixed-order mixer",
            Self::BestDawg => "best DAWG model",
            Self::FastDawg => "fast DAWG model",
            Self::Capped => "capped DAWG model",
            Self::Uncapped => "the same, uncapped",
            Self::Gzip => "gzip",
            Self::Library => "best library",
            Self::Own => "your codec",
            Self::Smallest => "smallest",
            Self::SmallestBuiltIn => "smallest built-in",
            Self::Deployable => "smallest to deploy",
            Self::AsFast(Direction::Compress) => "smallest that compresses as fast",
            Self::AsFast(Direction::Decompress) => "smallest that decompresses as fast",
            Self::Fastest(Direction::Compress) => "fastest to compress",
            Self::Fastest(Direction::Decompress) => "fastest to decompress",
        }
    }
}

pub(super) struct Member<'s, 'a> {
    /// Never empty.
    pub(super) roles: Vec<Role>,
    pub(super) entry: &'s Entry<'a>,
}

pub(super) struct Lineup<'s, 'a> {
    pub(super) corpus: &'s Corpus<'a>,
    pub(super) question: Question,
    /// Largest first.
    pub(super) members: Vec<Member<'s, 'a>>,
}

type Casting<'s, 'a> = Vec<(Role, Option<&'s Entry<'a>>)>;

impl<'s, 'a> Lineup<'s, 'a> {
    pub(super) fn of(corpus: &'s Corpus<'a>) -> Self {
        let question = Question::of(corpus);
        let casting: Casting<'s, 'a> = match question {
            Question::Own => for_own(corpus),
            Question::Dawg => for_dawg(corpus),
            Question::General => for_general(corpus),
        };
        let mut members: Vec<Member<'s, 'a>> = Vec::new();
        for (role, entry) in casting.into_iter().filter_map(|(role, it)| Some((role, it?))) {
            match members.iter_mut().find(|member| member.entry.setup == entry.setup) {
                Some(member) => member.roles.push(role),
                None => members.push(Member { roles: vec![role], entry }),
            }
        }
        members.sort_by_key(|member| Reverse(member.entry.size()));
        Self { corpus, question, members }
    }

    pub(super) fn get(&self, role: Role) -> Option<&'s Entry<'a>> {
        Some(self.members.iter().find(|member| member.roles.contains(&role))?.entry)
    }

    /// `None` if either is absent, or they are one setup.
    pub(super) fn pair(&self, ours: Role, theirs: Role) -> Option<Comparison<'s, 'a>> {
        let (corpus, ours, theirs) = (self.corpus, self.get(ours)?, self.get(theirs)?);
        (ours.setup != theirs.setup).then_some(Comparison { corpus, ours, theirs })
    }

    /// What sizes are held against, and its name in a heading.
    fn baseline(&self) -> Option<(&'s Entry<'a>, &'static str)> {
        let roles = [(Role::Naive, "naive"), (Role::Gzip, "gzip"), (Role::Mixer, "mixer")];
        let mut roles = roles.into_iter().chain([(Role::Capped, "capped")]);
        roles.find_map(|(role, name)| Some((self.get(role)?, name)))
    }

    /// A setup's size against the baseline's: `-41%`.
    pub(super) fn change(&self, ours: &Entry<'a>) -> Option<String> {
        let (theirs, _) = self.baseline().filter(|baseline| baseline.0.setup != ours.setup)?;
        Some(Comparison { corpus: self.corpus, ours, theirs }.signed_size().total)
    }

    /// What the corpus is, and what about it could flatter the models.
    pub(super) fn caption(&self) -> String {
        let bias = caveats::bias(self.corpus).filter(|_| self.question == Question::Dawg);
        format!("{}.{}", self.corpus.summary(), bias.map_or(String::new(), |it| format!(" {it}")))
    }

    pub(super) fn table(&self) -> Table {
        let against: String = format!(">vs {}", self.baseline().map_or("", |it| it.1));
        let figures = [">Size", ">Ratio", &against, ">Compress", ">Decompress", ">Memory"];
        let row = |Member { roles, entry }: &Member<'s, 'a>| {
            let speed = |way: Direction| or_unknown(entry.total.mb_s(way), units::speed);
            let size = self.corpus.speaks_in_bytes().then(|| units::bytes(entry.size()));
            vec![
                roles.iter().map(|role| role.name()).collect::<Vec<_>>().join(", "),
                entry.tag.setup.clone(),
                size.unwrap_or_default(),
                or_unknown(entry.total.ratio(), units::number),
                self.change(entry).unwrap_or_default(),
                speed(Direction::Compress),
                speed(Direction::Decompress),
                or_unknown(entry.memory, units::bytes),
                entry.total.measured.remarks(&entry.rows).join("; "),
            ]
        };
        let headings: Vec<&str> = [&["", "Setup"][..], &figures, &["Note"]].concat();
        Table::new(&headings, self.members.iter().map(row)).without_empty_columns()
    }

    /// What the kinds of model are, for a reader who has only this screen.
    pub(super) fn key(&self) -> Option<String> {
        let mixer: &str = match self.get(Role::Mixer).map(Entry::has_match_model) {
            Some(true) => {
                " The mixer has no DAWG. It blends several orders, and finds long repeats by hashing."
            }
            Some(false) => " The mixer has no DAWG, and blends several orders.",
            None => "",
        };
        (self.question == Question::Dawg).then(|| {
            format!(
                "Each model predicts a byte from the bytes before it, its context. A DAWG (suffix \
                 automaton) remembers contexts of every length, and a naive model those of one \
                 fixed length, its order.{mixer}"
            )
        })
    }
}

fn for_dawg<'s, 'a>(corpus: &'s Corpus<'a>) -> Casting<'s, 'a> {
    let contests: Vec<Contest<'s, 'a>> = rival::contests(corpus);
    let pair = |rival: Rival| Some(contests.iter().find(|it| it.rival == rival)?.pair);
    let rival = |rival: Rival| pair(rival).map(|pair| pair.theirs);
    let Some(best) = rival::champion(corpus) else { return Vec::new() };
    let (naive, library) = (rival(Rival::Naive), rival(Rival::Reference));
    let mixer = rival(Rival::Practical).or(rival(Rival::PlainMixer));
    // The mixer says more than a cap does of whether a DAWG is needed.
    let control = pair(Rival::Control).filter(|_| mixer.is_none());
    // Speed is of no interest in a model that a simpler codec beats.
    let bar: f64 = library.or(naive).map_or(f64::MAX, |entry| entry.bits);
    let time = |entry: &Entry<'_>| Some(entry.figures(Direction::Compress).ns).filter(|&ns| ns > 0);
    let models = corpus.ranked.iter().filter(|it| it.is_unbounded_dawg() && it.bits <= bar);
    let models = models.filter(|it| it.is_given_the_same(best) && time(it).is_some());
    let fast = models.min_by_key(|it| time(it)).filter(|it| it.setup != best.setup);
    let is_new =
        |entry: &&Entry<'_>| [Some(best), fast].iter().flatten().all(|it| it.setup != entry.setup);
    vec![
        (Role::Naive, naive),
        (Role::Gzip, corpus.gzip(best).filter(|_| corpus.speaks_in_bytes())),
        (Role::Library, library),
        (Role::Mixer, mixer),
        (Role::Capped, control.map(|pair| pair.theirs)),
        (Role::Uncapped, control.map(|pair| pair.ours).filter(is_new)),
        (Role::FastDawg, fast),
        (Role::BestDawg, Some(best)),
    ]
}

fn for_own<'s, 'a>(corpus: &'s Corpus<'a>) -> Casting<'s, 'a> {
    let Some(own) = corpus.best(|entry| corpus.is_own(entry.rows[0])) else { return Vec::new() };
    let rival = |rival: Rival| Some(Contest::of(corpus, own, rival)?.pair.theirs);
    let smallest = rival(Rival::BuiltIn);
    let gzip = corpus.gzip(own).filter(|entry| !corpus.is_own(entry.rows[0]));
    let as_fast = Direction::BOTH.map(|way| {
        let entry = rival(Rival::AsFast(way));
        (Role::AsFast(way), entry.filter(|it| Some(it.setup) != smallest.map(|it| it.setup)))
    });
    let named = [(Role::Own, Some(own)), (Role::Gzip, gzip)];
    named.into_iter().chain([(Role::SmallestBuiltIn, smallest)]).chain(as_fast).collect()
}

fn for_general<'s, 'a>(corpus: &'s Corpus<'a>) -> Casting<'s, 'a> {
    let Some(smallest) = corpus.ranked.first() else { return Vec::new() };
    let deployable = corpus.best(|entry| entry.rows[0].is_deployable() && entry.bits < 8.0);
    let fastest = Direction::BOTH.map(|way| {
        let fastest = Fastest::of(corpus, way).filter(|it| it.tie.is_none() && it.doubt.is_none());
        (Role::Fastest(way), fastest.map(|it| it.best))
    });
    let named = [
        (Role::Smallest, Some(smallest)),
        (Role::Deployable, deployable.filter(|it| it.setup != smallest.setup)),
        (Role::Gzip, corpus.gzip(smallest)),
    ];
    named.into_iter().chain(fastest).collect()
}
