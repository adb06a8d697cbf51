//! The reduced program: a data memory and an instruction memory.

use crate::{Cell, Expression, Point, ProcedureId, Type, VariableId};

/// What a Nucleus program compiles to, and all that a machine needs to run it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub variables: Vec<Variable>,
    /// In the order of their points.
    pub procedures: Vec<Procedure>,
    /// The instructions of all procedures, indexed by [`Point`].
    pub instructions: Vec<Instruction>,
    pub start: ProcedureId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// An array has cells 0 to its bound; a simple variable has no bound.
    pub bound: Option<u32>,
}

/// A run of points that ends with the procedure's only [`Instruction::Exit`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Procedure {
    pub name: String,
    pub entry: Point,
    pub exit: Point,
}

/// Control goes on to the next point, unless the instruction names another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Instruction {
    Assign { cell: Cell, value: Expression },
    JumpTo(Point),
    If { condition: Expression, then: Point, otherwise: Point },
    Case(Case),
    Enter(ProcedureId),
    Read(VariableId),
    Write(VariableId),
    Halt,
    Exit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub selector: Expression,
    /// As written; no label occurs twice.
    pub alternatives: Vec<Alternative>,
    pub otherwise: Point,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub labels: Vec<i64>,
    pub target: Point,
}

impl Program {
    /// The most cells that all variables may have together.
    pub const MAX_CELLS: usize = 1 << 28;

    #[inline]
    pub fn instruction(&self, point: Point) -> &Instruction {
        &self.instructions[point.index()]
    }

    #[inline]
    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id.index()]
    }

    #[inline]
    pub fn procedure(&self, id: ProcedureId) -> &Procedure {
        &self.procedures[id.index()]
    }

    pub fn variable_ids(&self) -> impl DoubleEndedIterator<Item = VariableId> + use<> {
        (0..self.variables.len()).map(VariableId::new)
    }

    pub fn procedure_ids(&self) -> impl DoubleEndedIterator<Item = ProcedureId> + use<> {
        (0..self.procedures.len()).map(ProcedureId::new)
    }

    pub fn procedure_of(&self, point: Point) -> ProcedureId {
        ProcedureId::new(self.procedures.partition_point(|procedure| procedure.exit < point))
    }

    /// The number of a point within its procedure: the 3 of `MAIN:3`.
    pub fn point_number(&self, point: Point) -> usize {
        point.index() - self.procedure(self.procedure_of(point)).entry.index()
    }

    pub fn point_name(&self, point: Point) -> String {
        format!("{}:{}", self.procedure(self.procedure_of(point)).name, self.point_number(point))
    }

    /// Where control can go next within the procedure: THEN before ELSE, and CASE alternatives as
    /// written, the default last. A point occurs twice where two ways lead to it.
    pub fn successors(&self, point: Point) -> Vec<Point> {
        (0..).map_while(|way| self.successor(point, way)).collect()
    }

    /// One of the [`successors`](Self::successors), in constant time.
    pub fn successor(&self, point: Point, way: usize) -> Option<Point> {
        match (self.instruction(point), way) {
            (Instruction::Case(case), _) => match case.alternatives.get(way) {
                Some(alternative) => Some(alternative.target),
                None => (way == case.alternatives.len()).then_some(case.otherwise),
            },
            (Instruction::JumpTo(target) | Instruction::If { then: target, .. }, 0) => {
                Some(*target)
            }
            (Instruction::If { otherwise, .. }, 1) => Some(*otherwise),
            (Instruction::Halt | Instruction::Exit, _) | (_, 1..) => None,
            (_, 0) => Some(point.next()),
        }
    }
}

impl Variable {
    pub fn cells(&self) -> usize {
        self.bound.map_or(1, |bound| bound as usize + 1)
    }
}

impl Procedure {
    pub fn points(&self) -> impl DoubleEndedIterator<Item = Point> + use<> {
        (self.entry.index()..self.exit.index() + 1).map(Point::new)
    }

    /// The point with this number, if the procedure is that long.
    pub fn point(&self, number: usize) -> Option<Point> {
        (number <= self.exit.index() - self.entry.index())
            .then(|| Point::new(self.entry.index() + number))
    }
}

impl Case {
    /// Where control goes when the selector has this value.
    pub fn target(&self, value: i64) -> Point {
        let chosen = self.alternatives.iter().find(|each| each.labels.contains(&value));
        chosen.map_or(self.otherwise, |each| each.target)
    }
}
