//! Dictionaries on the lines of `oui.csv`, from Debian's ieee-data, beside zstd's own tools.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::speeds::{ROUNDS, best, measure, show, speeds, zstd_benchmark};
use crate::{figure, printed};

const FILE: &str = "/usr/share/ieee-data/oui.csv";
const IN_LINES: &str = "records = 'lines'\ntrain = '20%'\n";

pub(crate) fn run() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, text) = (folder.path(), fs::read(FILE).expect(FILE));
    let lines: Vec<&[u8]> = text.split_inclusive(|&byte| byte == b'\n').collect();
    for (at, line) in lines.iter().enumerate() {
        let part = folder.join(if at < lines.len() / 5 { "train" } else { "rest" });
        fs::create_dir_all(&part).unwrap();
        fs::write(part.join(format!("{at:06}")), line).unwrap();
    }
    let zstd = |args: &str| {
        let mut command = Command::new("zstd");
        command.args(args.split(' ')).current_dir(folder);
        command
    };
    printed(&mut zstd("--train -r train --maxdict=32768 -o dictionary"));
    let ours = |corpus: &str, codec: &str, dictionary: &str| {
        let rest = format!(
            "{corpus}[[codec]]\nname = '{codec}'\nparams = {{ dictionary = '{dictionary}' }}"
        );
        measure(folder, "min_samples = 1", Path::new(FILE), &rest).remove(0)
    };
    let mut sizes = [0.0; 3];
    let [zstd_3, peer] = best(ROUNDS, || {
        let zstd_3 = ours(IN_LINES, "zstd", "32KiB");
        let (size, peer) = zstd_benchmark(&mut zstd("-b3 -D dictionary -r rest"));
        (sizes[0], sizes[1]) = (figure(&zstd_3, "compressed_bytes"), size as f64);
        [speeds(&zstd_3), peer]
    });
    let [primed, larger, whole] = best(3, || {
        let [primed, larger] = ["32KiB", "512KiB"].map(|size| ours(IN_LINES, "dawg-ppm", size));
        sizes[2] = figure(&primed, "compressed_bytes");
        [speeds(&primed), speeds(&larger), speeds(&ours("", "dawg-ppm", "0"))]
    });
    println!("bytes from zstd 3, `zstd -b -D` and dawg-ppm: {sizes:?}");
    show("zstd 3 against `zstd -b -D`", [zstd_3, peer]);
    show("dawg-ppm against itself on the whole file", [primed, whole]);
    show("dawg-ppm with 512 KiB against 32 KiB", [larger, primed]);
}
