//! Keeps `docs/codecs.md` in step with the registry. With `UPDATE_DOCS=1` it writes the page.

use std::path::Path;

use codecs::{Kind, Param, Spec, Value, format_size};

const REGENERATE: &str = "UPDATE_DOCS=1 cargo test -p harness --test codec_reference";

const OPENING: &str = "\
# Codecs

Every built-in codec and its parameters. [models.md](models.md) explains how they work.
Set parameters in a config, or on the command line:

```sh
harness bench -c lzss:window=256,4k,64k -c lzc FILE
```

A size may have a unit: `64k` and `64KiB` are 65,536. A codec's version changes when its stream does; a reference
codec's is its library's, with a revision such as `r2` once a change in our calls has changed a stream. A file longer than a
codec's limit gets the status `too-large`.

Two more keys are not listed below. `filter` goes in front of any codec. `dictionary` is for the codecs marked so: zstd
trains one, the other libraries take an even sample of the records, and a context model is primed with such a sample.
`deflate` keeps at most 32 KiB, and LZ4 64 KiB. As with `zstd -D`, a trained dictionary's number takes 4 bytes of each
frame.

For gzip and zlib use `deflate`: their streams are its streams, plus 18 or 6 bytes. Without the `c-codecs` feature there
is no `liblz4`, `libdeflate`, `xz` or `zstd`, and `brotli` is a slower port to Rust that takes no dictionary. Brotli's C
library weighs its choices in floating point, so its sizes may differ slightly between platforms.
";

/// Text for a table cell.
fn cell(text: &str) -> String {
    text.replace('|', "\\|").replace('<', "&lt;")
}

fn summary_row(spec: &Spec) -> String {
    let name = match spec.params {
        [] => format!("`{}`", spec.name),
        _ => format!("[`{0}`](#{0})", spec.name),
    };
    let limit =
        if spec.max_input == u64::MAX { "none".into() } else { format_size(spec.max_input) };
    let (family, version, summary) = (spec.family.name(), cell(spec.version), cell(spec.summary));
    let dictionary = if spec.configure(&[]).unwrap().takes_dictionary() { "yes" } else { "" };
    format!("| {name} | {family} | {summary} | {version} | {dictionary} | {limit} |\n")
}

fn param_row(param: &Param) -> String {
    let default = match (param.kind, param.default) {
        (Kind::Size(..), Value::Int(bytes)) => format_size(bytes as u64),
        (_, value) => value.to_string(),
    };
    format!("| `{}` | `{default}` | {} | {} |\n", param.name, param.kind, cell(param.help))
}

fn page() -> String {
    let mut page = format!("{OPENING}\nThis page is made from the registry by `{REGENERATE}`.\n\n");
    page += "| codec | family | what it is | version | dictionary | input limit |\n";
    page += "| --- | --- | --- | --- | --- | --: |\n";
    page.extend(codecs::all().map(summary_row));
    page += "\n## Parameters\n";
    for spec in codecs::all().filter(|spec| !spec.params.is_empty()) {
        page += &format!("\n### {}\n\n", spec.name);
        page += "| parameter | default | values | meaning |\n| --- | --- | --- | --- |\n";
        page.extend(spec.params.iter().map(param_row));
    }
    page
}

#[test]
fn the_codec_reference_matches_the_registry() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/codecs.md");
    let expected = page();
    if std::env::var_os("UPDATE_DOCS").is_some_and(|value| value == "1") {
        std::fs::write(&path, &expected).unwrap();
    }
    let found = std::fs::read_to_string(&path).unwrap();
    let stale = format!("docs/codecs.md is out of date; run `{REGENERATE}`");
    found
        .lines()
        .zip(expected.lines())
        .for_each(|(line, right)| assert_eq!(line, right, "{stale}"));
    assert_eq!(found.lines().count(), expected.lines().count(), "{stale}");
}
