//! Validation finds every fault that the tests of `check` plant, with no deck.

use nucleus_axioms::Options;
use nucleus_compiler::conditions::{Conditions, Line, Stride, Style};
use nucleus_testing::faults::{self, Planted};

use super::validation::Templates;
use crate::job::Job;
use crate::{Prover, Settings, Solver, Verdict};

impl Templates<'_> {
    pub(super) fn lines(&self, job: &Job<'_>, mut lines: Vec<Line>) -> Vec<Line> {
        self.fault.inspect(|fault| fault.plant_in_lines(job.compiled, &mut lines));
        lines
    }

    pub(super) fn stride(&self, job: &Job<'_>, mut stride: Stride) -> Stride {
        let Some(fault) = self.fault else { return stride };
        let later = stride.call.iter_mut().flat_map(|call| [&mut call.at_exit, &mut call.after]);
        later
            .chain([&mut stride.terms])
            .for_each(|lines| fault.plant_in_lines(job.compiled, lines));
        fault.plant_in_call(job.compiled, stride)
    }
}

#[test]
fn each_planted_fault_gets_a_counterexample() {
    let (prover, options, mut style) =
        (Prover::new(Solver::default()), Options::default(), Style::default());
    style.overflow = true;
    for Planted { source, fault, expected } in faults::all() {
        let compiled = nucleus_compiler::compile(&source, &options).unwrap();
        let conditions = &Conditions::new(&compiled, options, style);
        let least_verdict = |fault| {
            let validate =
                |job: &Job<'_>| super::validate(job, &Templates { conditions, style, fault });
            let all =
                prover.with_job(&compiled, &options, &Settings::default(), &(), validate).unwrap();
            all.iter().map(|each| each.verdict()).min()
        };
        assert_eq!(least_verdict(Some(fault)), Some(Verdict::Unproved), "{expected}");
    }
}
