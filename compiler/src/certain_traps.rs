//! Warnings of traps that no run can avoid once it reaches their point.

use nucleus_analysis::{CertainTrap, Interval, Ranges};
use nucleus_axioms::Trap;
use nucleus_text::Diagnostic;

use crate::compiled::Compiled;

impl Compiled {
    /// The warnings `certain-bounds`, `certain-division` and `certain-overflow`. They are not among
    /// [`warnings`](Self::warnings), since they take an analysis that a plain run can do without.
    pub fn certain_traps(&self) -> Vec<Diagnostic> {
        let traps = Ranges::new(&self.program, &self.options).certain_traps();
        traps.iter().filter_map(|trap| self.warn_of(trap)).collect()
    }

    /// The warnings about assertions and those of certain traps, in source order.
    pub fn all_warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = [self.warnings.clone(), self.certain_traps()].concat();
        warnings.sort_by_key(|warning| self.units.order(warning.span));
        warnings
    }

    fn warn_of(&self, certain: &CertainTrap) -> Option<Diagnostic> {
        let (code, cause) = match certain.trap {
            Trap::Bounds => {
                let array = self.program.variable(certain.variable?);
                let (values, bound) = (spell(certain.values), array.bound?);
                let cause =
                    format!("the subscript is {values}, outside {}[0..{bound}]", array.name);
                ("certain-bounds", cause)
            }
            Trap::Division => ("certain-division", "the divisor is 0".to_owned()),
            Trap::Overflow => {
                let bits = self.options.int_bits;
                ("certain-overflow", format!("the result does not fit in {bits} bits"))
            }
            _ => return None,
        };
        let message =
            format!("a run that reaches {} traps", self.program.point_name(certain.point));
        Some(Diagnostic::warning(code, certain.span, message).with_label(cause))
    }
}

fn spell(values: Interval) -> String {
    match values.constant() {
        Some(value) => value.to_string(),
        None => format!("from {} to {}", values.least, values.most),
    }
}
