//! Filters beside `memcpy`, on 10 MB. The target is a fifth of its speed. No speed depends on the data.
//!
//! ```text
//! cargo bench -p codecs --bench filters
//! ```

use std::time::Duration;

use codecs::Filter;
use criterion::{Criterion, SamplingMode, Throughput};

const LENGTH: usize = 10_000_000;

fn main() {
    let input: Vec<u8> = (0..LENGTH).map(|at| at as u8).collect();
    let mut output: Vec<u8> = input.clone();
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(300))
        .configure_from_args();
    let mut group = criterion.benchmark_group("filter");
    group.throughput(Throughput::Bytes(LENGTH as u64)).sampling_mode(SamplingMode::Flat);
    group.bench_function("memcpy", |b| b.iter(|| input.clone_into(&mut output)));
    for step in ["shuffle", "delta"] {
        for width in [1, 2, 3, 4, 8, 12, 16] {
            let filter: Filter = format!("{step}{width}").parse().unwrap();
            group.bench_function(format!("{filter}/apply"), |b| {
                b.iter(|| filter.apply(&input, &mut output))
            });
            group.bench_function(format!("{filter}/undo"), |b| {
                b.iter(|| filter.undo(&input, &mut output))
            });
        }
    }
    group.finish();
    criterion.final_summary();
}
