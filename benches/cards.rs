//! Card input and output: copying a deck in each of the forms that people save.

use std::io;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use nucleus_axioms::{Engine, Options, Outcome, State, Streams};
use nucleus_vm::Vm;

const CARDS: u64 = 20_000;

fn copying(criterion: &mut Criterion) {
    let options = Options::default();
    let program = nucleus_compiler::compile(include_str!("copy.nuc"), &options).unwrap().program;
    let card =
        |number| format!("{number:08} THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG, 1 + 2 = 3.\n");
    let plain: String = (0..CARDS).map(card).collect();
    let decks: [(&str, Vec<u8>); 6] = [
        ("plain", plain.clone().into()),
        ("lower case", plain.to_lowercase().into()),
        ("CRLF", plain.replace('\n', "\r\n").into()),
        ("tabs", plain.replace(" THE Q", "\tTHE Q").into()),
        ("glyphs", plain.replace('=', "≤").into()),
        ("UTF-16", plain.encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ];
    let mut group = criterion.benchmark_group("copy");
    group.throughput(Throughput::Elements(CARDS));
    for (name, deck) in decks {
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let mut vm = Vm::new(&program, options).unwrap();
                let mut files = Streams::new(&deck[..], io::sink(), &options);
                assert_eq!(vm.run(&mut files, &false.into()).unwrap(), Outcome::Exit);
                assert_eq!(vm.write_head(), CARDS);
            })
        });
    }
}

criterion_group!(benches, copying);
criterion_main!(benches);
