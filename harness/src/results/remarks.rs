//! What a reader must know beside a speed, in the same words wherever it is ranked.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::{Direction, Figures, Measured, Row, Run, restarts};
use crate::units;

/// A spread above this share of the median makes a time noisy.
pub(crate) const NOISY: f64 = 0.10;
/// Past this share, a time says more about starting a process than about the codec.
const MUCH_START: f64 = 0.10;
/// Equal code differs by this much from one process to the next, however steady its samples.
const LEAST_DOUBT: f64 = 0.025;
/// Processor time past this multiple of the time shows work on several cores.
const SEVERAL_CORES: f64 = 1.2;
/// Past this share of a time lost to other processes, the machine was busy. It mirrors the above.
const MUCH_CONTENTION: f64 = 1.0 - 1.0 / SEVERAL_CORES;
/// A difference of fewer nanoseconds is within the error of the processor clock.
const CLOCK_ERROR: u64 = 100_000;
/// A sample stalled if it took this many times the median, and this much longer.
const STALL: (u64, u64) = (3, 100_000_000);

/// A share of a time that is not the codec's, and is too much to name a winner on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Overhead {
    pub(crate) share: f64,
    /// It completes "a fifth of the time is".
    pub(crate) cause: &'static str,
}

impl Figures {
    /// The median absolute deviation as a share of the median.
    pub(crate) fn spread(&self) -> Option<f64> {
        Some(self.ns_mad? as f64 / self.ns.max(1) as f64)
    }

    /// The share by which the time could be off.
    pub(crate) fn doubt(&self) -> f64 {
        self.spread().unwrap_or(0.0).max(LEAST_DOUBT)
    }

    /// Whether the difference between two times is within their noise.
    pub(crate) fn ties_with(&self, other: &Self) -> bool {
        let (least, most) = (self.ns.min(other.ns) as f64, self.ns.max(other.ns) as f64);
        most < least * (1.0 + self.doubt() + other.doubt())
    }

    /// The share of the time that went on starting processes, if it is too much to rank on.
    pub(crate) fn much_start(&self) -> Option<f64> {
        Some(self.start_ns? as f64 / self.ns.max(1) as f64).filter(|&share| share > MUCH_START)
    }

    /// Whether it was given several threads.
    pub(crate) fn is_threaded(&self) -> bool {
        self.declared_threads > Some(1)
    }

    /// The share of the time that other processes had the core, if it is too much to rank on.
    pub(crate) fn contention(&self) -> Option<f64> {
        // Threads wait for each other, and processor time cannot tell that from a busy machine.
        if self.is_threaded() {
            return None;
        }
        // Where waiting was not measured, only a command is taken to have waited.
        let waited: u64 = self.wait_ns.or(self.start_ns.is_none().then_some(0))?;
        let lost: u64 = self.ns.saturating_sub(self.cpu_ns?).saturating_sub(waited);
        let share: f64 = lost as f64 / self.ns.max(1) as f64;
        (lost > CLOCK_ERROR && share > MUCH_CONTENTION).then_some(share)
    }

    pub(crate) fn overhead(&self) -> Option<Overhead> {
        let start = self.much_start().map(|share| Overhead { share, cause: "process start" });
        let busy = |share: f64| Overhead { share, cause: "waiting on a busy machine" };
        self.contention().map(busy).or(start)
    }

    /// The least that the time could be on a quiet machine.
    pub(crate) fn quiet_ns(&self) -> u64 {
        (self.ns as f64 * (1.0 - self.contention().unwrap_or(0.0))) as u64
    }

    /// Processor time over time, if that shows several cores at work.
    pub(crate) fn several_cores(&self) -> Option<f64> {
        let cores = self.cpu_ns? as f64 / self.ns.max(CLOCK_ERROR) as f64;
        Some(cores).filter(|&cores| cores > SEVERAL_CORES && self.ns > 0)
    }

    fn remarks(&self, way: &str) -> impl Iterator<Item = String> {
        let start = self.much_start().zip(self.start_ns).map(|(share, nanos)| {
            let (share, time) = (units::percent(share), units::duration(nanos));
            format!("process start is {share} of the time to {way} ({time})")
        });
        let threads = self.declared_threads.or(self.threads).filter(|&threads| threads > 1);
        let parallel = threads.is_some() || self.several_cores().is_some();
        let cpu = self.cpu_ns.filter(|_| parallel && self.ns > 0).map(|cpu| {
            let who = threads.map_or(String::new(), |threads| format!("{threads} threads and "));
            let (cpu, wall) = (units::duration(cpu), units::duration(self.ns));
            format!("{who}{cpu} of processor time to {way} in {wall}")
        });
        let stalled =
            |&max: &u64| max / STALL.0 > self.ns && max - self.ns > STALL.1 && self.ns > 0;
        let stall = (self.ns_max.filter(stalled))
            .map(|max| format!("the slowest sample took {} to {way}", units::duration(max)));
        start.into_iter().chain(cpu).chain(stall)
    }
}

impl Measured {
    pub(crate) fn is_noisy(&self) -> bool {
        Direction::BOTH.iter().any(|&way| self.figures(way).spread().is_some_and(|it| it > NOISY))
    }

    /// The greater of the two directions'.
    pub(crate) fn contention(&self) -> Option<f64> {
        Direction::BOTH.iter().filter_map(|&way| self.figures(way).contention()).reduce(f64::max)
    }

    /// Many decoders use one thread whatever they are given, so only compression tells.
    pub(crate) fn has_idle_threads(&self) -> bool {
        self.compress.is_threaded() && self.compress.several_cores().is_none()
    }

    pub(crate) fn has_much_start(&self) -> bool {
        Direction::BOTH.iter().any(|&way| self.figures(way).much_start().is_some())
    }

    /// What qualifies these figures, which are of one row or the total of one setup's `rows`.
    pub(crate) fn remarks(&self, rows: &[&Row]) -> Vec<String> {
        let mut remarks: Vec<String> = rows[0].port().map(str::to_owned).into_iter().collect();
        remarks.extend(restarts::remark(rows));
        let busy = |share: f64| format!("a busy machine took {} of a time", units::percent(share));
        remarks.extend(self.contention().map(busy));
        remarks.extend(self.includes_process_start.then(|| "times include process start".into()));
        remarks
            .extend(Direction::BOTH.iter().flat_map(|&way| self.figures(way).remarks(way.name())));
        remarks
    }
}

impl Row {
    /// Set if the codec is a port that is much slower than the library that its name suggests.
    pub(crate) fn port(&self) -> Option<&'static str> {
        let is_ours = self.family == "reference";
        codecs::port_label(&self.id.setup.codec, &self.codec_version).filter(|_| is_ours)
    }

    /// Whether it was measured in memory by a release that had no `reuse`, and so no slowest sample.
    pub(crate) fn predates_instances(&self) -> bool {
        self.is_one_shot() && self.measured().is_some_and(|it| it.compress.ns_max.is_none())
    }

    /// Whether it was timed in memory with everything made afresh in each call.
    pub(crate) fn is_one_shot(&self) -> bool {
        !self.reuse && self.measured().is_some_and(|measured| !measured.includes_process_start)
    }
}

impl Run {
    /// How many rows have one-shot times that stand beside times with reuse.
    pub(crate) fn unlike_times(&self) -> usize {
        let reused = self.rows.iter().any(|row| row.reuse && row.outcome.is_ok());
        self.rows.iter().filter(|row| reused && row.is_one_shot()).count()
    }

    /// The run without [those times](Self::unlike_times), so that the rest can be ranked.
    pub(crate) fn with_like_times(&self) -> Cow<'_, Self> {
        if self.unlike_times() == 0 {
            return Cow::Borrowed(self);
        }
        let mut run = self.clone();
        let unlike = run.rows.iter_mut().filter(|row| row.is_one_shot());
        for measured in unlike.flat_map(|row| &mut row.outcome) {
            Direction::BOTH.into_iter().for_each(|way| measured.forget_time(way));
        }
        Cow::Owned(run)
    }

    /// What the terminal and the report both warn of.
    pub(crate) fn timing_warnings(&self) -> Vec<String> {
        let unlike = Some(self.unlike_times()).filter(|&jobs| jobs > 0).map(|jobs| {
            format!(
                "One-shot times (reuse = false) do not compare with the rest, so those of {} are \
                 only in results.csv.",
                units::count(jobs, "job")
            )
        });
        self.busy_warning().into_iter().chain(unlike).chain(self.thread_warnings()).collect()
    }

    /// Those of the warnings that hold for times taken in turns too.
    pub(crate) fn thread_warnings(&self) -> Vec<String> {
        let warning = |is_so: &dyn Fn(&Measured) -> bool, words: &str| {
            let rows = self.rows.iter().filter(|row| row.measured().is_some_and(is_so));
            let names: BTreeSet<&str> = rows.map(|row| row.id.setup.codec.as_str()).collect();
            (!names.is_empty()).then(|| format!("{} {words}", Vec::from_iter(names).join(", ")))
        };
        let pinned: bool = self.setting("pin").is_some_and(|pin| pin == true);
        let is_confined = |figures: &Figures| {
            let is_undeclared: bool =
                figures.threads > Some(1) && figures.declared_threads.is_none();
            pinned && is_undeclared && figures.several_cores().is_none()
        };
        let confined = warning(
            &|it| is_confined(&it.compress) || is_confined(&it.decompress),
            "ran several threads, pinned to one core. To give them cores, set the key `threads` in \
             the codec's entry.",
        );
        let idle = warning(
            &Measured::has_idle_threads,
            "had several threads, yet kept only one core busy while compressing some input. Either \
             that input is too short to share out, or other processes had the cores.",
        );
        let spread = warning(
            &|it| it.compress.several_cores().or(it.decompress.several_cores()).is_some(),
            "used several cores, so compare processor time (the cpu_ns columns) as well as speed.",
        );
        [confined, idle, spread].into_iter().flatten().collect()
    }

    /// It goes by totals, as one interruption of one small file moves no ranking.
    fn busy_warning(&self) -> Option<String> {
        let summaries = self.summaries();
        let totals = summaries.iter().filter(|it| it.rows[0].prefix_bytes.is_none());
        let shares: Vec<f64> =
            totals.filter_map(|it| it.total.as_ref()?.measured.contention()).collect();
        Some(format!(
            "The machine was busy: in {}, other processes took up to {} of the time. No winner is \
             named on those speeds; measure again with nothing else running.",
            units::count(shares.len(), "total"),
            units::percent(shares.iter().copied().reduce(f64::max)?)
        ))
    }
}
