//! Each shim of `configs/libraries.toml` at its defaults, against a C loop that calls its library.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::speeds::{best, measure, show, speeds};
use crate::{Row, figure, printed, public_file, workspace};

const ROUNDS: usize = 7;
/// Each shim, and what it links to.
const SHIMS: [(&str, &[&str]); 11] = [
    ("lzo", &["-llzo2"]),
    ("lzf", &["-llzf"]),
    ("ucl", &["-lucl"]),
    ("lzlib", &["-llz"]),
    ("bzip3", &["-lbzip3"]),
    ("blosc", &["-lblosc"]),
    ("isal", &["-lisal"]),
    ("zopfli", &["-lzopfli", "-lz"]),
    ("zlib", &["-lz"]),
    ("libbz2", &["-lbz2"]),
    ("libsnappy", &["-lsnappy"]),
];

pub(crate) fn run() {
    let (folder, file) = (tempfile::tempdir().unwrap(), public_file("canterbury", "alice29.txt"));
    let (shims, direct) = (workspace().join("configs/libraries"), folder.path().join("direct"));
    let source: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/method/direct.c");
    let all = SHIMS.iter().flat_map(|(_, links)| *links);
    printed(Command::new("cc").args(["-O2", "-o"]).args([&direct, &source]).args(all));
    for (name, links) in SHIMS {
        printed(Command::new("sh").arg(shims.join("build.sh")).arg(name).args(links));
        let library: PathBuf = shims.join(format!("build/{name}.so"));
        let codec: String = format!("[[codec]]\nname = '{name}'\nlibrary = {library:?}");
        let mut added: f64 = 0.0;
        let rivals = best(ROUNDS, || {
            let row: &Row = &measure(folder.path(), "min_time = '100ms'", &file, &codec)[0];
            let said: String = printed(Command::new(&direct).arg(name).arg(&file));
            let theirs: Vec<f64> = said.split_whitespace().map(|it| it.parse().unwrap()).collect();
            added = figure(row, "compressed_bytes") - theirs[2];
            [speeds(row), [theirs[0], theirs[1]]]
        });
        show(&format!("{name}, {added:+} bytes"), rivals);
    }
}
