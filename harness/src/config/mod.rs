//! A config file, read and checked whole before anything runs.

mod codec;
mod command;
mod corpus;
mod field;
mod files;
mod form;
mod glob;
mod params;
mod recipe;
mod records;
mod settings;
mod thresholds;
mod user;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;

use field::Field;
use files::{MAX_CONFIG_BYTES, with_document};

pub(crate) use codec::{CodecArg, CodecEntry, Engine};
pub(crate) use command::{Commands, Template, substitute};
pub(crate) use corpus::{
    CorpusEntry, Origin, known_corpus, read_manifest, reserved_corpus, store_beside,
};
pub(crate) use files::expand_home;
pub(crate) use form::Form;
pub(crate) use glob::Glob;
pub(crate) use params::{Assignment, Extras, THREADS, configure, params_text, takes_dictionary};
pub(crate) use records::{Records, Share, Train, TrainFrom};
pub(crate) use settings::{MAX_JOBS_AT_ONCE, Settings, Timing};
pub(crate) use thresholds::{Threshold, Thresholds};
pub(crate) use user::UserCodec;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Config {
    pub(crate) name: String,
    pub(crate) run: Settings,
    #[serde(rename = "corpus")]
    pub(crate) corpora: Vec<CorpusEntry>,
    #[serde(rename = "codec")]
    pub(crate) codecs: Vec<CodecEntry>,
    pub(crate) compare: Thresholds,
    /// Where relative paths start. It is absolute.
    #[serde(skip)]
    pub(crate) folder: PathBuf,
    /// Where those of codecs start instead, if that is elsewhere.
    #[serde(skip)]
    code_folder: Option<PathBuf>,
}

impl Config {
    pub(crate) fn load(path: &Path) -> Result<Self> {
        with_document(path, |root| {
            let absolute = std::path::absolute(path)?;
            let folder = absolute.parent().unwrap_or(&absolute).to_owned();
            let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let config = Self {
                name: root.read("name", Field::name)?.unwrap_or_else(stem),
                run: root.read("run", Settings::read)?.unwrap_or_default(),
                corpora: root.each("corpus", |field| CorpusEntry::read(field, &folder))?,
                codecs: root.each("codec", CodecEntry::read)?,
                compare: root.read("compare", Thresholds::read)?.unwrap_or_default(),
                folder,
                code_folder: None,
            };
            for (key, entries) in [("corpus", config.corpora.len()), ("codec", config.codecs.len())]
            {
                if entries == 0 {
                    return Err(root
                        .place
                        .error(format!("the config needs at least one [[{key}]]")));
                }
            }
            config.check_names()?;
            Ok(config)
        })
    }

    /// What `harness bench` runs.
    pub(crate) fn from_args(codecs: Vec<CodecArg>, corpora: Vec<CorpusEntry>) -> Result<Self> {
        Ok(Self {
            name: "bench".to_owned(),
            run: Settings::default(),
            corpora,
            codecs: codecs.into_iter().map(CodecEntry::from).collect(),
            compare: Thresholds::default(),
            folder: std::env::current_dir().context("cannot find the current folder")?,
            code_folder: None,
        })
    }

    pub(crate) fn code_folder(&self) -> &Path {
        self.code_folder.as_ref().unwrap_or(&self.folder)
    }

    /// Takes the codecs' code from beside `other`, where another revision has this config. It tells,
    /// for each codec, whether that revision's own config has it too.
    pub(crate) fn move_code(&mut self, other: &Path, notes: &mut Vec<String>) -> Vec<bool> {
        self.code_folder = other.parent().map(Path::to_owned);
        recipe::adopt(&mut self.codecs, other, notes)
    }

    /// Gives each Python codec its revision's own interpreter if that has been built, and else today's.
    pub(crate) fn settle_interpreters(&mut self, today: &Self) {
        let copy: PathBuf = self.code_folder().to_owned();
        for (theirs, ours) in self.codecs.iter_mut().zip(&today.codecs) {
            recipe::settle_interpreter(theirs, ours.clone(), [&copy, &today.folder]);
        }
    }

    /// Checks what entries say of each other.
    fn check_names(&self) -> Result<()> {
        let corpora: Vec<&str> = self.corpora.iter().map(|corpus| corpus.name.as_str()).collect();
        let codecs: Vec<&str> = self.codecs.iter().map(|codec| codec.name.as_str()).collect();
        for corpus in &self.corpora {
            Glob::check(&corpus.prefix_codecs, "codec", &codecs)
                .map_err(|e| corpus.place.error(e))?;
        }
        for codec in &self.codecs {
            Glob::check(&codec.corpora, "corpus", &corpora).map_err(|e| codec.place.error(e))?;
        }
        Ok(())
    }
}
