//! From the state of a run to machine code for the region around it.

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use nucleus_analysis::{Interval, Ranges};
use nucleus_axioms::{Options, Point, Type, VariableId};
use nucleus_vm::internals::MachineState;
use rustc_hash::FxHashSet;

use crate::NativeError;
use crate::code::Code;
use crate::executable::{Executable, bases};
use crate::passes::{Fuel, Order, Registers, find_diamonds, hoist, merge_checks, narrow_ranges};
use crate::profile::Profile;
use crate::region::{Extent, Outline, Recipe, Region, Shape, build};
use crate::translate::{Addresses, Plan, translate};

/// Each wrong speculation costs a compilation. After so many, none is made anywhere.
const MAX_MISSPECULATIONS: usize = 6;

pub struct Compiler<'p> {
    pub outline: Outline<'p>,
    pub profile: Profile,
    /// The points where a speculation has been wrong.
    pub misspeculated: FxHashSet<Point>,
    /// For each entry, the variables that have had another value than was assumed.
    pub varied: FxHashSet<(Point, VariableId)>,
    options: Options,
    ranges: Ranges<'p>,
    addresses: Addresses,
    bases: [usize; 2],
    isa: OwnedTargetIsa,
    context: Context,
    audits: bool,
}

/// A region that is worth compiling.
pub struct Choice {
    pub region: Region,
    extent: Extent,
    /// Whether no loop or recursion is around it, so that the run will not come to it again.
    is_outermost: bool,
}

impl<'p> Compiler<'p> {
    pub fn new(machine: &mut MachineState<'p>, audits: bool) -> Result<Compiler<'p>, NativeError> {
        let (program, options, bases) = (machine.program, machine.options, bases(machine));
        // A host that forbids executable memory is found out before anything is paid for.
        Executable::new(&[0], bases).map_err(NativeError::Memory)?;
        Ok(Compiler {
            isa: host_isa(audits)?,
            outline: Outline::new(program),
            profile: Profile::default(),
            misspeculated: FxHashSet::default(),
            varied: FxHashSet::default(),
            options,
            ranges: Ranges::new(program, &options),
            addresses: Addresses {
                homes: program.variable_ids().map(|id| machine.layout.home(id)).collect(),
                has_flags: machine.layout.has_flags,
                distance: bases[1].wrapping_sub(bases[0]) as i64,
            },
            bases,
            context: Context::new(),
            audits,
        })
    }

    /// The outermost loop or recursion around the run that fits in a size. Failing that, it is the
    /// part of one that the profile has seen.
    pub fn choose(&self, machine: &MachineState, max_size: usize) -> Option<Choice> {
        let extents = Extent::around(&self.outline, &machine.return_points, machine.point);
        let choice = |is_wanted: &dyn Fn(Point) -> bool| {
            extents.iter().find_map(|&extent| {
                let region = self.region(machine, extent, max_size, is_wanted);
                (region.size() < max_size).then_some(Choice {
                    region,
                    extent,
                    is_outermost: extent == extents[0],
                })
            })
        };
        let is_hot = |point| self.profile.visits(point) > 0;
        choice(&|_| true).or_else(|| is_hot(machine.point).then(|| choice(&is_hot))?)
    }

    /// As much as fits in a size of what comes before the next loop or recursion.
    pub fn choose_acyclic(&self, machine: &MachineState, max_size: usize) -> Choice {
        let (level, procedure) =
            (machine.return_points.len(), machine.program.procedure_of(machine.point));
        let extent = Extent { level, procedure, shape: Shape::Acyclic };
        Choice {
            region: self.region(machine, extent, max_size, &|_| true),
            extent,
            is_outermost: false,
        }
    }

    fn region(
        &self,
        machine: &MachineState,
        extent: Extent,
        max_size: usize,
        is_wanted: &dyn Fn(Point) -> bool,
    ) -> Region {
        build(&Recipe {
            outline: &self.outline,
            ranges: &self.ranges,
            options: &self.options,
            extent,
            point: machine.point,
            return_points: &machine.return_points,
            max_size,
            is_wanted,
            may_speculate: &|point| self.may_speculate(point),
        })
    }

    fn may_speculate(&self, point: Point) -> bool {
        self.misspeculated.len() < MAX_MISSPECULATIONS && !self.misspeculated.contains(&point)
    }

    pub fn compile(&mut self, machine: &MachineState, choice: Choice) -> Result<Code, NativeError> {
        let entry_ranges = self.assume(machine, &choice);
        let (mut region, integers) =
            (choice.region, Interval::of_type(Type::Integer, &self.options));
        narrow_ranges(&mut region, &self.outline, &entry_ranges, integers);
        if hoist(&mut region, &self.ranges, integers, &|point| self.may_speculate(point)) {
            narrow_ranges(&mut region, &self.outline, &entry_ranges, integers);
        }
        merge_checks(&mut region, integers);
        let order = Order::new(&region);
        let registers = Registers::new(&region, &order);
        let steps_left = self.options.max_steps.map(|limit| limit - machine.steps);
        let fuel = Fuel::new(&region, &order, &registers, steps_left);
        // An arm that is not chosen must not mark cells as set.
        let may_convert = |point| !self.options.trap_unset && self.may_speculate(point);
        let plan = Plan {
            region: &region,
            order: &order,
            fuel: &fuel,
            registers: &registers,
            diamonds: &find_diamonds(
                &region,
                &order,
                &fuel,
                &self.profile,
                machine.program,
                &may_convert,
            ),
            profile: &self.profile,
            addresses: &self.addresses,
            integers,
            audits: self.audits,
        };
        let (function, exits) = translate(&plan, &*self.isa);
        self.context.clear();
        self.context.func = function;
        let compiled = self.context.compile(&*self.isa, &mut ControlPlane::default());
        let compiled =
            compiled.map_err(|error| NativeError::Compilation(format!("{:?}", error.inner)))?;
        Ok(Code {
            executable: Executable::new(compiled.code_buffer(), self.bases)
                .map_err(NativeError::Memory)?,
            exits,
            entry: region.nodes[region.entry].place,
            level: choice.extent.level,
            starts_in_call: region.starts_in_call,
            assumptions: region.operations.scalars.values().copied().zip(entry_ranges).collect(),
            overshoot: fuel.overshoot,
            is_whole: region.is_whole,
            frames: region.frames,
        })
    }

    /// The range that each scalar of the region is taken to have at its entry. One that the region
    /// never assigns, such as a size that was read from the deck, thus becomes a constant.
    fn assume(&self, machine: &MachineState, choice: &Choice) -> Vec<Interval> {
        let region = &choice.region;
        let assigned: FxHashSet<_> =
            region.nodes.values().filter_map(|node| node.assigned()).collect();
        let range = |(scalar, &variable)| {
            let all = Interval::of_type(machine.program.variable(variable).ty, &self.options);
            let value = machine.cell(variable, 0);
            if choice.extent.shape == Shape::Acyclic
                || self.varied.contains(&(machine.point, variable))
            {
                all
            } else if choice.is_outermost || !assigned.contains(&scalar) {
                Interval::only(value)
            } else {
                Interval { least: if value < 0 { all.least } else { 0 }, ..all }
            }
        };
        region.operations.scalars.iter().map(range).collect()
    }
}

fn host_isa(verifies: bool) -> Result<OwnedTargetIsa, NativeError> {
    let unsupported = |reason: &dyn ToString| NativeError::Unsupported(reason.to_string());
    if !cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) {
        return Err(unsupported(&"the processor is neither x86-64 nor AArch64"));
    }
    let mut flags = settings::builder();
    for (name, value) in [
        // The passes here have done what its optimiser would. That also takes a third of its time,
        // and sinks increments onto the back edges of loops, which costs each turn a second jump.
        ("opt_level", "none"),
        ("enable_verifier", if verifies { "true" } else { "false" }),
        ("unwind_info", "false"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ] {
        flags.set(name, value).map_err(|error| unsupported(&error))?;
    }
    let host = cranelift_native::builder().map_err(|reason| unsupported(&reason))?;
    host.finish(settings::Flags::new(flags)).map_err(|error| unsupported(&error))
}
