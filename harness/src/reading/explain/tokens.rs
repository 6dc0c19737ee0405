//! The parse of a short input, with the legend of each token format.

use codecs::Token;

use super::subject::Subject;
use super::words::{quoted, sentence_lines};
use crate::reading::page::{Block, Page, Table};
use crate::text::printable;
use crate::units::count;

/// The longest input whose tokens are listed.
const MAX_PARSED: usize = 4096;

const SYMBOLS: &str = "In a token, a byte is shown as itself, as the word space, or as an escape \
    such as \\n or \\xe9. A copy may overlap the bytes that it makes.";

/// Lists each parse on the page, and returns them as text.
pub(super) fn list(page: &mut Page, input: &[u8], subjects: &[Subject]) -> String {
    if subjects.iter().all(|subject| subject.codec.legend().is_none()) {
        return String::new();
    }
    page.push(Block::Section("Tokens".into()));
    if input.len() > MAX_PARSED {
        let note: String =
            format!("Tokens are listed only for an input of up to {}.", count(MAX_PARSED, "byte"));
        page.text(&note);
        return format!("\n{note}\n");
    }
    page.text(SYMBOLS);
    let mut text = String::new();
    for Subject { label, codec, .. } in subjects {
        let Some((tokens, legend)) = codec.tokens(input).zip(codec.legend()) else { continue };
        let mut end: usize = 0;
        let row = |token: &Token| {
            let start: usize = end;
            end = input.len().min(start + token.covers);
            vec![start.to_string(), token.text.clone(), quoted(&input[start..end])]
        };
        let title: String = format!("{label}: {}", count(tokens.len(), "token"));
        let parse: Vec<&str> = tokens.iter().map(|token| token.text.as_str()).collect();
        let lines: String =
            sentence_lines(&legend).lines().map(|line| format!("  {line}\n")).collect();
        text += &format!("\n{}\n{}\n{lines}", printable(&title), printable(&parse.join(" ")));
        page.push(Block::Heading(title));
        page.text(legend);
        let headings = [">Offset, bytes", "Token", "Input"];
        page.push(Block::Table(Table::new(&headings, tokens.iter().map(row))));
    }
    text
}
