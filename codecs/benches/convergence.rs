//! How far each model is above the entropy of the synthetic Markov sources, as their samples grow.
//!
//! ```text
//! cargo bench -p codecs --bench convergence -- [MB]..
//! ```
//!
//! The default is 1, 4 and 16 MB. At the first size, `dawg-ppm`'s best `max_order` is sought too.
//! Sizes are exact, so the sources run side by side.

#[expect(dead_code, reason = "nothing is timed")]
mod support;

use std::error::Error;
use std::thread;

use corpora::{Content, File};

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

const MODELS: [&str; 3] = ["dawg-ppm", "dawg-mix", "markov-mix"];

/// The caps among which `dawg-ppm`'s best is sought. They hold every source's true order.
const CAPS: [u32; 9] = [1, 2, 3, 4, 5, 6, 8, 10, 12];

fn bits_per_byte(name: &str, params: &[(&str, &str)], text: &[u8]) -> Outcome<f64> {
    let stream = codecs::find(name)?.configure(params)?.compress(text)?;
    Ok(8.0 * stream.len() as f64 / text.len() as f64)
}

/// The bits per byte of `dawg-ppm` at its best cap, and that cap.
fn best_capped(text: &[u8]) -> Outcome<(f64, u32)> {
    let mut best = (f64::INFINITY, 0);
    for cap in CAPS {
        let bits = bits_per_byte("dawg-ppm", &[("max_order", &cap.to_string())], text)?;
        if bits < best.0 {
            best = (bits, cap);
        }
    }
    Ok(best)
}

fn row(file: &File, with_caps: bool) -> Outcome<String> {
    let (Content::Memory(text), Some(entropy)) = (&file.content, file.entropy_rate) else {
        unreachable!("a source is sampled into memory, and knows its entropy");
    };
    let excess = |bits: f64| format!("{:+.3}%", 100.0 * (bits / entropy - 1.0));
    let mut cells: Vec<String> = Vec::new();
    for name in MODELS {
        cells.push(format!("{name} {}", excess(bits_per_byte(name, &[], text)?)));
    }
    if with_caps {
        let (bits, cap) = best_capped(text)?;
        cells.push(format!("dawg-ppm capped at {cap} {}", excess(bits)));
    }
    Ok(format!("{:15} over {entropy:.4} bits: {}", file.name, cells.join(", ")))
}

fn main() -> Outcome<()> {
    let Some(words) = support::arguments() else { return Ok(()) };
    let sizes: Vec<usize> = words.iter().map(|word| word.parse()).collect::<Result<_, _>>()?;
    let sizes: &[usize] = if sizes.is_empty() { &[1, 4, 16] } else { &sizes };
    for &megabytes in sizes {
        let files: Vec<File> = corpora::markov_sources(megabytes * 1_000_000);
        let rows: Vec<Outcome<String>> = thread::scope(|scope| {
            let start = |file| scope.spawn(move || row(file, megabytes == sizes[0]));
            let threads: Vec<_> = files.iter().map(start).collect();
            threads.into_iter().map(|thread| thread.join().expect("no model panics")).collect()
        });
        for row in rows {
            println!("{megabytes:2} MB {}", row?);
        }
    }
    Ok(())
}
