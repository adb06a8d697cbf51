//! Machine code stops for an interrupt or a failure of the files, in a state from which it can go on.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

use nucleus_axioms::{Engine, Files, Options, Outcome, Record, RunError, State};
use nucleus_testing::runs::{run, snapshot};
use nucleus_vm::Vm;

use super::harness::program;
use crate::Native;

/// An empty deck, and a printer that does this with each record.
struct Printer<F>(F);

impl<F: FnMut() -> Result<(), RunError>> Files for Printer<F> {
    fn read(&mut self) -> Result<Record<'_>, RunError> {
        Ok(Record::End)
    }

    fn write(&mut self, _: Record<'_>) -> Result<(), RunError> {
        self.0()
    }
}

const WRITING: &str = "WHILE I < 9 DO I := I + 1; WRITE CARD; ELIHW;";

#[test]
fn every_kind_of_endless_run_notices_an_interrupt() {
    for statements in [
        "WHILE TRUE DO WRITE CARD; L: GO TO L; ELIHW;",
        "WHILE TRUE DO WRITE CARD; WHILE I >= 0 DO I := I + 1; ELIHW; ELIHW;",
        "WHILE TRUE DO WRITE CARD; WHILE I < 9 DO I := I + A[I]; ELIHW; ELIHW;",
        "WRITE CARD; IF A[0] = 0 THEN GO TO M; FI; L: I := 1 - I; M: A[0] := I; GO TO L;",
        "WHILE TRUE DO WRITE CARD; ENTER R; ELIHW;
            ||| PROCEDURE R; IF I < 99 THEN I := I + 1; ENTER R; ENTER R; I := I - 1; FI; EXIT;",
    ] {
        let (mut options, flag) = (Options::default(), AtomicBool::new(false));
        let program = program(statements, &options);
        let mut engine = Native::new(&program, options).unwrap();
        let mut files = Printer(|| {
            flag.store(true, Ordering::Relaxed);
            Ok(())
        });
        assert!(matches!(engine.run(&mut files, &flag), Err(RunError::Interrupted)));
        assert_eq!(engine.statistics().native_steps, engine.steps(), "{statements}");
        options.max_steps = Some(engine.steps());
        let expected = run(&mut Vm::new(&program, options).unwrap(), &program, &options, "");
        assert_eq!(snapshot(&program, &options, &engine), expected.state);
    }
}

#[test]
fn a_write_that_fails_is_still_due() {
    let options = Options::default();
    let (program, mut records) = (program(WRITING, &options), 0);
    let mut engine = Native::new(&program, options).unwrap();
    let mut files = Printer(|| {
        records += 1;
        if records == 4 {
            Err(RunError::Write(std::io::ErrorKind::StorageFull.into()))
        } else {
            Ok(())
        }
    });
    assert!(matches!(engine.run(&mut files, &false.into()), Err(RunError::Write(_))));
    assert_eq!((program.point_name(engine.point()), engine.write_head()), ("MAIN:2".into(), 3));
    assert_eq!(engine.run(&mut files, &false.into()).unwrap(), Outcome::Exit);
    assert_eq!((engine.steps(), engine.write_head()), (38, 9));
}

#[test]
fn a_panic_of_the_files_passes_around_machine_code() {
    let program = program(WRITING, &Options::default());
    let mut engine = Native::new(&program, Options::default()).unwrap();
    let mut files = Printer(|| panic!("the printer is on fire"));
    let panic = catch_unwind(AssertUnwindSafe(|| engine.run(&mut files, &false.into())));
    assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"the printer is on fire"));
}

#[test]
#[cfg(target_os = "linux")]
fn no_page_is_writable_and_executable() {
    let program = program(WRITING, &Options::default());
    let mut engine = Native::new(&program, Options::default()).unwrap();
    let mut files = Printer(|| {
        let pages = std::fs::read_to_string("/proc/self/maps").map_err(RunError::Read)?;
        assert!(pages.contains(" r-xp 00000000 00:00 0") && !pages.contains(" rwx"), "{pages}");
        Ok(())
    });
    assert_eq!(engine.run(&mut files, &false.into()).unwrap(), Outcome::Exit);
}
