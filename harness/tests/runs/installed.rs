//! The shipped configs for libraries and Python packages, and what is said of any that are missing.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::symlink;

use crate::sandbox::*;

const LIBRARIES: [&str; 11] = [
    "blosc",
    "bzip3",
    "isal",
    "libbz2",
    "libsnappy",
    "lzf",
    "lzlib",
    "lzo",
    "ucl",
    "zlib",
    "zopfli",
];

#[test]
fn one_line_names_all_that_is_missing_and_what_to_install() {
    let sandbox = Sandbox::new();
    let optional = |command: &str| format!("optional = true\ninstall_with = '{command}'\n");
    let unbuilt = |name: &str| {
        let build = "['sh', '-c', 'echo no such header; echo at all >&2; exit 1']";
        format!(
            "[[codec]]\nname = '{name}'\nlibrary = 'x.so'\nbuild = {build}\nparams = {{ n = [1, 2] }}\n"
        )
    };
    let codecs = [
        unbuilt("a") + &optional("apt install liba-dev"),
        "[[codec]]\nname = 'b'\ncompress = ['no-b']\ndecompress = ['cat']\n".to_owned()
            + &optional("pip install b"),
        unbuilt("c") + &optional("apt install libc-dev"),
        library("store", ""),
    ];
    sandbox.config("", &codecs.concat());
    let said = sandbox.run(0, "").err;
    let line = "warning: left out a, b and c, which did not build or load; try `apt install liba-dev \
        libc-dev` and `pip install b`, or `--codec a` to see why";
    assert_eq!(said.lines().filter(|it| it.contains("left out")).collect::<Vec<_>>(), [line]);
    assert!(!said.contains("no such header") && !said.contains("at all"), "{said}");

    let said = sandbox.run(2, "--resume --codec a").err;
    assert_has(&said, "no such header\nat all\n");
    assert_has(&said, "failed (exit status: 1); try `apt install liba-dev`");
    sandbox.config("", &codecs[1].replace("optional = true", ""));
    assert_has(&sandbox.run(2, "--resume").err, "not found on PATH; try `pip install b`");
}

/// A copy of a shipped config and its shims, without its built-in codecs, for a single pass over `data`.
fn shipped(name: &str, settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in fs::read_dir(project("configs").join(name)).unwrap().map(Result::unwrap) {
        if let Ok(bytes) = fs::read(entry.path()) {
            sandbox.write(format!("configs/{name}/{}", entry.file_name().display()), bytes);
        }
    }
    symlink(project("harness"), sandbox.path("harness")).unwrap();
    let config = fs::read_to_string(project(&format!("configs/{name}.toml"))).unwrap();
    let entries = config.split("[[codec]]").filter(|entry| entry.contains("install_with"));
    let entries: String = entries.map(|entry| format!("[[codec]]{entry}")).collect();
    let data = DATA.replace("['data']", "['../data']");
    sandbox.write("configs/c.toml", format!("{SINGLE_PASS}{settings}\n{data}{entries}"));
    sandbox
}

const RUN: &str = "configs/c.toml --out out --no-report";

fn noise(bytes: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..bytes).map(|_| rng.u8(..)).collect()
}

fn codecs_of(rows: &[Row]) -> Vec<&str> {
    BTreeSet::from_iter(rows.iter().map(|row| &row["codec"][..])).into_iter().collect()
}

#[test]
#[ignore = "needs the libraries of configs/libraries.toml"]
fn every_library_round_trips_whole_and_in_blocks_and_runs_the_system_s_code() {
    let sandbox = shipped("libraries", "block_size = ['whole', '32KiB']");
    sandbox.write("data/empty", "");
    // Its last block is a single byte.
    sandbox.write("data/noise", noise(65_537));
    expect(0, &mut sandbox.command(RUN));
    let rows = sandbox.rows();
    assert_eq!(codecs_of(&rows), LIBRARIES);
    for version in rows.iter().map(|row| &row["codec_version"]) {
        assert!(version.contains('.') && !version.contains("-rs"), "{version}");
    }

    // The harness has ports of zlib and bzip2 inside it, under the same symbols. A dry run loads each
    // shim in a worker, and glibc's linker tells where it found each symbol.
    let mut command = sandbox.command("configs/c.toml --dry-run --no-build");
    command.env("LD_DEBUG", "bindings").env("LD_DEBUG_OUTPUT", sandbox.path("tmp/bindings"));
    expect(0, &mut command);
    let logs = fs::read_dir(sandbox.path("tmp")).unwrap();
    let log: String = logs.map(|it| fs::read_to_string(it.unwrap().path()).unwrap()).collect();
    for (symbol, library) in [
        ("deflate", "/libz.so"),
        ("inflate", "/libz.so"),
        ("BZ2_bzBuffToBuffCompress", "/libbz2.so"),
        ("BZ2_bzCompress", "/libbz2.so"),
        ("BZ2_bzDecompress", "/libbz2.so"),
        ("LZ4_compress_fast", "/liblz4.so"),
        ("ZSTD_compress", "/libzstd.so"),
    ] {
        let lines = log.lines().filter(|line| line.contains(&format!("symbol `{symbol}'")));
        let found: Vec<&str> = lines.map(|line| line.split_once(" to ").unwrap().1).collect();
        assert!(
            !found.is_empty() && found.iter().all(|it| it.contains(library)),
            "{symbol}: {found:?}"
        );
    }
}

#[test]
#[ignore = "needs the libraries of configs/libraries.toml"]
fn a_library_refuses_an_input_past_its_limit_and_a_setting_that_it_lacks() {
    let sandbox = shipped("libraries", "");
    // It is sparse, and never read.
    fs::File::create(sandbox.path("data/text")).unwrap().set_len(1 << 32).unwrap();
    let limited = ["blosc", "isal", "libbz2", "libsnappy", "lzf", "ucl", "zlib", "zopfli"];
    sandbox.expect(1, &format!("{RUN} --codec {}", limited.join(" --codec ")));
    let rows = sandbox.rows();
    assert_eq!(codecs_of(&rows), limited);
    assert!(rows.iter().all(|row| row["status"] == "too-large"), "{rows:?}");
    assert_has(&rows[0]["error"], "past the codec's limit of 2147483631 bytes");

    sandbox.write("data/text", TEXT);
    for (params, status) in [
        ("level = 9, method = 'nrv2d', filter = 'delta1', dictionary = 0", 0),
        ("level = 11", 1),
        ("level = '1x'", 1),
        ("levle = 1", 1),
        ("method = 'nrv2'", 1),
    ] {
        let ucl = "[[codec]]\nname = 'ucl'\nlibrary = 'configs/libraries/build/ucl.so'\n";
        sandbox.config("", &format!("{ucl}params = {{ {params} }}"));
        let said = sandbox.run(status, "--resume").err;
        assert_eq!(said.contains("harness_open returned NULL"), status == 1, "{said}");
    }
}

#[test]
#[ignore = "needs the libraries of configs/libraries.toml, and their programs"]
fn sizes_are_those_of_the_libraries_own_programs() {
    // lzop has 38 bytes of header, 12 before its one block and 4 at the end. gzip's format adds 18, and
    // zlib's 6. Debian has no program of zlib's, so Python's module stands in.
    let cases = [
        ("lzo level=1", "lzop -1", 54),
        ("lzo level=3", "lzop -3", 54),
        ("lzo level=9", "lzop -9", 54),
        ("lzlib level=0", "minilzip -0", 0),
        ("lzlib level=6", "minilzip -6", 0),
        ("lzlib level=9", "minilzip -9", 0),
        ("bzip3", "bzip3", 9),
        ("isal level=0", "igzip -n -0", 18),
        ("isal level=1", "igzip -n -1", 18),
        ("isal level=3", "igzip -n -3", 18),
        ("zopfli", "zopfli --deflate -c data/text", 0),
        ("zlib level=1", "python3 zlib_format.py 1", 6),
        ("zlib level=9", "python3 zlib_format.py 9", 6),
        ("libbz2", "bzip2", 0),
    ];
    let sandbox = shipped("libraries", "");
    let script = "import sys, zlib\nsys.stdout.buffer.write(zlib.compress(sys.stdin.buffer.read(), int(sys.argv[1])))";
    sandbox.write("zlib_format.py", script);
    // It fits in one of lzop's blocks.
    sandbox
        .write("data/text", &fs::read(project("corpora/starter/source.txt")).unwrap()[..100_000]);
    expect(0, &mut sandbox.command(RUN));
    let sizes = sandbox.column("out", "compressed_bytes");
    let differs = |&(setup, program, wrapper): &(&str, &str, u64)| {
        expect(0, sandbox.program("sh").args(["-c", &format!("{program} < data/text > theirs")]));
        let theirs = sandbox.path("theirs").metadata().unwrap().len();
        let ours: u64 = sizes[&format!("data text {setup}")].parse().unwrap();
        (ours + wrapper != theirs).then(|| format!("{setup}: {ours} + {wrapper} and {theirs}"))
    };
    assert_eq!(cases.iter().filter_map(differs).collect::<Vec<_>>(), [""; 0]);
}

#[test]
#[ignore = "needs two cores, bzip3 and Blosc"]
fn a_long_input_takes_several_blocks_of_bzip3_and_several_threads_of_blosc() {
    let sandbox = shipped("libraries", "");
    sandbox.write("data/text", TEXT.repeat(45_000));
    let config = (sandbox.read("configs/c.toml"))
        .replace("name = \"bzip3\"", "name = 'bzip3'\nparams = { block_mib = 1 }")
        .replace("name = \"blosc\"", "name = 'blosc'\nthreads = 2\nrepeatable = false");
    sandbox.write("configs/c.toml", config);
    sandbox.expect(0, &format!("{RUN} --codec bzip3 --codec blosc"));
    let rows = sandbox.rows();
    assert_eq!(codecs_of(&rows), ["blosc", "bzip3"]);
    let theirs = sandbox.program("bzip3").args(["-b1", "-c", "data/text"]).output().unwrap().stdout;
    assert_eq!(number(rows.last().unwrap(), "compressed_bytes") + 9, theirs.len() as u64);
}

#[test]
#[ignore = "needs the packages of configs/python/requirements.txt in target/python"]
fn every_python_package_round_trips() {
    // Importing takes longer than coding, so each package gets one setup and two files. The blocks
    // of one are text, noise and a single byte.
    let sandbox = shipped("python", "block_size = 2080");
    sandbox.write("data/text", [TEXT.repeat(40).into_bytes(), noise(2081)].concat());
    sandbox.write("data/empty", "");
    let config = sandbox.read("configs/c.toml");
    let lines = config.lines().filter(|line| !line.starts_with("params"));
    let interpreter = format!("interpreter = {:?}\npython =", project("target/python/bin/python"));
    sandbox.write(
        "configs/c.toml",
        lines.collect::<Vec<_>>().join("\n").replace("python =", &interpreter),
    );
    expect(0, &mut sandbox.command(RUN));
    let rows = sandbox.rows();
    let packages = ["blosc2", "brotli", "isal", "lz4", "pcodec", "zstandard"];
    assert_eq!(codecs_of(&rows), packages.map(|name| format!("py-{name}")));
    let pinned = sandbox.read("configs/python/requirements.txt");
    for row in &rows {
        let package = row["codec_version"].split([' ', ',']).take(2).collect::<Vec<_>>().join("==");
        assert!(pinned.lines().any(|line| line == package), "{row:?}");
    }

    // The pages of these inputs are never touched.
    for (shim, cause) in [("lz4", "too large"), ("blosc2", "holds at most")] {
        let mut python = sandbox.program(project("target/python/bin/python").to_str().unwrap());
        let script = format!("import with_{shim} as shim; shim.compress(bytes(2**31))");
        python.args(["-c", &script]).current_dir(sandbox.path("configs/python"));
        assert_has(&expect(1, &mut python).err, cause);
    }
}
