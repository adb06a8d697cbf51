//! The macro that derives everything else from the table of instructions.
//!
//! The body of an instruction is safe code. It sees only its own operands and an `Executing`.

macro_rules! instructions {
    (|$cpu:ident| $($(#[$doc:meta])* $name:ident($($operand:ident: $kind:ty),*) => $body:block)*) => {
        /// An instruction whose operands are indices, not yet addresses.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Instruction {
            $($(#[$doc])* $name($($kind),*),)*
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Opcode {
            $($name,)*
        }

        /// The operands of each instruction, as they lie in linked code after its first word.
        pub mod linked {
            use super::*;

            $(
                #[repr(C, align(8))]
                pub struct $name {
                    $(pub(super) $operand: <$kind as Operand>::Linked,)*
                }

                impl Execute for $name {
                    #[inline(always)]
                    #[allow(unused_variables)]
                    fn execute(&self, $cpu: Executing<'_>) -> Flow {
                        $(let $operand = &self.$operand;)*
                        $(debug_assert!(<$kind>::is_inside($operand, &$cpu.regions()));)*
                        $body
                    }
                }
            )*
        }

        /// Evaluates `$action` with `$type` standing for the linked operands of an opcode.
        macro_rules! with_linked_type {
            ($opcode:expr, $type:ident => $action:expr) => {
                match $opcode {
                    $(Opcode::$name => {
                        type $type = $crate::machine::instructions::linked::$name;
                        $action
                    })*
                }
            };
        }
        pub(super) use with_linked_type;

        impl Opcode {
            #[cfg(test)]
            pub const ALL: &[Opcode] = &[$(Opcode::$name),*];
        }

        impl Instruction {
            #[cfg(test)]
            pub(super) fn sample(opcode: Opcode, dice: &mut super::dice::Dice) -> Instruction {
                use super::dice::Sample;
                match opcode {
                    $(Opcode::$name => Instruction::$name($(<$kind>::sample(dice)),*),)*
                }
            }

            pub fn opcode(&self) -> Opcode {
                match self {
                    $(Instruction::$name(..) => Opcode::$name,)*
                }
            }

            pub fn for_each_operand(&self, mut visit: impl FnMut(Shown)) {
                match *self {
                    $(Instruction::$name($($operand),*) => { $(visit($operand.shown());)* })*
                }
            }

            /// Appends its linked form, unless an operand is not valid.
            ///
            /// # Safety
            /// The slot is right for this instruction and for those that will follow it.
            pub(super) unsafe fn link<Slot>(&self, slot: Slot, linker: &mut Linker) -> Option<()> {
                match *self {
                    // SAFETY: the operands go straight into this linker's code.
                    $(Instruction::$name($($operand),*) => unsafe {
                        let operands = linked::$name { $($operand: $operand.link(linker)?),* };
                        linker.append(slot, operands)
                    })*
                }
            }
        }
    };
}

pub(super) use instructions;
