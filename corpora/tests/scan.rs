//! Users' folders, as odd as they come.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use corpora::{Corpus, Error};
use tempfile::TempDir;

fn tree(files: &[&str]) -> TempDir {
    let dir = TempDir::new().unwrap();
    for name in files {
        let path = dir.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, name).unwrap();
    }
    dir
}

fn scan(base: &Path, paths: &[&str]) -> Result<Corpus, Error> {
    corpora::scan(base, &paths.iter().map(PathBuf::from).collect::<Vec<_>>())
}

fn names(base: &Path, paths: &[&str]) -> Vec<String> {
    scan(base, paths).unwrap().files.into_iter().map(|file| file.name).collect()
}

#[test]
fn names_start_at_the_folder_that_holds_every_path() {
    let dir = tree(&["a/x", "a/deep/y", "b/x"]);
    assert_eq!(names(dir.path(), &["a"]), ["deep/y", "x"]);
    assert_eq!(names(dir.path(), &["a/x"]), ["x"]);
    assert_eq!(names(dir.path(), &["a/x", "b/x"]), ["a/x", "b/x"]);
    assert_eq!(names(&dir.path().join("a"), &["x", "../b"]), ["a/x", "b/x"]);
    assert_eq!(names(dir.path(), &["a", "a/deep", "./a/x"]), ["deep/y", "x"]);
}

#[test]
fn globs_match_like_a_shell_s() {
    let dir = tree(&["a.log", "b.txt", "d/c.log", "d/e/f.log", "odd[1]"]);
    assert_eq!(names(dir.path(), &["*.log"]), ["a.log"]);
    assert_eq!(names(dir.path(), &["*/*.log"]), ["d/c.log"]);
    assert_eq!(names(dir.path(), &["**/*.log"]), ["a.log", "d/c.log", "d/e/f.log"]);
    assert_eq!(names(dir.path(), &["d/?"]), ["e/f.log"]);
    assert_eq!(names(dir.path(), &["odd[1]"]), ["odd[1]"]);
}

#[test]
fn a_path_that_gives_nothing_is_an_error_even_beside_others() {
    let dir = tree(&["a"]);
    for bad in ["*.none", "absent", "absent/*", "a***"] {
        let error = scan(dir.path(), &["a", bad]).unwrap_err().to_string();
        assert!(error.contains(bad), "{error}");
    }
}

#[test]
fn cycles_broken_links_and_devices_are_named() {
    let dir = tree(&["real/x"]);
    symlink("..", dir.path().join("real/up")).unwrap();
    symlink("real", dir.path().join("alias")).unwrap();
    symlink("nowhere", dir.path().join("dangling")).unwrap();
    symlink("self", dir.path().join("self")).unwrap();
    symlink("/dev/zero", dir.path().join("endless")).unwrap();
    for path in [".", "**/*"] {
        let corpus = scan(dir.path(), &[path]).unwrap();
        assert_eq!(corpus.files.iter().map(|f| &f.name).collect::<Vec<_>>(), ["real/x"]);
        for name in ["real/up", "alias", "dangling", "self", "endless"] {
            let start = format!("skipped {name}:");
            assert!(corpus.skipped.iter().any(|note| note.starts_with(&start)), "{name}");
        }
    }
}

#[test]
fn an_empty_folder_is_an_error_alone_and_a_note_among_others() {
    let dir = tree(&["a"]);
    fs::create_dir(dir.path().join("empty")).unwrap();
    let error = scan(dir.path(), &["empty"]).unwrap_err().to_string();
    assert!(error.contains("holds no file"), "{error}");
    assert_eq!(
        scan(dir.path(), &["a", "empty"]).unwrap().skipped,
        ["skipped empty: it holds no file"]
    );
}
