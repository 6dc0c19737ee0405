//! `scripts/publish.sh`, in a project of its own whose `cargo run` is the built harness.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::{read, sample_run};

#[test]
#[ignore = "needs xz"]
fn it_keeps_what_is_opened_and_the_rows_or_changes_nothing() {
    let (run, project) = (sample_run(4, 2, ""), tempfile::tempdir().unwrap());
    let (root, published) = (project.path(), project.path().join("reports/published"));
    let cargo = format!("#!/bin/sh\nshift 4\nexec '{}' \"$@\"\n", env!("CARGO_BIN_EXE_harness"));
    for (name, text) in [
        ("scripts/publish.sh", include_str!("../../../scripts/publish.sh")),
        ("bin/cargo", &cargo),
        ("docs/page.md", "![](../reports/published/charts/decompress-text.png)"),
        ("README.md", ""),
    ] {
        fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
        fs::write(root.join(name), text).unwrap();
        fs::set_permissions(root.join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let publish = |padding: usize| {
        let info = include_str!("../fixtures/format-1/run/run.json").to_owned();
        fs::write(run.path().join("run.json"), info + &" ".repeat(padding)).unwrap();
        let path = format!("{}:{}", root.join("bin").display(), std::env::var("PATH").unwrap());
        let mut script = Command::new("bash");
        script
            .arg(root.join("scripts/publish.sh"))
            .arg(run.path())
            .env("PATH", path)
            .output()
            .unwrap()
    };
    let output = publish(0);
    assert!(output.status.success(), "{output:?}");
    let markdown = read(&published, "report.md");
    let links = markdown.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
    let links: Vec<&str> = links.chain(["charts/decompress-text.png"]).collect();
    assert!(links.contains(&"charts/compress-text.svg"), "{links:?}");
    assert!(links.iter().all(|link| published.join(link).is_file()), "{links:?}");
    let charts = links.iter().filter(|link| link.starts_with("charts/")).count();
    assert_eq!(fs::read_dir(published.join("charts")).unwrap().count(), charts);
    assert!(!markdown.contains("## Convergence"), "a heading lost its charts and stayed");
    let rows = Command::new("xz").arg("-dc").arg(published.join("results.csv.xz")).output();
    assert!(rows.unwrap().stdout == read(run.path(), "results.csv").as_bytes());

    let output = publish(2_000_000);
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("2 MB"));
    assert!(read(&published, "run.json").len() < 100_000);
}
