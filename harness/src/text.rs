//! Text on its way in from people's files and out to their terminals.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

/// Reads a text file of at most `limit` bytes, in UTF-8 or UTF-16, with or without a byte-order mark.
pub(crate) fn read(path: &Path, limit: u64) -> Result<String> {
    decode(read_bytes(path, limit)?).with_context(|| format!("cannot read {}", shown(path)))
}

/// Reads a regular file of at most `limit` bytes.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let read = || -> Result<Vec<u8>> {
        // Opening a pipe would wait for a writer.
        let metadata = path.metadata()?;
        ensure!(metadata.is_file(), "it is not a regular file");
        let most = codecs::format_size(limit);
        ensure!(
            metadata.len() <= limit,
            "it has {} bytes, and the limit is {most}",
            metadata.len()
        );
        let mut bytes = Vec::new();
        File::open(path)?.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().with_context(|| format!("cannot read {}", shown(path)))
}

/// Decodes what the bytes mark or show themselves to be. A legacy code page cannot be told, so it fails.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String> {
    let mut text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => bail!("it is UTF-32 or not text; save it as UTF-8"),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let good = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = 1 + good.iter().filter(|&&byte| byte == b'\n').count();
            anyhow::anyhow!("line {line} is neither UTF-8 nor UTF-16; save the file as UTF-8")
        })?,
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| rest.is_empty()).context("it is damaged UTF-16; save it as UTF-8")
}

/// Spells out characters that would steer a terminal, reorder a line or be illegal in XML.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let hidden = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(hidden) {
        return text.into();
    }
    let spell = |c: char| if hidden(c) { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(spell).collect()
}

/// A program's output as one line of words.
pub(crate) fn one_line(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    printable(&text.split_whitespace().collect::<Vec<_>>().join(" ")).into_owned()
}

/// `text` as one word for a POSIX shell, whatever it holds.
pub(crate) fn shell_word(text: &str) -> String {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_./:,+@%=".contains(&byte);
    if !text.is_empty() && text.bytes().all(plain) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// What to try in place of an unknown word: a choice that is near it, or else the first few.
pub(crate) fn advice(word: &str, choices: &[&str]) -> String {
    const LISTED: usize = 16;
    if let Some(near) = codecs::near(word, choices.iter().copied()) {
        return format!("the nearest is `{near}`");
    }
    let mut choices = choices.to_vec();
    choices.dedup();
    let more = if choices.len() > LISTED { ", ..." } else { "" };
    choices.truncate(LISTED);
    format!("the choices are {}{more}", choices.join(", "))
}

/// A name short enough for a sentence. Tables give it whole.
pub(crate) fn clip(name: &str) -> String {
    const END: usize = 50;
    match (name.char_indices().nth(END), name.char_indices().nth_back(END)) {
        (Some((head, _)), Some((tail, _))) if head < tail => {
            format!("{}…{}", &name[..head], &name[tail..])
        }
        _ => name.to_owned(),
    }
}

/// `a, b and c`.
pub(crate) fn listed(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A path fit for a message.
pub(crate) fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

/// Writes a result to standard output. A reader that has left, like `head`, is no error.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it survives a full disk or a closed pipe.
pub(crate) fn note(line: impl std::fmt::Display) {
    let _ = writeln!(io::stderr().lock(), "{line}");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unicode_form_reads_alike() {
        for text in ["né = 1", "\u{feff}né = 1"] {
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes().to_vec(), little, big] {
                assert_eq!(decode(bytes).unwrap(), "né = 1");
            }
        }
    }

    #[test]
    fn a_code_page_is_refused_with_its_line() {
        assert!(decode(b"ab\nn\xe9".to_vec()).unwrap_err().to_string().contains("line 2"));
    }

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(printable("a\n\u{1b}[2J文"), "a\\n\\u{1b}[2J文");
    }
}
