//! `harness corpus`, against a server on the loopback interface.

use std::fs;

use crate::sandbox::*;
use crate::servers::{Server, reply};

/// Answers one connection with each reply. Returns its address, too.
fn serve(replies: Vec<Vec<u8>>) -> (String, Server) {
    let server = Server::http(replies);
    (format!("http://{}", server.address), server)
}

/// Makes `tiny.tar.gz`, and returns its bytes.
pub(crate) fn archive(sandbox: &Sandbox, content: &str) -> Vec<u8> {
    sandbox.write("packed/lines", content);
    expect(0, sandbox.program("tar").args(["czf", "tiny.tar.gz", "packed"]));
    fs::read(sandbox.path("tiny.tar.gz")).unwrap()
}

pub(crate) const LINES: &str = "a\r\nb\r\n";

pub(crate) fn manifest(sandbox: &Sandbox, server: &str) {
    let file = "{ name = 'lines', bytes = 6, md5 = '59b0d7772f0561efb95518f3cb8abc60' }";
    sandbox.write(
        "tiny.toml",
        format!("name = 'tiny'\nurl = '{server}/tiny.tar.gz'\nfiles = [{file}]"),
    );
}

pub(crate) fn cached(sandbox: &Sandbox) -> usize {
    fs::read_dir(sandbox.path(".cache/harness/corpora")).unwrap().count()
}

#[test]
fn a_fetch_survives_a_server_error_and_a_cut_and_then_runs() {
    let sandbox = Sandbox::new();
    let good = reply(200, &archive(&sandbox, LINES));
    let (server, origin) = serve(vec![reply(503, b""), good[..good.len() - 20].to_vec(), good]);
    manifest(&sandbox, &server);
    sandbox.write(
        "c.toml",
        format!("{SINGLE_PASS}[[corpus]]\nmanifest = 'tiny.toml'\n{}", library("store", "")),
    );
    assert_has(&sandbox.run(2, "").err, "harness corpus fetch");
    sandbox.expect(1, "corpus verify tiny.toml");

    assert_has(&sandbox.expect(0, "corpus fetch tiny.toml").out, "installed");
    assert_has(&sandbox.expect(0, "corpus fetch tiny.toml").out, "already verified");
    assert_eq!(origin.requests().len(), 3);
    sandbox.expect(0, "corpus verify tiny.toml");
    sandbox.run(0, "");
    assert!(
        sandbox
            .column("out", "input_bytes")
            .into_iter()
            .eq([("tiny lines store".into(), "6".into())])
    );
}

#[test]
fn a_mirror_a_proxy_or_a_local_archive_stands_in() {
    for way in ["mirror", "proxy", "archive"] {
        let sandbox = Sandbox::new();
        let (origin, at_origin) = serve(vec![reply(403, b"")]);
        let (other, at_other) = serve(vec![reply(200, &archive(&sandbox, LINES))]);
        manifest(&sandbox, &origin);
        let mut fetch = sandbox.command("corpus fetch tiny.toml");
        match way {
            "mirror" => fetch.args(["--mirror", &format!("{other}/copies/")]),
            "proxy" => fetch.env("http_proxy", &other),
            _ => fetch.args(["--archive", "tiny.tar.gz"]),
        };
        expect(0, &mut fetch);
        assert_eq!(sandbox.read(".cache/harness/corpora/tiny/lines"), LINES);
        assert_eq!(at_origin.requests().len(), 0, "{way}");
        assert!(way != "mirror" || at_other.requests()[0].starts_with("GET /copies/tiny.tar.gz "));
    }
}

#[test]
fn a_bad_download_installs_nothing() {
    let sandbox = Sandbox::new();
    for (answer, cause) in [
        (reply(403, b""), "403"),
        (reply(200, b"<html>"), "neither tar.gz nor zip"),
        (reply(200, &archive(&sandbox, "a\nb\n")), "line ends converted"),
        (reply(200, &vec![0; 17 << 20]), "past the corpus's stated size"),
    ] {
        manifest(&sandbox, &serve(vec![answer]).0);
        assert_has(&sandbox.expect(1, "corpus fetch tiny.toml").err, cause);
        assert_eq!(cached(&sandbox), 0);
    }
}

#[test]
fn other_bytes_are_never_reported_under_a_known_name() {
    let sandbox = Sandbox::new();
    sandbox.write("public/artificial/a.txt", "b");
    let run = |status: i32, corpus: &str| {
        sandbox.write(
            "c.toml",
            format!(
                "{SINGLE_PASS}[[corpus]]\nname = 'artificial'\n{corpus}\n{}",
                library("store", "")
            ),
        );
        expect(
            status,
            sandbox
                .command("c.toml --out out --no-report --resume")
                .env("HARNESS_CORPORA", "public"),
        )
    };
    assert_has(&run(2, "").err, "a.txt has the wrong checksum");
    run(0, "paths = ['public/artificial']");
    assert_eq!(sandbox.rows()[0]["corpus"], "artificial-local");
    sandbox.write("public/artificial/a.txt", "a");
    run(0, "files = ['a.txt']");
    assert_eq!(sandbox.rows()[0]["corpus"], "artificial-part");
    let list = expect(0, sandbox.command("corpus list").env("HARNESS_CORPORA", "public")).out;
    assert_has(list.lines().find(|line| line.starts_with("artificial")).unwrap(), "incomplete");
}

#[test]
#[ignore = "needs the public corpora in HARNESS_CORPORA"]
fn canterbury_with_unix_line_ends_is_named_as_such() {
    let sandbox = Sandbox::new();
    let store = corpora::Store::from_env();
    let manifest =
        corpora::Manifest::public().into_iter().find(|m| m.name() == "canterbury").unwrap();
    let original = store.locate(&manifest).unwrap();
    for name in manifest.files() {
        let mut bytes = fs::read(original.join(name)).unwrap();
        bytes.retain(|&byte| {
            byte != b'\r' || !["alice29.txt", "lcet10.txt", "plrabn12.txt"].contains(&name)
        });
        sandbox.write(format!(".cache/harness/corpora/canterbury/{name}"), bytes);
    }
    assert_eq!(
        sandbox.expect(1, "corpus verify canterbury").out.matches("line ends converted").count(),
        3
    );
    assert_has(&sandbox.expect(0, "corpus list").out, "line ends converted");
    sandbox.config(
        "",
        &format!("[[corpus]]\nname = 'canterbury'\noptional = true\n{}", library("store", "")),
    );
    assert_has(&sandbox.run(0, "").err, "line ends converted");
    assert_eq!(sandbox.rows().len(), 1);
}

#[test]
fn a_fetch_with_no_source_or_no_cache_is_named_and_the_rest_go_on() {
    let sandbox = Sandbox::new();
    let (server, mirror) = serve(vec![reply(200, &archive(&sandbox, LINES))]);
    manifest(&sandbox, &server);
    sandbox.write("bare.toml", sandbox.read("tiny.toml").replace("url =", "description ="));
    let outcome: Outcome = sandbox.expect(1, "corpus fetch bare.toml starter");
    assert_has(&outcome.err, "has no `url`");
    assert_eq!(outcome.out, "starter: built in\n");
    assert_has(&sandbox.expect(1, "corpus fetch tiny.toml --archive data").err, "not a file");
    assert_has(&sandbox.expect(1, "corpus fetch tiny.toml --mirror here").err, "not an http://");
    assert_has(&sandbox.expect(2, "corpus verify calgry").err, "`calgary`");
    let mut fetch = sandbox.command("corpus fetch tiny.toml");
    assert_has(
        &expect(1, fetch.env("HARNESS_CACHE", "data/text")).err,
        "cannot write to the cache",
    );
    assert!(mirror.requests().is_empty());

    let mut fetch = sandbox.command(&format!("corpus fetch bare.toml --mirror {server}/get?id=1"));
    expect(0, fetch.env("XDG_CACHE_HOME", "xdg"));
    assert_has(&mirror.requests()[0], "GET /get?id=1 ");
    assert_eq!(sandbox.read("xdg/harness/corpora/tiny/lines"), LINES);
}

#[test]
fn the_list_tells_an_absent_corpus_from_an_altered_one() {
    let sandbox = Sandbox::new();
    sandbox.write(".cache/harness/corpora/misc/pi.txt", "3.2");
    let list: String = sandbox.expect(0, "corpus list").out;
    for (name, state) in [("starter", "built in"), ("misc", "altered"), ("silesia", "absent")] {
        assert_has(list.lines().find(|line| line.starts_with(name)).unwrap(), state);
    }
}

#[test]
fn a_users_own_repetitive_keeps_its_name_and_is_not_taken_for_the_built_in_one() {
    let sandbox = Sandbox::new();
    let codecs: String = library("grl", "") + &library("arith", "");
    let run = |corpus: &str, out: &str| {
        let entry: String = format!("[[corpus]]\nname = 'repetitive'\n{corpus}\n");
        sandbox.write("c.toml", format!("{SINGLE_PASS}{entry}{codecs}"));
        let said: String = sandbox.expect(0, &format!("c.toml --out {out}")).out;
        let said: String = said.split_whitespace().collect::<Vec<_>>().join(" ");
        let name: String = sandbox.table(&format!("{out}/results.csv"))[0]["corpus"].clone();
        (name, said.contains("chosen for its long repeats"))
    };
    sandbox.write("repetitive/translations.txt", TEXT);
    assert_eq!(run("paths = ['repetitive']", "own"), ("repetitive".into(), false));
    let share: &str = "files = ['translations.txt']\ntrain = '99%'";
    assert_eq!(run(share, "built-in"), ("repetitive-part".into(), true));

    for (flag, name) in [("", "files"), ("--separate", "repetitive")] {
        sandbox
            .expect(0, &format!("bench -c store repetitive {flag} --no-report --out {name}-run"));
        let rows = sandbox.table(&format!("{name}-run/results.csv"));
        assert_eq!((rows.len(), &*rows[0]["corpus"]), (1, name));
    }

    sandbox.write("tiny/lines", LINES);
    manifest(&sandbox, "http://localhost");
    fs::remove_dir_all(sandbox.path("repetitive")).unwrap();
    fs::rename(sandbox.path("tiny.toml"), sandbox.path("repetitive")).unwrap();
    assert_has(&sandbox.expect(0, "corpus verify repetitive").out, "tiny");
}

#[test]
fn a_users_own_files_keep_the_names_of_newer_corpora() {
    for name in ["revisions", "pizza-chili"] {
        let sandbox = Sandbox::new();
        let entry = format!("[[corpus]]\nname = '{name}'\npaths = ['data']\n");
        sandbox.write("c.toml", format!("{SINGLE_PASS}{entry}{}", library("store", "")));
        sandbox.run(0, "");
        assert_eq!(sandbox.rows()[0]["corpus"], name);
        sandbox.write("tiny/lines", LINES);
        manifest(&sandbox, "http://127.0.0.1:1");
        fs::rename(sandbox.path("tiny.toml"), sandbox.path(name)).unwrap();
        assert_has(&sandbox.expect(0, &format!("corpus verify {name}")).out, "1 file verified");
    }
}

#[test]
fn a_manifest_may_have_any_line_ends_as_a_config_may() {
    let sandbox = Sandbox::new();
    manifest(&sandbox, "http://127.0.0.1:1");
    sandbox.write("tiny/lines", LINES);
    let text = sandbox.read("tiny.toml");
    for end in ["\n", "\r\n", "\r"] {
        sandbox.write("tiny.toml", text.replace('\n', end));
        sandbox.expect(0, "corpus verify tiny.toml");
    }
}
