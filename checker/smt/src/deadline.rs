//! When work must stop, whatever is left of its budget.

use std::time::Duration;

use web_time::Instant;

/// A time on the clock. An interrupt makes every deadline pass at once.
#[derive(Clone, Copy)]
pub struct Deadline<'a> {
    began: Instant,
    time: Duration,
    is_interrupted: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Deadline<'a> {
    pub fn after(time: Duration, is_interrupted: &'a (dyn Fn() -> bool + Sync)) -> Deadline<'a> {
        Deadline { began: Instant::now(), time, is_interrupted }
    }

    pub fn left(&self) -> Duration {
        if (self.is_interrupted)() {
            Duration::ZERO
        } else {
            self.time.saturating_sub(self.spent())
        }
    }

    pub fn spent(&self) -> Duration {
        self.began.elapsed()
    }

    pub fn has_passed(&self) -> bool {
        self.left().is_zero()
    }

    /// This deadline, or that long from now if that is sooner.
    pub fn within(&self, time: Duration) -> Deadline<'a> {
        Deadline { began: Instant::now(), time: time.min(self.left()), ..*self }
    }
}
