//! The standard units whose proofs need not be made again. The project's tests prove each of them,
//! on the default machine.

use nucleus_axioms::{Options, Part};
use nucleus_compiler::{Compiled, Unit};
use nucleus_text::Span;

use crate::report::StandardUnit;

pub(crate) struct StandardUnits {
    pub all: Vec<StandardUnit>,
    /// The text of those that are not proved again.
    trusted: Vec<Span>,
}

impl StandardUnits {
    /// With `proves_all`, none is taken on trust.
    pub fn new(compiled: &Compiled, options: &Options, proves_all: bool) -> StandardUnits {
        let may_trust = !proves_all && is_default_machine(options) && !redefines_bound(compiled);
        let (mut all, mut trusted) = (Vec::new(), Vec::new());
        for unit in compiled.units.all().iter().filter(|each| each.is_standard) {
            let is_trusted = may_trust && means_the_same_anywhere(compiled, unit);
            all.push(StandardUnit { name: unit.name.clone(), is_proved_again: !is_trusted });
            trusted.extend(is_trusted.then_some(unit.span));
        }
        StandardUnits { all, trusted }
    }

    /// Whether the lemma or the instruction at this place is known to be proved.
    pub fn vouch_for(&self, span: Span) -> bool {
        self.trusted.iter().any(|&unit| unit.to(span) == unit)
    }
}

fn is_default_machine(options: &Options) -> bool {
    let sizes = |it: &Options| (it.int_bits, it.max_level, it.read_size, it.write_size);
    sizes(options) == sizes(&Options::default())
}

/// Then `BOUND(A)` may mean something else in the units too.
fn redefines_bound(compiled: &Compiled) -> bool {
    compiled.assertions.definitions().iter().any(|each| each.name == "BOUND")
}

/// A formula that reads the stack depends on the unit's callers, and one that the program's names
/// have turned into prose is no longer there to be used.
fn means_the_same_anywhere(compiled: &Compiled, unit: &Unit) -> bool {
    let mut own = compiled.assertions.all().iter().filter(|it| unit.span.to(it.span) == unit.span);
    own.all(|each| !each.is_prose() && !each.mentions.has(Part::Level))
}
