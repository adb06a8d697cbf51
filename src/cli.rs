//! The commands and their dispatch.

use clap::{CommandFactory, Parser};

use crate::commands::*;
use crate::failure::{Exit, Failure};
use crate::output;

const AFTER_HELP: &str = "\
Examples:
  nucleus run census.nuc afiro.mps     run a program on a deck
  nucleus check sort.nuc *.deck        test its assertions on real runs
  nucleus prove sort.nuc               prove them, or find a deck that fails

Exit codes:
  0 done   1 a negative verdict   2 usage, a file, a card or a solver
  3 errors in the program   4 the run trapped   130 interrupted";

/// Runs, checks and proves programs in Nucleus, the 1973 language for verification
#[derive(Parser)]
#[command(name = "nucleus", version, after_help = AFTER_HELP, max_term_width = 100)]
pub enum Command {
    Run(run::Arguments),
    Bench(bench::Arguments),
    List(list::Arguments),
    Expand(expand::Arguments),
    Reduce(reduce::Arguments),
    Vcs(vcs::Arguments),
    Check(check::Arguments),
    Cover(cover::Arguments),
    Prove(prove::Arguments),
    Infer(infer::Arguments),
    Graph(graph::Arguments),
    Debug(debug::Arguments),
    Lsp(lsp::Arguments),
    Syntax(syntax::Arguments),
    Scan(scan::Arguments),
    Completions(completions::Arguments),
    Man(man::Arguments),
}

pub fn run() -> Result<Exit, Failure> {
    match Command::try_parse() {
        Ok(Command::Run(arguments)) => run::execute(arguments),
        Ok(Command::Bench(arguments)) => bench::execute(arguments),
        Ok(Command::List(arguments)) => list::execute(arguments),
        Ok(Command::Expand(arguments)) => expand::execute(arguments),
        Ok(Command::Reduce(arguments)) => reduce::execute(arguments),
        Ok(Command::Vcs(arguments)) => vcs::execute(arguments),
        Ok(Command::Check(arguments)) => check::execute(arguments),
        Ok(Command::Cover(arguments)) => cover::execute(arguments),
        Ok(Command::Prove(arguments)) => prove::execute(arguments),
        Ok(Command::Infer(arguments)) => infer::execute(arguments),
        Ok(Command::Graph(arguments)) => graph::execute(arguments),
        Ok(Command::Debug(arguments)) => debug::execute(arguments),
        Ok(Command::Lsp(arguments)) => lsp::execute(arguments),
        Ok(Command::Syntax(arguments)) => syntax::execute(arguments),
        Ok(Command::Scan(arguments)) => scan::execute(arguments),
        Ok(Command::Completions(arguments)) => completions::execute(arguments, Command::command()),
        Ok(Command::Man(arguments)) => man::execute(arguments, Command::command()),
        Err(usage) if usage.use_stderr() => {
            let _ = usage.print(); // There is nowhere left to report a failure.
            Ok(Exit::Trouble)
        }
        // clap would exit with 0 even if its help could not be written.
        Err(help) => output::print(|_| help.print()).map(|()| Exit::Done),
    }
}
