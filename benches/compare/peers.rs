//! The other implementations, which run mechanical translations of the workloads.

use std::path::Path;
use std::process::Command;
use std::{fs, io};

use crate::support::command;
use crate::workload::Workload;
use crate::{c, lua};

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

    /// What `--peer` calls it.
    pub fn option(self) -> &'static str {
        match self {
            Peer::CheckedC => "c",
            Peer::LuaJit => "luajit",
            Peer::Wasmi => "wasmi",
            Peer::LuaJitInterpreter => "luajit-joff",
            Peer::Lua => "lua",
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
    pub fn command(self, workload: &Workload, scratch: &Path) -> io::Result<Command> {
        let path = |name: &str| scratch.join(name).to_string_lossy().into_owned();
        let save = |name, text: String| fs::write(path(name), text).map(|()| path(name));
        let build = |compiler, flags: &str, name| {
            let source = save("workload.c", c::translate(workload))?;
            let mut command = command(compiler, &["-O2", "-w", &source, "-o", &path(name)]);
            assert!(command.args(flags.split(' ')).status()?.success(), "{command:?} failed");
            io::Result::Ok(path(name))
        };
        let for_luajit = || save("floats.lua", lua::translate(workload, false));
        let mut command = match self {
            Peer::CheckedC => command(build("gcc", "-DCHECKED", "native")?, &[]),
            Peer::Wasmi => {
                let flags = "--target=wasm32 -mbulk-memory -nostdlib -Wl,--no-entry,--export=run";
                command("wasmi", &["--invoke", "run", &build("clang", flags, "module.wasm")?])
            }
            Peer::LuaJit => command("luajit", &[&for_luajit()?]),
            Peer::LuaJitInterpreter => command("luajit", &["-joff", &for_luajit()?]),
            Peer::Lua => {
                command("lua5.4", &[&save("integers.lua", lua::translate(workload, true))?])
            }
        };
        command.arg(workload.size.as_deref().unwrap_or("0"));
        Ok(command)
    }
}
