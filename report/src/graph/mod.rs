//! The flow graphs of procedures, as Graphviz text or as SVG.

mod dot;
pub(crate) mod flow;
mod layout;
pub(crate) mod svg;
pub(crate) mod wording;

use std::io::{self, Write};

use nucleus_axioms::ProcedureId;

use crate::loaded::Loaded;
use flow::Graphs;
use wording::Detail;

pub fn write_dot(out: &mut dyn Write, loaded: &Loaded, chosen: &[ProcedureId]) -> io::Result<()> {
    let graphs = Graphs::new(loaded, Detail::Full);
    dot::write(out, &loaded.source.name, chosen.iter().map(|&id| graphs.of(id)))
}

pub fn write_svg(out: &mut dyn Write, loaded: &Loaded, chosen: &[ProcedureId]) -> io::Result<()> {
    let graphs = Graphs::new(loaded, Detail::Full);
    svg::write(out, &loaded.source.name, chosen.iter().map(|&id| graphs.of(id)))
}
