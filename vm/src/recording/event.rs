//! What one completed instruction did, in three words.

use nucleus_axioms::{Assigned, Point, VariableId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    pub key: Key,
    /// The subscript that an ASSIGN stored at, the level that an ENTER pushed, or the point that an
    /// EXIT returned to.
    pub subscript: i64,
    /// The value that an ASSIGN stored, the point that an ENTER pushed, or `:LVL` after an EXIT.
    /// After any other instruction it means nothing.
    pub value: i64,
}

/// Where an instruction went and which variable it assigned, packed to be compared at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(pub(super) i64);

/// These stand in the place of the variable. No variable has so high an index.
const NOTHING: u32 = u32::MAX - 2;
const CALL: u32 = u32::MAX - 1;
const LEAVING: u32 = u32::MAX;

impl Key {
    /// An EXIT has returned. Its key is the same wherever it returns to.
    pub const RETURNED: Key = Key::pack(Point::new(0), LEAVING);
    /// A HALT or the last EXIT has ended the run.
    pub const ENDED: Key = Key::pack(Point::new(1), LEAVING);

    pub(super) fn went(to: Point, assigned: Option<VariableId>) -> Key {
        Key::pack(to, assigned.map_or(NOTHING, |variable| variable.index() as u32))
    }

    pub(super) fn entered(entry: Point) -> Key {
        Key::pack(entry, CALL)
    }

    #[inline]
    pub fn assigned(self) -> Option<VariableId> {
        (self.variable() < NOTHING).then(|| VariableId::new(self.variable() as usize))
    }

    #[inline]
    pub(super) fn changes_level(self) -> bool {
        self.variable() >= CALL
    }

    const fn pack(to: Point, variable: u32) -> Key {
        Key((variable as i64) << 32 | to.index() as i64)
    }

    #[inline]
    fn variable(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

impl Event {
    /// The event of any instruction that neither calls, returns nor ends the run.
    pub fn went(to: Point, assigned: Option<Assigned>) -> Event {
        let (subscript, value) =
            assigned.map_or((0, 0), |each| (each.subscript.into(), each.value));
        Event { key: Key::went(to, assigned.map(|each| each.variable)), subscript, value }
    }

    pub fn entered(entry: Point, level: i64, return_point: Point) -> Event {
        Event { key: Key::entered(entry), subscript: level, value: return_point.index() as i64 }
    }

    pub fn returned(to: Point, level: i64) -> Event {
        Event { key: Key::RETURNED, subscript: to.index() as i64, value: level }
    }

    pub fn ended(level: i64) -> Event {
        Event { key: Key::ENDED, subscript: 0, value: level }
    }

    /// The next point, unless the run has ended.
    #[inline]
    pub fn to(&self) -> Option<Point> {
        match self.key {
            Key::ENDED => None,
            Key::RETURNED => Some(Point::new(self.subscript as usize)),
            Key(key) => Some(Point::new(key as u32 as usize)),
        }
    }
}
