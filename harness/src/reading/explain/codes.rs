//! The table of a prefix code, beside the entropy that it aims at.

use std::cmp::Reverse;

use codecs::CodeWord;

use super::subject::{Coded, Subject};
use super::words::{quoted, sentence_lines};
use crate::reading::page::{Block, Page, Table};
use crate::text::printable;
use crate::units::{self, count, grouped};

/// The commonest symbols are listed: on the page, as many as there are bytes.
const ON_THE_PAGE: usize = 256;
const IN_THE_TERMINAL: usize = 32;

/// Lists each code on the page, and returns them as text.
pub(super) fn list(
    page: &mut Page,
    input: &[u8],
    subjects: &[Subject],
    coded: &[Coded<'_>],
) -> String {
    let mut text = String::new();
    for (Subject { label, codec, .. }, coded) in subjects.iter().zip(coded) {
        let Some(mut words) = codec.code_table(input) else { continue };
        if text.is_empty() {
            page.push(Block::Section("Code tables".into()));
        }
        words.sort_by_key(|word| (Reverse(word.count), word.length, word.bits));
        let title: String = format!("{label}: {}", count(words.len(), "code word"));
        text += &format!("\n{}\n", printable(&title));
        page.push(Block::Heading(title));
        if words.is_empty() {
            continue;
        }
        let sent: u64 = words.iter().map(|word| u64::from(word.count)).sum();
        let caption = |most: usize| caption(&words, sent, coded.stream_bytes, most);
        text += &sentence_lines(&caption(IN_THE_TERMINAL));
        text += &table(&words, sent, IN_THE_TERMINAL).plain();
        page.text(caption(ON_THE_PAGE));
        page.push(Block::Table(table(&words, sent, ON_THE_PAGE)));
    }
    text
}

fn ideal_bits(word: &CodeWord<'_>, sent: u64) -> f64 {
    (sent as f64 / f64::from(word.count)).log2()
}

fn spent_bits(word: &CodeWord<'_>) -> u64 {
    u64::from(word.count) * u64::from(word.length)
}

fn caption(words: &[CodeWord<'_>], sent: u64, stream_bytes: u64, most: usize) -> String {
    let spent: u64 = words.iter().map(spent_bits).sum();
    let ideal: f64 = words.iter().map(|word| f64::from(word.count) * ideal_bits(word, sent)).sum();
    let mut caption: String = format!(
        "The words take {}: {} for each symbol, against an entropy of {}. The stream's other {} are \
         its length field, the code's description and whatever is left over. A word's ideal length \
         is log2(1/share).",
        count(spent as usize, "bit"),
        units::bits(spent as f64 / sent as f64),
        units::bits(ideal / sent as f64),
        count((8 * stream_bytes - spent) as usize, "bit"),
    );
    if words.len() > most {
        caption += &format!(" These are the {most} commonest symbols.");
    }
    caption
}

fn table(words: &[CodeWord<'_>], sent: u64, most: usize) -> Table {
    let row = |word: &CodeWord<'_>| {
        vec![
            quoted(word.symbol),
            format!("{:01$b}", word.bits, word.length as usize),
            grouped(word.count.into()),
            format!("{:.2}", 100.0 * f64::from(word.count) / sent as f64),
            word.length.to_string(),
            format!("{:.2}", ideal_bits(word, sent)),
        ]
    };
    let headings =
        ["Symbol", "Code word", ">Times sent", ">Share, %", ">Length, bits", ">Ideal, bits"];
    Table::new(&headings, words.iter().take(most).map(row))
}
