//! Chooses an engine for a run, and how to check it.

use std::io::Read;

use nucleus_axioms::{Interpreter, Options};
use nucleus_compiler::Compiled;
use nucleus_compiler::conditions::Conditions;
use nucleus_vm::{RecordingVm, VmError};

use crate::context::Context;
use crate::findings::{CheckError, Ending, Run};
use crate::instrument::{Instrumented, InstrumentedRun, Rereadable};
use crate::monitor::Monitor;
use crate::settings::Settings;
use crate::trace::{Stepping, Tracer};

/// Checks runs of one program. Several decks may be checked at once, on threads.
pub struct Checker<'c> {
    context: Context<'c>,
    /// The program with its assertions compiled in, if that is wanted and can be made.
    instrumented: Option<Instrumented>,
}

impl<'c> Checker<'c> {
    pub fn new(compiled: &'c Compiled, options: Options, settings: Settings) -> Checker<'c> {
        let context = Context::new(compiled, options, settings);
        Checker { instrumented: Instrumented::new(&context), context }
    }

    /// The conditions that runs are held against. The unused procedures of units have none.
    pub fn conditions(&self) -> &Conditions<'c> {
        &self.context.conditions
    }

    pub fn settings(&self) -> Settings {
        self.context.settings
    }

    /// Checks the run on a deck. `watch` is told `:STEP` now and then, and says whether to go on.
    pub fn run(
        &self,
        deck: impl Read,
        watch: &mut dyn FnMut(u64) -> bool,
    ) -> Result<Run, CheckError> {
        self.run_and_inspect(deck, watch, |result, _| result)?
    }

    /// Like [`run`](Self::run), but shows the machine too, as the message for a trap needs.
    pub fn run_and_inspect<T>(
        &self,
        deck: impl Read,
        watch: &mut dyn FnMut(u64) -> bool,
        inspect: impl FnOnce(Result<Run, CheckError>, Ending<'_>) -> T,
    ) -> Result<T, VmError> {
        let (context, mut deck) = (&self.context, Rereadable::new(deck));
        if let Some(instrumented) = &self.instrumented
            && let Some(mut run) = InstrumentedRun::new(context, instrumented, &mut deck)
            && let Some(result) = run.finish(watch)
        {
            return Ok(inspect(result, run.ending()));
        }
        let (program, options, mut deck) = (context.program, context.options, deck.rewound());
        let monitor = Monitor::new(context, &mut deck)?;
        Ok(if context.settings.uses_axioms {
            follow(
                monitor,
                Stepping { program, engine: Interpreter::new(program, options) },
                watch,
                inspect,
            )
        } else {
            follow(monitor, RecordingVm::new(program, options)?, watch, inspect)
        })
    }
}

fn follow<T>(
    mut monitor: Monitor<'_>,
    mut engine: impl Tracer,
    watch: &mut dyn FnMut(u64) -> bool,
    inspect: impl FnOnce(Result<Run, CheckError>, Ending<'_>) -> T,
) -> T {
    let result = monitor.follow(&mut engine, watch);
    inspect(result, monitor.ending(engine.state()))
}
