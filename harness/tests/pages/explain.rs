//! What `harness explain` prints and draws.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use crate::{assert_refused, harness, read, sample};

fn folder_with(input: &[u8]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("input"), input).unwrap();
    folder
}

/// The last `n` numbers on the line that starts with `start`.
fn numbers(printed: &str, start: &str, n: usize) -> Vec<f64> {
    let line = printed.lines().find(|line| line.starts_with(start)).unwrap();
    let words: Vec<&str> = line.split_whitespace().collect();
    words[words.len() - n..].iter().map(|word| word.parse().unwrap()).collect()
}

#[test]
fn every_models_costs_add_up_to_its_real_stream() {
    let input = include_bytes!("report.rs");
    let folder = folder_with(input);
    let models = codecs::all().filter(|spec| spec.configure(&[]).unwrap().costs(b"a").is_some());
    let names: Vec<&str> = models.map(|spec| spec.name).collect();
    assert!(names.contains(&"dawg-arith") && names.contains(&"markov"));
    let args = ["explain", "input"].into_iter().chain(names.iter().flat_map(|name| ["-c", name]));
    let printed = harness(folder.path(), &args.collect::<Vec<_>>());
    for name in names {
        let stream = codecs::find(name).unwrap().configure(&[]).unwrap().compress(input).unwrap();
        let [bytes, costs, overhead] = numbers(&printed, &format!("{name} "), 3)[..] else {
            panic!()
        };
        assert_eq!(bytes, stream.len() as f64);
        assert!((costs + overhead - bytes).abs() < 0.11 && overhead.abs() < 10.0, "{printed}");
    }
    for chart in ["explain-running.png", "explain-tail.svg"] {
        assert!(folder.path().join("reports/explain/charts").join(chart).is_file());
    }
}

#[test]
fn a_short_input_gets_its_tokens_and_its_graph() {
    let folder = folder_with(b"aabaaabaaabb");
    let printed =
        harness(folder.path(), &["explain", "input", "-c", "lz78", "-c", "grl", "--out", "."]);
    assert!(
        printed.contains("(0,a) (1,b) (1,a) (2,a) (3,b) (0,b)") && printed.contains("grl: "),
        "{printed}"
    );

    fs::write(folder.path().join("input"), "abb").unwrap();
    harness(folder.path(), &["explain", "input", "-c", "arith", "--out", "."]);
    let dot = read(folder.path(), "dawg.dot");
    // The nodes are the source, a, ab, abb and b; each but the source has a suffix link.
    assert_eq!((dot.matches("->").count(), dot.matches("dashed").count()), (5 + 4, 4), "{dot}");
    assert!(read(folder.path(), "explain.html").contains("<desc>The DAWG of input</desc>"));

    fs::write(folder.path().join("input"), [b'a'; 5000]).unwrap();
    let printed = harness(folder.path(), &["explain", "input", "-c", "lz78", "--out", "."]);
    assert!(printed.contains("only for an input of up to 4,096 bytes"));
    assert!(!folder.path().join("dawg.dot").exists(), "the last input's graph is stale");
    assert!(!folder.path().join("charts/explain-dawg.svg").exists());
}

#[test]
fn empty_and_hostile_inputs_are_explained_as_text() {
    let args =
        ["explain", "input", "-c", "ppm", "-c", "arith", "-c", "lzw", "-c", "sfe", "--out", "."];
    for input in [&b""[..], b"a", sample::HOSTILE.as_bytes(), b"\xff\xfe\0"] {
        let folder = folder_with(input);
        harness(folder.path(), &["explain", "input"]);
        let all = harness(folder.path(), &args) + &read(folder.path(), "explain.html");
        assert!(!all.contains('\u{1b}') && !read(folder.path(), "explain.md").contains("NaN"));
        assert!(!read(folder.path(), "explain.html").contains("<img"));
    }
}

#[test]
fn what_cannot_be_explained_is_refused_with_the_cause() {
    let folder = folder_with(b"abc");
    let folder = folder.path();
    assert_refused(folder, &["explain", "input", "-c", "store"], "neither costs nor tokens");
    assert_refused(folder, &["explain", "input", "-c", "markov:ordr=1"], "order");
    assert_refused(folder, &["explain", "input", "-c", "ppm", "--from", "3"], "has 3 bytes");
    assert_refused(folder, &["explain", ".", "-c", "ppm"], "not a regular file");
    fs::File::create(folder.join("big")).unwrap().set_len((16 << 20) + 1).unwrap();
    assert_refused(folder, &["explain", "big", "-c", "ppm"], "the limit is 16MiB");
    assert!(!folder.join("reports").exists());
}

/// Runs `explain` with the file `input` as its standard input.
fn piped(folder: &Path, args: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_harness"));
    command.stdin(fs::File::open(folder.join("input")).unwrap());
    command.current_dir(folder).arg("explain").args(args).output().unwrap()
}

#[test]
fn a_string_and_standard_input_are_explained_as_a_file_is() {
    let folder = folder_with(b"-abcabc");
    let folder = folder.path();
    let of_file: String = harness(folder, &["explain", "input", "-c", "lz78"]);
    let of_text: String = harness(folder, &["explain", "--text", "-abcabc", "-c", "lz78"]);
    assert_eq!(of_text, of_file.replace("On input", "On \"-abcabc\""));
    for args in [&["-c", "lz78"][..], &["-", "-c", "lz78"]] {
        let printed: String = String::from_utf8(piped(folder, args).stdout).unwrap();
        assert_eq!(printed, of_file.replace("On input", "On standard input"));
    }
    fs::write(folder.join("-"), "ab").unwrap();
    assert!(harness(folder, &["explain", "-", "-c", "lz78"]).starts_with("On - (2 bytes)"));

    assert_refused(folder, &["explain"], "nothing to explain");
    assert_refused(folder, &["explain", "abracadabra"], "a string with --text");
    assert_refused(folder, &["explain", "input", "--text", "a"], "cannot be used with");
    assert_refused(folder, &["explain", "--text", "-abcabc", "--train", "input"], "is a copy");
    fs::File::create(folder.join("input")).unwrap().set_len((16 << 20) + 1).unwrap();
    assert!(String::from_utf8_lossy(&piped(folder, &[]).stderr).contains("the limit is 16MiB"));
}

#[test]
fn by_default_the_dawg_meets_a_naive_model_that_no_other_beats() {
    let input: &[u8] = &include_bytes!("report.rs")[..3000];
    let printed: String = harness(folder_with(input).path(), &["explain", "input"]);
    assert!(printed.contains("dawg-ppm writes") && printed.contains("best naive"), "{printed}");
    let chosen: f64 = numbers(&printed, "markov", 3)[0];
    for order in 0..=8 {
        for alpha in ["0.0001", "0.001", "0.003", "0.005", "0.01", "0.02", "0.1", "1"] {
            let params = [("order", &*order.to_string()), ("alpha", alpha)];
            let other = codecs::find("markov").unwrap().configure(&params).unwrap();
            // A fraction of a bit can tip a stream into one more byte.
            assert!(chosen <= 1.0 + other.compress(input).unwrap().len() as f64, "{params:?}");
        }
    }
}

#[test]
fn a_code_table_and_a_legend_are_printed_and_on_the_page() {
    let folder = folder_with(b"abaaacbd");
    let args = ["explain", "input", "-c", "huffman", "-c", "lz77", "--out", "."];
    let printed: String = harness(folder.path(), &args);
    let words: String = printed.split_whitespace().collect::<Vec<_>>().join(" ");
    // Every share is a power of two, so the code meets the entropy.
    let table = r#""a" 0 4 50.00 1 1.00 "b" 10 2 25.00 2 2.00 "c" 110 1 12.50 3 3.00 "d" 111 1"#;
    assert!(words.contains(table), "{printed}");
    for text in [words, read(folder.path(), "explain.html")] {
        assert!(text.contains("14 bits: 1.750 for each symbol, against an entropy of 1.750"));
        assert!(text.contains("(2047,1,b)") && text.contains("first token can copy it from 2047"));
    }
}

#[test]
fn every_column_of_numbers_has_a_unit() {
    let folder = folder_with(b"abracadabra");
    let codecs = ["ppm", "arith", "lzw", "huffman"].into_iter().flat_map(|name| ["-c", name]);
    let args: Vec<&str> = ["explain", "input", "--out", "."].into_iter().chain(codecs).collect();
    harness(folder.path(), &args);
    let page: String = read(folder.path(), "explain.md");
    let lines: Vec<&str> = page.lines().collect();
    let tables: Vec<&[&str]> = lines.windows(2).filter(|pair| pair[1].contains("--:")).collect();
    assert_eq!(tables.len(), 5);
    for (heading, rule) in tables.iter().flat_map(|it| it[0].split('|').zip(it[1].split('|'))) {
        let has = |unit: &&str| heading.to_lowercase().contains(unit);
        let has_unit: bool = ["bytes", "bits", "%", "times", "node"].iter().any(has);
        assert!(has_unit || !rule.contains(':'), "{heading}");
    }
}

#[test]
fn crlf_is_one_line_end_even_where_the_shaded_text_stops() {
    let folder = folder_with(&[b"x", &b"ab\r\n".repeat(4100)[..]].concat());
    harness(folder.path(), &["explain", "input", "-c", "arith", "--out", "."]);
    let page: String = read(folder.path(), "explain.html");
    assert_eq!((page.matches("¶\n").count(), page.matches("x0d").count()), (4096, 0));
}

#[test]
#[ignore = "needs Graphviz's dot"]
fn graphviz_reads_awkward_bytes_as_text() {
    let folder = folder_with(b"\"\\N&lt;\n\xff");
    harness(folder.path(), &["explain", "input", "-c", "arith", "--out", "."]);
    let output =
        Command::new("dot").arg("-Tsvg").arg(folder.path().join("dawg.dot")).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    let svg = String::from_utf8(output.stdout).unwrap();
    assert!(svg.contains(r">&quot;\\N&amp;lt;\n\xff<"), "{svg}");
}
