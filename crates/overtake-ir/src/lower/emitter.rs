//! Collects the operations of one function.

use super::library::process::ExitHandler;
use super::library::variadic::ListLayout;
use crate::address::{MOST_OBJECTS, Object};
use crate::analysis::Body;
use crate::op::{Op, Operand, Pc, Register};
use crate::program::{
    Facts, Global, GlobalKind, Order, OrderId, OrderSite, Place, Program, Role, SourceFile,
};
use crate::text::debug::Node;
use crate::value::Operator;

/// Until the function is finished, jumps and branches hold these in place of their targets.
pub type Label = Pc;

/// What the library's functions share, in all of a program.
pub struct Runtime {
    /// The addresses of the functions that are added to every program.
    pub at_exit: Operand,
    pub thread_entry: Operand,
    pub at_thread_exit: Operand,
    pub exit_handlers: Vec<ExitHandler>,
    /// Each with the place that makes its key.
    pub key_destructors: Vec<(Operand, Place)>,
    pub list_layout: ListLayout,
}

pub struct Emitter<'p> {
    pub program: &'p mut Program,
    pub runtime: &'p mut Runtime,
    /// Where in the source the next operations are.
    pub place: Place,
    /// What they access.
    pub name: Option<String>,
    /// Whether they are of a call that has cleanups.
    pub has_cleanups: bool,
    body: Body,
    labels: Vec<Pc>,
}

impl<'p> Emitter<'p> {
    pub fn new(program: &'p mut Program, runtime: &'p mut Runtime) -> Self {
        Self {
            program,
            runtime,
            place: Place::default(),
            name: None,
            has_cleanups: false,
            body: Body::default(),
            labels: Vec::new(),
        }
    }

    pub fn finish(mut self) -> (&'p mut Program, Body) {
        self.emit(Op::Refuse("a block of LLVM's text that has no end".into()));
        self.body.code.iter_mut().for_each(|op| op.retarget(|label| self.labels[label as usize]));
        (self.program, self.body)
    }

    pub fn emit(&mut self, op: Op) {
        let name = self.name.as_deref().filter(|_| !op.is_pure()).map(Into::into);
        self.body.facts.push(Facts {
            place: self.place,
            name,
            has_cleanups: self.has_cleanups,
            ..Facts::default()
        });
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

    pub fn select(&mut self, condition: Operand, then: Operand, otherwise: Operand) -> Operand {
        self.value(|to| Op::Select { to, condition, then, otherwise })
    }

    /// A plain load of what must have a value.
    pub fn load(&mut self, address: Operand, size: u8) -> Operand {
        self.value(|to| Op::Load { to, address, size, may_be_unset: false })
    }

    /// A plain store. It gives 0, as most functions of the library do.
    pub fn store(&mut self, address: Operand, size: u8, value: Operand) -> Operand {
        self.emit(Op::Store { address, size, value });
        Operand::Constant(0)
    }

    /// The address of a global of the library's own, which starts as 0. It is added if it is new.
    pub fn own_global(&mut self, name: &str, size: u64, kind: GlobalKind) -> Operand {
        let globals = &mut self.program.globals;
        let is_it = |global: &Global| (global.name.as_str(), global.size, global.kind) == (name, size, kind);
        let index = globals.iter().rposition(is_it).unwrap_or(globals.len());
        // The last number is for `argv`.
        if index + 1 >= MOST_OBJECTS {
            self.emit(Op::Refuse("a program with so many globals".into()));
            return Operand::Constant(0);
        } else if index == globals.len() {
            globals.push(Global { name: name.into(), size, bytes: Vec::new(), kind });
        }
        match (Object::global(index).start(), kind) {
            (address, GlobalKind::ThreadLocal) => self.value(|to| Op::ThreadLocal { to, address }),
            (address, _) => Operand::Constant(address),
        }
    }

    /// The string that `pointer` points to, if neither can change.
    pub fn constant_text(&self, pointer: Operand) -> Option<String> {
        let Operand::Constant(address) = pointer else { return None };
        let object = Object::at(address)?;
        let global = self
            .program
            .globals
            .get(object.as_global()?)
            .filter(|global| global.kind == GlobalKind::Constant)?;
        let bytes =
            (address.checked_sub(object.start())?..global.size).map(|offset| global.word(offset) as u8);
        let length = bytes.clone().position(|byte| byte == 0)?;
        Some(String::from_utf8_lossy(&bytes.take(length).collect::<Vec<_>>()).into_owned())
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
