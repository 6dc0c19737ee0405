//! Users' shared libraries, built here with the C compiler.

use crate::sandbox::*;

/// A sandbox with the source of `fixtures/library.c`.
pub(crate) fn with_source() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("x.c", include_str!("../fixtures/library.c"));
    sandbox.write("harness.h", include_str!("../../src/commands/init/harness.h"));
    sandbox
}

pub(crate) fn entry(params: &str) -> String {
    format!(
        "[[codec]]\nname = 'x'\nlibrary = 'x.so'\nparams = {{ {params} }}\n\
         build = ['cc', '-shared', '-fPIC', '-pthread', '-o', 'x.so', 'x.c']\n"
    )
}

#[track_caller]
fn assert_outcomes(sandbox: &Sandbox, cases: &[(&str, &str, &str)]) {
    let rows = sandbox.rows();
    for (mode, status, cause) in cases {
        let row = rows.iter().find(|row| row["params"] == format!("mode={mode}")).unwrap();
        assert_eq!(row["status"], *status, "{row:?}");
        assert_has(&row["error"], cause);
    }
    assert_eq!(sandbox.temporary_files(), 0);
}

fn modes(cases: &[(&str, &str, &str)]) -> String {
    entry(&format!("mode = {:?}", cases.iter().map(|case| case.0).collect::<Vec<_>>()))
}

#[test]
fn whatever_a_library_does_wrong_is_one_row() {
    let cases = [
        ("prints", "ok", ""),
        ("fails", "error", "compress: the library returned -7"),
        ("refuses", "error", "harness_open returned NULL"),
        ("crashes", "crash", "signal 6"),
        ("exits", "crash", "exit status 0"),
        ("overruns", "error", "wrote past its capacity"),
        ("overruns-far", "error", "wrote past its capacity"),
        ("overruns-back", "error", "decompress: the library wrote past its capacity"),
        ("boasts", "error", "past its capacity"),
        ("scribbles", "error", "changed its input"),
        ("tires", "mismatch", "two repetitions decoded to different bytes"),
        ("trusts-the-capacity", "mismatch", "not 2080"),
    ];
    let sandbox = with_source();
    sandbox.write("c.toml", format!("[run]\nmin_time = '0s'\n{DATA}{}", modes(&cases)));
    sandbox.run(1, "");
    assert_outcomes(&sandbox, &cases);
    sandbox.config("timeout = '300ms'", &entry("mode = 'hangs'"));
    sandbox.run(1, "--resume --no-build");
    assert_outcomes(&sandbox, &[("hangs", "timeout", "still running")]);
}

#[test]
fn a_block_that_leans_on_an_earlier_one_is_a_mismatch() {
    let cases = [
        ("plain", "ok", ""),
        ("remembers", "mismatch", "each must decode alone"),
        ("needs-the-first", "mismatch", "each must decode alone"),
    ];
    let sandbox = with_source();
    sandbox.config("block_size = 100", &modes(&cases));
    sandbox.run(1, "");
    assert_outcomes(&sandbox, &cases);
}

#[test]
fn every_buffer_is_aligned() {
    let sandbox = with_source();
    sandbox.write("x.c", include_str!("../fixtures/aligned.c"));
    sandbox.write("data/empty", "");
    sandbox.write("other", "odd");
    let lines = "[[corpus]]\nname = 'lines'\npaths = ['data']\nrecords = 'lines'\n";
    let codec = entry("filter = ['none', 'delta1'], dictionary = 'all'");
    for reuse in [true, false] {
        sandbox.config(
            &format!("block_size = [512, 333, 'whole']\nreuse = {reuse}"),
            &format!("train = ['other']\n{lines}train = ['other']\n{codec}"),
        );
        sandbox.run(0, "--resume");
        assert_eq!(sandbox.rows().len(), 16);
    }
}

#[test]
fn a_slow_first_call_is_no_sample() {
    let sandbox = with_source();
    sandbox.write("x.c", include_str!("../fixtures/habits.c"));
    sandbox.write("c.toml", format!("{DATA}{}", entry("")));
    sandbox.run(0, "");
    let row = &sandbox.rows()[0];
    assert!(number(row, "compress_samples") >= 3 && number(row, "compress_ns") < 600_000_000);
}

#[test]
#[cfg(target_os = "linux")]
fn a_helper_process_s_memory_counts() {
    let sandbox = with_source();
    sandbox.write("x.c", include_str!("../fixtures/habits.c"));
    sandbox.config("", &(entry("") + "env = { HELPER = '1' }"));
    sandbox.run(0, "");
    let row = &sandbox.rows()[0];
    assert!((62..68).contains(&(number(row, "compress_peak_rss_bytes") >> 20)), "{row:?}");
}

#[test]
fn a_library_is_opened_once_for_each_direction_unless_reuse_is_off() {
    let sandbox = with_source();
    let codec = entry("mode = 'tells', n = 9") + "env = { GREETING = ' hi {n}' }";
    for (reuse, opens) in [(true, 2), (false, 6)] {
        sandbox.write("opened", "");
        sandbox.config(&format!("block_size = 1000\nreuse = {reuse}"), &codec);
        sandbox.run(0, "--resume");
        assert_eq!(sandbox.read("opened"), "mode=tells;n=9 hi 9.".repeat(opens));
        let cells =
            ["reuse", "codec_version", "includes_process_start", "compress_peak_heap_bytes"];
        assert_eq!(
            cells.map(|cell| sandbox.rows()[0][cell].clone()),
            [&reuse.to_string(), "copy 1.0", "false", ""]
        );
    }
}

#[test]
fn a_library_s_dictionary_is_of_the_training_data_alone() {
    let sandbox = with_source();
    sandbox.write("data/text", "one\ntwo\nthree\nfour\nfive\n");
    let codec =
        entry("mode = 'tells', dictionary = 'all', filter = 'delta1'") + "env = { GREETING = '' }";
    sandbox.config("", &format!("records = 'lines'\ntrain = '50%'\n{codec}"));
    sandbox.run(0, "--keep-streams");
    assert_eq!(sandbox.rows()[0]["dictionary_bytes"], "8");
    // It is filtered as the records are.
    assert_eq!(
        std::fs::read(sandbox.path("dictionary")).unwrap(),
        b"o\xff\xf7\xa5t\x03\xf8\x9b".repeat(2)
    );
}

#[test]
fn a_missing_file_or_symbol_or_a_failed_build_is_named_with_its_line() {
    let sandbox = with_source();
    sandbox.write("half.c", "int harness_compress(void) { return 0; }");
    for (from, to, cause) in [
        ("library = 'x.so'", "library = 'y.so'", "`y.so` was not found"),
        ("library = 'x.so'", "library = 'x.c'", "cannot load the library"),
        ("'x.c'", "'half.c'", "does not export `harness_decompress`"),
        ("'x.c'", "'none.c'", "none.c` failed"),
    ] {
        sandbox.config("", &entry("").replace(from, to));
        let error = sandbox.run(2, "").err;
        assert_has(&error, "c.toml:10: codec `x`");
        assert_has(&error, cause);
    }
    sandbox.config("", &(entry("") + "compress = ['cat']"));
    assert_has(&sandbox.run(2, "").err, "`compress` does not go with `library`");
}

#[test]
fn a_build_runs_once_and_not_in_a_dry_run() {
    let sandbox = Sandbox::new();
    let build = "build = ['sh', '-c', 'echo built | tee -a log']\n";
    sandbox.config(
        "",
        &(library("zstd", "level = [1, 2]")
            + build
            + &scripts("y", "cat", "cat")
            + build
            + &entry("")
            + "optional = true"),
    );
    assert_has(&sandbox.run(0, "--dry-run").out, "4 jobs");
    assert_eq!(sandbox.read("log"), "");
    let outcome = sandbox.run(0, "");
    assert_has(&outcome.err, "left out codec `x`: the build");
    assert!(sandbox.read("log") == "built\n" && !outcome.out.contains("built\n"));
}

/// The sizes of what `init --codec` writes, which is one codec in every language.
fn run_template(language: &str) -> Vec<String> {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("init --codec {language} mine/"));
    sandbox.expect(2, &format!("init --codec {language} mine/other.toml"));
    assert!(!sandbox.path("mine/other.toml").exists());
    sandbox.write("data/text", "\0".repeat(17) + "abc");
    sandbox.write("data/words", TEXT.repeat(40));
    sandbox.write("data/empty", "");
    let config = sandbox
        .read("mine/harness.toml")
        .replace("name = \"starter\"", "name = 'data'\npaths = ['../data']");
    sandbox.write("mine/harness.toml", config + "[run]\nmin_time = '0s'\n");
    let mut run = sandbox.command("mine/harness.toml --out out --no-report");
    // rustup finds its toolchain by these.
    let home = std::env::home_dir().unwrap();
    run.envs(
        std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"RUSTUP_")),
    )
    .env("HOME", home);
    let table = expect(0, &mut run).out;
    ["mine:hash_bits=12", " zstd ", "lz4"].iter().for_each(|setup| assert_has(&table, setup));
    let sizes = sandbox.column("out", "compressed_bytes");
    ["empty", "text"].map(|file| sizes[&format!("data {file} mine hash_bits=16")].clone()).into()
}

#[test]
fn the_templates_in_c_and_rust_run_as_they_are() {
    // Three flag bytes, and three wrong guesses.
    assert_eq!([run_template("c"), run_template("rust")], [["0", "6"], ["0", "6"]]);
}

#[test]
#[ignore = "needs python3"]
fn the_template_in_python_runs_as_it_is() {
    assert_eq!(run_template("python"), ["1", "7"]);
}
