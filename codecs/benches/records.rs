//! The context models on the lines of a file, each coded alone after training on the first fifth.
//!
//! ```text
//! cargo bench -p codecs --bench records [-- FILE [CODEC]...]
//! ```
//!
//! The file defaults to `oui.csv` of Debian's `ieee-data`. `zstd` is there to compare sizes with.

#[expect(dead_code, reason = "the input is not from a corpus")]
mod support;

use std::error::Error;
use std::time::Duration;

use codecs::{Codec, Role, Samples};

const FILE: &str = "/usr/share/ieee-data/oui.csv";
const CODECS: &str = "zstd arith markov ppm dawg-arith dawg-ppm dawg-mix markov-mix";
const DICTIONARIES: [usize; 3] = [0, 32 << 10, 512 << 10];
const BUDGET: Duration = Duration::from_secs(1);

/// The size of the streams, and the best seconds to compress and to decompress all blocks.
fn measure(
    codec: &Codec,
    dictionary: &[u8],
    blocks: &[&[u8]],
) -> Result<(usize, [f64; 2]), codecs::Error> {
    let mut streams = vec![Vec::new(); blocks.len()];
    let mut encoder = codec.open(Role::Compress, dictionary)?;
    let (result, compress) = support::best_time(BUDGET, || {
        blocks.iter().zip(&mut streams).try_for_each(|(block, out)| encoder.compress(block, out))
    });
    result?;
    drop(encoder);

    let mut outputs = vec![Vec::new(); blocks.len()];
    let mut decoder = codec.open(Role::Decompress, dictionary)?;
    let (result, decompress) = support::best_time(BUDGET, || {
        let mut jobs = streams.iter().zip(blocks).zip(&mut outputs);
        jobs.try_for_each(|((stream, block), out)| decoder.decompress(stream, block.len(), out))
    });
    result?;
    assert!(outputs == blocks, "{codec:?} decoded wrongly");
    Ok((streams.iter().map(Vec::len).sum(), [compress, decompress]))
}

fn main() -> Result<(), Box<dyn Error>> {
    let Some(arguments) = support::arguments() else { return Ok(()) };
    let path = arguments.first().map_or(FILE, String::as_str);
    let mut names: Vec<&str> = arguments.iter().skip(1).map(String::as_str).collect();
    if names.is_empty() {
        names.extend(CODECS.split(' '));
    }
    let text = std::fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    let lines: Vec<&[u8]> = text.split_inclusive(|&byte| byte == b'\n').collect();
    let (training, records) = lines.split_at(lines.len() / 5);
    let lengths: Vec<usize> = training.iter().map(|line| line.len()).collect();
    let (data, whole) = text.split_at(lengths.iter().sum());

    println!("{} records, {} bytes", records.len(), whole.len());
    println!("codec\tdictionary\tbytes\tµs per record\tspeed, of the whole file's");
    for name in names {
        let codec = codecs::find(name)?.configure(&[])?;
        let row = |label: &str, (bytes, times): (usize, [f64; 2]), alone: [f64; 2]| {
            let [a, b] = times.map(|time| 1e6 * time / records.len() as f64);
            let [c, d] = [alone[0] / times[0], alone[1] / times[1]];
            println!("{name}\t{label}\t{bytes}\t{a:.1}, {b:.1}\t{c:.2}, {d:.2}");
        };
        let at_once = measure(&codec, &[], &[whole])?;
        row("whole file", at_once, at_once.1);
        for limit in DICTIONARIES {
            let samples = Samples { data, lengths: &lengths };
            let dictionary = if limit > 0 { codec.train(samples, limit)? } else { Vec::new() };
            row(&dictionary.len().to_string(), measure(&codec, &dictionary, records)?, at_once.1);
        }
    }
    Ok(())
}
