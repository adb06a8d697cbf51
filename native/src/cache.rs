//! The regions that have been compiled, by the point of their entry.

use nucleus_axioms::{Point, RunError};
use nucleus_vm::internals::MachineState;
use rustc_hash::FxHashMap;

use crate::NativeError;
use crate::code::{Admission, Code};
use crate::compiler::{Choice, Compiler};
use crate::executable::Host;
use crate::translate::Cause;

/// One point may be the entry of several regions, each for other pending calls, but not of more.
const MAX_REGIONS_AT_POINT: usize = 8;

pub struct Cache<'p> {
    pub compiler: Compiler<'p>,
    regions: FxHashMap<Point, Vec<Code>>,
    /// The stack that all regions use. Its pages are paid for only when they are touched.
    stack: Vec<u32>,
}

/// What came of trying to go on in machine code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attempt {
    /// Code ran, and left for this cause. It was entered at this point.
    Ran(Cause, Point),
    /// There is no code for this state.
    Missing,
    /// There is no code that can run now, and compiling more would not help.
    Refused,
}

impl<'p> Cache<'p> {
    pub fn new(machine: &mut MachineState<'p>, audits: bool) -> Result<Cache<'p>, NativeError> {
        // One entry is the bottom, and one more call than the highest level may be pending.
        let stack = vec![0; machine.options.max_level as usize + 2];
        Ok(Cache {
            compiler: Compiler::new(machine, audits)?,
            regions: FxHashMap::default(),
            stack,
        })
    }

    pub fn has_entry(&self, point: Point) -> bool {
        self.regions.contains_key(&point)
    }

    pub fn add(&mut self, machine: &MachineState, choice: Choice) -> Result<(), NativeError> {
        let code = self.compiler.compile(machine, choice)?;
        self.regions.entry(machine.point).or_default().push(code);
        Ok(())
    }

    pub fn try_to_run(&mut self, host: &mut Host) -> Result<Attempt, RunError> {
        let point = host.machine.point;
        let Some(regions) = self.regions.get_mut(&point) else { return Ok(Attempt::Missing) };
        for (index, code) in regions.iter().enumerate() {
            match code.admit(host.machine, &mut self.stack) {
                Admission::Granted(ticket) => {
                    return Ok(Attempt::Ran(code.run(ticket, host, &mut self.stack)?, point));
                }
                Admission::OtherCalls => {}
                Admission::NearLimit => return Ok(Attempt::Refused),
                Admission::Varied(variables) => {
                    self.compiler.varied.extend(variables.into_iter().map(|each| (point, each)));
                    regions.remove(index);
                    break;
                }
            }
        }
        Ok(if regions.len() < MAX_REGIONS_AT_POINT { Attempt::Missing } else { Attempt::Refused })
    }

    /// A check failed at a point, in code with this entry, and yet the instruction did not trap.
    pub fn note_misspeculation(&mut self, entry: Point, point: Point) {
        self.compiler.misspeculated.insert(point);
        self.regions.remove(&entry);
    }

    /// Drops the regions that left parts out, so that they can be made from a fuller profile.
    pub fn drop_partial(&mut self) {
        self.regions.values_mut().for_each(|regions| regions.retain(|code| code.is_whole));
    }
}
