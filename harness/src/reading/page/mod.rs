//! A document of plain text, tables and charts, written as one HTML file and a Markdown twin,
//! or as LaTeX tables and bare charts.
//!
//! Every string given to a [`Page`] is plain text. Only the writers know markup, so no caller
//! can forget to escape.

mod html;
mod latex;
mod markdown;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::reading::chart::{self, Chart, Figure};
use crate::reading::markup::Align;
use crate::reading::table;
use crate::text::shown;

/// A page being put together, from the top down.
pub(crate) struct Page {
    title: String,
    blocks: Vec<Block>,
    pub(crate) charts: Vec<Chart>,
}

/// One piece of a page.
pub(crate) enum Block {
    /// Starts a section, which the page's menu lists.
    Section(String),
    Heading(String),
    /// The sentence to read if one reads nothing else, and what qualifies it.
    Lead(String, String),
    Text(String),
    /// Fine print.
    Notes(Vec<String>),
    /// What a reader must know before trusting the figures.
    Warnings(Vec<String>),
    Cards(Vec<Card>),
    Table(Table),
    /// Stretches of text, each with its shade from -4 to 4. HTML only.
    Shaded(Vec<Stretch>),
    /// An index into the page's charts.
    Chart(usize),
    /// What `report.js` needs to know of a corpus's setups. The form for limits goes here.
    Setups(Value),
    /// Holds what follows, up to the matching [`Block::Close`].
    Open(Group),
    Close,
}

pub(crate) enum Group {
    /// Hidden behind a title.
    Fold {
        title: String,
        open: bool,
    },
    /// One corpus. With scripts a reader sees one at a time; without, those with a title are folds.
    Pane {
        corpus: String,
        title: Option<String>,
    },
    /// Its parts stand side by side where there is room.
    Row,
    Column,
}

/// One finding, with its headline figure.
pub(crate) struct Card {
    pub(crate) title: String,
    pub(crate) subject: String,
    pub(crate) figure: String,
    /// The same labels on every card of a row.
    pub(crate) facts: Vec<Fact>,
}

/// A label, a finding, and the figures behind it, if any.
pub(crate) struct Fact(pub(crate) &'static str, pub(crate) String, pub(crate) Option<String>);

/// Text in one shade. It may hold line feeds.
pub(crate) struct Stretch {
    pub(crate) text: String,
    pub(crate) shade: i8,
    /// Shown under the pointer.
    pub(crate) tip: String,
}

/// A table that a browser can sort and filter. Right-aligned columns sort as numbers.
#[derive(Default)]
pub(crate) struct Table {
    pub(crate) columns: Vec<(String, Align)>,
    pub(crate) rows: Vec<Vec<String>>,
    /// Totals, which stay at the bottom.
    pub(crate) footer: Vec<Vec<String>>,
    /// The indices of rows that stand out, in order.
    pub(crate) standouts: Vec<usize>,
    menus: &'static [&'static str],
}

impl Table {
    /// A heading that starts with `>` is that of a column of numbers.
    pub(crate) fn new(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        let column = |heading: &&str| match heading.strip_prefix('>') {
            Some(heading) => (heading.to_owned(), Align::Right),
            None => ((*heading).to_owned(), Align::Left),
        };
        let columns = headings.iter().map(column).collect();
        Self { columns, rows: rows.into_iter().collect(), ..Self::default() }
    }

    /// A row for each card.
    fn of_cards(cards: &[Card]) -> Self {
        let labels = cards.iter().take(1).flat_map(|card| &card.facts).map(|fact| fact.0);
        let headings: Vec<&str> = ["", "Setup", "Result"].into_iter().chain(labels).collect();
        let row = |card: &Card| {
            let facts = card.facts.iter().map(|Fact(_, finding, figures)| match figures {
                Some(figures) => format!("{finding}: {figures}"),
                None => finding.clone(),
            });
            [&card.title, &card.subject, &card.figure].into_iter().cloned().chain(facts).collect()
        };
        Self::new(&headings, cards.iter().map(row))
    }

    /// Offers the values under these headings in menus, to filter by.
    pub(crate) fn with_menus(self, menus: &'static [&'static str]) -> Self {
        Self { menus, ..self }
    }

    /// The headings and rows in aligned columns, for a terminal.
    pub(crate) fn plain(&self) -> String {
        table::aligned(&self.headings(), &self.rows)
    }

    fn headings(&self) -> Vec<(&str, Align)> {
        self.columns.iter().map(|(text, align)| (text.as_str(), *align)).collect()
    }
}

impl Page {
    pub(crate) fn new(title: String) -> Self {
        Self { title, blocks: Vec::new(), charts: Vec::new() }
    }

    /// Adds a block, unless it is an empty list or table.
    pub(crate) fn push(&mut self, block: Block) {
        match &block {
            Block::Notes(lines) | Block::Warnings(lines) if lines.is_empty() => {}
            Block::Cards(cards) if cards.is_empty() => {}
            Block::Table(table) if table.rows.is_empty() => {}
            _ => self.blocks.push(block),
        }
    }

    pub(crate) fn text(&mut self, text: impl Into<String>) {
        self.push(Block::Text(text.into()));
    }

    /// Adds a chart, if there is one, in files named after `parts`.
    pub(crate) fn chart(&mut self, parts: &[&str], figure: Option<Figure>) {
        let Some(figure) = figure else { return };
        let mut stem = chart::file_stem(parts);
        while self.charts.iter().any(|chart| chart.stem == stem) {
            stem.push('_');
        }
        self.push(Block::Chart(self.charts.len()));
        self.charts.push(Chart { stem, figure });
    }

    /// Moves the first of these charts that there is to the end of the latest [`Group::Row`].
    pub(crate) fn feature(&mut self, choices: &[&[&str]]) {
        let row = self.blocks.iter().rposition(|it| matches!(it, Block::Open(Group::Row)));
        let mut depth = 0;
        let Some(end) = (row.unwrap_or(self.blocks.len())..self.blocks.len()).find(|&at| {
            depth += i32::from(matches!(self.blocks[at], Block::Open(_)));
            depth -= i32::from(matches!(self.blocks[at], Block::Close));
            depth == 0
        }) else {
            return;
        };
        let find = |parts: &&[&str]| {
            let stem = chart::file_stem(parts);
            let is_it = |at: usize| {
                self.charts[at].stem.trim_end_matches('_') == stem.trim_end_matches('_')
            };
            self.blocks[end..].iter().position(|it| matches!(it, &Block::Chart(at) if is_it(at)))
        };
        if let Some(at) = choices.iter().find_map(find) {
            self.blocks[end..=end + at].rotate_right(1);
        }
    }

    /// Puts what `fill` adds behind a title that opens it. If it adds nothing, nothing shows.
    pub(crate) fn fold(
        &mut self,
        title: impl Into<String>,
        open: bool,
        fill: impl FnOnce(&mut Self),
    ) {
        self.group(Group::Fold { title: title.into(), open }, fill);
    }

    /// Groups what `fill` adds, if anything.
    pub(crate) fn group(&mut self, group: Group, fill: impl FnOnce(&mut Self)) {
        self.push(Block::Open(group));
        fill(self);
        if self.blocks.pop_if(|last| matches!(last, Block::Open(_))).is_none() {
            self.push(Block::Close);
        }
    }

    /// The text of `NAME.md`.
    pub(crate) fn markdown(&self, name: &str) -> String {
        markdown::render(self, name)
    }

    /// Removes what [`Page::write`] wrote, if anything.
    pub(crate) fn remove(out: &Path, name: &str) {
        for extension in ["html", "md"] {
            let _ = fs::remove_file(out.join(format!("{name}.{extension}")));
        }
        if out.join("charts").is_dir() {
            let _ = chart::save_all(&[], name, &out.join("charts"));
        }
    }

    /// Writes `NAME.html`, `NAME.md` and `charts/` in the folder `out`.
    pub(crate) fn write(&self, out: &Path, name: &str) -> Result<()> {
        fs::create_dir_all(out).with_context(|| format!("cannot create {}", shown(out)))?;
        let svgs = chart::save_all(&self.charts, name, &out.join("charts"))?;
        let texts = [("html", html::render(self, &svgs)), ("md", self.markdown(name))];
        texts.iter().try_for_each(|(extension, text)| save(out, name, extension, text))
    }

    /// Writes each table as LaTeX, and each chart without its title and footnotes, in `out`.
    pub(crate) fn write_for_paper(&self, out: &Path) -> Result<()> {
        fs::create_dir_all(out).with_context(|| format!("cannot create {}", shown(out)))?;
        chart::save_all(&self.charts, "paper", out)?;
        latex::render(self).iter().try_for_each(|(stem, text)| save(out, stem, "tex", text))
    }
}

fn save(folder: &Path, stem: &str, extension: &str, text: &str) -> Result<()> {
    let path = folder.join(format!("{stem}.{extension}"));
    fs::write(&path, text).with_context(|| format!("cannot write {}", shown(&path)))
}
