//! `nucleus_axioms`, as it was released.

use nucleus_axioms::{
    Alternative, Assigned, CardError, Case, Cell, Character, Deck, Domain, Engine, Expression,
    ExpressionKind, Fault, Files, Instruction, Interpreter, Memory, Next, Operator, Options,
    Outcome, Overwritten, Part, Point, Printer, Procedure, ProcedureId, Program, Progress, Reading,
    Record, RunError, State, Stepper, Streams, Trap, Type, Undo, Variable, VariableId, explain,
    step,
};

use crate::is;

const _: Character = Character::BLANK;
const _: Character = Character::F;
const _: Character = Character::T;
fn character_from_code(code: u8) -> Character {
    Character::from_code(code)
}
fn character_from_char(spelling: char) -> Option<Character> {
    Character::from_char(spelling)
}
fn character_code(this: Character) -> u8 {
    Character::code(this)
}
fn character_ascii(this: Character) -> char {
    Character::ascii(this)
}
fn character_glyph(this: Character) -> char {
    Character::glyph(this)
}
fn character_traits(
    this: Character,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
fn card_error_variants(this: CardError) {
    match this {
        CardError::Character { card, column, found } => {
            is::<(u64, usize, char)>((card, column, found))
        }
        CardError::TooLong { card, column, size } => {
            is::<(u64, usize, usize)>((card, column, size))
        }
        _ => {}
    }
}
fn card_error_traits(
    this: CardError,
) -> impl Send
+ Sync
+ Clone
+ std::fmt::Debug
+ PartialEq
+ Eq
+ std::error::Error
+ std::fmt::Display
+ From<CardError> {
    this
}
fn deck_new<R: std::io::Read>(source: R, options: &Options) -> Deck<R> {
    Deck::new(source, options)
}
fn deck_read<R: std::io::Read>(this: &mut Deck<R>) -> Result<Record<'_>, RunError> {
    Deck::read(this)
}
fn deck_is_exhausted<R: std::io::Read>(this: &mut Deck<R>) -> Result<bool, RunError> {
    Deck::is_exhausted(this)
}
fn deck_last_line<R: std::io::Read>(this: &Deck<R>) -> Option<(u64, Record<'_>)> {
    Deck::last_line(this)
}
fn assigned_fields(this: Assigned) {
    let Assigned { variable, subscript, value } = this;
    is::<(VariableId, u32, i64)>((variable, subscript, value));
}
fn assigned_traits(
    this: Assigned,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
impl Engine for crate::Implementor {
    fn run(
        &mut self,
        _: &mut dyn Files,
        _: &std::sync::atomic::AtomicBool,
    ) -> Result<Outcome, RunError> {
        loop {}
    }
}
fn outcome_variants(this: Outcome) {
    match this {
        Outcome::Trap(f0) => is::<Trap>(f0),
        Outcome::Exit | Outcome::Halt => {}
    }
}
fn outcome_name(this: Outcome) -> &'static str {
    Outcome::name(this)
}
fn outcome_trap(this: Outcome) -> Option<Trap> {
    Outcome::trap(this)
}
fn outcome_traits(
    this: Outcome,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn progress_variants(this: Progress) {
    match this {
        Progress::Went { to, assigned } => is::<(Point, Option<Assigned>)>((to, assigned)),
        Progress::Ended(f0) => is::<Outcome>(f0),
    }
}
fn progress_traits(
    this: Progress,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
impl State for crate::Implementor {
    fn point(&self) -> Point {
        loop {}
    }
    fn steps(&self) -> u64 {
        loop {}
    }
    fn read_head(&self) -> u64 {
        loop {}
    }
    fn write_head(&self) -> u64 {
        loop {}
    }
    fn pending_calls(&self) -> usize {
        loop {}
    }
    fn return_point(&self, _: usize) -> Point {
        loop {}
    }
    fn cell(&self, _: VariableId, _: usize) -> i64 {
        loop {}
    }
    fn is_set(&self, _: VariableId, _: usize) -> bool {
        loop {}
    }
}
impl Stepper for crate::Implementor {
    fn step(&mut self, _: &mut dyn Files) -> Result<Progress, RunError> {
        loop {}
    }
}
fn trap_variants(this: Trap) {
    match this {
        Trap::Bounds
        | Trap::Division
        | Trap::Overflow
        | Trap::Stack
        | Trap::Unset
        | Trap::Steps => {}
    }
}
fn trap_name(this: Trap) -> &'static str {
    Trap::name(this)
}
fn trap_traits(
    this: Trap,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
fn fault_fields(this: Fault) {
    let Fault { trap, span, value, cell, readings, .. } = this;
    is::<(Trap, Option<nucleus_text::Span>, i128, Option<(VariableId, Option<i128>)>, Vec<Reading>)>(
        (trap, span, value, cell, readings),
    );
}
fn fault_traits(this: Fault) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn reading_fields(this: Reading) {
    let Reading { variable, subscript, value } = this;
    is::<(VariableId, Option<usize>, i64)>((variable, subscript, value));
}
fn reading_traits(
    this: Reading,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::hash::Hash {
    this
}
fn call_explain(program: &Program, options: &Options, state: &dyn State) -> Option<Fault> {
    explain(program, options, state)
}
fn cell_fields(this: Cell) {
    let Cell { variable, subscript, span } = this;
    is::<(VariableId, Option<Box<Expression>>, nucleus_text::Span)>((variable, subscript, span));
}
fn cell_traits(this: Cell) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn expression_fields(this: Expression) {
    let Expression { kind, ty, span } = this;
    is::<(ExpressionKind, Type, nucleus_text::Span)>((kind, ty, span));
}
fn expression_traits(
    this: Expression,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn expression_kind_variants(this: ExpressionKind) {
    match this {
        ExpressionKind::Constant(f0) => is::<i64>(f0),
        ExpressionKind::Cell(f0) => is::<Cell>(f0),
        ExpressionKind::Negate(f0) => is::<Box<Expression>>(f0),
        ExpressionKind::Not(f0) => is::<Box<Expression>>(f0),
        ExpressionKind::Transfer(f0) => is::<Box<Expression>>(f0),
        ExpressionKind::Chain(f0, f1) => {
            is::<(Box<Expression>, Vec<(Operator, Expression)>)>((f0, f1))
        }
    }
}
fn expression_kind_traits(
    this: ExpressionKind,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn operator_variants(this: Operator) {
    match this {
        Operator::Add
        | Operator::Subtract
        | Operator::Multiply
        | Operator::Divide
        | Operator::Remainder
        | Operator::Less
        | Operator::LessOrEqual
        | Operator::GreaterOrEqual
        | Operator::Greater
        | Operator::Equal
        | Operator::NotEqual
        | Operator::And
        | Operator::Or => {}
    }
}
fn operator_apply(this: Operator, left: i128, right: i128) -> Option<i128> {
    Operator::apply(this, left, right)
}
fn operator_is_arithmetic(this: Operator) -> bool {
    Operator::is_arithmetic(this)
}
fn operator_is_relation(this: Operator) -> bool {
    Operator::is_relation(this)
}
fn operator_glyph(this: Operator) -> &'static str {
    Operator::glyph(this)
}
fn operator_keyboard(this: Operator) -> &'static str {
    Operator::keyboard(this)
}
fn operator_traits(
    this: Operator,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::hash::Hash {
    this
}
fn type_variants(this: Type) {
    match this {
        Type::Integer | Type::Boolean | Type::Character => {}
    }
}
fn type_spell(this: Type, value: i64) -> String {
    Type::spell(this, value)
}
fn type_traits(
    this: Type,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ std::hash::Hash
+ std::fmt::Display {
    this
}
impl Files for crate::Implementor {
    fn read(&mut self) -> Result<Record<'_>, RunError> {
        loop {}
    }
    fn write(&mut self, _: Record<'_>) -> Result<(), RunError> {
        loop {}
    }
}
fn record_variants<'a>(this: Record<'a>) {
    match this {
        Record::Card(f0) => is::<&'a [Character]>(f0),
        Record::End => {}
    }
}
fn record_traits<'a>(
    this: Record<'a>,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn run_error_variants(this: RunError) {
    match this {
        RunError::Card(f0) => is::<CardError>(f0),
        RunError::Read(f0) => is::<std::io::Error>(f0),
        RunError::Write(f0) => is::<std::io::Error>(f0),
        RunError::Interrupted => {}
        _ => {}
    }
}
fn run_error_traits(
    this: RunError,
) -> impl Send + Sync + std::fmt::Debug + std::error::Error + std::fmt::Display + From<CardError> {
    this
}
fn streams_fields<R, W>(this: Streams<R, W>) {
    let Streams { deck, printer } = this;
    is::<(Deck<R>, Printer<W>)>((deck, printer));
}
fn streams_new<R: std::io::Read, W: std::io::Write>(
    deck: R,
    output: W,
    options: &Options,
) -> Streams<R, W> {
    Streams::new(deck, output, options)
}
fn streams_finish<R: std::io::Read, W: std::io::Write>(
    this: Streams<R, W>,
) -> Result<(), RunError> {
    Streams::finish(this)
}
fn streams_is_files<R: std::io::Read, W: std::io::Write>(this: Streams<R, W>) -> impl Files {
    this
}
fn interpreter_new<'p>(program: &'p Program, options: Options) -> Interpreter<'p> {
    Interpreter::new(program, options)
}
fn interpreter_step_undoably<'p>(
    this: &mut Interpreter<'p>,
    files: &mut dyn Files,
) -> Result<(Progress, Option<Undo>), RunError> {
    Interpreter::step_undoably(this, files)
}
fn interpreter_undo<'p>(this: &mut Interpreter<'p>, undo: &Undo) {
    Interpreter::undo(this, undo)
}
fn interpreter_traits<'p>(
    this: Interpreter<'p>,
) -> impl Send + Sync + Clone + std::fmt::Debug + Engine + Stepper + State {
    this
}
fn overwritten_fields(this: Overwritten) {
    let Overwritten { variable, subscript, value } = this;
    is::<(VariableId, u32, Option<i64>)>((variable, subscript, value));
}
fn overwritten_traits(
    this: Overwritten,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn undo_point(this: &Undo) -> Point {
    Undo::point(this)
}
fn undo_overwritten(this: &Undo) -> &[Overwritten] {
    Undo::overwritten(this)
}
fn undo_traits(this: Undo) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn memory_new(program: &Program) -> Memory {
    Memory::new(program)
}
fn memory_get(this: &Memory, variable: VariableId, subscript: usize) -> i64 {
    Memory::get(this, variable, subscript)
}
fn memory_is_set(this: &Memory, variable: VariableId, subscript: usize) -> bool {
    Memory::is_set(this, variable, subscript)
}
fn memory_set(this: &mut Memory, variable: VariableId, subscript: usize, value: i64) -> i64 {
    Memory::set(this, variable, subscript, value)
}
fn memory_traits(this: Memory) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn options_fields(this: Options) {
    let Options {
        int_bits, max_level, read_size, write_size, max_steps, trap_unset, glyphs, ..
    } = this;
    is::<(u32, u32, u32, u32, Option<u64>, bool)>((
        int_bits, max_level, read_size, write_size, max_steps, trap_unset,
    ));
    is::<bool>(glyphs);
}
const _: std::ops::RangeInclusive<u32> = Options::INT_BITS;
const _: std::ops::RangeInclusive<u32> = Options::LEVELS;
const _: std::ops::RangeInclusive<u32> = Options::RECORD_SIZES;
fn options_least_integer(this: &Options) -> i64 {
    Options::least_integer(this)
}
fn options_greatest_integer(this: &Options) -> i64 {
    Options::greatest_integer(this)
}
fn options_traits(
    this: Options,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + Default {
    this
}
fn printer_new<W: std::io::Write>(output: W, options: &Options) -> Printer<W> {
    Printer::new(output, options)
}
fn printer_stop_buffering<W: std::io::Write>(this: &mut Printer<W>) {
    Printer::stop_buffering(this)
}
fn printer_write<W: std::io::Write>(
    this: &mut Printer<W>,
    record: Record<'_>,
) -> Result<(), RunError> {
    Printer::write(this, record)
}
fn printer_flush<W: std::io::Write>(this: &mut Printer<W>) -> Result<(), RunError> {
    Printer::flush(this)
}
fn alternative_fields(this: Alternative) {
    let Alternative { labels, target } = this;
    is::<(Vec<i64>, Point)>((labels, target));
}
fn alternative_traits(
    this: Alternative,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn case_fields(this: Case) {
    let Case { selector, alternatives, otherwise } = this;
    is::<(Expression, Vec<Alternative>, Point)>((selector, alternatives, otherwise));
}
fn case_target(this: &Case, value: i64) -> Point {
    Case::target(this, value)
}
fn case_traits(this: Case) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn instruction_variants(this: Instruction) {
    match this {
        Instruction::Assign { cell, value } => is::<(Cell, Expression)>((cell, value)),
        Instruction::JumpTo(f0) => is::<Point>(f0),
        Instruction::If { condition, then, otherwise } => {
            is::<(Expression, Point, Point)>((condition, then, otherwise))
        }
        Instruction::Case(f0) => is::<Case>(f0),
        Instruction::Enter(f0) => is::<ProcedureId>(f0),
        Instruction::Read(f0) => is::<VariableId>(f0),
        Instruction::Write(f0) => is::<VariableId>(f0),
        Instruction::Halt | Instruction::Exit => {}
    }
}
fn instruction_traits(
    this: Instruction,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn point_new(index: usize) -> Point {
    Point::new(index)
}
fn point_index(this: Point) -> usize {
    Point::index(this)
}
fn point_next(this: Point) -> Point {
    Point::next(this)
}
fn point_traits(
    this: Point,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
fn procedure_fields(this: Procedure) {
    let Procedure { name, entry, exit } = this;
    is::<(String, Point, Point)>((name, entry, exit));
}
fn procedure_points(this: &Procedure) -> impl DoubleEndedIterator<Item = Point> + use<> {
    Procedure::points(this)
}
fn procedure_point(this: &Procedure, number: usize) -> Option<Point> {
    Procedure::point(this, number)
}
fn procedure_traits(
    this: Procedure,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn procedure_id_new(index: usize) -> ProcedureId {
    ProcedureId::new(index)
}
fn procedure_id_index(this: ProcedureId) -> usize {
    ProcedureId::index(this)
}
fn procedure_id_traits(
    this: ProcedureId,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
fn program_fields(this: Program) {
    let Program { variables, procedures, instructions, start } = this;
    is::<(Vec<Variable>, Vec<Procedure>, Vec<Instruction>, ProcedureId)>((
        variables,
        procedures,
        instructions,
        start,
    ));
}
const _: usize = Program::MAX_CELLS;
fn program_instruction(this: &Program, point: Point) -> &Instruction {
    Program::instruction(this, point)
}
fn program_variable(this: &Program, id: VariableId) -> &Variable {
    Program::variable(this, id)
}
fn program_procedure(this: &Program, id: ProcedureId) -> &Procedure {
    Program::procedure(this, id)
}
fn program_variable_ids(this: &Program) -> impl DoubleEndedIterator<Item = VariableId> + use<> {
    Program::variable_ids(this)
}
fn program_procedure_ids(this: &Program) -> impl DoubleEndedIterator<Item = ProcedureId> + use<> {
    Program::procedure_ids(this)
}
fn program_procedure_of(this: &Program, point: Point) -> ProcedureId {
    Program::procedure_of(this, point)
}
fn program_point_number(this: &Program, point: Point) -> usize {
    Program::point_number(this, point)
}
fn program_point_name(this: &Program, point: Point) -> String {
    Program::point_name(this, point)
}
fn program_successors(this: &Program, point: Point) -> Vec<Point> {
    Program::successors(this, point)
}
fn program_successor(this: &Program, point: Point, way: usize) -> Option<Point> {
    Program::successor(this, point, way)
}
fn program_traits(this: Program) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn variable_fields(this: Variable) {
    let Variable { name, ty, bound } = this;
    is::<(String, Type, Option<u32>)>((name, ty, bound));
}
fn variable_cells(this: &Variable) -> usize {
    Variable::cells(this)
}
fn variable_traits(this: Variable) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn variable_id_new(index: usize) -> VariableId {
    VariableId::new(index)
}
fn variable_id_index(this: VariableId) -> usize {
    VariableId::index(this)
}
fn variable_id_traits(
    this: VariableId,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
impl Domain for crate::Implementor {
    type Value = ();
    type Stop = ();
    fn integer(&mut self, _: i64) -> Self::Value {
        loop {}
    }
    fn boolean(&mut self, _: bool) -> Self::Value {
        loop {}
    }
    fn apply(&mut self, _: Operator, _: Self::Value, _: Self::Value) -> Self::Value {
        loop {}
    }
    fn not(&mut self, _: Self::Value) -> Self::Value {
        loop {}
    }
    fn choose(&mut self, _: Self::Value, _: Self::Value, _: Self::Value) -> Self::Value {
        loop {}
    }
    fn within(&mut self, _: Self::Value, _: i64, _: i64) -> Self::Value {
        loop {}
    }
    fn require(
        &mut self,
        _: Trap,
        _: Self::Value,
        _: Option<nucleus_text::Span>,
    ) -> Result<(), Self::Stop> {
        loop {}
    }
    fn load(&mut self, _: Part, _: Option<Self::Value>) -> Self::Value {
        loop {}
    }
    fn store(&mut self, _: Part, _: Option<Self::Value>, _: Self::Value) {
        loop {}
    }
    fn is_set(&mut self, _: VariableId, _: Option<Self::Value>) -> Self::Value {
        loop {}
    }
    fn read_record(
        &mut self,
        _: Self::Value,
        _: VariableId,
        _: u32,
    ) -> Result<Self::Value, Self::Stop> {
        loop {}
    }
    fn write_record(
        &mut self,
        _: Self::Value,
        _: Self::Value,
        _: VariableId,
        _: u32,
    ) -> Result<(), Self::Stop> {
        loop {}
    }
}
fn next_variants<'p, V>(this: Next<'p, V>) {
    match this {
        Next::Go(f0) => is::<Point>(f0),
        Next::Branch { condition, then, otherwise } => {
            is::<(V, Point, Point)>((condition, then, otherwise))
        }
        Next::Select { selector, case } => is::<(V, &'p Case)>((selector, case)),
        Next::Enter(f0) => is::<ProcedureId>(f0),
        Next::Exit { is_last, return_point } => is::<(V, V)>((is_last, return_point)),
        Next::Halt => {}
    }
}
fn part_variants(this: Part) {
    match this {
        Part::Variable(f0) => is::<VariableId>(f0),
        Part::Step | Part::ReadHead | Part::WriteHead | Part::Level | Part::ReturnPoints => {}
    }
}
fn part_traits(
    this: Part,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
fn call_step<'p, D: Domain>(
    program: &'p Program,
    options: &Options,
    point: Point,
    domain: &mut D,
) -> Result<Next<'p, D::Value>, D::Stop> {
    step(program, options, point, domain)
}
