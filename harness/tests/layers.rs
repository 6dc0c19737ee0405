//! Modules import one way, in the order that the architecture page gives.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

const HALVES: [&str; 2] = ["measuring", "reading"];

/// The module that each path from `crate::` names, as the table spells it.
fn imports(source: &str) -> Vec<String> {
    let name = |path: &str| -> String {
        path.trim().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()
    };
    let mut found = Vec::new();
    for rest in source.split("crate::").skip(1) {
        let half = HALVES
            .iter()
            .find_map(|half| Some((half, rest.strip_prefix(half)?.strip_prefix("::")?)));
        let (folder, rest) =
            half.map_or((String::new(), rest), |(half, rest)| (format!("{half}/"), rest));
        let paths = match rest.strip_prefix('{') {
            Some(group) => group.split('}').next().unwrap().split(',').collect(),
            None => vec![rest],
        };
        found.extend(paths.into_iter().map(|path| folder.clone() + &name(path)));
    }
    found
}

#[test]
fn each_module_imports_only_from_lower_rows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = source(&root.join("../docs/architecture.md"));
    let table = page.lines().skip_while(|line| !line.starts_with("| modules")).skip(2);
    let mut depths = HashMap::new();
    for (depth, row) in table.take_while(|line| line.starts_with('|')).enumerate() {
        let modules = row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2);
        depths.extend(modules.map(|module| (module, depth)));
    }
    for (module, depth) in &depths {
        let path = root.join("src").join(module);
        let path = if path.is_dir() { path } else { path.with_extension("rs") };
        for import in imports(&source(&path)).iter().filter(|import| import != module) {
            let halves = module.split_once('/').zip(import.split_once('/'));
            let crosses = halves.is_some_and(|(from, to)| from.0 != to.0);
            assert!(depths[&**import] > *depth && !crosses, "`{module}` imports `{import}`");
        }
    }
}
