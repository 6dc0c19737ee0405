//! How another revision builds and runs its codecs, which its own config knows best.

use std::cmp::Reverse;
use std::path::Path;

use super::codec::{CodecEntry, Engine};
use super::files::{expand_home, with_document};
use super::params::Assignment;
use super::user::UserCodec;

fn user(entry: &CodecEntry) -> Option<&UserCodec> {
    if let Engine::User(user) = &entry.engine { Some(user) } else { None }
}

/// Gives today's entries the recipes of the config at `path`, and tells which of them it has.
pub(super) fn adopt(today: &mut [CodecEntry], path: &Path, notes: &mut Vec<String>) -> Vec<bool> {
    let mut theirs: Vec<CodecEntry> =
        match with_document(path, |it| it.each("codec", CodecEntry::read)) {
            Ok(entries) => entries,
            Err(error) => {
                let why = path.exists().then(|| format!("its config cannot be read ({error:#})"));
                notes.push(format!(
                    "{}, so today's recipes were used",
                    why.as_deref().unwrap_or("it has no such config")
                ));
                return vec![false; today.len()];
            }
        };
    theirs.retain(|entry| user(entry).is_some());
    let mut is_taken: Vec<bool> = vec![false; theirs.len()];
    let mut known: Vec<bool> = Vec::new();
    for ours in today.iter_mut() {
        // A codec that was renamed still names the same code.
        let identity = |entry: &CodecEntry| user(entry).map(|user| user.form.identity());
        let fits =
            |&at: &usize| theirs[at].name == ours.name || identity(&theirs[at]) == identity(ours);
        let fit = |&at: &usize| {
            Reverse((theirs[at].name == ours.name, theirs[at].params == ours.params, !is_taken[at]))
        };
        let best: Option<usize> = (0..theirs.len()).filter(fits).min_by_key(fit);
        known.push(best.is_some());
        match best {
            Some(at) => {
                is_taken[at] = true;
                take_recipe(ours, &theirs[at]);
            }
            // A codec that is new today need not build there.
            None => ours.optional = true,
        }
    }
    let is_gone = |entry: &&CodecEntry| today.iter().all(|ours| ours.name != entry.name);
    notes.extend(theirs.iter().filter(is_gone).map(|entry| {
        format!("its codec `{}` is not in today's config, so it was not measured", entry.name)
    }));
    known
}

fn take_recipe(ours: &mut CodecEntry, theirs: &CodecEntry) {
    let (Engine::User(own), Some(their)) = (&mut ours.engine, user(theirs)) else { return };
    let mut dropped: Assignment = theirs.params.assignments().next().unwrap_or_default();
    dropped.retain(|(key, _)| ours.params.keys().all(|own| own != key));
    // Both sides get today's parameters, and so today's threads.
    let (place, declares_threads) = (own.place.clone(), own.declares_threads);
    **own = UserCodec { place, dropped, declares_threads, ..their.clone() };
    ours.build.clone_from(&theirs.build);
}

/// `folders` are the config's, in the revision's copy and in the checkout.
pub(super) fn settle_interpreter(
    theirs: &mut CodecEntry,
    mut ours: CodecEntry,
    folders: [&Path; 2],
) {
    fn interpreter(entry: &mut CodecEntry) -> Option<&mut String> {
        if let Engine::User(user) = &mut entry.engine { user.form.interpreter() } else { None }
    }
    let Some(path) = interpreter(theirs) else { return };
    let is_built = |path: &str| {
        path.contains('/') && expand_home(path).is_relative() && folders[0].join(path).is_file()
    };
    if !is_built(path) {
        *path = interpreter(&mut ours).map_or(path.clone(), std::mem::take);
    }
    if !is_built(path) && path.contains('/') {
        *path = folders[1].join(expand_home(path)).to_string_lossy().into_owned();
    }
}
