//! The `charts/` folder: safe file names, and the removal of charts that are no longer drawn.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::figure::{Figure, Words};
use super::{png, svg};
use crate::text::{hex, shown};

/// A figure and the stem of its two files.
pub(crate) struct Chart {
    pub(crate) stem: String,
    pub(crate) figure: Figure,
}

/// Joins names with hyphens. One that is not safe on every file system is cleaned, and gains a
/// digest of its true spelling.
pub(crate) fn file_stem(parts: &[&str]) -> String {
    let clean = |part: &&str| {
        let is_safe = |c: char| c.is_ascii_alphanumeric() || "_.".contains(c);
        let words: Vec<&str> =
            part.split(|c| !is_safe(c)).filter(|word| !word.is_empty()).collect();
        let mut clean = words.join("-").to_ascii_lowercase();
        clean.truncate(40);
        if clean == *part && !clean.is_empty() {
            return clean;
        }
        let digest = hex(&Sha256::digest(part)[..4]);
        format!("{}-{digest}", clean.trim_end_matches('-')).trim_start_matches('-').to_owned()
    };
    parts.iter().map(clean).collect::<Vec<_>>().join("-")
}

/// Writes each chart as SVG and PNG, removes others that `owner` drew, and returns the SVG texts.
pub(crate) fn save_all(
    charts: &[Chart],
    owner: &str,
    folder: &Path,
    words: Words,
) -> Result<Vec<String>> {
    if !charts.is_empty() {
        fs::create_dir_all(folder).with_context(|| format!("cannot create {}", shown(folder)))?;
    }
    let save = |chart: &Chart| -> Result<String> {
        let signature = signature(owner, &chart.stem);
        let view = chart.figure.view(words);
        let svg = svg::render(&view, &signature);
        let png = png::render(&view, &signature)?;
        for (extension, bytes) in [("svg", svg.as_bytes()), ("png", &png)] {
            let path = folder.join(format!("{}.{extension}", chart.stem));
            fs::write(&path, bytes).with_context(|| format!("cannot write {}", shown(&path)))?;
        }
        Ok(svg)
    };
    let svgs = charts.par_iter().map(save).collect::<Result<_>>()?;
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let Some(stem) = path.file_stem().and_then(|stem| stem.to_str()) else { continue };
        if charts.iter().all(|chart| chart.stem != stem)
            && is_signed(&path, &signature(owner, stem))
        {
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", shown(&path)))?;
        }
    }
    Ok(svgs)
}

/// It holds the file's name, so a chart that someone kept under another name is theirs.
fn signature(owner: &str, stem: &str) -> String {
    format!("Drawn by harness {owner} as {stem};")
}

fn is_signed(path: &Path, signature: &str) -> bool {
    let mut head = Vec::new();
    path.extension().is_some_and(|extension| extension == "svg" || extension == "png")
        && path.is_file()
        && File::open(path).and_then(|file| file.take(2048).read_to_end(&mut head)).is_ok()
        && String::from_utf8_lossy(&head).contains(signature)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_names_are_kept() {
        assert_eq!(file_stem(&["sweep", "dawg-ppm", "max_order"]), "sweep-dawg-ppm-max_order");
    }

    #[test]
    fn other_names_become_safe_and_stay_distinct() {
        let long = "x".repeat(300);
        let names =
            ["a b", "a/b", "A-B", "a--b", "a-b", "../..", "", "文", "字", &long, &long[1..]];
        let mut stems = names.map(|name| file_stem(&["files", name]));
        stems.sort();
        assert!(stems.windows(2).all(|pair| pair[0] != pair[1]), "{stems:?}");
        let is_safe = |c: char| matches!(c, 'a'..='z' | '0'..='9' | '-' | '.');
        assert!(stems.iter().all(|s| s.len() < 60 && s.chars().all(is_safe) && !s.contains("--")));
    }
}
