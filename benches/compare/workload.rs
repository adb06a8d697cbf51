//! The programs that are timed.
//!
//! Each leaves its result in `ANSWER`. One with a deck reads `SIZE` from it in `GETSIZE`, and
//! prints the result in `PUTANSWER`. Translations leave those two out, and are given the size.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use nucleus_axioms::{Engine, Instruction, Options, Procedure, Program, State, Streams};
use nucleus_vm::Vm;

use crate::support::{nucleus, programs_in};

pub struct Workload {
    pub name: String,
    pub program: Program,
    pub size: Option<String>,
    path: PathBuf,
}

impl Workload {
    /// Those of a folder of `benches/`.
    pub fn all(folder: &str) -> io::Result<Vec<Workload>> {
        let paths = programs_in(&Path::new(crate::BENCHES).join(folder))?;
        paths.into_iter().map(Workload::read).collect()
    }

    fn read(path: PathBuf) -> io::Result<Workload> {
        let compiled = nucleus_compiler::compile(&fs::read_to_string(&path)?, &Options::default());
        Ok(Workload {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            program: compiled.expect("a workload compiles").program,
            size: fs::read_to_string(path.with_extension("deck"))
                .ok()
                .map(|card| card.trim().into()),
            path,
        })
    }

    pub fn command(&self, options: &[&str]) -> Command {
        let mut command = nucleus(&["run"]);
        command.arg(&self.path).args(options);
        command.args(self.size.is_some().then(|| self.path.with_extension("deck")));
        command
    }

    pub fn answer(&self) -> io::Result<String> {
        if self.size.is_some() {
            return printed(&mut self.command(&[]));
        }
        let (program, options) = (&self.program, Options::default());
        let mut vm = Vm::new(program, options).unwrap();
        vm.run(&mut Streams::new(io::empty(), io::sink(), &options), &false.into()).unwrap();
        let answer = program.variable_ids().find(|&id| program.variable(id).name == "ANSWER");
        Ok(vm.cell(answer.expect("a workload has an ANSWER"), 0).to_string())
    }

    pub fn translated_procedures(&self) -> impl Iterator<Item = &Procedure> {
        self.program.procedures.iter().filter(|procedure| is_translated(procedure))
    }

    /// The procedure that an instruction enters, unless that is left out.
    pub fn callee(&self, instruction: &Instruction) -> Option<&str> {
        let Instruction::Enter(callee) = *instruction else { return None };
        Some(self.program.procedure(callee))
            .filter(|each| is_translated(each))
            .map(|each| &*each.name)
    }
}

fn is_translated(procedure: &Procedure) -> bool {
    !matches!(&*procedure.name, "GETSIZE" | "PUTANSWER")
}

pub fn printed(command: &mut Command) -> io::Result<String> {
    Ok(String::from_utf8_lossy(&command.output()?.stdout).trim().to_owned())
}
