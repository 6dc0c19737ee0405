//! `harness compare` and `harness export`.

use serde_json::Value;

use crate::sandbox::*;

/// A baseline in `base`, and a run in `out` where each codec has met another fate.
fn two_runs(compare_table: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let pads = |name: &str, n: u32| {
        scripts(name, &format!("printf %{n}s; cat"), &format!("tail -c +{}", n + 1))
    };
    sandbox.config(
        "",
        &["same", "bit-worse", "<worse>|", "better", "breaks", "gone"]
            .map(|name| pads(name, 10))
            .concat(),
    );
    sandbox.expect(0, "c.toml --no-report --out base");
    let now = [
        pads("same", 10),
        pads("bit-worse", 11),
        pads("<worse>|", 90),
        pads("better", 9),
        pads("new", 1),
    ];
    sandbox.config("", &(now.concat() + &scripts("breaks", "false", "cat") + compare_table));
    sandbox.run(1, "");
    sandbox
}

fn findings(outcome: &Outcome) -> Vec<String> {
    let json: Value = serde_json::from_str(&outcome.out).unwrap();
    let line = |finding: &Value| {
        format!("{} {}", finding["verdict"].as_str().unwrap(), finding["codec"].as_str().unwrap())
    };
    json["findings"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn findings_come_worst_first_in_every_format() {
    let sandbox = two_runs("");
    let expected = [
        "failed breaks",
        "vanished gone",
        "regressed <worse>|",
        "regressed bit-worse",
        "improved better",
        "new new",
    ];
    assert_eq!(findings(&sandbox.expect(1, "compare base out --format json")), expected);
    let text = sandbox.expect(1, "compare base out/results.csv").out;
    assert!(
        text.starts_with("FAIL: 7 jobs; 1 failed, 1 vanished, 2 regressed, 1 improved, 1 new\n"),
        "{text}"
    );
    assert_has(&text, "a single sample leaves the noise unknown");
    assert!(!sandbox.expect(1, "compare base out --format markdown").out.contains("<worse>|"));

    let junit = sandbox.expect(1, "compare base out --format junit").out;
    let xml = roxmltree::Document::parse(&junit).unwrap();
    let cases: Vec<_> = xml.descendants().filter(|node| node.has_tag_name("testcase")).collect();
    let failed =
        cases.iter().filter(|case| case.children().any(|child| child.has_tag_name("failure")));
    assert!(failed.map(|case| case.attribute("classname").unwrap()).eq([
        "breaks",
        "gone",
        "<worse>|",
        "bit-worse"
    ]));
    assert!(cases.iter().all(|case| case.attribute("time").unwrap().parse::<f64>().is_ok()));
    let failure = xml.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_eq!(failure.text(), failure.attribute("message"));
    assert_eq!((cases.len(), xml.root_element().attribute("failures")), (7, Some("4")));
    assert_has(&sandbox.expect(0, "compare base base").out, "PASS");
}

#[test]
fn thresholds_come_from_the_run_s_config_and_flags_outrank_them() {
    let sandbox = two_runs("[compare]\nsize = '1%'\n[compare.codec.'<*']\nsize = 'off'\n");
    let regressions = |options: &str| {
        let found =
            findings(&sandbox.expect(1, &format!("compare base out --format json {options}")));
        found.iter().filter(|finding| finding.starts_with("regressed")).count()
    };
    assert_eq!(regressions(""), 0);
    assert_eq!(regressions("--threshold bit-*:size=0"), 1);
    sandbox.write("strict.toml", "[compare]\nsize = '0%'");
    assert_eq!(regressions("--config strict.toml"), 2);
    assert_has(&sandbox.expect(2, "compare base out --threshold sise=1%").err, "`size`");
}

#[test]
fn exports_have_each_tracker_s_shape_and_no_failed_job() {
    let sandbox = two_runs("");
    let bencher: Value =
        serde_json::from_str(&sandbox.expect(0, "export out --format bencher").out).unwrap();
    assert_eq!(bencher["same on data/text"]["compressed-size"]["value"], 2090);
    let measures =
        bencher.as_object().unwrap().values().flat_map(|job| job.as_object().unwrap().values());
    assert!(measures.into_iter().all(|measure| measure["value"].is_u64()));
    assert_eq!(bencher.as_object().unwrap().len(), 5);

    let github = sandbox.expect(0, "export out --format github");
    assert_has(&github.err, "left out 1 failed job");
    assert!(!github.out.contains("breaks"));
    let entries: Vec<Value> = serde_json::from_str(&github.out).unwrap();
    assert!(entries.iter().all(|entry| entry["name"].is_string()
        && entry["unit"].is_string()
        && entry["value"].is_u64()));
    assert!(entries.iter().any(
        |entry| entry["name"] == "same on data/text: compressed-size" && entry["value"] == 2090
    ));
}

#[test]
fn counting_instructions_without_valgrind_is_refused_at_the_start() {
    let sandbox = Sandbox::new();
    sandbox.config("instructions = true", &library("store", ""));
    assert_has(
        &expect(2, sandbox.command("c.toml --out out").env("PATH", "")).err,
        "needs valgrind",
    );
    assert!(!sandbox.path("out").exists());
}

#[test]
#[ignore = "needs valgrind"]
fn instruction_counts_repeat_and_follow_the_work() {
    let sandbox = Sandbox::new();
    sandbox.write("data/text", TEXT.repeat(1000));
    sandbox.write("data/twice", TEXT.repeat(2000));
    let cat = "[[codec]]\nname = 'cat'\ncompress = ['cat']\ndecompress = ['cat']\n";
    sandbox.config("instructions = true", &(library("arith", "") + cat));
    sandbox.run(0, "");
    sandbox.expect(0, "c.toml --no-report --out again");
    sandbox.expect(0, "compare out again --threshold instructions=0.1%");
    let rows = sandbox.rows();
    for column in ["compress_instructions", "decompress_instructions"] {
        let ratio = number(&rows[2], column) as f64 / number(&rows[0], column) as f64;
        assert!((1.95..2.05).contains(&ratio), "only the codec's call is counted: {ratio}");
        assert!(number(&rows[1], column) > 10_000);
    }
}

#[test]
#[ignore = "needs valgrind and gzip"]
fn a_program_s_instructions_are_judged_alike_in_any_environment() {
    let sandbox = Sandbox::new();
    let gzip =
        "[[codec]]\nname = 'gzip'\ncompress = ['gzip', '-c']\ndecompress = ['gzip', '-dc']\n";
    sandbox.config("instructions = true", gzip);
    sandbox.run(0, "");
    let variables = (0..100).map(|n| (format!("UNRELATED_{n}"), "value"));
    expect(0, sandbox.command("c.toml --no-report --out more").envs(variables));
    assert_ne!(
        sandbox.column("out", "compress_instructions"),
        sandbox.column("more", "compress_instructions")
    );
    assert_has(&sandbox.expect(0, "compare out more").out, "no change");
}
