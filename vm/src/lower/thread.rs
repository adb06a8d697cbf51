//! Leads every edge past the nodes that do nothing but count a step.

use cranelift_entity::{EntitySet, PrimaryMap};

use super::graph::{Edge, Exit, Graph, NodeId};

pub fn thread_jumps(graph: &mut Graph) {
    let shortcuts = shortcuts(graph);
    let thread = |edge: &mut Edge| *edge = followed(*edge, &shortcuts);
    graph.tables.iter_mut().flatten().for_each(thread);
    for node in graph.nodes.values_mut() {
        match &mut node.exit {
            Exit::Go(edge) => thread(edge),
            Exit::Branch { yes: first, no: second, .. }
            | Exit::Call { callee: first, then: second, .. } => {
                thread(first);
                thread(second);
            }
            Exit::Switch { .. } | Exit::Return | Exit::Halt => {}
        }
    }
}

fn followed(edge: Edge, shortcuts: &PrimaryMap<NodeId, Edge>) -> Edge {
    let shortcut = shortcuts[edge.to];
    Edge { to: shortcut.to, steps: edge.steps + shortcut.steps }
}

/// For each node, the way to the first node that does something. An empty loop keeps one node.
fn shortcuts(graph: &Graph) -> PrimaryMap<NodeId, Edge> {
    let mut shortcuts: PrimaryMap<NodeId, Edge> =
        graph.nodes.keys().map(|to| Edge { to, steps: 0 }).collect();
    let mut seen = EntitySet::with_capacity(graph.nodes.len());
    let mut path: Vec<(NodeId, Edge)> = Vec::new();
    for mut id in graph.nodes.keys() {
        while seen.insert(id)
            && let (Exit::Go(edge), []) = (graph.node(id).exit, graph.body(id))
        {
            path.push((id, edge));
            id = edge.to;
        }
        for (passed, edge) in path.drain(..).rev().filter(|&(passed, _)| passed != id) {
            shortcuts[passed] = followed(edge, &shortcuts);
        }
    }
    shortcuts
}
