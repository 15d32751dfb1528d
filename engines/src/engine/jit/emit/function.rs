//! The code of one function: its blocks, its calls and its allocations.
//!
//! A function in CPS tests the heap limit once, as it starts. All that is live then is its
//! parameters, so a collection is an [`Exit`] after which the function starts again.

use super::assembler::Assembler;
use super::{Counting, Linker};
use crate::deep::grow;
use crate::engine::jit::direct::allocates;
use crate::engine::jit::ir::{Action, Atom, Block, FunctionId, Op, Role, Var};
use crate::engine::jit::layout::{Exit, REGISTER_ARGUMENTS, Register, Shape};
use crate::engine::jit::word::{LowTag, WORD, Word};
use crate::term::Bindings;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, FuncRef, InstBuilder, Value};
use cranelift_module::{FuncId, Module};

/// A longer chain of linked closures is followed by a loop.
const MAX_UNROLLED_LINKS: usize = 3;

/// What a test or an operation has shown a value to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Integer,
    Pair,
}

/// What is known of a variable on the current path.
#[derive(Clone, Copy, Default)]
struct Knowledge {
    value: Option<Value>,
    kind: Option<Type>,
    /// For a boolean, the condition that it stands for.
    condition: Option<Value>,
}

/// The result of an operation.
#[derive(Clone, Copy)]
pub(super) enum Yield {
    Any(Value),
    Typed(Value, Type),
    /// A boolean, as a condition.
    Condition(Value),
}

/// Where the value of a block goes. In CPS each label takes the heap pointer first.
#[derive(Clone, Copy)]
enum Destination {
    /// Out of the function.
    Tail,
    Join(clif::Block),
    /// To the first label if it is true, and else to the second.
    Test([clif::Block; 2]),
}

/// The heap pointer on the current path.
#[derive(Clone, Copy)]
pub(super) struct Frontier {
    base: Value,
    offset: usize,
    /// Whether it is certain to have moved since the function started.
    moved: bool,
}

/// The emitter of one function.
pub(super) struct Body<'b, 'f, 'l> {
    pub(super) asm: &'b mut Assembler<'f>,
    pub(super) linker: &'b mut Linker<'l>,
    pub(super) id: FunctionId,
    /// Where a call of the function to itself jumps.
    pub(super) start: clif::Block,
    /// Absent in direct style.
    heap: Option<Frontier>,
    /// The bytes that all paths allocate, together.
    allocated: usize,
    known: Bindings<Knowledge, Var>,
    learnt: usize,
    /// The cold blocks that end in an exit, which are filled in last.
    exits: Vec<(clif::Block, Exit, Vec<Value>)>,
    /// The cold block that passes on the failure of a callee.
    failure: Option<clif::Block>,
}

impl<'b, 'f, 'l> Body<'b, 'f, 'l> {
    pub(super) fn emit(asm: &'b mut Assembler<'f>, linker: &'b mut Linker<'l>, id: FunctionId) {
        let function = &linker.lowered.unit[id];
        let in_cps = function.role != Role::Direct;
        let count = function.parameters.len() + usize::from(in_cps);
        let mut arguments = asm.incoming.clone();
        arguments.extend((REGISTER_ARGUMENTS..count).map(|at| asm.get(Register::argument(at))));
        let start = asm.label(count);
        asm.jump(start, &arguments);
        let arguments = asm.enter(start);
        let mut body = Self {
            asm,
            linker,
            id,
            start,
            heap: in_cps.then(|| Frontier { base: arguments[0], offset: 0, moved: false }),
            allocated: 0,
            known: Bindings::default(),
            learnt: 0,
            exits: Vec::new(),
            failure: None,
        };
        for (x, kind) in body.linker.inherited.remove(&id).unwrap_or_default() {
            body.learn(x.into(), kind);
        }
        for (x, value) in function.parameters.iter().zip(&arguments[usize::from(in_cps)..]) {
            body.bind(*x, Yield::Any(*value));
        }
        if !function.body.all(&mut |op| !body.needs_test(op)) {
            if in_cps { body.test_heap(&arguments) } else { body.test_fuel(&arguments) }
        }
        body.block(&function.body, Destination::Tail);
        body.finish();
    }

    pub(super) fn role(&self, function: FunctionId) -> Role {
        self.linker.lowered.unit[function].role
    }

    /// Whether an operation allocates, or can be part of a loop. Returning cannot: contexts are finite.
    fn needs_test(&self, op: &Op) -> bool {
        match op {
            Op::Do(Action::Call(callee), _) => match self.role(*callee) {
                Role::Frame | Role::Dollar => false,
                Role::Direct => self.heap.is_none(),
                _ => true,
            },
            Op::Do(action, _) => *action == Action::Apply || allocates(*action),
            Op::Close(function) => self.static_closure(*function).is_none(),
            _ => false,
        }
    }

    fn test_heap(&mut self, arguments: &[Value]) {
        let limit = self.asm.get(Register::LIMIT);
        let full = self.asm.ins().icmp(IntCC::UnsignedGreaterThan, arguments[0], limit);
        let (exit, collect) = (Exit::Collect(self.id, arguments.len() - 1), self.asm.cold_label());
        self.exits.push((collect, exit, arguments.to_vec()));
        self.asm.leave_if(full, collect, &[]);
    }

    fn test_fuel(&mut self, arguments: &[Value]) {
        let fuel = self.asm.add_to(Register::FUEL, -1);
        let spent = self.asm.ins().icmp_imm_s(IntCC::SignedLessThan, fuel, 0);
        let (refuel, next) = (self.asm.cold_label(), self.asm.label(0));
        self.asm.branch(spent, [refuel, next], &[]);
        self.asm.enter(refuel);
        self.asm.set_arguments(0, arguments);
        let (itself, stub) = (self.callee(self.id), self.reference(self.linker.refuel));
        let code = self.asm.ins().func_addr(I64, itself);
        self.asm.ins().return_call(stub, &[code]);
        self.asm.enter(next);
    }

    fn finish(self) {
        for (block, exit, operands) in self.exits {
            self.asm.enter(block);
            self.asm.set_arguments(usize::from(!matches!(exit, Exit::Collect(..))), &operands);
            self.asm.take_exit(self.linker.exit(exit));
        }
        if let Some(block) = self.failure {
            self.asm.enter(block);
            self.asm.return_failure();
        }
        let largest = &mut self.linker.facts.largest_allocation;
        *largest = self.allocated.max(*largest);
    }

    fn reference(&mut self, function: FuncId) -> FuncRef {
        self.linker.module.declare_func_in_func(function, self.asm.func)
    }

    pub(super) fn callee(&mut self, function: FunctionId) -> FuncRef {
        let id = self.linker.id(function);
        self.reference(id)
    }

    pub(super) fn failure(&mut self) -> clif::Block {
        *self.failure.get_or_insert_with(|| self.asm.cold_label())
    }

    /// A cold block that ends the run through `exit`.
    pub(super) fn exit(&mut self, exit: Exit, operands: &[Value]) -> clif::Block {
        let block = self.asm.cold_label();
        self.exits.push((block, exit, operands.to_vec()));
        block
    }

    // Variables

    fn knowledge(&self, x: Var) -> Knowledge {
        self.known.get(&x).copied().unwrap_or_default()
    }

    fn note(&mut self, x: Var, knowledge: Knowledge) {
        self.known.bind(&x, knowledge);
        self.learnt += 1;
    }

    fn bind(&mut self, x: Var, result: Yield) {
        let knowledge = match result {
            Yield::Any(value) => Knowledge { value: Some(value), ..Knowledge::default() },
            Yield::Typed(value, kind) => {
                Knowledge { value: Some(value), kind: Some(kind), condition: None }
            }
            Yield::Condition(test) => Knowledge { condition: Some(test), ..Knowledge::default() },
        };
        self.note(x, knowledge);
    }

    /// Records that from here on the path, `atom` is of this type.
    pub(super) fn learn(&mut self, atom: Atom, kind: Type) {
        if let Atom::Var(x) = atom {
            self.note(x, Knowledge { kind: Some(kind), ..self.knowledge(x) });
        }
    }

    pub(super) fn is_known(&self, atom: Atom, kind: Type) -> bool {
        match atom {
            Atom::Var(x) => self.knowledge(x).kind == Some(kind),
            Atom::Const(word) if kind == Type::Pair => word.has(LowTag::Pair),
            Atom::Const(word) => word.as_int().is_some(),
        }
    }

    fn constant(&mut self, constant: Word) -> Value {
        self.asm.word(self.linker.lowered.statics.locate(constant))
    }

    pub(super) fn value(&mut self, atom: Atom) -> Value {
        let x = match atom {
            Atom::Const(constant) => return self.constant(constant),
            Atom::Var(x) => x,
        };
        let knowledge = self.knowledge(x);
        if let Some(value) = knowledge.value {
            return value;
        }
        let value = match (knowledge.condition, self.linker.lowered.closures.as_static(x)) {
            (Some(condition), _) => self.word_of(Yield::Condition(condition)),
            (None, Some(closure)) => self.constant(closure),
            (None, None) => self.captured(x),
        };
        self.note(x, Knowledge { value: Some(value), ..knowledge });
        value
    }

    pub(super) fn values(&mut self, atoms: &[Atom]) -> Vec<Value> {
        atoms.iter().map(|atom| self.value(*atom)).collect()
    }

    fn captured(&mut self, x: Var) -> Value {
        let lowered = self.linker.lowered;
        let place = lowered.closures.place(self.id, x);
        let this =
            lowered.unit[self.id].this.expect("a function with free variables has a closure");
        let mut closure = self.value(this.into());
        if place.links <= MAX_UNROLLED_LINKS {
            for _ in 0..place.links {
                closure = self.asm.field(closure, LowTag::Function, 1);
            }
        } else {
            let (follow, links) = (self.asm.label(2), self.asm.word(Word(place.links as u64)));
            self.asm.jump(follow, &[closure, links]);
            let state = self.asm.enter(follow);
            closure = self.asm.field(state[0], LowTag::Function, 1);
            let left = self.asm.ins().iadd_imm_s(state[1], -1);
            self.asm.leave_if(left, follow, &[closure, left]);
        }
        self.asm.field(closure, LowTag::Function, place.field)
    }

    fn result(&mut self, atom: Atom) -> Yield {
        match atom.var().map(|x| self.knowledge(x)).unwrap_or_default() {
            Knowledge { condition: Some(condition), .. } => Yield::Condition(condition),
            Knowledge { kind: Some(kind), .. } => Yield::Typed(self.value(atom), kind),
            _ => Yield::Any(self.value(atom)),
        }
    }

    pub(super) fn word_of(&mut self, result: Yield) -> Value {
        match result {
            Yield::Any(value) | Yield::Typed(value, _) => value,
            Yield::Condition(condition) => {
                let (yes, no) = (self.asm.word(Word::TRUE), self.asm.word(Word::FALSE));
                self.asm.ins().select(condition, yes, no)
            }
        }
    }

    fn truth_of(&mut self, result: Yield) -> Value {
        match result {
            Yield::Any(value) | Yield::Typed(value, _) => self.asm.is_not(value, Word::FALSE),
            Yield::Condition(condition) => condition,
        }
    }

    pub(super) fn truth(&mut self, atom: Atom) -> Value {
        let result = self.result(atom);
        self.truth_of(result)
    }

    // The heap

    fn frontier(&mut self) -> &mut Frontier {
        self.heap.as_mut().expect("direct style does not allocate")
    }

    /// The heap pointer, as the first of a list of arguments. In direct style the list is empty.
    pub(super) fn heap_argument(&mut self) -> Vec<Value> {
        let Some(heap) = &mut self.heap else { return Vec::new() };
        if heap.offset > 0 {
            (heap.base, heap.offset) =
                (self.asm.ins().iadd_imm_s(heap.base, heap.offset as i64), 0);
        }
        vec![heap.base]
    }

    /// Goes on at a label whose first parameter in CPS is the heap pointer, on a path that forked
    /// when that was `before`. Returns the other parameters.
    pub(super) fn rejoin(&mut self, label: clif::Block, before: Option<Frontier>) -> Vec<Value> {
        let mut parameters = self.asm.enter(label);
        self.heap = before.map(|old| Frontier { base: parameters.remove(0), offset: 0, ..old });
        parameters
    }

    pub(super) fn heap(&self) -> Option<Frontier> {
        self.heap
    }

    /// Moves the heap pointer on, and returns where it was.
    fn advance(&mut self, bytes: usize) -> Frontier {
        self.allocated += bytes;
        let heap = self.frontier();
        let before = *heap;
        (heap.offset, heap.moved) = (heap.offset + bytes, true);
        before
    }

    /// Wastes a word of the nursery, unless this path has allocated.
    pub(super) fn move_heap_pointer(&mut self) {
        if self.heap.is_some_and(|heap| !heap.moved) {
            self.advance(WORD);
        }
    }

    pub(super) fn allocate(&mut self, tag: LowTag, words: &[Value]) -> Value {
        if self.linker.counting == Counting::On {
            self.asm.add_to(Register::ALLOCATIONS, 1);
            self.asm.add_to(Register::ALLOCATED_BYTES, (words.len() * WORD) as i64);
        }
        self.write_to_nursery(tag as i64, words)
    }

    /// Returns the address of the words, plus `tag`.
    pub(super) fn write_to_nursery(&mut self, tag: i64, words: &[Value]) -> Value {
        let Frontier { base, offset, .. } = self.advance(words.len() * WORD);
        for (position, word) in words.iter().enumerate() {
            self.asm.store(base, (offset + position * WORD) as i32, *word);
        }
        self.asm.ins().iadd_imm_s(base, offset as i64 + tag)
    }

    pub(super) fn object(&mut self, shape: Shape, fields: &[Value]) -> Value {
        let tag = if shape.function().is_some() { LowTag::Function } else { LowTag::Object };
        let words = [&[self.asm.word(shape.header())], fields].concat();
        self.allocate(tag, &words)
    }

    fn static_closure(&self, function: FunctionId) -> Option<Word> {
        let lowered = self.linker.lowered;
        lowered.closures.as_static(lowered.unit[function].this?)
    }

    fn close(&mut self, function: FunctionId) -> Value {
        self.linker.id(function);
        if let Some(closure) = self.static_closure(function) {
            return self.constant(closure);
        }
        let captured = self.linker.lowered.closures.captured(function);
        let types = captured.iter().filter_map(|x| Some((*x, self.knowledge(*x).kind?))).collect();
        self.linker.inherited.insert(function, types);
        let mut fields: Vec<Value> = captured.iter().map(|x| self.value((*x).into())).collect();
        if fields.is_empty() {
            fields.push(self.asm.word(Word::VOID));
        }
        self.object(Shape::of(function), &fields)
    }

    // Blocks

    fn block(&mut self, block: &Block, destination: Destination) {
        let learnt = self.learnt;
        let mut steps = block.steps.iter().peekable();
        let mut test = None;
        while let Some(step) = steps.next() {
            let next = steps.peek().map_or(&block.last, |next| &next.op);
            let only_tested = matches!(next, Op::If(atom, _) if *atom == step.var.into())
                && self.linker.lowered.closures.is_used_once(step.var);
            match &step.op {
                // As in `(if (and a b) …)`: the inner branches go straight to the outer ones.
                Op::If(..) if only_tested => {
                    let labels = self.labels();
                    self.op(&step.op, test.replace(labels), Destination::Test(labels));
                }
                Op::If(..) => {
                    let (heap, join) = (self.heap, self.label(1));
                    self.op(&step.op, test.take(), Destination::Join(join));
                    let value = self.rejoin(join, heap)[0];
                    self.bind(step.var, Yield::Any(value));
                }
                op => {
                    let result = self.simple(op);
                    self.bind(step.var, result);
                }
            }
        }
        self.op(&block.last, test, destination);
        self.known.unbind(self.learnt - learnt);
        self.learnt = learnt;
    }

    /// A label for the heap pointer, in CPS, and so many values.
    pub(super) fn label(&mut self, values: usize) -> clif::Block {
        self.asm.label(usize::from(self.heap.is_some()) + values)
    }

    fn labels(&mut self) -> [clif::Block; 2] {
        [self.label(0), self.label(0)]
    }

    /// Emits an operation and ends the path. For an `if` whose test has been emitted, `tested` has
    /// the labels of its branches.
    fn op(&mut self, op: &Op, tested: Option<[clif::Block; 2]>, destination: Destination) {
        match (op, destination) {
            (Op::If(test, branches), _) => {
                let labels = tested.unwrap_or_else(|| {
                    let (condition, labels) = (self.truth(*test), self.labels());
                    let arguments = self.heap_argument();
                    self.asm.branch(condition, labels, &arguments);
                    labels
                });
                let heap = self.heap;
                for (label, branch) in labels.into_iter().zip(branches.iter()) {
                    self.rejoin(label, heap);
                    grow(|| self.block(branch, destination));
                }
                self.heap = heap;
            }
            (Op::Do(Action::Move, operands), Destination::Test([yes, no]))
                if let Atom::Const(constant) = operands[0] =>
            {
                let arguments = self.heap_argument();
                self.asm.jump(if constant == Word::FALSE { no } else { yes }, &arguments);
            }
            (_, Destination::Test(labels)) => {
                let result = self.simple(op);
                let (condition, arguments) = (self.truth_of(result), self.heap_argument());
                self.asm.branch(condition, labels, &arguments);
            }
            (_, Destination::Join(label)) => {
                let result = self.simple(op);
                let arguments = [self.heap_argument(), vec![self.word_of(result)]].concat();
                self.asm.jump(label, &arguments);
            }
            (_, Destination::Tail) => self.tail(op),
        }
    }

    pub(super) fn simple(&mut self, op: &Op) -> Yield {
        let (action, operands) = match op {
            Op::Close(function) => return Yield::Any(self.close(*function)),
            Op::Do(action, operands) => (*action, &operands[..]),
            _ => unreachable!("not a simple operation in CPS"),
        };
        Yield::Any(match action {
            Action::Move => return self.result(operands[0]),
            Action::Inline(operation) => return self.primitive(operation, operands),
            Action::IsContext => return self.is_context(operands[0]),
            Action::IsArgument => return self.is_argument(operands[0]),
            Action::Field(field) => {
                let frame = self.value(operands[0]);
                self.asm.field(frame, LowTag::Function, field as usize)
            }
            Action::New(shape) => {
                let fields = self.values(operands);
                self.object(shape, &fields)
            }
            Action::Call(callee) => self.call(callee, operands),
            Action::Unary => self.unary_entry(operands[0]),
            Action::Count(rule) => self.count(rule),
            Action::Push => {
                let cell = [self.value(operands[0]), self.asm.get(Register::TRAIL)];
                let trail = self.allocate(LowTag::Pair, &cell);
                self.asm.set(Register::TRAIL, trail);
                trail
            }
            Action::Pop | Action::Peek => self.top_of_trail(action == Action::Pop),
            _ => unreachable!("{action:?} ends its block"),
        })
    }
}
