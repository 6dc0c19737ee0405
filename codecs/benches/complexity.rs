//! Holds the figures of `harness corpus stats` to their target: on `silesia/dickens`, at most three
//! times the time that `dawg-ppm` takes to compress it.
//!
//! ```text
//! HARNESS_CORPORA=DIR cargo bench -p codecs --bench complexity
//! ```

mod support;

use std::error::Error;
use std::time::Duration;

const TARGET: f64 = 3.0;
const BUDGET: Duration = Duration::from_secs(8);

fn main() -> Result<(), Box<dyn Error>> {
    if support::arguments().is_none() {
        return Ok(());
    }
    let text: Vec<u8> = std::fs::read(support::dickens()?)?;
    let codec = codecs::find("dawg-ppm")?.configure(&[])?;
    let (stream, compressing) = support::best_time(BUDGET, || codec.compress(&text));
    stream?;
    let (figures, evaluating) = support::best_time(BUDGET, || codecs::complexity::evaluate(&text));
    figures.ok_or("silesia/dickens is too long")?;
    let ratio: f64 = evaluating / compressing;
    println!("figures {evaluating:.2} s, dawg-ppm {compressing:.2} s: {ratio:.2} times");
    if ratio > TARGET { Err(format!("the target is {TARGET} times").into()) } else { Ok(()) }
}
