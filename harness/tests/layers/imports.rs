//! Which files of a crate use which. A name counts against the file that defines it, so neither a
//! `mod` line nor a re-export is an import. Tests are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A file, as its module's path with `/` between the names. The crate's root is empty.
pub(crate) type Module = String;
pub(crate) type Graph = BTreeMap<Module, BTreeSet<Module>>;
type Names = Vec<String>;

#[derive(Default)]
struct File {
    /// What `use` brings into scope.
    bound: BTreeMap<String, Names>,
    /// Every path outside a re-export.
    paths: Vec<Names>,
}

pub(crate) fn of_folder(src: &Path) -> Graph {
    let mut sources: Vec<(Module, String)> = Vec::new();
    gather(src, "", &mut sources);
    of_sources(&sources)
}

pub(crate) fn of_sources(sources: &[(Module, String)]) -> Graph {
    let files: BTreeMap<&str, File> =
        sources.iter().map(|(module, source)| (&module[..], parse(source))).collect();
    let imports = |(&module, file): (&&str, &File)| {
        let homes = file.paths.iter().filter_map(|path| home(&files, module, path, 0));
        (module.to_owned(), homes.filter(|home| home != module).collect())
    };
    files.iter().map(imports).collect()
}

fn child(module: &str, name: &str) -> Module {
    format!("{module}/{name}").trim_start_matches('/').to_owned()
}

fn gather(folder: &Path, module: &str, sources: &mut Vec<(Module, String)>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name: &str = path.file_stem().unwrap().to_str().unwrap();
        let own: Module = if matches!(name, "mod" | "lib" | "main") {
            module.into()
        } else {
            child(module, name)
        };
        match path.extension() {
            _ if name == "tests" => {}
            None => gather(&path, &own, sources),
            Some(rust) if rust == "rs" => sources.push((own, fs::read_to_string(path).unwrap())),
            Some(_) => {}
        }
    }
}

/// Words, `::` and single marks, without comments, strings and the tests at the end.
fn tokens(source: &str) -> Vec<&str> {
    let tests = ["\n#[cfg(test)]\nmod tests {", "\n#[test]"].map(|start| source.find(start));
    let mut rest: &str = &source[..tests.into_iter().flatten().min().unwrap_or(source.len())];
    let mut tokens: Vec<&str> = Vec::new();
    while let Some(first) = rest.chars().next() {
        let through = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
        let length: usize = match rest.as_bytes() {
            [b'/', b'/', ..] => through("\n"),
            [b'r', b'#', b'"', ..] => through("\"#"),
            [b'\'', b'"', ..] | [b':', b':', ..] => 2,
            [b'"', inside @ ..] => {
                let mut escaped = false;
                let closes = |&byte: &u8| {
                    let closes = byte == b'"' && !escaped;
                    escaped = byte == b'\\' && !escaped;
                    closes
                };
                inside.iter().position(closes).map_or(rest.len(), |at| at + 2)
            }
            _ if is_word(rest) => rest.find(|c: char| !is_letter(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() && !rest.starts_with("//") && !rest[..length].contains('"') {
            tokens.push(&rest[..length]);
        }
        rest = &rest[length..];
    }
    tokens
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_word(text: &str) -> bool {
    text.starts_with(is_letter)
}

fn parse(source: &str) -> File {
    let (tokens, mut file, mut at) = (tokens(source), File::default(), 0_usize);
    // For each open brace, whether it is a module's.
    let mut braces: Vec<bool> = Vec::new();
    while at < tokens.len() {
        let before = |back: usize| at.checked_sub(back).map_or("", |at| tokens[at]);
        let (is_use, is_public) = (before(1) == "use", matches!(before(2), "pub" | ")"));
        match tokens[at] {
            "{" => braces.push(before(2) == "mod"),
            "}" => drop(braces.pop()),
            _ => {}
        }
        if !is_word(tokens[at]) || matches!(before(1), "." | "::") {
            at += 1;
            continue;
        }
        for (name, path) in tree(&tokens, &mut at, Names::new(), is_use) {
            if path[0] == "super" && braces.contains(&true) {
                // From a module within this file, the first `super` is the file.
                file.paths.push(path[1..].to_vec());
                continue;
            }
            if is_use {
                file.bound.insert(name, path.clone());
            }
            if !(is_use && is_public) {
                file.paths.push(path);
            }
        }
    }
    file
}

/// The paths of `a::{b, c::d as e}`, each after the name that it would bind.
fn tree(tokens: &[&str], at: &mut usize, mut path: Names, is_use: bool) -> Vec<(String, Names)> {
    let peek = |at: usize| tokens.get(at).copied().unwrap_or(";");
    loop {
        let token: &str = peek(*at);
        *at += 1;
        if token == "{" {
            let mut leaves = Vec::new();
            while peek(*at) != "}" {
                leaves.extend(tree(tokens, at, path.clone(), is_use));
                *at += usize::from(peek(*at) == ",");
            }
            *at += 1;
            return leaves;
        }
        if token != "self" || path.is_empty() {
            path.push(token.to_owned());
        }
        if peek(*at) != "::" {
            break;
        }
        *at += 1;
    }
    if is_use && peek(*at) == "as" {
        *at += 2;
        return vec![(peek(*at - 1).to_owned(), path)];
    }
    vec![(path[path.len() - 1].clone(), path)]
}

/// The file that defines what `path` names, unless that is a whole module or another crate's.
fn home(files: &BTreeMap<&str, File>, module: &str, path: &[String], hops: u8) -> Option<Module> {
    let (name, rest) = path.split_first()?;
    let inner: Module = child(module, name);
    let is_module = files.contains_key(&inner[..]);
    match (&name[..], files.get(module)?.bound.get(name)) {
        ("crate", _) => home(files, "", rest, hops),
        ("self", _) => home(files, module, rest, hops),
        ("super", _) => home(files, module.rsplit_once('/').map_or("", |it| it.0), rest, hops),
        _ if is_module && !rest.is_empty() => home(files, &inner, rest, hops),
        // `use glob::glob` would lead back to itself.
        (_, Some(bound)) if hops < 8 => {
            let found = home(files, module, &[bound, rest].concat(), hops + 1);
            found.filter(|found| found != module)
        }
        (_, bound) => (!is_module && bound.is_none()).then(|| module.to_owned()),
    }
}

/// Each set of files that all lead to one another.
pub(crate) fn rings(graph: &Graph) -> BTreeSet<Vec<&str>> {
    let reach = |start: &Module| {
        let (mut seen, mut next) = (BTreeSet::<&Module>::new(), Vec::from_iter(&graph[start]));
        while let Some(module) = next.pop() {
            if seen.insert(module) {
                next.extend(&graph[module]);
            }
        }
        seen
    };
    let reached: BTreeMap<_, _> = graph.keys().map(|module| (module, reach(module))).collect();
    let ring = |module: &Module| -> Vec<&str> {
        let returning = reached[module].iter().filter(|other| reached[**other].contains(module));
        returning.map(|other| other.as_str()).collect()
    };
    graph.keys().map(ring).filter(|ring| !ring.is_empty()).collect()
}
