//! The pieces that a page is made of.

use serde_json::Value;

use crate::reading::markup::Align;
use crate::reading::table;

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
    pub(super) menus: &'static [&'static str],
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

    /// Drops the columns in which no row has anything.
    pub(crate) fn without_empty_columns(mut self) -> Self {
        for at in (0..self.columns.len()).rev() {
            if self.rows.iter().all(|row| row[at].is_empty()) {
                self.columns.remove(at);
                self.rows.iter_mut().for_each(|row| _ = row.remove(at));
            }
        }
        self
    }

    /// Offers the values under these headings in menus, to filter by.
    pub(crate) fn with_menus(self, menus: &'static [&'static str]) -> Self {
        Self { menus, ..self }
    }

    /// The headings and rows in aligned columns, for a terminal.
    pub(crate) fn plain(&self) -> String {
        table::aligned(&self.headings(), &self.rows)
    }

    pub(super) fn headings(&self) -> Vec<(&str, Align)> {
        self.columns.iter().map(|(text, align)| (text.as_str(), *align)).collect()
    }
}
