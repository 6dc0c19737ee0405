//! What the charts show, read back from their SVG.

use std::collections::BTreeSet;
use std::fs;

use roxmltree::{Document, Node};

use crate::{harness, read};

/// Codec, parameters, family and bits per byte.
const SETUPS: [(&str, &str, &str, f64); 13] = [
    ("dawg-mix", "side=true", "dawg", 1.75),
    ("dawg-mix", "side=false", "dawg", 2.5),
    ("markov-mix", "side=true", "markov", 2.75),
    ("markov-mix", "side=false", "markov", 2.25),
    ("markov", "order=2", "markov", 3.0),
    ("markov", "order=6", "markov", 4.0),
    ("zstd", "level=1", "reference", 3.5),
    ("zstd", "level=3", "reference", 3.25),
    ("zstd", "level=19", "reference", 3.125),
    ("xz", "", "reference", 3.375),
    ("mine", "effort=1", "external", 5.0),
    ("mine", "effort=2", "external", 4.5),
    ("theirs", "", "external", 6.0),
];

/// The report of every setup on one file and its prefix, from a source of 2 bits per byte.
fn report() -> tempfile::TempDir {
    let mut csv: String = "corpus,file,codec,params,family,status,input_bytes,compressed_bytes,\
        compress_ns,decompress_ns,prefix_bytes,entropy_rate\n"
        .into();
    for (corpus, bytes, prefix) in [("t", 8192.0, ""), ("t@1024", 1024.0, "1024")] {
        for (codec, params, family, bits) in SETUPS {
            let (size, ns) = (bytes * bits / 8.0, (bytes * 1e3 / bits.powi(3)) as u64);
            csv += &format!(
                "{corpus},a,{codec},{params},{family},ok,{bytes},{size},{ns},{ns},{prefix},2\n"
            );
        }
    }
    let run = tempfile::tempdir().unwrap();
    fs::write(run.path().join("results.csv"), csv).unwrap();
    harness(run.path(), &["report", "."]);
    run
}

fn groups<'a>(svg: &'a Document<'_>, name: &str, value: &str) -> Vec<Node<'a, 'a>> {
    svg.descendants().filter(|node| node.attribute(name) == Some(value)).collect()
}

/// The number of corners in each of a codec's lines that is heavier than a leader.
fn lines(svg: &Document<'_>, codec: &str) -> Vec<usize> {
    let paths = groups(svg, "data-codec", codec).into_iter().flat_map(|group| group.children());
    let is_line = |path: &Node<'_, '_>| {
        let width = path.attribute("stroke-width").map(|width| width.parse::<f64>().unwrap());
        path.attribute("fill") == Some("none") && width > Some(2.0)
    };
    let numbers =
        |d: &str| d.split(|c: char| !c.is_ascii_digit()).filter(|n| !n.is_empty()).count();
    paths.filter(is_line).map(|path| numbers(path.attribute("d").unwrap()) / 2).collect()
}

#[test]
fn each_chart_shows_what_it_is_for() {
    let run = report();
    let chart = |stem: &str| read(run.path(), &format!("charts/{stem}.svg"));

    let (mut colours, stems) = (BTreeSet::new(), ["compress-t", "decompress-t", "files-t"]);
    for text in stems.map(chart) {
        let svg = Document::parse(&text).unwrap();
        for (codec, params, family, bits) in SETUPS {
            let setup: String =
                format!("{codec}:{params}").replace("zstd:level=3", "zstd").replace("order=2", "");
            let setup: &str = setup.trim_end_matches(':');
            let [mark] = groups(&svg, "data-setup", setup)[..] else { panic!("{setup}") };
            assert_eq!(mark.attribute("data-codec"), Some(codec));
            let tip: &str = mark.first_child().unwrap().text().unwrap();
            assert!(tip.starts_with(&format!("{setup}: {bits:.3} bits per byte")), "{tip}");
            let marker = mark.last_element_child().unwrap();
            let colour = marker.attribute("stroke").or(marker.attribute("fill")).unwrap();
            let owner = if matches!(family, "dawg" | "markov") { family } else { codec };
            colours.insert((colour.to_owned(), owner));
        }
    }
    let distinct: BTreeSet<&String> = colours.iter().map(|it| &it.0).collect();
    assert_eq!((colours.len(), distinct.len()), (6, 6), "{colours:?}");

    let text: String = chart("compress-t");
    let svg = Document::parse(&text).unwrap();
    assert_eq!(["zstd", "mine", "xz"].map(|codec| lines(&svg, codec)), [&[3][..], &[2], &[]]);
    let bold = groups(&svg, "font-weight", "bold").into_iter().filter_map(|it| it.text()).skip(1);
    assert_eq!(bold.collect::<BTreeSet<_>>(), ["mine", "mine:effort=1", "mine:effort=2"].into());

    let text: String = chart("convergence-t-a");
    for phrase in ["entropy = 0.250; Input length = 8.00 KiB", "entropy = -0.250", ">≤ 0<"] {
        assert!(text.contains(phrase), "{phrase}");
    }

    let text: String = chart("growth-t-a");
    let svg = Document::parse(&text).unwrap();
    let setups: BTreeSet<&str> =
        svg.descendants().filter_map(|it| it.attribute("data-setup")).collect();
    let models: Vec<&str> = setups.into_iter().filter(|it| it.contains(['g', 'k'])).collect();
    assert_eq!(models, ["dawg-mix:side=true", "markov-mix:side=true", "markov:order=6"]);

    for (stem, codec, joined) in
        [("sweep-zstd-level", "zstd", &[3, 3, 3][..]), ("sweep-dawg-mix-side", "dawg-mix", &[])]
    {
        let text: String = chart(stem);
        assert_eq!(lines(&Document::parse(&text).unwrap(), codec), joined);
        assert!(text.contains(">Decompress MB/s<"));
    }
}

#[test]
fn a_plain_copy_does_not_stretch_the_axes() {
    let mut csv: String = "corpus,file,codec,params,family,status,input_bytes,compressed_bytes,\
        compress_ns,decompress_ns\nt,a,xz,,reference,ok,1000,300,900000,9000\n\
        t,a,zstd,,reference,ok,1000,400,9000,900\n"
        .into();
    let run = tempfile::tempdir().unwrap();
    let marks = |csv: &str| {
        fs::write(run.path().join("results.csv"), csv).unwrap();
        harness(run.path(), &["report", "."]);
        let text: String = read(run.path(), "charts/compress-t.svg");
        text.lines().filter(|line| line.contains("data-setup")).collect::<String>()
    };
    let without: String = marks(&csv);
    csv += "t,a,store,,reference,ok,1000,1000,10,10\n";
    assert!(without.contains("zstd") && marks(&csv) == without);
    assert!(read(run.path(), "charts/compress-t.svg").contains("Not shown: store"));
}

#[test]
fn no_limit_on_the_order_is_a_word_and_is_not_joined() {
    let mut csv: String = "corpus,file,codec,params,family,status,input_bytes,compressed_bytes,\
        compress_ns,decompress_ns\n"
        .into();
    for (order, size) in [(4, 300), (16, 250), (1_000_000_000, 240)] {
        csv += &format!("t,a,dawg-ppm,max_order={order},dawg,ok,1000,{size},9000,9000\n");
    }
    let run = tempfile::tempdir().unwrap();
    fs::write(run.path().join("results.csv"), csv).unwrap();
    harness(run.path(), &["report", "."]);
    let text: String = read(run.path(), "charts/sweep-dawg-ppm-max_order.svg");
    assert!(text.contains(">unbounded<"));
    assert_eq!(lines(&Document::parse(&text).unwrap(), "dawg-ppm"), [2, 2, 2]);
}
