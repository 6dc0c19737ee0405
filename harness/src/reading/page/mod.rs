//! A document of plain text, tables and charts, written as one HTML file and a Markdown twin,
//! or as LaTeX tables and bare charts.
//!
//! Every string given to a [`Page`] is plain text. Only the writers know markup, so no caller
//! can forget to escape.

mod blocks;
mod draft;
mod html;
mod latex;
mod markdown;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::reading::chart::{self, Words};
use crate::text::shown;

pub(crate) use blocks::{Block, Group, Stretch, Table};
pub(crate) use draft::Page;

impl Page {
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
            let _ = chart::save_all(&[], name, &out.join("charts"), Words::Kept);
        }
    }

    /// Writes `NAME.html`, `NAME.md` and `charts/` in the folder `out`.
    pub(crate) fn write(&self, out: &Path, name: &str) -> Result<()> {
        fs::create_dir_all(out).with_context(|| format!("cannot create {}", shown(out)))?;
        let svgs = chart::save_all(&self.charts, name, &out.join("charts"), Words::Kept)?;
        let texts = [("html", html::render(self, &svgs)), ("md", self.markdown(name))];
        texts.iter().try_for_each(|(extension, text)| save(out, name, extension, text))
    }

    /// Writes each table as LaTeX, and each chart without its title and footnotes, in `out`.
    pub(crate) fn write_for_paper(&self, out: &Path) -> Result<()> {
        fs::create_dir_all(out).with_context(|| format!("cannot create {}", shown(out)))?;
        chart::save_all(&self.charts, "paper", out, Words::Dropped)?;
        latex::render(self).iter().try_for_each(|(stem, text)| save(out, stem, "tex", text))
    }
}

fn save(folder: &Path, stem: &str, extension: &str, text: &str) -> Result<()> {
    let path = folder.join(format!("{stem}.{extension}"));
    fs::write(&path, text).with_context(|| format!("cannot write {}", shown(&path)))
}
