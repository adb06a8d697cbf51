//! Builds the graph of a region, from its entry outwards.

use cranelift_entity::PrimaryMap;
use nucleus_analysis::Ranges;
use nucleus_axioms::{Instruction, Options, Point, ProcedureId};
use nucleus_vm::internals::Request;
use rustc_hash::FxHashMap;

use super::frames::Frame;
use super::operations::Flattener;
use super::{
    Action, Extent, FrameId, Frames, Node, NodeId, Operations, Outline, Place, Region, Role,
    ScopeId, Shape,
};

/// About this many operations take as long to compile as a node.
const OPERATIONS_PER_NODE: usize = 4;

/// All that decides what a region holds.
pub struct Recipe<'a> {
    pub outline: &'a Outline<'a>,
    pub ranges: &'a Ranges<'a>,
    pub options: &'a Options,
    pub extent: Extent,
    /// The state that the region is entered in.
    pub point: Point,
    pub return_points: &'a [Point],
    /// The region is cut short once it has this [`Region::size`].
    pub max_size: usize,
    pub is_wanted: &'a dyn Fn(Point) -> bool,
    pub may_speculate: &'a dyn Fn(Point) -> bool,
}

pub fn size(nodes: usize, operations: usize) -> usize {
    nodes + operations / OPERATIONS_PER_NODE
}

pub fn build(recipe: &Recipe) -> Region {
    let mut builder = Builder {
        recipe,
        region: Region {
            nodes: PrimaryMap::new(),
            operations: Operations::default(),
            frames: Frames::default(),
            scopes: PrimaryMap::new(),
            entry: NodeId::from_u32(0),
            starts_in_call: false,
            is_whole: true,
        },
        ids: FxHashMap::default(),
        loop_scopes: FxHashMap::default(),
        shared: FxHashMap::default(),
        prologues: FxHashMap::default(),
        pops: Vec::new(),
        unfilled: Vec::new(),
    };
    builder.enter_region();
    let mut filled = 0;
    while let Some(&node) = builder.unfilled.get(filled) {
        builder.fill(node);
        filled += 1;
    }
    builder.connect_returns();
    builder.region
}

struct Builder<'a> {
    recipe: &'a Recipe<'a>,
    region: Region,
    ids: FxHashMap<(Place, Role), NodeId>,
    /// By the place of the head.
    loop_scopes: FxHashMap<Place, ScopeId>,
    shared: FxHashMap<ProcedureId, FrameId>,
    prologues: FxHashMap<ProcedureId, Vec<Point>>,
    /// Each node that a shared copy can return to.
    pops: Vec<(FrameId, NodeId)>,
    /// A queue, so that what is cut off is furthest from the entry.
    unfilled: Vec<NodeId>,
}

impl Builder<'_> {
    fn enter_region(&mut self) {
        let Recipe { extent, point, return_points, outline, .. } = *self.recipe;
        let mut frame = self.outermost_frame(extent.procedure);
        if extent.shape == Shape::Procedure && outline.calls.is_recursive(extent.procedure) {
            self.shared.insert(extent.procedure, frame);
            let exit = Place { frame, point: outline.program.procedure(extent.procedure).exit };
            let bottom = self.node(exit, Role::Bottom);
            self.pops.push((frame, bottom));
        }
        for after in &return_points[extent.level..] {
            frame = self.callee_frame(Place { frame, point: Point::new(after.index() - 1) });
            if let Some(shared) = self.region.frames.all[frame].shared {
                (frame, self.region.starts_in_call) = (shared, true);
            }
        }
        self.region.entry = self.edge(None, Place { frame, point });
    }

    /// The node by which control comes to a place, from a point of the same frame or from outside.
    fn edge(&mut self, from: Option<Point>, to: Place) -> NodeId {
        let (frame, loops) = (self.region.frames.all[to.frame], &self.recipe.outline.loops);
        let role =
            if frame.shared.is_some() && !self.prologues[&frame.procedure].contains(&to.point) {
                Role::Call
            } else if from.is_some_and(|from| loops.contains(to.point, from)) {
                Role::Head
            } else if loops.is_head(to.point) {
                Role::Preheader
            } else {
                Role::Instruction
            };
        let node = self.node(to, role);
        self.region.nodes[node].is_jumped_back_to |= from.is_some_and(|from| to.point <= from);
        node
    }

    fn node(&mut self, place: Place, role: Role) -> NodeId {
        if let Some(&known) = self.ids.get(&(place, role)) {
            return known;
        }
        let id = self.new_node(place, role);
        self.ids.insert((place, role), id);
        self.unfilled.push(id);
        id
    }

    fn new_node(&mut self, place: Place, role: Role) -> NodeId {
        let scope = match role {
            Role::Instruction | Role::Head => self.scope(place, 0),
            Role::Preheader | Role::FirstTest => self.scope(place, 1),
            Role::Call | Role::Bottom => self.region.frames.all[place.frame].scope,
        };
        self.region.nodes.push(Node::new(place, scope, role))
    }

    /// The scope of a place, leaving out so many of the innermost loops.
    fn scope(&mut self, place: Place, skipped: usize) -> ScopeId {
        let mut scope = self.region.frames.all[place.frame].scope;
        let mut new_heads = Vec::new();
        for point in self.recipe.outline.heads(place.point).skip(skipped) {
            if let Some(&known) = self.loop_scopes.get(&Place { point, ..place }) {
                scope = known;
                break;
            }
            new_heads.push(Place { point, ..place });
        }
        for head in new_heads.into_iter().rev() {
            scope = self.region.scopes.push(Some(scope));
            self.loop_scopes.insert(head, scope);
        }
        scope
    }

    /// Gives a node its action and its successors. Until then, it leaves the region.
    fn fill(&mut self, id: NodeId) {
        let Node { place, role, .. } = self.region.nodes[id];
        if !self.is_in_extent(place) {
            return;
        }
        let is_affordable = self.region.size() < self.recipe.max_size;
        if id != self.region.entry && !(is_affordable && (self.recipe.is_wanted)(place.point)) {
            self.region.is_whole = false;
            return;
        }
        match role {
            Role::Instruction | Role::Head | Role::FirstTest => self.fill_instruction(id),
            Role::Preheader => {
                let is_test = matches!(self.instruction(place), Instruction::If { .. });
                let head = self.node(place, if is_test { Role::FirstTest } else { Role::Head });
                self.finish(id, Action::Go, vec![head], 0);
            }
            Role::Call => {
                let frame = self.region.frames.all[place.frame].shared.expect("this is a prologue");
                let rest = self.edge(None, Place { frame, ..place });
                self.finish(id, Action::Push, vec![rest], 0);
            }
            Role::Bottom => {}
        }
    }

    fn is_in_extent(&self, place: Place) -> bool {
        let Outline { loops, calls, program, .. } = self.recipe.outline;
        match self.recipe.extent.shape {
            Shape::Loop(head) => place.frame != FrameId::FIRST || loops.contains(head, place.point),
            Shape::Procedure => true,
            Shape::Acyclic => match *program.instruction(place.point) {
                Instruction::Enter(callee) if calls.is_recursive(callee) => false,
                _ => !loops.is_head(place.point),
            },
        }
    }

    fn instruction(&self, place: Place) -> &Instruction {
        self.recipe.outline.program.instruction(place.point)
    }

    fn fill_instruction(&mut self, id: NodeId) {
        let (recipe, place) = (self.recipe, self.region.nodes[id].place);
        let program = recipe.outline.program;
        let mut flattener = Flattener {
            program,
            options: recipe.options,
            ranges: recipe.ranges,
            operations: &mut self.region.operations,
            speculates: (recipe.may_speculate)(place.point),
            sequence: Vec::new(),
        };
        let action = match program.instruction(place.point) {
            Instruction::Assign { cell, value } => {
                match (flattener.subscript(cell), flattener.expression(value)) {
                    (Some(subscript), value) => {
                        Action::Store { array: cell.variable, subscript, value }
                    }
                    (None, value) => {
                        Action::Assign { scalar: flattener.scalar(cell.variable), value }
                    }
                }
            }
            Instruction::If { condition, .. } => Action::Branch(flattener.expression(condition)),
            Instruction::Case(case) => {
                let alternatives = case.alternatives.iter().enumerate();
                let mut labels: Vec<_> = alternatives
                    .flat_map(|(way, each)| each.labels.iter().map(move |&label| (label, way)))
                    .collect();
                labels.sort_unstable();
                Action::Switch { selector: flattener.expression(&case.selector), labels }
            }
            Instruction::JumpTo(_) => Action::Go,
            Instruction::Read(array) => Action::Transfer(Request::Read(*array)),
            Instruction::Write(array) => Action::Transfer(Request::Write(*array)),
            Instruction::Enter(_) => return self.fill_enter(id),
            Instruction::Exit => return self.fill_exit(id),
            Instruction::Halt => return,
        };
        self.region.nodes[id].operations = flattener.sequence;
        let successors = program.successors(place.point).into_iter();
        let successors =
            successors.map(|point| self.edge(Some(place.point), Place { point, ..place }));
        let successors = successors.collect();
        self.finish(id, action, successors, 1);
    }

    fn fill_enter(&mut self, id: NodeId) {
        let place = self.region.nodes[id].place;
        let level = self.recipe.extent.level + self.region.frames.all[place.frame].depth;
        if level <= self.recipe.options.max_level as usize {
            let frame = self.callee_frame(place);
            let callee = self.region.frames.all[frame].procedure;
            let point = self.recipe.outline.program.procedure(callee).entry;
            let entry = self.edge(None, Place { frame, point });
            self.finish(id, Action::Go, vec![entry], 1);
        }
    }

    fn fill_exit(&mut self, id: NodeId) {
        let frame = self.region.nodes[id].place.frame;
        let Frame { caller, procedure, .. } = self.region.frames.all[frame];
        if let Some(caller) = caller {
            let after = self.after(caller);
            self.finish(id, Action::Go, vec![after], 1);
        } else if self.shared.get(&procedure) == Some(&frame) {
            self.finish(id, Action::Return, Vec::new(), 0);
        }
    }

    fn after(&mut self, enter: Place) -> NodeId {
        self.edge(Some(enter.point), Place { point: enter.point.next(), ..enter })
    }

    fn finish(&mut self, id: NodeId, action: Action, successors: Vec<NodeId>, steps: i64) {
        let node = &mut self.region.nodes[id];
        (node.action, node.successors, node.steps) = (action, successors, steps);
    }

    /// The frame that an ENTER leads to.
    fn callee_frame(&mut self, enter: Place) -> FrameId {
        if let Some(&known) = self.region.frames.entered.get(&enter) {
            return known;
        }
        let Instruction::Enter(procedure) = *self.instruction(enter) else {
            unreachable!("a return point follows an ENTER")
        };
        let outline = self.recipe.outline;
        let shared = (!outline.is_inlined(procedure)).then(|| self.shared_frame(procedure));
        let (scope, depth) = (self.scope(enter, 0), self.region.frames.all[enter.frame].depth + 1);
        let frame = Frame { procedure, scope, caller: Some(enter), depth, shared };
        let frame = self.region.frames.all.push(frame);
        self.region.frames.entered.insert(enter, frame);
        if let Some(shared) = shared {
            self.prologues.entry(procedure).or_insert_with(|| outline.prologue(procedure));
            let exit = Place { frame, point: outline.program.procedure(procedure).exit };
            let (pop, after) = (self.new_node(exit, Role::Call), self.after(enter));
            self.finish(pop, Action::Pop, vec![after], 1);
            self.pops.push((shared, pop));
        }
        frame
    }

    fn shared_frame(&mut self, procedure: ProcedureId) -> FrameId {
        if let Some(&known) = self.shared.get(&procedure) {
            return known;
        }
        let frame = self.outermost_frame(procedure);
        self.shared.insert(procedure, frame);
        frame
    }

    /// A frame that is not inlined. Procedures that enter each other have one scope.
    fn outermost_frame(&mut self, procedure: ProcedureId) -> FrameId {
        let (calls, frames) = (&self.recipe.outline.calls, &mut self.region.frames.all);
        let fellow =
            self.shared.iter().find(|(other, _)| calls.are_in_one_group(**other, procedure));
        let scope =
            fellow.map_or_else(|| self.region.scopes.push(None), |(_, &it)| frames[it].scope);
        frames.push(Frame { procedure, scope, caller: None, depth: 0, shared: None })
    }

    fn connect_returns(&mut self) {
        for &(frame, pop) in &self.pops {
            let exit = Place { frame, ..self.region.nodes[pop].place };
            if let Some(&id) = self.ids.get(&(exit, Role::Instruction))
                && matches!(self.region.nodes[id].action, Action::Return)
            {
                self.region.nodes[id].successors.push(pop);
            }
        }
    }
}
