//! Runs a program on an engine, and takes down everything that can be seen afterwards.

use nucleus_axioms::{Engine, Options, Outcome, Point, Program, State, Streams};

#[derive(Debug, PartialEq, Eq)]
pub struct Snapshot {
    pub point: Point,
    pub steps: u64,
    pub heads: (u64, u64),
    pub return_points: Vec<Point>,
    /// For each variable, the values of its cells; none where `--trap-unset` knows of none.
    pub cells: Vec<Vec<Option<i64>>>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    pub ending: Result<Outcome, String>,
    pub output: String,
    pub state: Snapshot,
}

pub fn snapshot(program: &Program, options: &Options, state: &dyn State) -> Snapshot {
    let cells = |id| {
        let cell = |at| (!options.trap_unset || state.is_set(id, at)).then(|| state.cell(id, at));
        (0..program.variable(id).cells()).map(cell).collect()
    };
    Snapshot {
        point: state.point(),
        steps: state.steps(),
        heads: (state.read_head(), state.write_head()),
        return_points: (0..state.pending_calls()).map(|level| state.return_point(level)).collect(),
        cells: program.variable_ids().map(cells).collect(),
    }
}

pub fn run(engine: &mut dyn Engine, program: &Program, options: &Options, deck: &str) -> Run {
    let mut output = Vec::new();
    let mut files = Streams::new(deck.as_bytes(), &mut output, options);
    let ending = engine.run(&mut files, &false.into()).map_err(|error| error.to_string());
    files.finish().unwrap();
    let state = snapshot(program, options, engine);
    Run { ending, output: String::from_utf8(output).unwrap(), state }
}
