//! Instances on 4 MB of `silesia/dickens`, whole and in blocks of 16 KiB. The target for a library is
//! 0.4 times its speed on the whole.
//!
//! ```text
//! HARNESS_CORPORA=DIR cargo bench -p codecs --bench blocks [-- zstd brotli:level=5]
//! ```

mod support;

use std::error::Error;
use std::time::Duration;

use codecs::{Codec, Family, Role};
use support::best_time;

const LENGTH: usize = 4_000_000;
const BLOCK: usize = 16 << 10;
const BUDGET: Duration = Duration::from_millis(150);

/// MB/s in each direction.
fn speeds(codec: &Codec, text: &[u8], block: usize) -> Result<[f64; 2], codecs::Error> {
    let (mut instance, mut buffer) =
        (codec.open(Role::Compress, &[])?, vec![1; codec.bound(block)]);
    let mut streams: Vec<Vec<u8>> = Vec::new();
    for input in text.chunks(block) {
        instance.compress(input, &mut buffer)?;
        streams.push(buffer.clone());
    }
    let compress = best_time(BUDGET, || {
        text.chunks(block).try_for_each(|input| instance.compress(input, &mut buffer))
    });
    let decompress = best_time(BUDGET, || {
        streams.iter().try_for_each(|stream| instance.decompress(stream, block, &mut buffer))
    });
    compress.0.and(decompress.0)?;
    Ok([compress.1, decompress.1].map(|seconds| text.len() as f64 / 1e6 / seconds))
}

fn main() -> Result<(), Box<dyn Error>> {
    let Some(mut setups) = support::arguments() else { return Ok(()) };
    if setups.is_empty() {
        let libraries = codecs::all().filter(|spec| spec.family == Family::Reference);
        setups.extend(libraries.map(|spec| spec.name.to_owned()));
    }
    let dickens: Vec<u8> = std::fs::read(support::dickens()?)?;
    let text: &[u8] = dickens.get(..LENGTH).ok_or("silesia/dickens is too short")?;
    println!(
        "{:<20} {:^26} {:^26}",
        "MB/s", "compress: whole, blocks", "decompress: whole, blocks"
    );
    for setup in setups {
        let name: &str = setup.split(':').next().unwrap_or_default();
        let params: Vec<_> = setup.split(':').filter_map(|pair| pair.split_once('=')).collect();
        let codec: Codec = codecs::find(name)?.configure(&params)?;
        print!("{setup:<20}");
        for (whole, blocks) in
            speeds(&codec, text, LENGTH)?.iter().zip(speeds(&codec, text, BLOCK)?)
        {
            print!(" {whole:>9.1} {blocks:>9.1} {:>5.2}x", blocks / whole);
        }
        println!();
    }
    Ok(())
}
