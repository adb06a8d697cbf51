//! The meaning of Nucleus, written once: the reduced program and its [`step`] function.
//!
//! With concrete values the step function is the reference [`Interpreter`]. With another
//! [`Domain`] it executes symbolically. Every faster or cleverer engine is tested against it.
//!
//! ```
//! use nucleus_axioms::*;
//!
//! let card = VariableId::new(0);
//! let program = Program {
//!     variables: vec![Variable { name: "CARD".into(), ty: Type::Character, bound: Some(5) }],
//!     procedures: vec![Procedure { name: "MAIN".into(), entry: Point::new(0), exit: Point::new(2) }],
//!     instructions: vec![Instruction::Read(card), Instruction::Write(card), Instruction::Exit],
//!     start: ProcedureId::new(0),
//! };
//! let options = Options::default();
//! let mut output = Vec::new();
//! let mut files = Streams::new(&b"hello, world"[..], &mut output, &options);
//! let outcome = Interpreter::new(&program, options).run(&mut files, &false.into())?;
//! files.finish()?;
//! assert_eq!((outcome, &output[..]), (Outcome::Exit, &b"HELLO\n"[..]));
//! # Ok::<(), RunError>(())
//! ```

mod character;
mod concrete;
mod deck;
mod engine;
mod explain;
mod expression;
mod files;
mod indices;
mod interpreter;
mod memory;
mod options;
mod printer;
mod program;
mod record;
mod step;

pub use character::Character;
pub use deck::Deck;
pub use engine::{Assigned, Engine, Outcome, Progress, State, Stepper, Trap};
pub use explain::{Fault, Reading, explain};
pub use expression::{Cell, Expression, ExpressionKind, Operator, Type};
pub use files::{Files, Streams};
pub use indices::{Point, ProcedureId, VariableId};
pub use interpreter::{Interpreter, Overwritten, Undo};
pub use memory::Memory;
pub use options::Options;
pub use printer::Printer;
pub use program::{Alternative, Case, Instruction, Procedure, Program, Variable};
pub use record::{CardError, Record, RunError};
pub use step::{Domain, Next, Part, step};
