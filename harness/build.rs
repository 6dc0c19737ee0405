//! Records how this build was made, for `run.json`.

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    let var = |name: &str| env::var(name).unwrap_or_default();
    let compiler = output(&var("RUSTC"), &["--version"]).unwrap_or_default();
    let profile = if var("PROFILE") == "debug" { "dev" } else { "release" };
    println!("cargo::rustc-env=BUILD_COMPILER={compiler}");
    println!("cargo::rustc-env=BUILD_TARGET={}", var("TARGET"));
    println!("cargo::rustc-env=BUILD_PROFILE={profile}");
    let revision = checkout_revision().unwrap_or_default();
    println!("cargo::rustc-env=BUILD_REVISION={revision}");
    println!("cargo::rerun-if-changed=build.rs");
}

fn output(program: &str, args: &[&str]) -> Option<String> {
    let output = Command::new(program).args(args).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn checkout_revision() -> Option<String> {
    const SOURCES: [&str; 9] = [
        "src",
        "meter",
        "Cargo.toml",
        "../codecs/src",
        "../codecs/Cargo.toml",
        "../corpora/src",
        "../corpora/Cargo.toml",
        "../Cargo.toml",
        "../Cargo.lock",
    ];
    let git = |args: &[&str]| output("git", args);
    // Sources that merely lie inside somebody's repository do not have its revision.
    git(&["ls-files", "--error-unmatch", "build.rs"])?;
    let history = git(&["rev-parse", "--git-path", "logs/HEAD"])?;
    for path in SOURCES.iter().chain([&history.as_str()]).filter(|path| Path::new(path).exists()) {
        println!("cargo::rerun-if-changed={path}");
    }
    let changes =
        git(&[&["--no-optional-locks", "status", "--porcelain", "--"], &SOURCES[..]].concat())?;
    Some(git(&["rev-parse", "HEAD"])? + if changes.is_empty() { "" } else { "-dirty" })
}
