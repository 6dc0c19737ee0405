//! The table of metrics. To add a column, add an entry here and set its field where it is measured.
//!
//! An entry gives the metric's name, its field, which names its column too, and its [`Policy`].

use super::policy::{Gate, Merge, Needs, Noise, Policy, Stored, Threshold, Unit};

/// Compression or decompression.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Direction {
    Compress,
    Decompress,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::Compress, Self::Decompress];

    /// The prefix of its columns.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Compress => "compress",
            Self::Decompress => "decompress",
        }
    }
}

/// A field's type. One that is always known holds 0 in a total that lacks it.
trait Field: Into<Option<u64>> {
    fn of(value: Option<u64>) -> Self;
}

impl Field for u64 {
    fn of(value: Option<u64>) -> Self {
        value.unwrap_or(0)
    }
}

impl Field for Option<u64> {
    fn of(value: Option<u64>) -> Self {
        value
    }
}

/// Makes [`Measured`], [`Figures`] and [`Metric`] from one list, so that they cannot disagree.
macro_rules! metrics {
    (
        of_job { $($(#[$job_doc:meta])* $Job:ident($job:ident: $JobType:ty) $job_policy:tt)* }
        of_direction { $($(#[$doc:meta])* $Metric:ident($field:ident: $Type:ty) $policy:tt)* }
    ) => {
        /// The figures of a verified round trip. `None` is unknown, never zero.
        #[derive(Debug, Clone, Default, PartialEq)]
        pub(crate) struct Measured {
            $($(#[$job_doc])* pub(crate) $job: $JobType,)*
            pub(crate) compress: Figures,
            pub(crate) decompress: Figures,
            /// True of external commands, whose times include starting the program.
            pub(crate) includes_process_start: bool,
        }

        /// The figures of one direction, which are a worker's reply.
        #[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        pub(crate) struct Figures {
            $($(#[$doc])* pub(crate) $field: $Type,)*
            /// Its time over that of a rival with which it took turns. It is not stored.
            pub(crate) over_rival: Option<f64>,
        }

        /// A field of [`Measured`] or of [`Figures`].
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Metric { $($Job,)* $($Metric,)* }

        impl Metric {
            pub(crate) const ALL: &[Self] = &[$(Self::$Job,)* $(Self::$Metric,)*];

            pub(crate) fn policy(self) -> &'static Policy {
                use {Merge::*, Needs::*, Noise::*, Stored::*, Unit::*};
                match self {
                    $(Self::$Job => &Policy $job_policy,)*
                    $(Self::$Metric => &Policy $policy,)*
                }
            }

            /// Its column's name, less any direction.
            pub(super) fn field(self) -> &'static str {
                match self {
                    $(Self::$Job => stringify!($job),)*
                    $(Self::$Metric => stringify!($field),)*
                }
            }

            pub(super) fn is_of_job(self) -> bool {
                matches!(self, $(Self::$Job)|*)
            }

            pub(super) fn get(self, measured: &Measured, way: Direction) -> Option<u64> {
                match self {
                    $(Self::$Job => measured.$job.into(),)*
                    $(Self::$Metric => measured.figures(way).$field.into(),)*
                }
            }

            pub(super) fn set(self, measured: &mut Measured, way: Direction, value: Option<u64>) {
                match self {
                    $(Self::$Job => measured.$job = Field::of(value),)*
                    $(Self::$Metric => measured.figures_mut(way).$field = Field::of(value),)*
                }
            }
        }
    };
}

impl Measured {
    pub(crate) fn figures(&self, direction: Direction) -> &Figures {
        match direction {
            Direction::Compress => &self.compress,
            Direction::Decompress => &self.decompress,
        }
    }

    pub(crate) fn figures_mut(&mut self, direction: Direction) -> &mut Figures {
        match direction {
            Direction::Compress => &mut self.compress,
            Direction::Decompress => &mut self.decompress,
        }
    }
}

metrics! {
    of_job {
        Size(compressed_bytes: u64) {
            stored: Required, unit: Bytes, rounds: First, files: Sum, needs: Input, noise: Exact,
            gate: Some(Gate {
                key: "size", total_key: Some("size_total"), noun: "size", export: "compressed-size",
                threshold: Threshold::Percent(0.0),
            }),
        }
        /// It is no part of the job's size.
        DictionarySize(dictionary_bytes: Option<u64>) {
            stored: Optional, unit: Bytes, rounds: First, files: Max, needs: Input, noise: Exact,
            gate: None,
        }
        /// The time to train the dictionary and load it into the compressor, in no other time.
        DictionaryTime(dictionary_ns: Option<u64>) {
            stored: Optional, unit: Nanoseconds, rounds: First, files: Max, needs: Timing,
            noise: Sampled, gate: None,
        }
    }
    of_direction {
        /// The median. Only a time that cannot be ranked is 0.
        Time(ns: u64) {
            stored: Required, unit: Nanoseconds, rounds: Median, files: Sum, needs: Timing,
            noise: Sampled,
            gate: Some(Gate {
                key: "time", total_key: None, noun: "time", export: "latency",
                threshold: Threshold::Percent(12.0),
            }),
        }
        MinTime(ns_min: u64) {
            stored: OrTime, unit: Nanoseconds, rounds: Min, files: Sum, needs: Timing,
            noise: Sampled, gate: None,
        }
        MaxTime(ns_max: Option<u64>) {
            stored: Optional, unit: Nanoseconds, rounds: Max, files: Sum, needs: Timing,
            noise: Sampled, gate: None,
        }
        /// The median absolute deviation; unknown from a single sample.
        Spread(ns_mad: Option<u64>) {
            stored: Optional, unit: Nanoseconds, rounds: Deviation, files: Sum, needs: Timing,
            noise: Sampled, gate: None,
        }
        Samples(samples: u64) {
            stored: OrOne, unit: Count, rounds: Sum, files: Min, needs: Timing, noise: Sampled,
            gate: None,
        }
        /// The median processor time, over all threads and children.
        ProcessorTime(cpu_ns: Option<u64>) {
            stored: Optional, unit: Nanoseconds, rounds: Median, files: Sum, needs: Timing,
            noise: Sampled, gate: None,
        }
        /// The time of a fixed piece of work between the samples: the machine's pace just then.
        Yardstick(yardstick_ns: Option<u64>) {
            stored: Optional, unit: Nanoseconds, rounds: Median, files: Sum, needs: Timing,
            noise: Sampled, gate: None,
        }
        /// The time to open the instance that every call then used.
        SetupTime(setup_ns: Option<u64>) {
            stored: Optional, unit: Nanoseconds, rounds: First, files: Sum, needs: Timing,
            noise: Sampled, gate: None,
        }
        /// The part of `ns` that went on starting a command's processes.
        StartTime(start_ns: Option<u64>) {
            stored: Optional, unit: Nanoseconds, rounds: First, files: Sum, needs: Timing,
            noise: Sampled, gate: None,
        }
        Heap(peak_heap_bytes: Option<u64>) {
            stored: Optional, unit: Bytes, rounds: First, files: Max, needs: Reuse, noise: Exact,
            gate: Some(Gate {
                key: "heap", total_key: None, noun: "heap", export: "peak-heap",
                threshold: Threshold::Percent(0.0),
            }),
        }
        /// It moves a little as pages of code load, and further where a codec has huge pages.
        Resident(peak_rss_bytes: Option<u64>) {
            stored: Optional, unit: Bytes, rounds: First, files: Max, needs: Reuse,
            noise: Within(512 << 10),
            gate: Some(Gate {
                key: "rss", total_key: None, noun: "memory", export: "peak-rss",
                threshold: Threshold::Off { percent: 10.0, amount: 4 << 20 },
            }),
        }
        Instructions(instructions: Option<u64>) {
            stored: Optional, unit: Instructions, rounds: First, files: Sum, needs: Build,
            noise: ProcessStart,
            gate: Some(Gate {
                key: "instructions", total_key: None, noun: "instructions", export: "instructions",
                threshold: Threshold::Percent(1.0),
            }),
        }
        /// The part of `instructions` that went on starting a command's processes.
        StartInstructions(start_instructions: Option<u64>) {
            stored: Optional, unit: Instructions, rounds: First, files: Sum, needs: Build,
            noise: ProcessStart, gate: None,
        }
        /// The most that one process of a user's codec was seen to have.
        Threads(threads: Option<u64>) {
            stored: Optional, unit: Count, rounds: MaxSeen, files: MaxSeen, needs: Input,
            noise: Exact, gate: None,
        }
        /// The part of `ns` in which the codec slept or waited of its own accord.
        WaitTime(wait_ns: Option<u64>) {
            stored: Optional, unit: Nanoseconds, rounds: Median, files: Sum, needs: Timing,
            noise: Sampled, gate: None,
        }
        /// How often a model dropped history at its `memory` limit.
        Restarts(restarts: Option<u64>) {
            stored: CompressOnly, unit: Count, rounds: First, files: Sum, needs: Input,
            noise: Exact, gate: None,
        }
        /// Those that the config asked for and the direction can use. Each had a core.
        DeclaredThreads(declared_threads: Option<u64>) {
            stored: Optional, unit: Count, rounds: First, files: Max, needs: Input, noise: Exact,
            gate: None,
        }
    }
}
