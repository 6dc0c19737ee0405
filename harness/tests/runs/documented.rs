//! The commands that the README and the manual show.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use crate::sandbox::*;

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// The lines of a page's shell examples that start the harness.
fn commands(page: &Path) -> Vec<String> {
    let text: String = fs::read_to_string(page).unwrap().replace("\\\n", " ");
    let blocks = text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let as_installed = |line: &str| match line.split_once("cargo run -p harness -- ") {
        Some((_, args)) => format!("harness {args}"),
        None => line.to_owned(),
    };
    blocks
        .flat_map(str::lines)
        .map(as_installed)
        .filter(|line| line.starts_with("harness "))
        .collect()
}

#[test]
fn every_command_and_flag_that_is_shown_exists() {
    let sandbox = Sandbox::new();
    let pages = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let lines: Vec<String> =
        pages.chain([project("README.md")]).flat_map(|p| commands(&p)).collect();
    assert!(lines.len() > 15, "{lines:?}");
    for line in lines {
        let is_ours = |word: &&str| !["--", "#", ">", ">>", "|", "&&"].contains(word);
        let words = line.split_whitespace().skip(1).take_while(is_ours);
        // Whatever comes before `--help` is parsed first.
        let mut command = sandbox.command("");
        expect(0, command.args(words.map(|word| word.trim_matches(['\'', '"']))).arg("--help"));
    }
}

#[test]
fn the_readme_and_the_cluster_page_run_as_written() {
    let sandbox = Sandbox::new();
    symlink(project("configs"), sandbox.path("configs")).unwrap();
    sandbox.write("README.md", TEXT);
    sandbox.write("docs/page.md", TEXT);
    // Configs are cut to one quick codec. Fetching and Slurm have tests with servers of their own.
    let harness = r#"harness() {
        case $1 in
            run | *.toml) "$0" "$@" --codec ppmd ;;
            submit) shift && "$0" submit --dry-run "$@" ;;
            corpus) [ "$2" = fetch ] || "$0" "$@" ;;
            *) "$0" "$@" ;;
        esac
    }"#;
    for line in ["README.md", "docs/cluster.md"].iter().flat_map(|page| commands(&project(page))) {
        expect(0, sandbox.program("sh").args(["-c", &format!("{harness}\n{line}"), HARNESS]));
    }
    assert!(sandbox.path("reports/explain/explain.html").exists());
    assert!(sandbox.path("merged/report.html").exists());
}
