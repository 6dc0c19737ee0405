//! Keeps `docs/codecs.md` in step with the registry. With `UPDATE_DOCS=1` it writes the page.

use std::path::Path;

use codecs::{Kind, Param, Spec, Value, format_size};

const REGENERATE: &str = "UPDATE_DOCS=1 cargo test -p harness --test codec_reference";

const OPENING: &str = "\
# Codecs

This page lists every built-in codec and its parameters, and [another](models.md) explains how they work.
Set parameters in a config, or on the command line:

```sh
harness bench -c lzss:window=256,4k,64k -c lzc FILE
```

Every codec also takes a [`filter`](choosing.md#filters), and those marked below take a trained
[`dictionary`](choosing.md#dictionaries). A file longer than a codec's limit gets the status `too-large`.

A codec's version changes whenever its stream does. For a library it is the library's own version, followed by a
revision such as `r2` if a change in our calls has changed the stream.

For gzip and zlib use `deflate`, and add 18 or 6 bytes for their headers. Brotli's sizes may differ slightly between
platforms, because its library uses floating point. If the `codecs` crate is built without its `c-codecs` feature, it
needs no C compiler. It then lacks `liblz4`, `libdeflate`, `xz` and `zstd`, and its `brotli` is a slower port that takes
no dictionary.
";

/// Text that Markdown will not read as a table or a tag.
fn escaped(text: &str) -> String {
    text.replace('|', "\\|").replace('<', "&lt;")
}

fn summary_row(spec: &Spec) -> String {
    let name = match spec.params {
        [] => format!("`{}`", spec.name),
        _ => format!("[`{0}`](#{0})", spec.name),
    };
    let limit =
        if spec.max_input == u64::MAX { "none".into() } else { format_size(spec.max_input) };
    let family = spec.family.name();
    let (version, summary) = (escaped(spec.version), escaped(spec.summary));
    let dictionary = if spec.configure(&[]).unwrap().takes_dictionary() { "yes" } else { "" };
    format!("| {name} | {family} | {summary} | {version} | {dictionary} | {limit} |\n")
}

fn param_item(param: &Param) -> String {
    let default = match (param.kind, param.default) {
        (Kind::Size(..), Value::Int(bytes)) => format_size(bytes as u64),
        (_, value) => value.to_string(),
    };
    format!("- `{}` ({}; default `{default}`): {}\n", param.name, param.kind, escaped(param.help))
}

/// A parameter that several codecs share is described under the first of them.
fn param_item_or_link(spec: &Spec, param: &Param) -> String {
    let item = param_item(param);
    let has_it = |other: &&Spec| other.params.iter().any(|it| param_item(it) == item);
    match codecs::all().find(has_it) {
        Some(first) if first.name != spec.name => {
            format!("- `{}`: as for [`{1}`](#{1}).\n", param.name, first.name)
        }
        _ => item,
    }
}

fn page() -> String {
    let mut page = format!("{OPENING}\nThis page is made from the registry by `{REGENERATE}`.\n\n");
    page += "| codec | family | what it is | version | dictionary | input limit |\n";
    page += "| --- | --- | --- | --- | --- | --: |\n";
    page.extend(codecs::all().map(summary_row));
    page += "\n## Parameters\n";
    for spec in codecs::all().filter(|spec| !spec.params.is_empty()) {
        page += &format!("\n### {}\n\n", spec.name);
        page.extend(spec.params.iter().map(|param| param_item_or_link(spec, param)));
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
