//! The object code: for each state and class of characters, one step.

use cranelift_entity::{EntityRef, entity_impl};

use crate::interner::Interner;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Tables {
    pub alphabet: Alphabet,
    pub kinds: Vec<String>,
    pub variables: usize,
    /// The first state of each procedure.
    pub entries: Vec<State>,
    /// The operands of each `ELSE`.
    pub choices: Vec<Vec<Procedure>>,
    pub steps: Vec<Step>,
    /// A row for each state, with a cell for each class.
    pub cells: Vec<StepId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Step {
    pub operation: Operation,
    pub bookmarks: Bookmarks,
    /// The state once the operation is complete.
    pub next: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// The next character is erroneous.
    Fail,
    /// Return from the procedure.
    Finish,
    /// Consume the next character, and keep it.
    Keep,
    /// Consume the next character.
    Delete,
    Call(Procedure),
    /// `A ELSE B ELSE ...`
    Else(Choice),
    /// `A**n`
    Exactly(Procedure, Count),
    /// `A?*n`
    AtMost(Procedure, Count),
    /// Output a token, with or without the characters kept since its bookmark.
    Emit {
        kind: Kind,
        has_text: bool,
    },
    /// Run the procedure on the characters kept since the bookmark.
    Screen(Procedure),
    /// Store the number that the characters kept since the bookmark spell.
    Evaluate(Variable),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Count {
    Fixed(u64),
    Variable(Variable),
}

/// What a step does, before its operation, to the list of places where a token or a variable may
/// have begun. Macros run in parallel, so there can be several. They count from the newest, 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bookmarks {
    /// First, add the place of the next character.
    pub add: bool,
    /// Then an action takes its start from this one.
    pub used: u8,
    /// Last, remove those whose bits are set.
    pub dropped: u32,
}

/// A row of the tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct State(u32);
entity_impl!(State);

/// A column of the tables: characters that no state tells apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Class(u32);
entity_impl!(Class);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StepId(u32);
entity_impl!(StepId);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Procedure(u32);
entity_impl!(Procedure);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Choice(u32);
entity_impl!(Choice);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Kind(u32);
entity_impl!(Kind);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(u32);
entity_impl!(Variable);

impl State {
    /// Calls the outermost procedure until the input ends.
    pub const START: State = State(0);
}

impl Class {
    /// The end of the input, or of the text being screened.
    pub const END: Class = Class(0);
    /// Every character that the specification does not name.
    pub const OTHER: Class = Class(1);
    /// The index of the first class of characters that the specification names.
    pub const FIRST_NAMED: usize = 2;
}

impl Kind {
    pub const END_OF_FILE: Kind = Kind(0);
}

impl Step {
    /// A step that leaves the bookmarks as they are.
    pub fn new(operation: Operation, next: State) -> Step {
        Step { operation, bookmarks: Bookmarks::default(), next }
    }
}

impl Operation {
    pub fn consumes(self) -> bool {
        matches!(self, Operation::Keep | Operation::Delete)
    }

    pub fn is_action(self) -> bool {
        matches!(self, Operation::Emit { .. } | Operation::Screen(_) | Operation::Evaluate(_))
    }

    pub fn goes_on(self) -> bool {
        !matches!(self, Operation::Fail | Operation::Finish)
    }
}

impl Bookmarks {
    /// How many there are after the step, if `before` are enough for it.
    pub fn after(self, before: usize) -> Option<usize> {
        let count = before + usize::from(self.add);
        let needed = (u32::BITS - self.dropped.leading_zeros()) as usize;
        (needed <= count).then(|| count - self.dropped.count_ones() as usize)
    }
}

impl Tables {
    #[inline]
    pub fn step(&self, state: State, class: Class) -> &Step {
        &self.steps[self.cell(state, class).index()]
    }

    #[inline]
    pub fn cell(&self, state: State, class: Class) -> StepId {
        self.cells[state.index() * self.alphabet.width + class.index()]
    }

    pub fn row(&self, state: State) -> impl Iterator<Item = &Step> {
        self.classes().map(move |class| self.step(state, class))
    }

    pub fn entry(&self, procedure: Procedure) -> State {
        self.entries[procedure.index()]
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + use<> {
        (0..self.cells.len() / self.alphabet.width).map(State::new)
    }

    pub fn classes(&self) -> impl Iterator<Item = Class> + use<> {
        (0..self.alphabet.width).map(Class::new)
    }

    /// Makes one class of those whose columns are alike. The end of the text stays apart.
    pub fn merge_classes(&mut self) {
        let width = self.alphabet.width;
        let mut columns = Interner::default();
        let mut merged = Vec::new();
        for class in self.classes() {
            let column: Vec<_> = self.cells[class.index()..].iter().step_by(width).collect();
            merged.push(Class::new(columns.insert_full((class == Class::END, column)).0));
        }
        let named = self.alphabet.named.iter().map(|&(each, class)| (each, merged[class.index()]));
        self.alphabet = Alphabet::new(named.collect(), columns.len());
        let row = |state: State| columns.iter().map(move |(_, column)| *column[state.index()]);
        let height = self.cells.len() / width;
        self.cells = (0..height).map(State::new).flat_map(row).collect();
    }
}

/// The class of every character.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Alphabet {
    /// The characters that the specification names, in order.
    pub named: Vec<(char, Class)>,
    /// The number of classes.
    pub width: usize,
    ascii: [Class; 128],
}

impl Alphabet {
    pub fn new(mut named: Vec<(char, Class)>, width: usize) -> Alphabet {
        named.sort_unstable();
        let mut ascii = [Class::OTHER; 128];
        for &(character, class) in named.iter().take_while(|(each, _)| each.is_ascii()) {
            ascii[character as usize] = class;
        }
        Alphabet { named, width, ascii }
    }

    #[inline]
    pub fn class(&self, character: char) -> Class {
        let ascii = self.ascii.get(character as usize).copied();
        ascii.or_else(|| self.find(character)).unwrap_or(Class::OTHER)
    }

    pub fn names(&self, character: char) -> bool {
        self.find(character).is_some()
    }

    pub fn is_upper_case_only(&self) -> bool {
        self.named.iter().any(|(each, _)| each.is_ascii_uppercase())
            && !self.named.iter().any(|(each, _)| each.is_ascii_lowercase())
    }

    fn find(&self, character: char) -> Option<Class> {
        let index = self.named.binary_search_by_key(&character, |&(each, _)| each).ok()?;
        Some(self.named[index].1)
    }
}
