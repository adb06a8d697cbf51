//! Source text to reduced program: `cargo bench --bench compile`.

mod support;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use nucleus_compiler::compile;

fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    group.sample_size(10);
    for lines in [10, 1_000, 10_000, 100_000] {
        let source = support::long_program(lines);
        group.throughput(Throughput::Elements(lines as u64));
        group.bench_function(BenchmarkId::from_parameter(lines), |bencher| {
            bencher.iter(|| compile(&source, &Default::default()).expect("it has no errors"));
        });
    }
}

criterion_group!(benches, compiling);
criterion_main!(benches);
