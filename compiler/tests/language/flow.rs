use nucleus_axioms::{Point, ProcedureId, Program};
use nucleus_compiler::{Calls, Loops, compile, part_name};
use nucleus_testing::programs::Programs;
use proptest::prelude::*;

use crate::compiled;

#[test]
fn a_callee_may_alter_what_its_callees_do() {
    let source = "INTEGER I, J, K; CHARACTER ARRAY A[1];
        PROCEDURE M; K := 1; ENTER P; EXIT;
        PROCEDURE P; I := 1; ENTER Q; EXIT;
        PROCEDURE Q; ENTER P; ENTER LEAF; EXIT;
        PROCEDURE LEAF; READ A; EXIT; START M";
    let program = compile(source, &Default::default()).unwrap().program;
    let calls = Calls::new(&program);
    let alterable = |index| {
        calls
            .alterable(ProcedureId::new(index))
            .map(|part| part_name(&program, part))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [alterable(0), alterable(2), alterable(3)],
        [vec![":RDHD", "I", "K", "A"], vec![":RDHD", "I", "A"], vec![":RDHD", "A"]]
    );
    assert_eq!(
        program.procedure_ids().map(|id| calls.is_recursive(id)).collect::<Vec<_>>(),
        [false, true, true, false]
    );
    assert!(calls.starts_only_once());
}

#[test]
fn a_loop_with_two_entries_is_not_natural() {
    let program = compiled("IF P THEN GO TO L; FI; WHILE P DO L: NOP; ELIHW;").program;
    let loops = Loops::new(&program);
    assert!(loops.has_cycle_with_several_entries(program.start));
    assert!(program.procedure(program.start).points().all(|point| !loops.is_head(point)));
}

/// The points that `from` leads to without passing `avoided`.
fn reachable(program: &Program, from: Point, avoided: Option<Point>) -> Vec<Point> {
    let (mut seen, mut pending) = (Vec::new(), vec![from]);
    while let Some(point) = pending.pop() {
        if Some(point) != avoided && !seen.contains(&point) {
            seen.push(point);
            pending.extend(program.successors(point));
        }
    }
    seen
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(40))]

    #[test]
    fn loops_are_the_natural_loops_of_the_textbook(sample in Programs::default().strategy()) {
        let program = compile(&sample.source, &sample.options).unwrap().program;
        let loops = Loops::new(&program);
        for procedure in &program.procedures {
            let points = reachable(&program, procedure.entry, None);
            for &head in &points {
                let past_head = reachable(&program, procedure.entry, Some(head));
                let is_latch = |point: &Point| !past_head.contains(point) && program.successors(*point).contains(&head);
                let latches: Vec<_> = points.iter().copied().filter(is_latch).collect();
                prop_assert_eq!(loops.is_head(head), !latches.is_empty());
                for &point in points.iter().filter(|_| !latches.is_empty()) {
                    let is_within = point == head || reachable(&program, point, Some(head)).iter().any(|each| latches.contains(each));
                    prop_assert_eq!(loops.contains(head, point), is_within);
                }
            }
        }
    }
}
