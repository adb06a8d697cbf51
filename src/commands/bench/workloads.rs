//! The workloads that are built in: all those that docs/performance.md has figures for.

pub struct Workload {
    pub name: &'static str,
    pub text: &'static str,
    pub deck: &'static str,
}

macro_rules! workloads {
    (with_decks: $($with:literal)*; without: $($without:literal)*;) => {
        &[
            $(Workload {
                name: $with,
                text: include_str!(concat!("../../../benches/workloads/", $with, ".nuc")),
                deck: include_str!(concat!("../../../benches/workloads/", $with, ".deck")),
            },)*
            $(Workload {
                name: $without,
                text: include_str!(concat!("../../../benches/assorted/", $without, ".nuc")),
                deck: "",
            },)*
        ]
    };
}

pub const WORKLOADS: &[Workload] = workloads! {
    with_decks: "automaton" "collatz" "fibonacci" "heapsort" "matrix" "queens" "sieve";
    without: "calendar" "cells" "fannkuch" "gauss" "kmp" "knight" "particles" "radix" "tak" "tape"
        "totient";
};
