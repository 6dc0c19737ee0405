//! The commands that the README and the manual show.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use crate::sandbox::*;

/// A page's shell examples.
fn examples(page: &Path) -> Vec<String> {
    let text: String = fs::read_to_string(page).unwrap().replace("\\\n", " ");
    text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap().into()).collect()
}

fn needs_git(example: &str) -> bool {
    example.contains("git init")
}

/// The lines of an example that start the harness.
fn commands(example: String) -> Vec<String> {
    let as_installed = |line: &str| match line.split_once("cargo run -p harness -- ") {
        Some((_, args)) => format!("harness {args}"),
        None => line.to_owned(),
    };
    example.lines().map(as_installed).filter(|line| line.starts_with("harness ")).collect()
}

#[test]
fn every_command_and_flag_that_is_shown_exists() {
    let sandbox = Sandbox::new();
    let pages = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let lines: Vec<String> =
        pages.chain([project("README.md")]).flat_map(|p| examples(&p)).flat_map(commands).collect();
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
fn the_readme_opens_with_the_published_verdict_and_table() {
    let words = |text: &str| {
        let plain = text.replace(['*', '|', '\\'], " ");
        plain.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let [readme, published] = ["README.md", "reports/published/report.md"]
        .map(|page| fs::read_to_string(project(page)).unwrap());
    let screen = readme.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    let rows = Vec::from_iter(screen.lines().filter(|line| line.contains("MB/s")));
    assert!(rows.len() >= 5, "{screen}");
    for part in screen.split("\n\n").take(1).chain(rows) {
        assert!(words(&published).contains(&words(part)), "{part}");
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
    let all = ["README.md", "docs/cluster.md"].iter().flat_map(|page| examples(&project(page)));
    for line in all.filter(|example| !needs_git(example)).flat_map(commands) {
        expect(0, sandbox.program("sh").args(["-c", &format!("{harness}\n{line}"), HARNESS]));
    }
    assert!(sandbox.path("reports/explain/explain.html").exists());
    assert!(sandbox.path("merged/report.html").exists());
}

#[test]
#[ignore = "needs git"]
fn the_readmes_gate_passes_as_written_and_fails_after_a_bad_edit() {
    let sandbox = Sandbox::new();
    sandbox.write(".gitconfig", "[user]\nname = x\nemail = x@example.invalid\n");
    let example = examples(&project("README.md")).into_iter().find(|it| needs_git(it)).unwrap();
    let harness = r#"harness() {
        case $1 in
            diff) "$0" "$@" --threshold time=off ;;
            *) "$0" "$@" ;;
        esac
    }"#;
    let run = |status: i32, script: &str| {
        expect(
            status,
            sandbox.program("sh").args(["-ec", &format!("{harness}\n{script}"), HARNESS]),
        )
    };
    assert_has(&run(0, &example).out, "PASS");
    sandbox.write("mine/mine.c", sandbox.read("mine/mine.c").replace("hash << 4", "hash << 16"));
    assert_has(&run(1, &format!("cd mine\n{}", example.lines().last().unwrap())).out, "regressed");
}
