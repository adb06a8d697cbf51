//! The engines that `run` and `bench` choose among.

use clap::ValueEnum;
use nucleus_axioms::{Engine, Interpreter, Options, Program};
#[cfg(feature = "native")]
use nucleus_native::Native;
use nucleus_vm::Vm;

use crate::failure::Failure;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum EngineName {
    /// The bytecode machine at first, and machine code for what runs long
    Auto,
    /// The bytecode machine alone
    Vm,
    /// Machine code from the first step
    Native,
    /// The reference interpreter
    Axioms,
}

impl EngineName {
    pub fn start<'p>(
        self,
        program: &'p Program,
        options: Options,
    ) -> Result<Box<dyn Engine + 'p>, Failure> {
        Ok(match self {
            #[cfg(feature = "native")]
            EngineName::Auto => Box::new(Native::auto(program, options).map_err(Failure::trouble)?),
            #[cfg(feature = "native")]
            EngineName::Native => {
                Box::new(Native::new(program, options).map_err(Failure::trouble)?)
            }
            #[cfg(not(feature = "native"))]
            EngineName::Auto => return EngineName::Vm.start(program, options),
            #[cfg(not(feature = "native"))]
            EngineName::Native => {
                return Err(Failure::trouble(
                    "this nucleus was built without the feature `native`: use --engine vm",
                ));
            }
            EngineName::Vm => Box::new(Vm::new(program, options).map_err(Failure::trouble)?),
            EngineName::Axioms => Box::new(Interpreter::new(program, options)),
        })
    }

    pub fn spelling(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}
