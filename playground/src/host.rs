//! What the worker does for the commands: it shows their results, and it has the solver.

use std::io::{self, Write};
use std::time::Duration;

use nucleus_prove::solver::{Deadline, Dialect, Session, Solver, Unknown};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

/// A page slows down under more text than this.
const MOST_OUTPUT_BYTES: usize = 1 << 20;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    /// Adds text to the output.
    fn print(text: &str);
    /// Shows a whole HTML report.
    pub fn report(html: &str);
    /// Replaces the program in the editor.
    pub fn rewrite(program: &str);

    fn open() -> u32;
    #[wasm_bindgen(catch)]
    fn solve(context: u32, commands: &str) -> Result<String, JsValue>;
    fn close(context: u32);
}

/// Adds a line to the output, without the colours that a terminal would get.
pub fn say(line: &str) {
    print(&format!("{}\n", anstream::adapter::strip_str(line)));
}

/// The output, as a writer that refuses a flood.
#[derive(Default)]
pub struct Output {
    written: usize,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.written += bytes.len();
        if self.written > MOST_OUTPUT_BYTES {
            return Err(io::Error::other("the playground shows at most 1 MiB of output"));
        }
        print(&String::from_utf8_lossy(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Z3's own WebAssembly build, which the worker loads before a command that needs it.
pub struct Z3;

struct Context(u32);

impl Solver for Z3 {
    fn start(&self, _: Duration) -> io::Result<Box<dyn Session>> {
        Ok(Box::new(Context(open())))
    }
}

impl Session for Context {
    fn dialect(&self) -> Dialect {
        Dialect::Z3
    }

    /// Each query has a limit of resources, and Stop ends the whole worker.
    fn run(&mut self, commands: &str, _: Deadline<'_>) -> Result<String, Unknown> {
        solve(self.0, commands).map_err(|error| Unknown::Solver(format!("{error:?}")))
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        close(self.0);
    }
}
