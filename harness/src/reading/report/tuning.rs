//! Which data the models' constants were chosen on. A result there flatters them.

use std::sync::LazyLock;

use corpora::Manifest;

use crate::results::Row;

const TUNED_CORPORA: [&str; 3] = ["calgary", "calgary18", "starter"];
const GENERATED: [&str; 2] = ["synthetic", "artificial"];

/// The start of the SHA-256 of each file of those corpora, so that a copy is known by any name.
const TUNED_FILES: [(&str, &str); 23] = [
    ("0f1a13936e358191", "calgary/bib"),
    ("9ffa47cd93bccd73", "calgary/book1"),
    ("c8538730cf2ce6a2", "calgary/book2"),
    ("913ff6f456105990", "calgary/geo"),
    ("7f0482f977468142", "calgary/news"),
    ("8c06109caffd7e79", "calgary/obj1"),
    ("8b3e7f028bfefaeb", "calgary/obj2"),
    ("8d9c42d9fa58b5bc", "calgary/paper1"),
    ("dc4b9cf68094c632", "calgary/paper2"),
    ("c3e1ba9484999214", "calgary/paper3"),
    ("aeecc3ff5b2e497e", "calgary/paper4"),
    ("7a4b1ee6aa419ca3", "calgary/paper5"),
    ("8f38dd101a4e0c0e", "calgary/paper6"),
    ("0ec3a75089bb5234", "calgary/pic"),
    ("151377a9d6aa9b7e", "calgary/progc"),
    ("9388db0cfb71ffbe", "calgary/progl"),
    ("d0cd70ab5f7381a8", "calgary/progp"),
    ("117a00c6af3e1c57", "calgary/trans"),
    ("742097840c541870", "starter/font.ttf"),
    ("b75422b9e83c0dab", "starter/prose.txt"),
    ("1645af76b56a91bb", "starter/report.html"),
    ("073815b458f56550", "starter/results.csv"),
    ("735a3bd160d93956", "starter/source.rs"),
];

/// The first 20 MB of the revisions of sindresorhus/awesome's list, on which `cdawg` and the match
/// finder of `markov-mix` were tuned.
const TUNED_COLLECTION: (&str, &str) = ("14d1d65a4146dfab", "awesome-history.md");

/// The file of the built-in `revisions`.
const REVISIONS_FILE: (&str, &str) = ("b63531f07b39d8f2", "manual.txt");

/// The same for the built-in `repetitive`, whose name a user's corpus may have too. The last is its
/// files end to end, as `records = "files"` takes them.
const REPETITIVE_FILES: [(&str, &str); 5] = [
    ("cea1bfb69ad8c4a9", "docs-history.md"),
    ("7d1999d30adf6e46", "parallel-verses.txt"),
    ("5f82433debf88b46", "source-history.rs"),
    ("80ad985f567a1736", "translations.txt"),
    ("092689508300a352", "(all files)"),
];

/// How much a result on a corpus says about other data, most first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Data {
    Real,
    /// Real and not tuned on, but picked to suit long contexts.
    Repetitive,
    TunedOn,
    Generated,
}

impl Data {
    pub(super) fn of(corpus: &str, rows: &[&Row]) -> Self {
        let origin: &str = &origin(corpus);
        let read = || rows.iter().filter(|row| !row.input_sha256.is_empty());
        let every = |test: fn(&Row) -> bool| read().next().is_some() && read().all(|row| test(row));
        let is_copied: bool = every(|row| tuned_original(row).is_some());
        if GENERATED.contains(&origin) || rows.iter().any(|row| row.entropy_rate.is_some()) {
            Self::Generated
        } else if TUNED_CORPORA.contains(&origin) || is_copied {
            Self::TunedOn
        } else if every(is_repetitive) {
            Self::Repetitive
        } else {
            Self::Real
        }
    }

    /// What goes with the corpus's name wherever a DAWG's gain on it is given.
    pub(super) fn caveat(self) -> Option<&'static str> {
        match self {
            Self::Real => None,
            Self::Repetitive => Some("chosen for its repeats"),
            Self::TunedOn => Some("tuned on"),
            Self::Generated => Some("generated"),
        }
    }
}

/// Whether a name is that of a built-in or public corpus, or of part of one.
pub(super) fn is_known(corpus: &str) -> bool {
    static PUBLIC: LazyLock<Vec<Manifest>> = LazyLock::new(Manifest::public);
    let mut names =
        corpora::BUILT_IN.iter().map(|it| it.0).chain(PUBLIC.iter().map(Manifest::name));
    names.any(|name| name == origin(corpus))
}

/// Part of a corpus, or an altered copy, is data of the same kind.
pub(super) fn origin(corpus: &str) -> String {
    corpus.trim_end_matches("-part").trim_end_matches("-local").to_lowercase()
}

/// Training on a share of a file changes its sum. Only the built-in corpus is then marked `-part`.
fn is_repetitive(row: &Row) -> bool {
    let is_part: bool = matches!(&*row.id.corpus, "repetitive-part" | "revisions-part");
    let mut files = REPETITIVE_FILES.iter().chain([&REVISIONS_FILE]);
    files.any(|&(hash, name)| row.input_sha256.starts_with(hash) || is_part && row.id.file == name)
}

/// The tuned-on file that has the same bytes as this row's input.
pub(super) fn tuned_original(row: &Row) -> Option<&'static str> {
    let mut files = TUNED_FILES.iter().chain([&TUNED_COLLECTION]);
    files.find(|(hash, _)| row.input_sha256.starts_with(hash)).map(|file| file.1)
}

#[cfg(test)]
mod tests {
    use sha2::{Digest, Sha256};

    use super::*;

    #[test]
    fn the_hashes_are_those_of_calgary_and_starter() {
        let manifest: toml::Table =
            include_str!("../../../../corpora/manifests/calgary18.toml").parse().unwrap();
        let calgary = manifest["files"].as_array().unwrap().iter().map(|file| {
            let [hash, name] = ["sha256", "name"].map(|key| file[key].as_str().unwrap());
            (hash[..16].to_owned(), format!("calgary/{name}"))
        });
        let starter = corpora::built_in("starter").unwrap().files.into_iter().map(|file| {
            let corpora::Content::Memory(bytes) = file.content else { panic!("it is built in") };
            (crate::text::hex(&Sha256::digest(&bytes)[..8]), format!("starter/{}", file.name))
        });
        let listed = TUNED_FILES.map(|(hash, name)| (hash.to_owned(), name.to_owned()));
        assert_eq!(calgary.chain(starter).collect::<Vec<_>>(), listed);
    }

    #[test]
    fn the_hashes_are_those_of_repetitive_and_revisions() {
        let file = corpora::built_in("revisions").unwrap().files.remove(0);
        let corpora::Content::Memory(bytes) = file.content else { panic!("it is built in") };
        assert_eq!((&*crate::text::hex(&Sha256::digest(&bytes)[..8]), &*file.name), REVISIONS_FILE);

        let (mut all, mut found) = (Sha256::new(), Vec::new());
        for file in corpora::built_in("repetitive").unwrap().files {
            let corpora::Content::Memory(bytes) = file.content else { panic!("it is built in") };
            all.update(&bytes);
            found.push((crate::text::hex(&Sha256::digest(&bytes)[..8]), file.name));
        }
        found.push((crate::text::hex(&all.finalize()[..8]), "(all files)".to_owned()));
        assert_eq!(found, REPETITIVE_FILES.map(|(hash, name)| (hash.to_owned(), name.to_owned())));
    }
}
