//! Collects the operations of one function.

use crate::analysis::Body;
use crate::op::{Op, Operand, Pc, Register};
use crate::program::{Facts, Order, OrderId, OrderSite, Place, Program, Role, SourceFile};
use crate::text::debug::Node;
use crate::value::Operator;

/// Until the function is finished, jumps and branches hold these in place of their targets.
pub type Label = Pc;

pub struct Emitter<'p> {
    pub program: &'p mut Program,
    /// Where in the source the next operations are.
    pub place: Place,
    /// What they access.
    pub name: Option<String>,
    body: Body,
    labels: Vec<Pc>,
}

impl<'p> Emitter<'p> {
    pub fn new(program: &'p mut Program) -> Self {
        Self { program, place: Place::default(), name: None, body: Body::default(), labels: Vec::new() }
    }

    pub fn finish(mut self) -> (&'p mut Program, Body) {
        self.emit(Op::Refuse("a block of LLVM's text that has no end".into()));
        self.body.code.iter_mut().for_each(|op| op.retarget(|label| self.labels[label as usize]));
        (self.program, self.body)
    }

    pub fn emit(&mut self, op: Op) {
        let name = self.name.as_deref().filter(|_| !op.is_pure()).map(Into::into);
        self.body.facts.push(Facts { place: self.place, name, ..Facts::default() });
        self.body.code.push(op);
    }

    pub fn register(&mut self) -> Register {
        self.body.registers += 1;
        self.body.registers - 1
    }

    /// Emits an operation with a new register for its result.
    pub fn value(&mut self, op: impl FnOnce(Register) -> Op) -> Operand {
        let to = self.register();
        self.emit(op(to));
        Operand::Register(to)
    }

    pub fn compute(&mut self, operator: Operator, bits: u8, left: Operand, right: Operand) -> Operand {
        self.value(|to| Op::Compute { to, operator, bits, left, right })
    }

    pub fn offset(&mut self, base: Operand, bytes: u64) -> Operand {
        match base {
            _ if bytes == 0 => base,
            Operand::Constant(base) => Operand::Constant(crate::address::offset(base, bytes)),
            _ => self.value(|to| Op::Offset { to, base, index: Operand::Constant(bytes), scale: 1 }),
        }
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() as Label - 1
    }

    pub fn put(&mut self, label: Label) {
        self.labels[label as usize] = self.body.code.len() as Pc;
    }

    /// Emits what `then` emits, to be run only if `condition` is not 0.
    pub fn when(&mut self, condition: Operand, then: impl FnOnce(&mut Self)) {
        let (inside, after) = (self.label(), self.label());
        self.emit(Op::Branch { condition, then: inside, otherwise: after });
        self.put(inside);
        then(self);
        self.put(after);
    }

    /// The same, if it is 0.
    pub fn unless(&mut self, condition: Operand, then: impl FnOnce(&mut Self)) {
        let is_zero = self.compute(Operator::EQUAL, 64, condition, Operand::Constant(0));
        self.when(is_zero, then);
    }

    pub fn order(&mut self, role: Role, order: Order) -> OrderId {
        index_in(&mut self.program.orders, OrderSite { place: self.place, role, order })
    }

    /// The place of a `DILocation`. For code that was inlined from the system's headers, that of the call.
    pub fn place_of(&mut self, location: Node<'_, '_>) -> Option<Place> {
        let with_files = || location.chain("inlinedAt").filter_map(|node| Some((node, file_of(node)?)));
        let (node, file) =
            with_files().find(|(_, file)| !file.is_of_system).or_else(|| with_files().next())?;
        let number = |name| node.number(name).unwrap_or(0) as u32;
        let place = Place {
            file: index_in(&mut self.program.files, file),
            line: number("line"),
            column: number("column"),
        };
        (place.line > 0).then_some(place)
    }
}

fn file_of(location: Node<'_, '_>) -> Option<SourceFile> {
    let file = location.chain("scope").find_map(|scope| scope.link("file"))?;
    let name = file.text("filename")?;
    let is_of_system =
        ["/usr/include/", "/include/c++/", "/lib/clang/"].iter().any(|folder| name.contains(folder));
    Some(SourceFile { name, directory: file.text("directory").unwrap_or_default(), is_of_system })
}

fn index_in<T: PartialEq>(items: &mut Vec<T>, item: T) -> u32 {
    let index = items.iter().rposition(|known| *known == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    });
    index as u32
}
