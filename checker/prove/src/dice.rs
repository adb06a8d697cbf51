//! Numbers that look random, and are the same in every run.

pub(crate) struct Dice(u32);

impl Dice {
    pub fn new() -> Dice {
        Dice(1973)
    }

    /// A linear congruential generator, whose high bits are the better ones.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (self.0 >> 16) as usize % bound
    }
}
