//! The other implementations, which run mechanical translations of the workloads.

use std::path::Path;
use std::process::Command;
use std::{fs, io};

use crate::{command, stem};

#[derive(Clone, Copy)]
pub enum Peer {
    /// The only peer that checks subscripts and overflow, as Nucleus must.
    CheckedC,
    LuaJit,
    /// Runs what `clang -O2` makes of the unchecked C.
    Wasmi,
    LuaJitInterpreter,
    Lua,
}

impl Peer {
    pub const ALL: [Peer; 5] =
        [Peer::CheckedC, Peer::LuaJit, Peer::Wasmi, Peer::LuaJitInterpreter, Peer::Lua];

    pub fn name(self) -> &'static str {
        match self {
            Peer::CheckedC => "checked C",
            Peer::LuaJit => "LuaJIT",
            Peer::Wasmi => "wasmi",
            Peer::LuaJitInterpreter => "LuaJIT `-joff`",
            Peer::Lua => "Lua 5.4",
        }
    }

    pub fn tools(self) -> &'static [&'static str] {
        match self {
            Peer::CheckedC => &["gcc"],
            Peer::LuaJit | Peer::LuaJitInterpreter => &["luajit"],
            Peer::Wasmi => &["wasmi", "clang", "ld.lld"],
            Peer::Lua => &["lua5.4"],
        }
    }

    /// Lua floors where Nucleus truncates, so its answers may differ.
    pub fn is_exact(self) -> bool {
        matches!(self, Peer::CheckedC | Peer::Wasmi)
    }

    /// Builds the peer's form of a workload, if it must, and gives the command that runs it.
    pub fn command(self, workload: &Path, scratch: &Path) -> io::Result<Command> {
        let source = |extension| {
            let path = workload.with_file_name("peers").join(stem(workload));
            path.with_extension(extension).to_string_lossy().into_owned()
        };
        let build = |compiler, flags: &[&str], name| {
            let built = scratch.join(name).to_string_lossy().into_owned();
            let status = command(compiler, &["-O2", "-w", &source("c"), "-o", &built])
                .args(flags)
                .status()?;
            assert!(status.success(), "{compiler} failed on {workload:?}");
            io::Result::Ok(built)
        };
        let mut command = match self {
            Peer::CheckedC => command(build("gcc", &["-DCHECKED"], "native")?, &[]),
            Peer::Wasmi => {
                let flags = [
                    "--target=wasm32",
                    "-mbulk-memory",
                    "-nostdlib",
                    "-Wl,--no-entry,--export=run",
                ];
                command("wasmi", &["--invoke", "run", &build("clang", &flags, "module.wasm")?])
            }
            Peer::LuaJit => command("luajit", &[&source("luajit")]),
            Peer::LuaJitInterpreter => command("luajit", &["-joff", &source("luajit")]),
            Peer::Lua => command("lua5.4", &[&source("lua")]),
        };
        command.arg(fs::read_to_string(workload.with_extension("deck"))?.trim());
        Ok(command)
    }
}
