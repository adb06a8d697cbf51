//! Time per lexeme at two sizes, for correct, faulty and random text.

#[allow(dead_code)]
#[path = "../tests/common/mod.rs"]
mod common;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use nucleus_diagrams::Grammar;

const LINE: &str = "while x < ( y + 1 ) do if x then y := - y else goto 1 ; done ;\n";

fn parsing(criterion: &mut Criterion) {
    criterion
        .bench_function("compile", |bencher| bencher.iter(|| Grammar::from_ebnf(common::BLOCKS)));
    let grammar = Grammar::from_ebnf(common::BLOCKS).unwrap();
    let words: Vec<&str> = LINE.split_whitespace().collect();
    let mut group = criterion.benchmark_group("parse");
    for lines in [2_000, 20_000] {
        let scrambled =
            (0..lines * words.len()).map(|index| words[index.pow(2) / 7 % 101 % words.len()]);
        for (name, body) in [
            ("correct", LINE.repeat(lines)),
            ("faulty", (LINE.repeat(9) + &LINE.replace("then", "")).repeat(lines / 10)),
            ("random", scrambled.collect::<Vec<_>>().join(" ")),
        ] {
            let text = format!("program begin {body} end .");
            let lexemes = common::lexemes(&grammar, &text);
            group.throughput(Throughput::Elements(lexemes.len() as u64)).sample_size(10);
            group.bench_function(BenchmarkId::new(name, lines), |bencher| {
                bencher.iter(|| grammar.parse(&text, &lexemes))
            });
        }
    }
}

criterion_group!(benches, parsing);
criterion_main!(benches);
