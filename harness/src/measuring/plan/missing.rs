//! One line for all the optional codecs that are missing, with the commands that install them.

use crate::text::listed;

#[derive(Default)]
pub(super) struct Missing {
    codecs: Vec<String>,
    /// Commands that differ only in their last word, the package, are kept as one.
    commands: Vec<(String, Vec<String>)>,
}

impl Missing {
    pub(super) fn add(&mut self, codec: &str, install_with: &str) {
        add_once(&mut self.codecs, codec);
        let (installer, package) = install_with.rsplit_once(' ').unwrap_or((install_with, ""));
        match self.commands.iter_mut().find(|(known, _)| known == installer) {
            Some((_, packages)) => add_once(packages, package),
            None => self.commands.push((installer.to_owned(), vec![package.to_owned()])),
        }
    }

    pub(super) fn note(&self) -> Option<String> {
        let first: &str = self.codecs.first()?;
        let command = |(installer, packages): &(String, Vec<String>)| {
            format!("`{}`", format!("{installer} {}", packages.join(" ")).trim_end())
        };
        Some(format!(
            "left out {}, which did not build or load; try {}, or `--codec {first}` to see why",
            listed(self.codecs.clone()),
            listed(self.commands.iter().map(command).collect())
        ))
    }
}

fn add_once(list: &mut Vec<String>, item: &str) {
    if !list.iter().any(|known| known == item) {
        list.push(item.to_owned());
    }
}
