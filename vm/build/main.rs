//! Chooses the form of dispatch, and turns `superinstructions.txt` into a trie and its handlers.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=build");
    println!("cargo::rustc-check-cfg=cfg(tail_calls)");
    if tail_calls_are_certain() {
        println!("cargo::rustc-cfg=tail_calls");
    }
    let lines = include_str!("superinstructions.txt").lines().filter(|line| !line.starts_with('#'));
    let superinstructions: BTreeSet<Vec<&str>> =
        lines.map(|line| line.split(' ').collect()).collect();
    // In sorted order, the prefixes are the nodes of a trie in preorder.
    let prefixes =
        superinstructions.iter().flat_map(|run| (1..=run.len()).map(|length| &run[..length]));
    let nodes: Vec<&[&str]> = BTreeSet::from_iter(prefixes).into_iter().collect();

    let (mut trie, mut handlers) = (String::new(), String::new());
    for (index, &run) in nodes.iter().enumerate() {
        let end = index + nodes[index..].iter().take_while(|node| node.starts_with(run)).count();
        let is_superinstruction = superinstructions.contains(run);
        let (opcode, body, end_mark) = match run {
            [body @ .., "Back"] => ("None".to_owned(), body, "Back"),
            _ => (format!("Some(Opcode::{})", run[run.len() - 1]), run, "Onward"),
        };
        let then = |rest, first| format!("Then<linked::{first}, {rest}>");
        let whole = body.iter().rfold(end_mark.to_owned(), then);
        writeln!(
            trie,
            "Node {{ opcode: {opcode}, is_superinstruction: {is_superinstruction}, end: {end} }},"
        )
        .unwrap();
        if is_superinstruction {
            writeln!(handlers, "{index} => handler::<{whole}>,").unwrap();
        }
    }
    let folder = env::var("OUT_DIR").unwrap();
    let save = |name, text| fs::write(Path::new(&folder).join(name), text).unwrap();
    save("trie.rs", format!("&[\n{trie}]"));
    save("handlers.rs", format!("match node {{\n{handlers}_ => unreachable!(),\n}}"));
}

/// Rust does not promise to turn a call into a jump. It does so for the handlers when it optimises
/// for speed, nothing instruments them, and all their arguments travel in registers.
fn tail_calls_are_certain() -> bool {
    let setting = |name| env::var(name).unwrap_or_default();
    let flags = setting("CARGO_ENCODED_RUSTFLAGS");
    let risky_flags = ["opt-level", "debug-assertions", "instrument", "profile-", "passes", "-Z"];
    env::var_os("CARGO_FEATURE_LOOP_DISPATCH").is_none()
        && matches!(&*setting("OPT_LEVEL"), "2" | "3")
        && matches!(&*setting("CARGO_CFG_TARGET_ARCH"), "x86_64" | "aarch64")
        && setting("CARGO_CFG_TARGET_FAMILY") == "unix"
        && env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none()
        && env::var_os("CARGO_CFG_MIRI").is_none()
        && !risky_flags.iter().any(|flag| flags.contains(flag))
}
