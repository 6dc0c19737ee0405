//! How to use a deployable setup without the harness: shell commands, and Python.
//!
//! Each recipe codes one file, block or record a call. A test runs them with the real programs.

mod python;

use serde::Serialize;

use crate::results::Row;
use crate::text::shell_word;

/// A way that cannot be written is `None`.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Recipe {
    /// From standard input to standard output.
    pub(crate) compress: Option<String>,
    pub(crate) decompress: Option<String>,
    /// It defines `compress(data)` and `decompress(data)`.
    pub(crate) python: Option<String>,
    /// The usual ending of a file in its format.
    #[serde(skip)]
    pub(crate) suffix: &'static str,
    /// The bytes that it writes in each call beyond those that the harness counts, such as a checksum.
    #[serde(skip)]
    pub(crate) framing_bytes: u64,
    /// Whether it works through its input without holding all of it.
    #[serde(skip)]
    pub(crate) streams: bool,
}

/// What a recipe is applied to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Inputs {
    /// Set for small records, which get no checksum where it can be left out.
    pub(crate) typical_record_bytes: Option<u64>,
    pub(crate) longest_bytes: u64,
}

/// A codec's part of a recipe.
struct Format {
    suffix: &'static str,
    framing_bytes: u64,
    /// To compress, and to decompress.
    commands: Option<[String; 2]>,
    python: python::Calls,
}

impl Recipe {
    /// `dictionary` is the path of the row's dictionary, if it has one. `None` for a codec that has no
    /// recipe.
    pub(crate) fn of(row: &Row, inputs: Inputs, dictionary: &str) -> Option<Self> {
        let dictionary: Option<&str> = row.param("dictionary").map(|_| dictionary);
        let level: &str = row.param("level").unwrap_or_default();
        let filter: Option<&str> = row.param("filter");
        let codec: &str = &row.id.setup.codec;
        let format: Format = match codec {
            "zstd" => zstd(level, row.param("long") == Some("true"), inputs, dictionary),
            "brotli" => brotli(level, inputs),
            "xz" => xz(level, row.param("extreme") == Some("true")),
            "bzip2" => plain(".bz2", 0, "bzip2", "bz2", level),
            "deflate" if dictionary.is_some() => raw_deflate(level),
            "deflate" => plain(".gz", 18, "gzip", "gzip", level),
            "libdeflate" => libdeflate(level),
            "liblz4" if inputs.typical_record_bytes.is_some() => {
                lz4_block(level, dictionary.is_some())
            }
            "liblz4" => lz4_frame(level),
            "snappy" => snappy(),
            "store" => Format {
                commands: Some(["cat".to_owned(), "cat".to_owned()]),
                ..python_only(0, python::Calls::new("", "data", "data"))
            },
            _ => return None,
        };
        let [compress, decompress] = format
            .commands
            .filter(|_| filter.is_none())
            .map_or([None, None], |both| both.map(Some));
        Some(Self {
            streams: compress.is_some() && codec != "libdeflate",
            python: Some(format.python.snippet(filter, dictionary)),
            compress,
            decompress,
            suffix: format.suffix,
            framing_bytes: format.framing_bytes,
        })
    }
}

fn zstd(level: &str, is_long: bool, inputs: Inputs, dictionary: Option<&str>) -> Format {
    let is_checked: bool = inputs.typical_record_bytes.is_none();
    let shared: String =
        dictionary.map_or(String::new(), |path| format!(" -D {}", shell_word(path)));
    let ultra: &str =
        if level.parse().is_ok_and(|level: i32| level > 19) { " --ultra" } else { "" };
    let long: &str = if is_long { " --long=27" } else { "" };
    // From a pipe it cannot see that its input is small, and would choose the settings for a large one.
    let record: String = (inputs.typical_record_bytes)
        .map_or(String::new(), |bytes| format!(" --no-check --size-hint={bytes}"));
    let checksum: &str = if is_checked { ", write_checksum=True" } else { "" };
    let trained: &str = if dictionary.is_some() {
        "dict_data=zstandard.ZstdCompressionDict(dictionary)"
    } else {
        ""
    };
    let settings: String = match (is_long, dictionary) {
        (true, _) => format!(
            "compression_params=zstandard.ZstdCompressionParameters.from_level(\n    \
             {level}, window_log=27, enable_ldm=True{checksum})"
        ),
        (_, Some(_)) => format!("level={level}{checksum}, {trained}"),
        _ => format!("level={level}{checksum}"),
    };
    let opening: String = format!(
        "import zstandard\nencoder = zstandard.ZstdCompressor({settings})\n\
         decoder = zstandard.ZstdDecompressor({trained})"
    );
    Format {
        suffix: ".zst",
        framing_bytes: if is_checked { 4 } else { 0 },
        commands: Some([
            format!("zstd{ultra} -{level}{long} --single-thread{record}{shared} -c"),
            format!("zstd -d{shared} -c"),
        ]),
        // The program's streams do not say how long they are, which `decompress` would need.
        python: python::Calls::new(
            opening,
            "encoder.compress(data)",
            "decoder.decompressobj().decompress(data)",
        ),
    }
}

fn brotli(level: &str, inputs: Inputs) -> Format {
    // The window is 16 bytes short of its power of two.
    let window: u32 = ((inputs.longest_bytes + 15).ilog2() + 1).clamp(16, 24);
    let call: String = format!("brotli.compress(data, quality={level}, lgwin={window})");
    Format {
        suffix: ".br",
        framing_bytes: 0,
        commands: Some([format!("brotli -q {level} -w {window} -c"), "brotli -d -c".to_owned()]),
        python: python::Calls::new("import brotli", call, "brotli.decompress(data)"),
    }
}

fn xz(level: &str, is_extreme: bool) -> Format {
    let (flag, preset) = if is_extreme { ("e", " | lzma.PRESET_EXTREME") } else { ("", "") };
    let call: String = format!("lzma.compress(data, preset={level}{preset})");
    Format {
        suffix: ".xz",
        framing_bytes: 8,
        // On several threads it cuts its input into blocks, which share no matches.
        commands: Some([format!("xz -{level}{flag} -T1 -c"), "xz -d -c".to_owned()]),
        python: python::Calls::new("import lzma", call, "lzma.decompress(data)"),
    }
}

/// A program and a module that take only a level.
fn plain(
    suffix: &'static str,
    framing_bytes: u64,
    program: &str,
    module: &str,
    level: &str,
) -> Format {
    Format {
        suffix,
        framing_bytes,
        commands: Some([format!("{program} -{level} -c"), format!("{program} -d -c")]),
        python: python::Calls::new(
            format!("import {module}"),
            format!("{module}.compress(data, {level})"),
            format!("{module}.decompress(data)"),
        ),
    }
}

fn libdeflate(level: &str) -> Format {
    let call: String = format!("bytes(deflate.gzip_compress(data, {level}))");
    Format {
        python: python::Calls::new("import deflate", call, "bytes(deflate.gzip_decompress(data))"),
        ..plain(".gz", 18, "libdeflate-gzip", "", level)
    }
}

fn lz4_frame(level: &str) -> Format {
    let call: String = format!(
        "lz4.frame.compress(data, compression_level={level}, content_checksum=True, store_size=False)"
    );
    Format {
        python: python::Calls::new("import lz4.frame", call, "lz4.frame.decompress(data)"),
        // A frame's 19 bytes take the place of a length of about 3.
        ..plain(".lz4", 16, "lz4", "", level)
    }
}

fn lz4_block(level: &str, has_dictionary: bool) -> Format {
    let shared: &str = if has_dictionary { ", dict=dictionary" } else { "" };
    let mode: String = match level {
        "1" => String::new(),
        _ => format!(", mode=\"high_compression\", compression={level}"),
    };
    let calls = python::Calls::new(
        "import lz4.block",
        format!("lz4.block.compress(data{mode}{shared})"),
        format!("lz4.block.decompress(data{shared})"),
    );
    // Its length has 4 bytes, and ours 1 or 2.
    python_only(3, calls)
}

fn raw_deflate(level: &str) -> Format {
    let opening: String = format!(
        "import zlib\n\n\
         def deflate(data):\n    \
         encoder = zlib.compressobj({level}, wbits=-15, zdict=dictionary)\n    \
         return encoder.compress(data) + encoder.flush()"
    );
    let inflate: &str = "zlib.decompressobj(wbits=-15, zdict=dictionary).decompress(data)";
    python_only(0, python::Calls::new(opening, "deflate(data)", inflate))
}

fn snappy() -> Format {
    python_only(
        0,
        python::Calls::new("import snappy", "snappy.compress(data)", "snappy.uncompress(data)"),
    )
}

fn python_only(framing_bytes: u64, python: python::Calls) -> Format {
    Format { suffix: "", framing_bytes, commands: None, python }
}
