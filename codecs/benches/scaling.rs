//! Shows that no codec of ours is quadratic.
//!
//! For each kind of input, time per byte on 10 MB may be at most 3 times that on 1 MB. On one
//! repeated byte it may be at most twice that on text. Words after `--` choose codecs and kinds:
//!
//! ```text
//! HARNESS_CORPORA=DIR cargo bench -p codecs --bench scaling -- lz1 lzw fibonacci
//! ```

mod support;

use std::error::Error;
use std::time::Duration;

use codecs::{Codec, Family};
use fastrand::Rng;

const SMALL: usize = 1_000_000;
const LARGE: usize = 10_000_000;
const KINDS: [&str; 10] = [
    "text",
    "one-byte",
    "runs",
    "short-runs",
    "mixed-runs",
    "zero-runs",
    "periodic",
    "fibonacci",
    "two-letter",
    "random",
];

fn joined(run: impl FnMut() -> Vec<u8>) -> Vec<u8> {
    std::iter::repeat_with(run).flatten().take(LARGE).collect()
}

fn generate(kind: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut rng = Rng::with_seed(1);
    let mut bytes = match kind {
        "text" => std::fs::read(support::dickens()?)?,
        "one-byte" => vec![b'a'; LARGE],
        "runs" => joined(|| vec![rng.u8(..); rng.usize(1..1000)]),
        "short-runs" => joined(|| vec![rng.u8(..); rng.usize(1..100)]),
        "mixed-runs" => joined(|| {
            let longest: usize = 1 << rng.u8(..=10);
            vec![rng.u8(..); rng.usize(1..=longest)]
        }),
        "zero-runs" => joined(|| [vec![0; rng.usize(1..1000)], vec![rng.u8(..)]].concat()),
        "periodic" => b"What followed the tail before will follow it again. ".repeat(LARGE / 50),
        "fibonacci" => support::fibonacci(LARGE),
        "two-letter" => (0..LARGE).map(|_| rng.u8(b'a'..=b'b')).collect(),
        _ => (0..LARGE).map(|_| rng.u8(..)).collect(),
    };
    bytes.truncate(LARGE);
    Ok(bytes)
}

/// Each time is the best of as many runs as start within this. It may be a single run.
const BUDGET: Duration = Duration::from_millis(40);

/// After a miss, both sides of the comparison are timed again for this long, in case it was noise.
const SECOND_BUDGET: Duration = Duration::from_millis(500);

/// The best nanoseconds per byte so far, to compress and to decompress one input.
struct Timing<'a> {
    codec: &'a Codec,
    input: &'a [u8],
    best: [f64; 2],
}

impl<'a> Timing<'a> {
    fn new(codec: &'a Codec, input: &'a [u8]) -> Self {
        let mut timing = Self { codec, input, best: [f64::INFINITY; 2] };
        timing.improve(BUDGET);
        timing
    }

    fn improve(&mut self, budget: Duration) {
        let Self { codec, input, best } = *self;
        let (stream, there) = support::best_time(budget, || codec.compress(input).unwrap());
        let (output, back) = support::best_time(budget, || codec.decompress(&stream, input.len()));
        assert!(output.as_deref() == Ok(input), "{codec:?} does not round-trip");
        let per_byte = |seconds: f64| seconds * 1e9 / input.len() as f64;
        self.best = [best[0].min(per_byte(there)), best[1].min(per_byte(back))];
    }

    fn is_within(&self, times: f64, base: &Timing) -> bool {
        (0..2).all(|way| self.best[way] <= times * base.best[way])
    }
}

/// Prints one comparison, and returns whether it meets its target.
fn compare(name: &str, what: &str, base: &mut Timing, other: &mut Timing, most: f64) -> bool {
    if !other.is_within(most, base) {
        base.improve(SECOND_BUDGET);
        other.improve(SECOND_BUDGET);
    }
    let [there, back] = [0, 1].map(|way| {
        let (base, other) = (base.best[way], other.best[way]);
        format!("{base:8.2} {other:8.2} {:6.2}", other / base)
    });
    let is_met = other.is_within(most, base);
    println!("{name:17} {what:16} {there}   {back}{}", if is_met { "" } else { "  MISS" });
    is_met
}

/// Those of `all` that `words` name, or every one if they name none.
fn chosen<'a>(all: &[&'a str], words: &[String]) -> Vec<&'a str> {
    let named: Vec<_> =
        all.iter().copied().filter(|&name| words.iter().any(|w| w == name)).collect();
    if named.is_empty() { all.to_vec() } else { named }
}

fn main() -> Result<(), Box<dyn Error>> {
    let Some(words) = support::arguments() else { return Ok(()) };
    let ours = codecs::all().filter(|spec| spec.family != Family::Reference);
    let names: Vec<_> = ours.map(|spec| spec.name).collect();
    if let Some(word) = words.iter().find(|w| !names.iter().chain(&KINDS).any(|name| name == w)) {
        return Err(
            format!("`{word}` is neither a codec of ours nor one of {}", KINDS.join(", ")).into()
        );
    }
    let kinds = chosen(&KINDS, &words);
    let inputs = kinds.iter().map(|kind| generate(kind)).collect::<Result<Vec<_>, _>>()?;

    println!("{:34} {:>24}   {:>24}", "ns per byte, 1 MB to 10 MB", "compress", "decompress");
    println!("{:34} {1}   {1}", "", "    base    other  ratio");
    let mut all_met = true;
    for name in chosen(&names, &words) {
        let codec = codecs::find(name)?.configure(&[])?;
        let mut on_text = None;
        for (&kind, input) in kinds.iter().zip(&inputs) {
            let mut large = Timing::new(&codec, input);
            if kind == "text" {
                on_text = Some(large);
                continue;
            }
            let mut small = Timing::new(&codec, &input[..SMALL]);
            all_met &= compare(name, kind, &mut small, &mut large, 3.0);
            if let ("one-byte", Some(on_text)) = (kind, &mut on_text) {
                all_met &= compare(name, "text to one-byte", on_text, &mut large, 2.0);
            }
        }
    }
    if all_met { Ok(()) } else { Err("a target was missed".into()) }
}
