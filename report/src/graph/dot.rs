//! Flow graphs as Graphviz text, a cluster for each procedure.

use std::io::{self, Write};

use super::flow::{Block, FlowGraph};
use crate::words::printable;

const CUT_POINT: &str = r##", peripheries=2, color="#1d4f91", fillcolor="#dfeafa""##;

pub fn write(
    out: &mut dyn Write,
    title: &str,
    graphs: impl Iterator<Item = FlowGraph>,
) -> io::Result<()> {
    writeln!(out, "digraph flow {{")?;
    writeln!(out, r#"  graph [label="{}", labelloc=t, fontname="Helvetica"];"#, escape(title))?;
    writeln!(
        out,
        r#"  node [shape=box, style="rounded,filled", fillcolor=white, fontname="Courier", fontsize=11];"#
    )?;
    writeln!(out, r#"  edge [fontname="Helvetica", fontsize=10];"#)?;
    for graph in graphs {
        write_cluster(out, &graph)?;
    }
    writeln!(out, "}}")
}

fn write_cluster(out: &mut dyn Write, graph: &FlowGraph) -> io::Result<()> {
    let node = |block: &Block| format!("point{}", block.first().index());
    writeln!(out, "  subgraph cluster{} {{", graph.blocks[0].first().index())?;
    writeln!(out, r#"    label="{}"; color=gray;"#, escape(&graph.title()))?;
    for block in &graph.blocks {
        let style = if block.cut.is_some() { CUT_POINT } else { "" };
        writeln!(out, r#"    {} [label="{}"{style}];"#, node(block), label(graph, block))?;
    }
    for edge in &graph.edges {
        write!(out, "    {} -> {}", node(graph.block(edge.from)), node(graph.block(edge.to)))?;
        if !edge.label.is_empty() {
            write!(out, r#" [label=" {}"]"#, edge.label)?;
        }
        writeln!(out, ";")?;
    }
    writeln!(out, "  }}")
}

/// `\l` ends a line that is set flush left.
fn label(graph: &FlowGraph, block: &Block) -> String {
    let mut lines = Vec::new();
    if let Some(cut) = &block.cut {
        let (name, number) = (&graph.name, block.statements[0].number);
        lines.push(format!("cut point {name}:{number}, {}", cut.role));
        lines.extend(cut.assertions.iter().cloned());
    }
    lines.extend(block.statements.iter().map(|each| format!("({}) {}", each.number, each.text)));
    lines.iter().map(|line| escape(line) + r"\l").collect()
}

/// Graphviz reads both backslashes and HTML entities in a quoted label.
fn escape(text: &str) -> String {
    let text = printable(text).replace('\\', r"\\").replace('"', r#"\""#);
    text.replace('&', "&amp;").replace('\n', " ")
}
