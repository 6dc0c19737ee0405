//! Successive halving against the clock: many setups on a small sample, and then fewer on larger ones.
//!
//! A pilot round picks a filter or a size of dictionary. The first round tries everything, cheapest
//! first. Later rounds keep only the setups that can still win, and the last one confirms the choice on
//! data that none of them chose on. Each takes a share of the time that is left.

use std::collections::{BTreeMap, HashSet};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::aids;
use super::catalogue::{self, Aid, Scope};
use super::roles::{SPEED_MARGIN, best, faster_than, smallest, with_headroom};
use super::round::Round;
use super::stage::Stage;
use super::subject::LARGEST_RECORD;
use super::trials::Trials;
use crate::measuring::plan::{Job, Unit};
use crate::measuring::survey::{Kind, Repeats};
use crate::platform;
use crate::reading::choose::Rule;
use crate::results::{Row, Setup, Summary};

/// The share of the time left that the probe for distant repeats gets.
const PROBE: f64 = 0.15;
/// However short the time, there must be an answer.
const LEAST_PILOT: Duration = Duration::from_millis(300);
/// Above 256 KiB, zstd has the settings that it has for a large file.
const PILOT_BYTES: u64 = 384 << 10;
const FIRST_BYTES: std::ops::RangeInclusive<u64> = 32 << 10..=2 << 20;
/// A larger sample must be this many times the last to be worth its time.
const GROWTH: f64 = 2.5;
/// Codecs' own estimates are of a fast machine, and leave out the warm-up and the way back.
const ESTIMATE_FACTOR: f64 = 2.0;
/// Codecs slow down as their tables outgrow the caches.
const SLOWDOWN: f64 = 1.25;
/// Seconds for a byte to draw a sample and run the proxy on it.
const PREPARATION: f64 = 30e-9;
/// The proxy's rate on short pieces, times the share of the time that it gets for them.
const SPREAD_BYTES_A_SECOND: f64 = 8e6;
/// Seconds for a byte. Only so fast a setup is tried without an aid that is decisive.
const FAST: f64 = 20e-9;

pub(super) struct Search<'a, 't> {
    pub(super) trials: &'a mut Trials<'t>,
    pub(super) scope: &'a Scope<'a>,
    pub(super) rule: &'a Rule,
    pub(super) deadline: Instant,
}

pub(super) struct Outcome {
    /// The last round that has the best setup.
    pub(super) round: Round,
    /// A setup that writes less than the choice, limits aside. Its size is in proportion to the choice's.
    pub(super) smaller: Option<Row>,
    /// The setups in scope that there was no time for.
    pub(super) untried: usize,
}

impl Search<'_, '_> {
    /// After an interrupt, it gives what it has. `None` if no setup in scope was measured.
    pub(super) fn run(&mut self) -> Result<Option<Outcome>> {
        let pilot: Round = self.pilot()?;
        let (setups, bytes) = self.first_setups(&pilot)?;
        let mut rounds: Vec<Round> = vec![pilot];
        let smaller: Option<Row> = match self.narrow(&mut rounds, &setups, bytes) {
            Err(_) if platform::interrupted() => None,
            other => other?,
        };
        let smaller: Option<Row> =
            smaller.or_else(|| self.smaller_in(rounds.get(1)?, rounds.last()?));
        let is_tried = |setup: &&Setup| self.trials.rows.iter().any(|row| row.id.setup == **setup);
        let untried: usize = setups.len() - setups.iter().filter(is_tried).count();
        let round: Option<Round> = rounds.pop().filter(|it| self.has_a_contender(it));
        Ok(round.map(|round| Outcome { round, smaller, untried }))
    }

    fn pilot(&mut self) -> Result<Round> {
        let training: u64 = self.trials.training.as_ref().map_or(0, |it| it.data.bytes());
        let kind: Option<Kind> = Some(self.trials.subject.kind).filter(|_| !self.scope.is_for_web);
        let in_scope = self.scope.setups(Aid::None).into_iter().find(|it| it.codec != "store");
        let setups =
            catalogue::baselines().into_iter().chain(in_scope).chain(aids::pilots(kind, training));
        self.round(Stage::Pilot, &distinct(setups), PILOT_BYTES)
    }

    /// Adds each round that can stand for the last, starting with one of `setups` on `bytes`. It gives the
    /// smaller alternative, if that was measured apart.
    fn narrow(
        &mut self,
        rounds: &mut Vec<Round>,
        setups: &[Setup],
        bytes: u64,
    ) -> Result<Option<Row>> {
        self.probe()?;
        let first: Round = self.round(Stage::Narrowing(1), setups, bytes)?;
        if !self.advance(rounds, first) {
            return Ok(None);
        }
        while let Some(last) = rounds.last().filter(|it| !it.sample.is_whole) {
            let stage = Stage::Narrowing(rounds.len());
            let least =
                ((last.sample.bytes as f64 * GROWTH) as u64).min(self.trials.largest_sample());
            let (setups, rivals, bytes) = self.field(last, stage, least);
            let has_grown: bool = bytes >= least && least as f64 > 1.2 * last.sample.bytes as f64;
            if rivals == 0 || !has_grown {
                break;
            }
            let round: Round = self.round(stage, &setups, bytes)?;
            if !self.advance(rounds, round) {
                break;
            }
        }
        if let Some(last) = rounds.last().filter(|it| !it.sample.is_whole) {
            let least: u64 = (2 * last.sample.bytes).min(self.trials.largest_sample());
            let (setups, _, bytes) = self.field(last, Stage::Final, least);
            let round: Round = self.round(Stage::Final, &setups, bytes)?;
            self.advance(rounds, round);
        }
        self.confirm_smaller(&rounds[1], &rounds[rounds.len() - 1])
    }

    fn round(&mut self, stage: Stage, setups: &[Setup], bytes: u64) -> Result<Round> {
        let least: Duration = if stage == Stage::Pilot { LEAST_PILOT } else { Duration::ZERO };
        let deadline: Instant = self.after(stage.cut_off()).max(Instant::now() + least);
        self.trials.round(stage, setups, bytes, deadline)
    }

    /// Keeps a round unless it was cut off before the best setup so far had run.
    fn advance(&self, rounds: &mut Vec<Round>, next: Round) -> bool {
        let so_far: Option<Setup> = rounds.last().and_then(|last| best(self.rule, last));
        let is_usable: bool = match so_far.filter(|it| it.codec != "store") {
            Some(setup) => next.paces.contains_key(&setup),
            None => self.has_a_contender(&next),
        };
        rounds.extend(is_usable.then_some(next));
        is_usable
    }

    /// Without one, not compressing would win unopposed.
    fn has_a_contender(&self, round: &Round) -> bool {
        round
            .paces
            .keys()
            .any(|it| self.scope.admits(&it.codec) && !catalogue::baselines().contains(it))
    }

    fn probe(&mut self) -> Result<()> {
        let (deadline, spread) = (self.after(PROBE), SPREAD_BYTES_A_SECOND * self.left());
        let subject = &mut self.trials.subject;
        if subject.data.unit != Unit::Line && subject.data.typical_unit() > LARGEST_RECORD {
            subject.repeats = Some(Repeats::probe(&subject.data, deadline, spread as u64)?);
        }
        Ok(())
    }

    /// Everything in scope, alone and with the pilot's best aids, cheapest first; and the bytes for it.
    fn first_setups(&self, pilot: &Round) -> Result<(Vec<Setup>, u64)> {
        let (aids, is_aid_decisive) = aids::best_of(pilot);
        let mut fresh: Vec<(f64, Setup)> = Vec::new();
        for aid in [Aid::None].into_iter().chain(aids) {
            for setup in self.scope.setups(aid) {
                let pace: f64 = Job::seconds_a_byte(&setup)?;
                let is_outclassed: bool =
                    is_aid_decisive && matches!(aid, Aid::None) && pace > FAST;
                fresh.extend(
                    (!is_outclassed || !self.scope.codecs.is_empty()).then_some((pace, setup)),
                );
            }
        }
        fresh.sort_by(|a, b| a.0.total_cmp(&b.0));
        let paces: Vec<f64> = fresh.iter().map(|it| ESTIMATE_FACTOR * it.0).collect();
        let bytes: u64 = self
            .affordable(&paces, Stage::Narrowing(1))
            .clamp(*FIRST_BYTES.start(), *FIRST_BYTES.end());
        // What the pilot ran comes first, so that this round can stand for it even if it is cut off.
        let known = catalogue::baselines().into_iter().chain(best(self.rule, pilot));
        Ok((distinct(known.chain(fresh.into_iter().map(|it| it.1))), bytes))
    }

    /// The setups for the next round, how many of them are rivals of the best, and the bytes that they can
    /// have in that stage. Rivals are dropped, the least likely first, until that is `least`.
    fn field(&self, last: &Round, stage: Stage, least: u64) -> (Vec<Setup>, usize, u64) {
        let summaries: Vec<Summary<'_>> = last.projected.summaries();
        let margins: [f64; 2] = [size_margin(last.sample.bytes), SPEED_MARGIN];
        let of = |rule: &Rule| {
            rule.contenders(&summaries, margins).into_iter().map(|it| it.setup.clone())
        };
        let mut contenders = of(self.rule);
        let best: Option<Setup> = contenders.next();
        let faster_by_far = |it: &Setup| of(&faster_than(last.row(it)?, self.rule)).next();
        // The second stands in if the first proves too little faster.
        let faster = std::iter::successors(best.clone(), faster_by_far).skip(1).take(2);
        // If the best proves too slow after all, something must be left that is fast enough.
        let safe = of(&with_headroom(self.rule)).take(1);
        let kept: Vec<Setup> =
            distinct(best.iter().cloned().chain(catalogue::baselines()).chain(safe).chain(faster));

        // Neighbouring levels of one codec must not crowd out another that may gain more from more data.
        let mut seen: BTreeMap<String, usize> = BTreeMap::new();
        let mut rivals: Vec<Setup> = contenders.filter(|it| !kept.contains(it)).collect();
        rivals.sort_by_cached_key(|it| {
            *seen.entry(it.codec.clone()).and_modify(|n| *n += 1).or_default()
        });
        let pace = |setup: &Setup| SLOWDOWN * last.paces.get(setup).copied().unwrap_or(0.0);
        let bytes = |rivals: &[Setup]| {
            self.affordable(&kept.iter().chain(rivals).map(pace).collect::<Vec<_>>(), stage)
        };
        while bytes(&rivals) < least && rivals.pop().is_some() {}
        let (count, bytes) = (rivals.len(), bytes(&rivals));
        let mut setups: Vec<Setup> = [kept, rivals].concat();
        // Longest first packs the cores best, but the best must not be the one that is cut off.
        setups.sort_by(|a, b| pace(b).total_cmp(&pace(a)));
        setups.sort_by_key(|it| Some(it) != best.as_ref());
        (setups, count, bytes)
    }

    /// Runs the first round's smallest setups beside the choice, on data that nothing was chosen on.
    fn confirm_smaller(&mut self, first: &Round, last: &Round) -> Result<Option<Row>> {
        let Some(choice) = best(self.rule, last) else { return Ok(None) };
        let summaries: Vec<Summary<'_>> = first.projected.summaries();
        let smallest =
            smallest(self.rule).contenders(&summaries, [size_margin(first.sample.bytes), 0.0]);
        let mut codecs: HashSet<&str> = HashSet::new();
        let rivals = smallest.iter().filter(|it| codecs.insert(&it.setup.codec)).take(2);
        let setups: Vec<Setup> = distinct(rivals.map(|it| it.setup.clone()).chain([choice]));
        if setups.iter().all(|it| last.paces.contains_key(it)) {
            return Ok(self.smaller_in(last, last));
        }
        let paces: Vec<f64> =
            setups.iter().filter_map(|it| Some(SLOWDOWN * first.paces.get(it)?)).collect();
        let bytes: u64 = self.affordable(&paces, Stage::Alternatives);
        if bytes < first.sample.bytes / 2 {
            return Ok(None);
        }
        let round: Round = self.round(Stage::Alternatives, &setups, bytes)?;
        Ok(self.smaller_in(&round, last))
    }

    /// The smallest setup of `round`, scaled as the choice's size is from there to the `last`.
    fn smaller_in(&self, round: &Round, last: &Round) -> Option<Row> {
        let choice: Setup = best(self.rule, last)?;
        let [then, now] =
            [round, last].map(|it| Some(it.row(&choice)?.measured()?.compressed_bytes as f64));
        let mut row: Row = round.row(&best(&smallest(self.rule), round)?)?.clone();
        let size: &mut u64 = &mut row.outcome.as_mut().ok()?.compressed_bytes;
        *size = (*size as f64 * now? / then?.max(1.0)).round() as u64;
        Some(row)
    }

    /// The bytes on which setups of these paces end in the time that a stage plans for.
    fn affordable(&self, paces: &[f64], stage: Stage) -> u64 {
        let shared: f64 = paces.iter().sum::<f64>() / f64::from(self.trials.settings.jobs);
        let pace: f64 = paces.iter().copied().fold(shared, f64::max) + PREPARATION;
        ((stage.planned() * self.left() / pace) as u64).min(self.trials.largest_sample())
    }

    /// In seconds.
    fn left(&self) -> f64 {
        self.deadline.saturating_duration_since(Instant::now()).as_secs_f64()
    }

    fn after(&self, share: f64) -> Instant {
        Instant::now() + Duration::from_secs_f64(share * self.left())
    }
}

/// How much smaller a setup may prove than it seemed on a sample: 9% on 512 KiB, and 3% on 8 MiB.
fn size_margin(sample_bytes: u64) -> f64 {
    (0.03 * ((8 << 20) as f64 / sample_bytes as f64).powf(0.4)).clamp(0.02, 0.15)
}

/// In their order, each once.
fn distinct(setups: impl Iterator<Item = Setup>) -> Vec<Setup> {
    let mut seen: HashSet<Setup> = HashSet::new();
    setups.filter(|it| seen.insert(it.clone())).collect()
}
