//! Where in one file a context model gains or loses, and for a short file, how it is parsed.

mod codes;
mod costs;
mod graph;
mod shade;
mod subject;
mod tokens;
mod words;

use std::path::Path;

use anyhow::{Result, ensure};

use crate::reading::page::{Block, Page, Table};
use crate::text::printable;
use crate::units::{self, count, or_unknown};
use subject::{Coded, Model, code};
use words::sentence_lines;

pub(crate) use subject::Subject;

/// The tails need the whole DAWG, at up to 70 bytes for each of these.
pub(crate) const MAX_INPUT: u64 = 16 << 20;
pub(crate) const MAX_CODECS: usize = 8;

/// Writes `explain.html`, `explain.md`, `charts/` and perhaps `dawg.dot` in `out`, and returns the
/// summary as text. `remark` qualifies the answer, and the shaded text starts at byte `from`.
pub(crate) fn write(
    name: &str,
    input: &[u8],
    subjects: &[Subject],
    remark: Option<&str>,
    from: usize,
    out: &Path,
) -> Result<String> {
    let tells = |Subject { codec, .. }: &Subject| {
        codec.costs(b"a").is_some() || codec.legend().is_some() || codec.code_table(b"a").is_some()
    };
    ensure!(
        subjects.iter().any(tells),
        "these codecs give neither costs nor tokens, nor a code table; name a context model such as dawg-ppm, an LZ codec or huffman"
    );
    let coded: Vec<Coded<'_>> =
        subjects.iter().map(|subject| code(subject, input)).collect::<Result<_>>()?;
    let models: Vec<Model<'_>> = coded.iter().filter_map(Coded::model).collect();

    let mut page = Page::new(format!("Explanation of {name}"));
    let (answer, sizes) = (answer(name, input, &coded), sizes(input, &coded));
    let remark_line: String = remark.map(sentence_lines).unwrap_or_default();
    let mut text = format!("{}\n{remark_line}\n{}", printable(&answer), sizes.plain());
    page.push(Block::Lead(answer, remark.unwrap_or_default().to_owned()));
    page.push(Block::Table(sizes));
    if !models.is_empty() && !input.is_empty() {
        page.text("The overhead is the stream's length field and what the range coder adds to the summed costs.");
        if subjects.iter().any(|subject| !subject.dictionary.is_empty()) {
            page.text(
                "A dictionary is part of no size, and tails are those within this file alone.",
            );
        }
        shade::show(&mut page, input, from, &models);
        costs::running(&mut page, name, &models);
        text += &format!("\n{}", costs::by_tail(&mut page, name, input, &models));
    }
    text += &tokens::list(&mut page, input, subjects);
    text += &codes::list(&mut page, input, subjects, &coded);
    graph::describe(&mut page, name, input);
    page.write(out, "explain")?;
    Ok(text + &graph::write_dot(input, out)?)
}

fn answer(name: &str, input: &[u8], coded: &[Coded<'_>]) -> String {
    let bytes = |n: u64| count(n as usize, "byte");
    let place = format!("On {name} ({})", bytes(input.len() as u64));
    let mut ranked: Vec<&Coded<'_>> = coded.iter().collect();
    ranked.sort_by_key(|coded| coded.stream_bytes);
    let (best, size) = (ranked[0].label, ranked[0].stream_bytes);
    match ranked.get(1).map(|next| (next.label, next.stream_bytes)) {
        None => format!("{place}, {best} writes {}.", bytes(size)),
        Some((next, other)) if other == size => {
            format!("{place}, {best} and {next} both write {}.", bytes(size))
        }
        Some((next, other)) => {
            let (saved, share) =
                (bytes(other - size), units::percent((other - size) as f64 / other as f64));
            format!("{place}, {best} writes {saved} ({share}) less than {next}.")
        }
    }
}

fn sizes(input: &[u8], coded: &[Coded<'_>]) -> Table {
    let row = |coded: &Coded<'_>| {
        let stream = coded.stream_bytes as f64;
        let summed =
            coded.costs.as_ref().map(|costs| costs.iter().fold(0.0, |sum, bits| sum + bits) / 8.0);
        vec![
            coded.label.to_owned(),
            or_unknown(Some(input.len()).filter(|&n| n > 0), |n| {
                units::bits(8.0 * stream / n as f64)
            }),
            coded.stream_bytes.to_string(),
            or_unknown(summed, |bytes| format!("{bytes:.1}")),
            or_unknown(summed, |bytes| format!("{:.1}", stream - bytes)),
        ]
    };
    let headings =
        ["Codec", ">Bits/byte", ">Stream, bytes", ">Summed costs, bytes", ">Overhead, bytes"];
    let mut table = Table::new(&headings, coded.iter().map(row));
    if coded.iter().all(|coded| coded.costs.is_none()) {
        table.columns.truncate(3);
        table.rows.iter_mut().for_each(|row| row.truncate(3));
    }
    table
}
