//! When `auto` compiles, and how much. All is counted in steps, so that a run repeats exactly.

/// Cranelift's time grows faster than the size of a function. This takes about a tenth of a second.
pub const MAX_REGION_SIZE: usize = 3000;
/// The steps on the VM that take as long as going into machine code and coming out again.
pub const ENTRY_COST: u64 = 20;
/// So many steps in machine code pay for one slow step on the VM between two regions.
pub const NATIVE_STEPS_PER_SLOW_STEP: u64 = 32;
/// The longest that the VM runs before it is asked again what is hot: some tens of milliseconds.
pub const MAX_WAIT: u64 = 1 << 26;

/// A program of so many instructions is analysed too quickly for anyone to notice.
const SMALL_PROGRAM: u64 = 300;
/// Each instruction beyond those waits this many times as long. It takes longer to analyse among so
/// many variables and calls, and the analysis should be a small part of the run.
const LARGE_PROGRAM_FACTOR: u64 = 30;

/// Tests use far smaller figures than the default, so that short runs change engines often.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The steps on the VM before anything is compiled. They take as long as a small loop does to
    /// compile.
    pub warm_up: u64,
    /// The whole program is analysed before anything is compiled. That takes about as long as this
    /// many steps for each of its instructions.
    pub analysis_price: u64,
    /// The steps that are taken one by one, to see what is hot.
    pub window: u64,
    /// Each so many steps of the run pay for a unit of [`Region::size`](crate::region::Region::size).
    /// At first compiling may take longer than the run has, since that is too brief to be noticed.
    pub early_price: u64,
    /// The units that are sold at the early price: some tens of milliseconds of compiling.
    pub early_size: u64,
    /// The price from then on, at which compiling adds about a tenth to the time on the VM.
    pub price: u64,
    /// Whether the code tests each range that it relies on, and Cranelift verifies its input.
    pub audits: bool,
}

impl Tuning {
    pub const DEFAULT: Tuning = Tuning {
        warm_up: 300_000,
        analysis_price: 3000,
        window: 6000,
        early_price: 1000,
        early_size: 1200,
        price: 300_000,
        audits: false,
    };

    /// The steps on the VM that pay for analysing a program.
    pub fn first_wait(&self, instructions: u64) -> u64 {
        let small = instructions.min(SMALL_PROGRAM);
        self.analysis_price * (small + LARGE_PROGRAM_FACTOR * (instructions - small))
    }

    /// The size of all the regions that a run of so many steps may have compiled.
    pub fn allowance(&self, steps: u64) -> usize {
        ((steps / self.early_price).min(self.early_size) + steps / self.price) as usize
    }
}
