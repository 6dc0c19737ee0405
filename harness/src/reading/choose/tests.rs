use super::*;
use crate::results::{Direction, Row};

fn at_least(mb_s: f64) -> Rule {
    Rule { limits: vec![Limit::Speed(Direction::Decompress, mb_s)], ..Rule::SMALLEST }
}

fn said(run: &Run, rule: &Rule) -> String {
    text(&rule.choose(&summaries(run)), rule)
}

/// Chooses among setups on 1,000 bytes, given each one's size, decoding speed and spread.
fn decide(rule: Rule, setups: &[(&str, u64, f64, f64)]) -> String {
    let row = |&(codec, size, mb_s, spread): &(&str, u64, f64, f64)| {
        let mut row = Row::example("file", codec, size);
        let figures = &mut row.outcome.as_mut().unwrap().decompress;
        (figures.ns, figures.ns_mad) = ((1e6 / mb_s) as u64, Some((1e6 * spread / mb_s) as u64));
        row
    };
    let run = Run { rows: setups.iter().map(row).collect(), info: None };
    said(&run, &rule)
}

const SETUPS: [(&str, u64, f64, f64); 4] = [
    ("tiny", 100, 1.0, 0.01),
    ("small", 200, 100.0, 0.01),
    ("fair", 250, 400.0, 0.01),
    ("quick", 500, 2000.0, 0.01),
];

#[test]
fn the_smallest_within_the_limits_wins_and_the_next_limit_has_a_price() {
    let said = decide(at_least(200.0), &SETUPS);
    assert!(said.starts_with("text: choose fair\n"), "{said}");
    assert!(
        said.contains("Decompressing at 100 MB/s would allow small, whose output is 20% smaller."),
        "{said}"
    );
    assert!(
        said.contains("quick") && !said.contains("tiny") && !said.contains("Not sure"),
        "{said}"
    );
    assert!(decide(at_least(5000.0), &SETUPS).contains("no setup is within the limits"));
}

#[test]
fn a_figure_near_its_limit_or_noisy_is_doubted_on_either_side() {
    assert!(
        decide(at_least(390.0), &SETUPS)
            .contains("Not sure: fair decompresses at 400 MB/s, too near the limit")
    );
    assert!(
        decide(at_least(105.0), &SETUPS)
            .contains("Not sure: small decompresses at 100 MB/s, too near the limit")
    );
    assert!(decide(at_least(300.0), &[("fair", 250, 400.0, 0.2)]).contains("too noisy (±20%)"));
}

#[test]
fn a_speed_from_a_busy_machine_is_doubted_as_far_as_a_quiet_one_would_lift_it() {
    let mut row = Row::example("file", "small", 100);
    row.outcome.as_mut().unwrap().decompress.cpu_ns = Some(250_000);
    let run = Run { rows: vec![row], info: None };
    let is_doubted = |least| {
        said(&run, &at_least(least))
            .contains("1.00 MB/s, but 75% of that time is waiting on a busy machine")
    };
    assert_eq!([0.5, 3.0, 5.0].map(is_doubted), [false, true, false]);
}

#[test]
fn a_link_or_prices_weigh_size_against_time() {
    let first = |aim| {
        let said = decide(Rule { aim, ..Rule::SMALLEST }, &SETUPS);
        said.lines().next().unwrap().replace("text: choose ", "")
    };
    // `small` sends 800 bits more than `tiny` and decodes 990 µs sooner, so they tie at 808 kbit/s.
    let link = |bits_per_second| first(Aim::Time { bits_per_second, reads: 1 });
    assert_eq!([8.0e5, 8.1e5, 1e8, 1e10].map(link), ["tiny", "small", "fair", "quick"]);
    // 100 bytes cost 1e-7, and so do 1,000 µs.
    let cost = |reads| first(Aim::Cost { per_gb: 1.0, per_core_hour: 0.36, reads });
    assert_eq!([1, 2, 100, 10_000].map(cost), ["tiny", "small", "fair", "quick"]);
    let aim = Aim::Time { bits_per_second: 1e10, reads: 1 };
    assert!(decide(Rule { aim, ..Rule::SMALLEST }, &SETUPS).contains("not compressing"));
}
