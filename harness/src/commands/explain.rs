//! `harness explain`: shows where in a file one context model beats another.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use codecs::Samples;

use super::Exit;
use crate::config::{CodecArg, Extras, configure, params_text};
use crate::measuring::plan::{SAMPLE_BYTES, training_for};
use crate::reading::explain::{self, MAX_CODECS, MAX_INPUT, Subject};
use crate::text::{self, shown};

/// Shows where in a file one context model beats another, byte by byte.
///
/// For a file of up to 4KiB it lists the tokens of an LZ codec or grl, and up to 256 bytes it draws
/// the DAWG in DOT.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A file of up to 16MiB
    file: PathBuf,
    /// A codec, as in `-c dawg-ppm -c markov:order=1,2`; up to 8. The first two models are compared
    #[arg(short, long = "codec", required = true, value_name = "NAME[:KEY=VALUE]...")]
    codecs: Vec<CodecArg>,
    /// A text to prime the models with: all of it, unless one has a `dictionary`; may be repeated
    #[arg(long, value_name = "PATH")]
    train: Vec<PathBuf>,
    /// Where the 16KiB of shaded text starts, such as 5000 or 64k
    #[arg(long, value_name = "OFFSET", default_value = "0", value_parser = offset)]
    from: usize,
    /// Where to write explain.html, explain.md, charts/ and dawg.dot
    #[arg(long, value_name = "DIR", default_value = "reports/explain")]
    out: PathBuf,
}

fn offset(text: &str) -> Result<usize> {
    Ok(codecs::parse_size(text).context("it is not a number of bytes")?.try_into()?)
}

pub(crate) fn run(args: Args) -> Result<Exit> {
    let input = text::read_bytes(&args.file, MAX_INPUT)?;
    let training =
        (!args.train.is_empty()).then(|| training_for(&args.train, &args.file, MAX_INPUT));
    let subjects = subjects(&args.codecs, training.transpose()?.as_deref())?;
    let (from, length) = (args.from, input.len());
    ensure!(from < length.max(1), "--from is {from}, but {} has {length} bytes", shown(&args.file));

    let name = args.file.file_name().unwrap_or_default().to_string_lossy();
    let summary = explain::write(&name, &input, &subjects, from, &args.out)?;
    text::print(&format!("{summary}Page: {}\n", shown(&args.out.join("explain.html"))))?;
    Ok(Exit::Success)
}

fn subjects(args: &[CodecArg], training: Option<&[u8]>) -> Result<Vec<Subject>> {
    let setups = args.iter().fold(0, |sum, arg| arg.params.count().saturating_add(sum));
    ensure!(
        setups <= MAX_CODECS as u128,
        "-c gives {setups} setups, and the limit is {MAX_CODECS}"
    );
    let mut subjects = Vec::new();
    for CodecArg { spec, params } in args {
        for params in params.assignments() {
            let (own, mut extras) = Extras::split(Some(spec), &params);
            let codec = configure(spec, &own).with_context(|| spec.name)?;
            let mut params = params;
            if training.is_some()
                && codec.takes_dictionary()
                && !params.iter().any(|(key, _)| key == "dictionary")
            {
                extras.dictionary = usize::MAX;
                params = extras.join(own);
            }
            let label = format!("{} {}", spec.name, params_text(&params)).trim_end().to_owned();
            ensure!(
                !extras.has_filter(),
                "{label}: a filter moves the bytes that are to be explained"
            );
            let dictionary =
                dictionary(&codec, extras.dictionary, training).with_context(|| label.clone())?;
            subjects.push(Subject { label, family: spec.family.name(), codec, dictionary });
        }
    }
    Ok(subjects)
}

fn dictionary(codec: &codecs::Codec, limit: usize, training: Option<&[u8]>) -> Result<Vec<u8>> {
    if limit == 0 {
        return Ok(Vec::new());
    }
    ensure!(codec.takes_dictionary(), "it takes no dictionary");
    let data = training.context("a dictionary needs --train")?;
    let lengths: Vec<usize> = data.chunks(SAMPLE_BYTES as usize).map(<[u8]>::len).collect();
    Ok(codec.train(Samples { data, lengths: &lengths }, limit)?)
}
