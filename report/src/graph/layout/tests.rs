use nucleus_testing::programs::Programs;
use proptest::prelude::*;

use super::{Frame, Size, lay_out};
use crate::graph::flow::{Block, Graphs};
use crate::graph::wording::Detail;
use crate::loaded::Loaded;
use crate::source::Source;

fn overlap(first: &Frame, second: &Frame) -> bool {
    first.left < second.right
        && second.left < first.right
        && first.top < second.bottom
        && second.top < first.bottom
}

fn size(block: &Block) -> Size {
    let longest = block.statements.iter().map(|each| each.text.len()).max().unwrap();
    Size { width: 20 + 8 * longest as i64, height: 8 + 18 * block.statements.len() as i64 }
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(200))]

    #[test]
    fn nothing_crosses_a_block_or_leaves_the_page(sample in Programs::default().strategy()) {
        let compiled = nucleus_compiler::compile(&sample.source, &sample.options).unwrap();
        let loaded = Loaded { source: Source::new("", sample.source), compiled };
        let graphs = Graphs::new(&loaded, Detail::Full);
        for graph in loaded.compiled.program.procedure_ids().map(|id| graphs.of(id)) {
            let sizes: Vec<_> = graph.blocks.iter().map(size).collect();
            let layout = lay_out(&sizes, &graph.edges, &vec![30; graph.edges.len()]);
            let mut shapes = layout.frames.clone();
            for route in &layout.routes {
                for pair in route.corners.windows(2) {
                    let (from, to) = (pair[0], pair[1]);
                    prop_assert!(from.x == to.x || from.y == to.y);
                    let (left, right) = (from.x.min(to.x), from.x.max(to.x));
                    shapes.push(Frame { left, right, top: from.y.min(to.y), bottom: from.y.max(to.y) });
                }
                let (left, bottom) = (route.label.x, route.label.y);
                shapes.push(Frame { left, right: left + 24, top: bottom - 10, bottom });
            }
            for (index, shape) in shapes.iter().enumerate() {
                prop_assert!(shape.left >= 0 && shape.right <= layout.size.width);
                prop_assert!(shape.top >= 0 && shape.bottom <= layout.size.height);
                let mut others = layout.frames.iter().enumerate().filter(|(each, _)| *each != index);
                prop_assert!(others.all(|(_, frame)| !overlap(shape, frame)), "{shape:?}");
            }
        }
    }
}
