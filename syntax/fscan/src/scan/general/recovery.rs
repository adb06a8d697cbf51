//! What follows a character that cannot come next (section 4.3.1).

use std::io::BufRead;

use super::General;
use crate::scan::window::Window;
use crate::scan::{Fault, FaultKind, Stop};
use crate::tables::Operation;

impl General<'_> {
    /// Backs up if it can. Otherwise it skips from `first` to a character that the state takes.
    pub(super) fn fail<R: BufRead>(
        &mut self,
        first: Option<char>,
        window: &mut Window<R>,
    ) -> Result<(), Stop> {
        if self.back_up()? {
            return Ok(());
        }
        let start = self.cursor.position;
        let is_short_line = self.is_short_line(first);
        let mut next = first;
        while let Some(character) = next {
            self.advance(character);
            self.spend_step()?;
            next = self.peek(window)?;
            if self.step_on(next).operation != Operation::Fail {
                break;
            }
        }
        let screened = self.screenings.last().map(|screening| screening.start);
        let (kind, start) = match (screened, first, next) {
            (None, _, Some(_)) => (FaultKind::Skipped, start),
            (None, Some(_), None) => (FaultKind::SkippedToEnd, start),
            (None, None, None) => (FaultKind::PrematureEnd, self.last_start),
            (Some(_), _, Some(_)) => (FaultKind::SkippedInScreening, start),
            (Some(_), Some(_), None) => (FaultKind::SkippedToEndOfScreening, start),
            (Some(text_start), None, None) => (FaultKind::PrematureEndOfScreening, text_start),
        };
        let fault = Fault::new(kind, start, self.cursor.consumed_to);
        self.report(Fault { character: first, is_short_line, ..fault })?;
        if next.is_none() && screened.is_some() {
            self.leave_screening();
        } else if next.is_none() {
            self.end()?;
        }
        Ok(())
    }

    /// Whether padding the line, or ending it, is likely to mend a failure on `next`.
    fn is_short_line(&self, next: Option<char>) -> bool {
        let takes = |character| self.step_on(Some(character)).operation != Operation::Fail;
        let is_in_input = self.screenings.is_empty();
        self.counts_columns
            && match next {
                Some('\n') => self.is_in_fixed_count() || is_in_input && takes(' '),
                Some(_) => false,
                None => is_in_input && (self.is_in_fixed_count() || takes('\n')),
            }
    }
}
