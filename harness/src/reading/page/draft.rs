//! Putting a page together.

use super::blocks::{Block, Group};
use crate::reading::chart::{self, Chart, Figure};

/// A page being put together, from the top down.
pub(crate) struct Page {
    pub(super) title: String,
    pub(super) blocks: Vec<Block>,
    pub(crate) charts: Vec<Chart>,
}

impl Page {
    pub(crate) fn new(title: String) -> Self {
        Self { title, blocks: Vec::new(), charts: Vec::new() }
    }

    /// Adds a block, unless it is an empty list or table.
    pub(crate) fn push(&mut self, block: Block) {
        match &block {
            Block::Notes(lines) | Block::Warnings(lines) if lines.is_empty() => {}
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
}
