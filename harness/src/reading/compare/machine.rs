//! A comparison for programs: JSON, or JUnit XML.

use std::collections::HashMap;
use std::fmt::Write;

use serde_json::{Value, json};

use super::comparison::Comparison;
use super::document;
use super::finding::{Account, Change, Finding, Subject, Verdict};
use crate::reading::markup;
use crate::results::{Direction, Metric};

/// A total has a null `file`.
fn subject(subject: Subject<'_>) -> Value {
    json!({
        "corpus": subject.corpus,
        "file": subject.file,
        "codec": subject.setup.codec,
        "params": subject.setup.params,
        "block_bytes": subject.setup.block_bytes,
    })
}

fn figures(change: Option<Change>) -> Value {
    json!({
        "baseline": change.map(|change| change.before),
        "run": change.map(|change| change.after),
        "change": change.map(|change| change.fraction()),
        "interval": change.and_then(|change| Some(change.estimate?.interval())),
    })
}

fn union(objects: impl IntoIterator<Item = Value>) -> Value {
    let fields = objects
        .into_iter()
        .filter_map(|value| serde_json::from_value::<serde_json::Map<_, _>>(value).ok());
    Value::Object(fields.flatten().collect())
}

pub(super) fn json(comparison: &Comparison<'_>) -> Value {
    let finding = |finding: &Finding<'_>| {
        let own = json!({
            "verdict": finding.verdict.name(),
            "fails": comparison.fails(finding.verdict),
            "metric": finding.change.map(|change| change.column.name()),
            "detail": finding.detail,
        });
        union([own, subject(finding.subject), figures(finding.change)])
    };
    let account = |account: &Account<'_>| {
        let own = json!({
            "files": account.files,
            "identical": comparison.identical(account.subject).is_some(),
            "compressed_bytes": figures(account.change(Metric::Size, Direction::Compress)),
            "compress_ns": figures(account.change(Metric::Time, Direction::Compress)),
            "decompress_ns": figures(account.change(Metric::Time, Direction::Decompress)),
            "peak_memory_bytes": figures(account.memory),
        });
        union([own, subject(account.subject)])
    };
    let verdict = match comparison.passes() {
        true if comparison.is_too_noisy() => Verdict::TooNoisy.name(),
        true => "pass",
        false => "fail",
    };
    let why = comparison.objection().map(|_| document::headline(comparison));
    let notes: Vec<String> = document::identity(comparison)
        .into_iter()
        .chain(document::notes(comparison))
        .chain(why)
        .collect();
    json!({
        "passed": comparison.passes(),
        "verdict": verdict,
        "identical": comparison.is_all_identical(),
        "revisions": comparison.names,
        "jobs": comparison.jobs.len(),
        "findings": comparison.findings.iter().map(finding).collect::<Value>(),
        "totals": comparison.totals.iter().map(account).collect::<Value>(),
        "files": comparison.files.iter().map(account).collect::<Value>(),
        "notes": notes,
    })
}

/// One test case for each job, and for each total that has a finding.
pub(super) fn junit(comparison: &Comparison<'_>) -> String {
    let mut found: HashMap<Subject<'_>, (usize, Vec<&Finding<'_>>)> = HashMap::new();
    for (rank, finding) in comparison.findings.iter().enumerate() {
        found.entry(finding.subject).or_insert((rank, Vec::new())).1.push(finding);
    }
    let totals =
        found.keys().filter(|subject| subject.file.is_none()).map(|&subject| (subject, 0.0));
    let mut subjects: Vec<(Subject<'_>, f64)> =
        comparison.jobs.iter().copied().chain(totals).collect();
    subjects.sort_by_key(|(subject, _)| found.get(subject).map_or(usize::MAX, |(rank, _)| *rank));

    let (mut cases, mut failures, mut skipped) = (String::new(), 0, 0);
    // Some readers show a failure's message, and others only its body.
    let failure = |kind: &str, said: &str| {
        format!(r#"<failure type="{kind}" message="{said}">{said}</failure>"#)
    };
    let mut case = |class: &str, name: &str, seconds: f64, body: &str| {
        let (class, name) = (markup::xml(class), markup::xml(name));
        failures += usize::from(body.starts_with("<failure"));
        skipped += usize::from(body.starts_with("<skipped"));
        let _ = writeln!(
            cases,
            r#"    <testcase classname="{class}" name="{name}" time="{seconds:.6}">{body}</testcase>"#
        );
    };
    if comparison.objection().is_some() {
        let said = markup::xml(&document::headline(comparison));
        case("harness", "something is compared", 0.0, &failure("nothing-compared", &said));
    }
    for (subject, seconds) in &subjects {
        let findings = found.get(subject).map_or(&[][..], |(_, findings)| findings);
        let said =
            markup::xml(&findings.iter().map(|it| it.sentence()).collect::<Vec<_>>().join("; "));
        let body = match findings.first().map(|finding| finding.verdict) {
            Some(verdict) if comparison.fails(verdict) => failure(verdict.name(), &said),
            Some(Verdict::TooNoisy) => format!(r#"<skipped message="{said}"/>"#),
            Some(_) => format!("<system-out>{said}</system-out>"),
            None => String::new(),
        };
        let name = subject.file.map_or(format!("{} in total", subject.corpus), |file| {
            format!("{}/{file}", subject.corpus)
        });
        case(&subject.setup.key(), &name, *seconds, &body);
    }
    let tests = subjects.len() + usize::from(comparison.objection().is_some());
    let seconds = subjects.iter().fold(0.0, |sum, subject| sum + subject.1);
    let counts = format!(
        r#"name="harness compare" tests="{tests}" failures="{failures}" errors="0" time="{seconds:.6}""#
    );
    let notes = markup::xml(&comparison.notes.iter().cloned().collect::<Vec<_>>().join("; "));
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite {counts} skipped=\"{skipped}\">\n\
         {cases}    <system-out>{notes}</system-out>\n  </testsuite>\n</testsuites>\n"
    )
}
