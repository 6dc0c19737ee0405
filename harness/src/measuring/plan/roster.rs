//! The contenders of a plan. No two that differ may share a name and parameters.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::build::{Building, Builds};
use super::missing::Missing;
use super::user::{self, Resolver};
use super::{Contender, LeftOut, executor};
use crate::config::{CodecEntry, Config, Engine, Glob};
use crate::platform;

pub(super) struct Roster<'a> {
    folder: &'a Path,
    building: Building,
    builds: Builds<'a>,
    resolver: Resolver<'a>,
    entered: HashMap<(String, String), Arc<Contender>>,
    /// Whether the optional entries that say what to install go in `missing`, without their causes.
    is_brief: bool,
    pub(super) missing: Missing,
}

impl<'a> Roster<'a> {
    /// `folder` is the config's.
    pub(super) fn new(folder: &'a Path, building: Building, is_brief: bool) -> Self {
        let (builds, resolver) = (Builds::new(folder), Resolver::new(folder));
        let (entered, missing) = Default::default();
        Self { folder, building, builds, resolver, entered, is_brief, missing }
    }

    /// What to install, if that is all that is to be said of the entry's failure.
    fn brief_advice<'e>(&self, entry: &'e CodecEntry) -> Option<&'e str> {
        install_with(entry).filter(|_| self.is_brief && entry.optional)
    }

    /// An optional entry's failure is left for [`Self::enter`] to note.
    pub(super) fn build(&mut self, entry: &CodecEntry) -> Result<()> {
        match self.built(entry) {
            Err(why) if !entry.optional || platform::interrupted() => Err(complaint(entry, &why)),
            _ => Ok(()),
        }
    }

    fn built(&mut self, entry: &CodecEntry) -> Result<(), String> {
        let is_quiet: bool = self.brief_advice(entry).is_some();
        if self.building == Building::Run { self.builds.ensure(entry, is_quiet) } else { Ok(()) }
    }

    /// An entry's contenders. An optional one whose code is absent has none.
    pub(super) fn enter(
        &mut self,
        entry: &CodecEntry,
        left_out: &mut LeftOut,
    ) -> Result<Vec<Arc<Contender>>> {
        let mut contenders = Vec::new();
        let may_be_absent = self.building == Building::Pretend && entry.build.is_some();
        for params in entry.params.assignments() {
            let built = self.built(entry);
            let made = match &entry.engine {
                Engine::BuiltIn { spec } => {
                    let contender =
                        Contender::built_in(spec, &params).map_err(|e| entry.place.error(e))?;
                    built.map(|()| contender)
                }
                Engine::User(user) => built.and_then(|()| {
                    match self.resolver.contender(entry, user, &params, &mut left_out.notes) {
                        Err(_) if may_be_absent => Ok(user::unbuilt(&entry.name, user, &params)),
                        other => other,
                    }
                }),
            };
            let contender = match made {
                Ok(contender) => contender,
                Err(why) if entry.optional => {
                    match self.brief_advice(entry) {
                        Some(command) => self.missing.add(&entry.name, command),
                        None => left_out.notes.push(format!("left out {}", cause(entry, &why))),
                    }
                    left_out.codecs.insert(entry.name.clone());
                    continue;
                }
                Err(why) => return Err(complaint(entry, &why)),
            };
            let key = (contender.name.clone(), contender.params.clone());
            let all_params = contender.all_params.clone();
            let entered = self.entered.entry(key).or_insert_with(|| Arc::new(contender));
            if entered.all_params != all_params {
                return Err(entry
                    .place
                    .error(format!("two different codecs are named `{}`", entry.name)));
            }
            contenders.push(entered.clone());
        }
        left_out.notes.extend(executor::doubts(entry, self.folder));
        left_out.notes.dedup();
        Ok(contenders)
    }
}

/// Runs the builds of a config's codecs whose names match. It names the optional ones that failed.
pub(crate) fn build(
    config: &Config,
    names: &[Glob],
    notes: &mut Vec<String>,
) -> Result<Vec<String>> {
    let (mut roster, mut failed) =
        (Roster::new(config.code_folder(), Building::Run, false), Vec::new());
    for entry in config.codecs.iter().filter(|entry| Glob::admits(names, &entry.name)) {
        roster.build(entry)?;
        if let Err(why) = roster.built(entry) {
            notes.push(format!("left out {}", cause(entry, &why)));
            failed.push(entry.name.clone());
        }
    }
    Ok(failed)
}

fn complaint(entry: &CodecEntry, why: &str) -> anyhow::Error {
    let place = match &entry.engine {
        Engine::User(user) => &user.place,
        Engine::BuiltIn { .. } => &entry.place,
    };
    place.error(cause(entry, why))
}

fn cause(entry: &CodecEntry, why: &str) -> String {
    let advice: Option<String> = install_with(entry).map(|command| format!("; try `{command}`"));
    format!("codec `{}`: {why}{}", entry.name, advice.unwrap_or_default())
}

fn install_with(entry: &CodecEntry) -> Option<&str> {
    let Engine::User(user) = &entry.engine else { return None };
    user.install_with.as_deref()
}
