//! How much work a search may do.

use super::interface::Unknown;
use crate::Deadline;

/// A number of resources, with a deadline as the backstop.
///
/// A resource is one unit of Z3's own count of its work, about half a microsecond. Other work is
/// converted into that unit. The count is the same on a busy machine as on an idle one, so a
/// search that stays within its deadline always ends in the same way.
pub struct Budget<'a> {
    left: u64,
    pub deadline: Deadline<'a>,
}

impl<'a> Budget<'a> {
    pub fn new(resources: u64, deadline: Deadline<'a>) -> Budget<'a> {
        Budget { left: resources, deadline }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn spend(&mut self, resources: u64) {
        self.left = self.left.saturating_sub(resources);
    }

    /// Why no more work may be done, if that is so.
    pub fn shortfall(&self) -> Option<Unknown> {
        if self.left == 0 {
            Some(Unknown::OutOfResources)
        } else {
            self.deadline.has_passed().then_some(Unknown::TimeOut)
        }
    }

    pub fn is_spent(&self) -> bool {
        self.shortfall().is_some()
    }

    /// Lets the work spend at most this many of the resources.
    pub fn share<T>(&mut self, most: u64, work: impl FnOnce(&mut Budget<'a>) -> T) -> T {
        let given = most.min(self.left);
        let mut part = Budget::new(given, self.deadline);
        let result = work(&mut part);
        self.spend(given - part.left);
        result
    }
}
