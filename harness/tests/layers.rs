//! Files import one way, and the harness's modules in the order that the contributors' page gives.

#[path = "layers/imports.rs"]
mod imports;

use std::fs;
use std::path::{Path, PathBuf};

/// The crates that are held to having no rings.
const CRATES: [&str; 4] = ["codecs", "corpora", "harness", "harness/meter"];

fn in_workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn read(path: &str) -> String {
    fs::read_to_string(in_workspace(path)).unwrap()
}

#[test]
fn each_module_imports_only_from_lower_rows_and_its_own_half() {
    let page = read("docs/contributing.md");
    let table = page.lines().skip_while(|line| !line.starts_with("| modules")).skip(2);
    let mut rows: Vec<(&str, usize)> = Vec::new();
    for (depth, row) in table.take_while(|line| line.starts_with('|')).enumerate() {
        let modules = row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2);
        rows.extend(modules.map(|module| (module, depth)));
    }
    let place = |file: &str| {
        let row = rows.iter().find(|(module, _)| Path::new(file).starts_with(module));
        *row.unwrap_or_else(|| panic!("the table lacks `{file}`"))
    };
    let graph = imports::of_folder(&in_workspace("harness/src"));
    for (file, imports) in graph.iter().filter(|(file, _)| !file.is_empty()) {
        for import in imports {
            let (from, to) = (place(file), place(import));
            let halves = from.0.split_once('/').zip(to.0.split_once('/'));
            let crosses = halves.is_some_and(|(from, to)| from.0 != to.0);
            assert!(from == to || from.1 < to.1 && !crosses, "`{file}` imports `{import}`");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_ring() {
    let mut found = String::new();
    for name in CRATES {
        let graph = imports::of_folder(&in_workspace(name).join("src"));
        for ring in imports::rings(&graph) {
            found += &format!("\na ring in {name}:\n");
            for file in &ring {
                let next = graph[*file].iter().filter(|next| ring.contains(&next.as_str()));
                found += &format!("  {file:?} imports {:?}\n", Vec::from_iter(next));
            }
        }
    }
    assert!(found.is_empty(), "{found}");
}

#[test]
fn a_ring_is_found_through_re_exports_and_parents_but_not_comments() {
    let sources = [
        ("", "mod a; mod b; mod c; pub use a::inner::A as Renamed;"),
        ("a", "pub mod inner; struct Top(inner::A);"),
        ("a/inner", "use crate::{b::{self}, c::C}; pub struct A(b::B, C);"),
        ("b", "pub struct B(crate::Renamed, super::a::Top);"),
        ("c", "// crate::b::B\nconst C: &str = \"\\\" crate::b::B\";"),
    ];
    let graph = imports::of_sources(&sources.map(|(file, text)| (file.into(), text.into())));
    assert_eq!(Vec::from_iter(imports::rings(&graph)), [["a", "a/inner", "b"]]);
}

/// A library left out would lose to our own codecs for no fault of its own.
#[test]
fn plain_cargo_run_optimises_every_library_that_is_timed() {
    // The harness times the C library of `brotli`, and never the port.
    const UNTIMED: [&str; 6] = ["brotli", "cc", "libc", "pkg-config", "strsim", "thiserror"];
    let [manifest, codecs, lock] = ["Cargo.toml", "codecs/Cargo.toml", "Cargo.lock"]
        .map(|path| toml::Value::Table(read(path).parse().unwrap()));
    let mut next =
        Vec::from_iter(codecs["dependencies"].as_table().unwrap().keys().map(|it| &it[..]));
    assert!(next.contains(&"zstd-sys"));
    let is_optimised = |name: &str| {
        let profile = manifest["profile"]["dev"]["package"].get(name);
        profile.and_then(|profile| profile.get("opt-level")?.as_integer()) == Some(3)
    };
    assert!(is_optimised("codecs") && is_optimised("meter"));
    while let Some(name) = next.pop() {
        if UNTIMED.contains(&name) {
            continue;
        }
        assert!(is_optimised(name), "Cargo.toml leaves `{name}` unoptimised");
        let packages = lock["package"].as_array().unwrap().iter();
        let own = packages.filter(|package| package["name"].as_str() == Some(name));
        let needs = own.filter_map(|package| package.get("dependencies")?.as_array()).flatten();
        next.extend(needs.filter_map(|need| need.as_str()?.split(' ').next()));
    }
}
