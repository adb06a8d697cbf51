//! The macro that derives everything else from the table of instructions.

macro_rules! instructions {
    (|$cpu:ident, $narrow:ident|
     $($(#[$doc:meta])* $name:ident($($operand:ident: $kind:ty),*) => $body:block)*) => {
        /// An instruction whose operands are indices, not yet addresses.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Instruction {
            $($(#[$doc])* $name($($kind),*),)*
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Opcode {
            $($name,)*
        }

        /// Instructions as they lie in linked code.
        pub mod linked {
            use super::*;

            $(
                #[repr(C, align(8))]
                pub struct $name {
                    pub slot: Slot,
                    $(pub $operand: <$kind as Operand>::Linked,)*
                }

                impl Execute for $name {
                    #[inline(always)]
                    #[allow(unused_unsafe, unused_variables)]
                    unsafe fn execute<const $narrow: bool>(&self, $cpu: &mut Cpu) -> Flow {
                        $(let $operand = &self.$operand;)*
                        // SAFETY: the operands were linked, and the caller keeps the contracts.
                        unsafe {
                            $(debug_assert!(<$kind>::is_inside($operand, &(*$cpu.context).regions));)*
                            $body
                        }
                    }
                }
            )*
        }

        /// Evaluates `$action` with `$type` standing for the linked form of an opcode.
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
            pub(super) fn sample(opcode: Opcode, dice: &mut super::tests::Dice) -> Instruction {
                use super::tests::Sample;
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
            pub(super) fn link(&self, slot: Slot, linker: &mut Linker) -> Option<()> {
                match *self {
                    $(Instruction::$name($($operand),*) => {
                        let linked = linked::$name { slot, $($operand: $operand.link(linker)?),* };
                        linker.append(linked)
                    })*
                }
            }
        }
    };
}

pub(super) use instructions;
