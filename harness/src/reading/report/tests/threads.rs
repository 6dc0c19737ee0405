//! What the report makes of setups with several threads.

use super::*;

/// zstd on two threads, which took a second and worked for a tenth of it.
fn on_two_threads() -> Row {
    let mut row = job("t/a", "zstd threads=2", 501);
    let compress = &mut row.outcome.as_mut().unwrap().compress;
    (compress.ns, compress.cpu_ns) = (1_000_000_000, Some(100_000_000));
    compress.declared_threads = Some(2);
    row
}

#[test]
fn the_sweep_of_threads_starts_at_a_setup_that_names_none() {
    let said = report(vec![job("t/a", "zstd", 500), on_two_threads()], None);
    assert_says(&said, &["zstd by threads", "sweep-zstd-threads"]);
}

#[test]
fn threads_that_wait_for_each_other_are_no_busy_machine() {
    let said = terminal(vec![job("t/a", "zstd", 500), on_two_threads()]);
    assert_says(&said, &["2 threads and 100 ms of processor time to compress"]);
    assert!(!said.contains("busy machine"), "{said}");
}

#[test]
fn threads_that_kept_one_core_busy_are_warned_of() {
    let warnings = |row: Row| Run { rows: vec![row], info: None }.timing_warnings().concat();
    assert_says(&warnings(on_two_threads()), &["zstd had several threads, yet kept only one core"]);
    let at_work = with(on_two_threads(), |figures| figures.cpu_ns = Some(2 * figures.ns));
    assert!(warnings(at_work).starts_with("zstd used several cores"));
}
