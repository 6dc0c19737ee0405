//! `harness explain`: shows where in a file one context model beats another.

use std::ffi::OsString;
use std::fs;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use codecs::{Role, Samples};

use super::Exit;
use crate::config::{CodecArg, Extras, configure, params_text};
use crate::measuring::plan::{SAMPLE_BYTES, training_for};
use crate::reading::explain::{self, MAX_CODECS, MAX_INPUT, Subject};
use crate::results::Setup;
use crate::text::{self, shown};

/// Shows where in a file one context model beats another, byte by byte.
///
/// It also lists the code table of huffman, and for up to 4KiB the tokens of an LZ codec. For up to
/// 48 bytes it draws the DAWG.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    harness explain README.md\n  \
    harness explain --text abracadabra -c lz77 -c huffman\n  \
    git log | harness explain")]
pub(crate) struct Args {
    /// A file of up to 16MiB, or `-` for standard input [default: standard input]
    file: Option<PathBuf>,
    /// A string to explain, in place of a file
    #[arg(long, value_name = "STRING", conflicts_with = "file", allow_hyphen_values = true)]
    text: Option<OsString>,
    /// A codec, as in `-c dawg-ppm -c markov:order=1,2`; up to 8. The first two models are compared
    /// [default: dawg-ppm, and the best markov for this input]
    #[arg(short, long = "codec", value_name = "NAME[:KEY=VALUE]...")]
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

const OTHER_INPUTS: &str = "give a file, a string with --text, or something on standard input";

const NAIVE_REMARK: &str = "That markov is the best naive model for this input. \
    Its order and alpha were chosen with hindsight, and are part of no size.";

/// A longer string is not quoted in titles.
const MAX_QUOTED: usize = 24;

pub(crate) fn run(args: Args) -> Result<Exit> {
    let input: Input = Input::of(&args)?;
    let (from, length) = (args.from, input.bytes.len());
    let place: String = input.path.map_or_else(|| input.name.clone(), shown);
    ensure!(from < length.max(1), "--from is {from}, but {place} has {length} bytes");
    let training: Option<Vec<u8>> =
        (!args.train.is_empty()).then(|| input.training(&args.train)).transpose()?;
    let (subjects, remark) = if args.codecs.is_empty() {
        let naive: CodecArg = best_naive(&input.bytes, training.as_deref().unwrap_or_default())?;
        (subjects(&["dawg-ppm".parse()?, naive], training.as_deref())?, Some(NAIVE_REMARK))
    } else {
        (subjects(&args.codecs, training.as_deref())?, None)
    };
    let summary = explain::write(&input.name, &input.bytes, &subjects, remark, from, &args.out)?;
    text::print(&format!("{summary}Page: {}\n", shown(&args.out.join("explain.html"))))?;
    Ok(Exit::Success)
}

struct Input<'a> {
    name: String,
    bytes: Vec<u8>,
    path: Option<&'a Path>,
}

impl<'a> Input<'a> {
    fn of(args: &'a Args) -> Result<Self> {
        if let Some(string) = &args.text {
            let bytes: Vec<u8> = string.as_encoded_bytes().to_vec();
            let name: String = match string.to_str() {
                Some(short) if short.len() <= MAX_QUOTED => format!("{short:?}"),
                _ => "the text".to_owned(),
            };
            return Ok(Self { name, bytes, path: None });
        }
        match args.file.as_deref() {
            Some(dash) if dash == Path::new("-") && !dash.is_file() => Self::standard(),
            Some(path) => {
                let bytes: Vec<u8> = match text::read_bytes(path, MAX_INPUT) {
                    Err(error) if !path.is_file() => bail!("{error:#}; {OTHER_INPUTS}"),
                    other => other?,
                };
                let name: String = path.file_name().unwrap_or_default().to_string_lossy().into();
                Ok(Self { name, bytes, path: Some(path) })
            }
            None => {
                let piped = (!io::stdin().is_terminal()).then(Self::standard).transpose()?;
                let given: Option<Self> = piped.filter(|input| !input.bytes.is_empty());
                given.with_context(|| format!("there is nothing to explain; {OTHER_INPUTS}"))
            }
        }
    }

    fn standard() -> Result<Self> {
        let mut bytes: Vec<u8> = Vec::new();
        let mut bounded = io::stdin().lock().take(MAX_INPUT + 1);
        bounded.read_to_end(&mut bytes).context("cannot read standard input")?;
        let most: String = codecs::format_size(MAX_INPUT);
        ensure!(bytes.len() as u64 <= MAX_INPUT, "standard input is too long: the limit is {most}");
        Ok(Self { name: "standard input".to_owned(), bytes, path: None })
    }

    /// Training on a copy of the input is refused, and that check reads files.
    fn training(&self, paths: &[PathBuf]) -> Result<Vec<u8>> {
        if let Some(path) = self.path {
            return training_for(paths, path, MAX_INPUT);
        }
        let folder = tempfile::tempdir().context("cannot create a temporary folder")?;
        let copy: PathBuf = folder.path().join("the input");
        fs::write(&copy, &self.bytes).with_context(|| format!("cannot write {}", shown(&copy)))?;
        training_for(paths, &copy, MAX_INPUT)
    }
}

/// The `markov` with the smallest stream. A fit is only a forecast, as the model may fill its memory
/// and restart, so each order that could still win is run.
fn best_naive(input: &[u8], dictionary: &[u8]) -> Result<CodecArg> {
    let mut best: (usize, String) = (usize::MAX, String::new());
    for fit in codecs::inspect::markov_fits(dictionary, input) {
        if fit.bits / 8.0 >= best.0 as f64 {
            break;
        }
        let (order, alpha) = (fit.order.to_string(), fit.alpha.to_string());
        let codec = codecs::find("markov")?.configure(&[("order", &order), ("alpha", &alpha)])?;
        let mut stream: Vec<u8> = Vec::new();
        codec.open(Role::Compress, dictionary)?.compress(input, &mut stream)?;
        if stream.len() < best.0 {
            best = (stream.len(), format!("markov:order={order}:alpha={alpha}"));
        }
    }
    best.1.parse()
}

fn subjects(args: &[CodecArg], training: Option<&[u8]>) -> Result<Vec<Subject>> {
    let setups = args.iter().fold(0, |sum, arg| arg.params.count().saturating_add(sum));
    ensure!(
        setups <= MAX_CODECS as u128,
        "-c gives {setups} setups, and the limit is {MAX_CODECS}"
    );
    let mut subjects = Vec::new();
    for CodecArg { spec, params, block_bytes, .. } in args {
        ensure!(block_bytes.is_none(), "`explain` codes its input whole, and not in blocks");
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
            let setup =
                Setup { codec: spec.name.into(), params: params_text(&params), block_bytes: None };
            let label: String = setup.without_defaults();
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
