//! How far each model is above the entropy of the synthetic Markov sources, as their samples grow.
//!
//! ```text
//! cargo bench -p codecs --bench convergence -- [MB]..
//! ```
//!
//! The default is 1, 4 and 16 MB. Sizes are exact, so the machine need not be quiet.

#[expect(dead_code, reason = "nothing is timed")]
mod support;

use std::error::Error;

use corpora::Content;

type Outcome<T> = Result<T, Box<dyn Error>>;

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

fn main() -> Outcome<()> {
    let Some(words) = support::arguments() else { return Ok(()) };
    let sizes: Vec<usize> = words.iter().map(|word| word.parse()).collect::<Result<_, _>>()?;
    for megabytes in if sizes.is_empty() { vec![1, 4, 16] } else { sizes } {
        for file in corpora::markov_sources(megabytes * 1_000_000) {
            let (Content::Memory(text), Some(entropy)) = (&file.content, file.entropy_rate) else {
                unreachable!("a source is sampled into memory, and knows its entropy");
            };
            let excess = |bits: f64| format!("{:+.3}%", 100.0 * (bits / entropy - 1.0));
            print!("{:15} {megabytes:2} MB, over {entropy:.4} bits:", file.name);
            for name in MODELS {
                print!(" {name} {},", excess(bits_per_byte(name, &[], text)?));
            }
            let (bits, cap) = best_capped(text)?;
            println!(" dawg-ppm capped at {cap} {}", excess(bits));
        }
    }
    Ok(())
}
