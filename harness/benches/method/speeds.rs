//! Our speeds beside those of each codec's own benchmark. Rivals take turns, and each keeps its best.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use crate::{HARNESS, Row, figure, harness, printed, public_file, rows, seconds};

/// Many short rounds give each rival the same chances at a quiet moment.
pub(crate) const ROUNDS: usize = 10;
const DIRECTIONS: [&str; 2] = ["compress", "decompress"];

/// MB/s in each direction.
pub(crate) type Speeds = [f64; 2];

pub(crate) fn speeds(row: &Row) -> Speeds {
    DIRECTIONS.map(|direction| figure(row, &format!("{direction}_mb_s")))
}

/// The rows of a run on one file, one job at a time.
pub(crate) fn measure(folder: &Path, settings: &str, file: &Path, rest: &str) -> Vec<Row> {
    let config =
        format!("[run]\njobs = 1\n{settings}\n[[corpus]]\nname = 'c'\npaths = [{file:?}]\n{rest}");
    seconds(&mut harness(HARNESS, folder, &config, "out"));
    rows(&folder.join("out"))
}

/// The best speeds of each rival, over rounds that measure them all.
pub(crate) fn best<const N: usize>(
    rounds: usize,
    mut round: impl FnMut() -> [Speeds; N],
) -> [Speeds; N] {
    (0..rounds).fold([[0.0; 2]; N], |best, _| {
        let now = round();
        std::array::from_fn(|rival| [0, 1].map(|way| f64::max(best[rival][way], now[rival][way])))
    })
}

pub(crate) fn show(label: &str, [ours, theirs]: [Speeds; 2]) {
    let ratios = [0, 1].map(|way| ours[way] / theirs[way]);
    println!("{label}: {ratios:.2?} times {theirs:.1?} MB/s");
}

/// The size and speeds that `zstd -b` prints after one pass. Given longer, it reports the mean of its
/// best second, which on a noisy machine is far below any short run's best.
pub(crate) fn zstd_benchmark(command: &mut Command) -> (u64, Speeds) {
    zstd_figures(command.args(["-i0", "--single-thread"]))
}

pub(crate) fn zstd_figures(command: &mut Command) -> (u64, Speeds) {
    let text = printed(command.arg("-q"));
    let words: Vec<&str> = text.split_whitespace().collect();
    let before = |mark: fn(&str) -> bool| {
        words.windows(2).filter(move |pair| mark(pair[1])).map(|pair| pair[0])
    };
    let speeds: Vec<f64> =
        before(|word| word == "MB/s").map(|word| word.parse().unwrap()).collect();
    let size = before(|word| word.starts_with('(')).filter_map(|word| word.parse().ok()).next();
    (size.expect("a size"), speeds.try_into().expect("two speeds"))
}

fn start_of_dickens(folder: &Path, bytes: usize) -> PathBuf {
    let path = folder.join(bytes.to_string());
    fs::write(&path, &fs::read(public_file("silesia", "dickens")).unwrap()[..bytes]).unwrap();
    path
}

/// Against `zstd -b`, and against a C loop on the system's library, since a program can be built worse.
pub(crate) fn zstd() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, blocks) = (folder.path(), [1 << 10, 4 << 10, 64 << 10, 16 << 20]);
    fs::write(folder.join("loop.c"), include_str!("zstd_loop.c")).unwrap();
    printed(
        Command::new("cc")
            .args(["-O2", "-o", "loop", "loop.c", "-l:libzstd.so.1"])
            .current_dir(folder),
    );
    for (file, rounds) in [
        (public_file("canterbury", "alice29.txt"), 2 * ROUNDS),
        (public_file("silesia", "dickens"), ROUNDS / 2),
    ] {
        // Its one pass must be long enough to hide its cold start.
        let copies = 4_000_000_u64.div_ceil(file.metadata().unwrap().len()) as usize;
        for (level, block) in
            [1, 3].into_iter().flat_map(|level| blocks.map(|block| (level, block)))
        {
            let size =
                if block > 1 << 20 { "whole".to_owned() } else { codecs::format_size(block) };
            let settings = format!("min_time = '0s'\nblock_size = '{size}'");
            let codec = format!("[[codec]]\nname = 'zstd'\nparams = {{ level = {level} }}");
            let [ours, program, library] = best(rounds, || {
                let (mut program, mut library) =
                    (Command::new("zstd"), Command::new(folder.join("loop")));
                program
                    .args([format!("-b{level}"), format!("-B{block}")])
                    .args(vec![&file; copies]);
                library.arg(&file).args([level.to_string(), block.to_string()]);
                let ours = speeds(&measure(folder, &settings, &file, &codec)[0]);
                [ours, zstd_benchmark(&mut program).1, two_figures(&mut library)]
            });
            let label = format!("{}, level {level}, {size}", file.file_name().unwrap().display());
            show(&format!("{label}, against zstd -b"), [ours, program]);
            show(&format!("{label}, against a C loop"), [ours, library]);
        }
    }
}

pub(crate) fn store() {
    let folder = tempfile::tempdir().unwrap();
    for bytes in [20_000, 150_000, 10_000_000] {
        let file = start_of_dickens(folder.path(), bytes);
        let (from, mut to) = (fs::read(&file).unwrap(), vec![1; bytes]);
        let round = || {
            let (start, mut copies) = (Instant::now(), 0.0);
            while start.elapsed() < Duration::from_millis(100) {
                (0..16).for_each(|_| black_box(&mut to).copy_from_slice(black_box(&from)));
                copies += 16.0;
            }
            let memcpy = copies * bytes as f64 / start.elapsed().as_secs_f64() / 1e6;
            [
                speeds(&measure(folder.path(), "", &file, "[[codec]]\nname = 'store'")[0]),
                [memcpy; 2],
            ]
        };
        show(&format!("{bytes} bytes"), best(ROUNDS, round));
    }
}

/// Each reference codec in blocks of 16 KiB, against itself on the whole file.
pub(crate) fn blocks() {
    let (folder, file) = (tempfile::tempdir().unwrap(), public_file("canterbury", "lcet10.txt"));
    let references = codecs::all().filter(|spec| spec.family == codecs::Family::Reference);
    for (name, params) in references.map(|spec| (spec.name, "")).chain([("brotli", "level = 5")]) {
        let codec = format!("[[codec]]\nname = '{name}'\nparams = {{ {params} }}");
        let round = || {
            let rows = measure(
                folder.path(),
                "max_time = '100ms'\nblock_size = ['whole', '16KiB']",
                &file,
                &codec,
            );
            [speeds(&rows[1]), speeds(&rows[0])]
        };
        show(format!("{name} {params}").trim_end(), best(3, round));
    }
}

/// The codec that `harness init --codec c` writes, against a C loop that calls it.
pub(crate) fn library() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, file) = (folder.path(), start_of_dickens(folder.path(), 4096));
    printed(Command::new(HARNESS).args(["init", "--codec", "c"]).current_dir(folder));
    fs::write(folder.join("loop.c"), include_str!("loop.c")).unwrap();
    for build in ["-shared -fPIC -o libmine.so mine.c", "-o loop loop.c ./libmine.so"] {
        printed(Command::new("cc").arg("-O2").args(build.split(' ')).current_dir(folder));
    }
    let codec = "[[codec]]\nname = 'mine'\nlibrary = 'libmine.so'\nparams = { hash_bits = 12 }";
    let round = || {
        let peer = two_figures(Command::new(folder.join("loop")).arg(&file).current_dir(folder));
        [speeds(&measure(folder, "", &file, codec)[0]), peer]
    };
    show("4 KB", best(ROUNDS, round));
}

pub(crate) fn python() {
    const TIMEIT: &str = "import sys, timeit, zlib\ndata = open(sys.argv[1], 'rb').read()\n\
        stream, calls = zlib.compress(data), 400_000 // len(data)\n\
        for call in 'zlib.compress(data)', 'zlib.decompress(stream)':\n    \
        print(calls * len(data) / 1e6 / timeit.timeit(call, number=calls, globals=globals()))";
    let folder = tempfile::tempdir().unwrap();
    for bytes in [4096, 150_000] {
        let file = start_of_dickens(folder.path(), bytes);
        let round = || {
            let ours = measure(
                folder.path(),
                "min_time = '20ms'",
                &file,
                "[[codec]]\nname = 'zlib'\npython = 'zlib'",
            );
            [speeds(&ours[0]), two_figures(Command::new("python3").args(["-c", TIMEIT]).arg(&file))]
        };
        show(&format!("{bytes} bytes"), best(3 * ROUNDS, round));
    }
}

fn two_figures(command: &mut Command) -> Speeds {
    let figures: Vec<f64> =
        printed(command).split_whitespace().map(|word| word.parse().unwrap()).collect();
    figures.try_into().expect("two figures")
}

/// A single pass of many libraries over 35 MB on two cores, against the sum of its calls' times.
pub(crate) fn matrix() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("silesia", "dickens"), ("silesia", "xml"), ("large", "bible.txt")];
    let text = files.map(|(corpus, name)| fs::read(public_file(corpus, name)).unwrap()).concat();
    fs::write(folder.path().join("data"), &text.repeat(2)[..35_000_000]).unwrap();
    let config = "corpus = [{ name = 'c', paths = ['data'] }]\ncodec = [{ name = 'store' }, { name = 'lz4' }, \
        { name = 'snappy' }, { name = 'liblz4', params = { level = [1, 9] } }, \
        { name = 'zstd', params = { level = [1, 3, 9] } }, { name = 'deflate', params = { level = [1, 6] } }, \
        { name = 'libdeflate' }, { name = 'brotli', params = { level = [1, 5] } }, { name = 'bzip2' }, \
        { name = 'xz', params = { level = 1 } }]\n[run]\njobs = 2\nmin_samples = 1\nmin_time = '0s'";
    let round = |_| {
        let wall = seconds(&mut harness(HARNESS, folder.path(), config, "out"));
        let calls = |row: &Row| (figure(row, "compress_ns") + figure(row, "decompress_ns")) / 1e9;
        wall / rows(&folder.path().join("out")).iter().map(calls).sum::<f64>()
    };
    println!(
        "the run takes {:.2?} times the sum of its calls",
        (0..2).map(round).collect::<Vec<_>>()
    );
}
