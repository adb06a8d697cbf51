//! Compiling, lowering and running the programs of benches/programs, and the engines side by side.

use std::path::Path;
use std::{fs, io};

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use nucleus_axioms::{Engine, Interpreter, Options, Outcome, Program, Progress, Stepper, Streams};
use nucleus_vm::{TracingVm, Vm};

const SAMPLE: &str = include_str!("programs/graphs.nuc");

fn compile(source: &str) -> Program {
    nucleus_compiler::compile(source, &Options::default()).unwrap().program
}

fn no_files() -> Streams<io::Empty, io::Sink> {
    Streams::new(io::empty(), io::sink(), &Options::default())
}

fn run(mut engine: impl Engine) -> (Outcome, u64) {
    (engine.run(&mut no_files(), &false.into()).unwrap(), engine.steps())
}

fn preparing(criterion: &mut Criterion) {
    let program = compile(SAMPLE);
    let mut group = criterion.benchmark_group("prepare");
    group.throughput(Throughput::Elements(SAMPLE.lines().count() as u64));
    group.bench_function("compile", |bencher| bencher.iter(|| compile(SAMPLE)));
    group.bench_function("lower", |bencher| bencher.iter(|| Vm::new(&program, Options::default())));
}

fn programs(criterion: &mut Criterion) {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs"));
    let mut paths: Vec<_> = folder.unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut group = criterion.benchmark_group("run");
    group.sample_size(10);
    for path in paths {
        let program = compile(&fs::read_to_string(&path).unwrap());
        let once = || run(Vm::new(&program, Options::default()).unwrap());
        let (outcome, steps) = once();
        assert_eq!(outcome, Outcome::Exit, "{path:?}");
        group.throughput(Throughput::Elements(steps));
        group.bench_function(path.file_stem().unwrap().to_string_lossy(), |b| b.iter(once));
    }
}

fn engines(criterion: &mut Criterion) {
    const STEPS: u64 = 1_000_000;
    let program = compile(include_str!("programs/simple-sorts.nuc"));
    let mut options = Options::default();
    options.max_steps = Some(STEPS);
    let mut group = criterion.benchmark_group("engine");
    group.throughput(Throughput::Elements(STEPS));
    group.bench_function("vm", |b| b.iter(|| run(Vm::new(&program, options).unwrap())));
    group.bench_function("axioms", |b| b.iter(|| run(Interpreter::new(&program, options))));
    group.bench_function("tracing", |bencher| {
        bencher.iter(|| {
            let (mut vm, mut files) = (TracingVm::new(&program, options).unwrap(), no_files());
            while let Progress::Went { .. } = vm.step(&mut files).unwrap() {}
        })
    });
}

criterion_group!(benches, preparing, programs, engines);
criterion_main!(benches);
