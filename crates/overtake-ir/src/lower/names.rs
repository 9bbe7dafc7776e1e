//! Spells what an instruction accesses as C would, such as `node->next` or `slots[i]`, from the debug information.

use super::promote::local;
use crate::address::Object;
use crate::text::Module;
use crate::text::constant::Typed;
use crate::text::debug::Node;
use crate::text::instruction::{Instruction, Kind};
use ahash::AHashMap;

/// The most fields and indices that are added to a name at once.
const DEEPEST: usize = 16;
/// A name that is longer than this helps nobody.
const LONGEST: usize = 120;

/// Where a pointer points: some bytes into something that has a name.
#[derive(Clone)]
struct Target<'d, 't> {
    text: String,
    /// Whether `text` is a pointer to the thing, and not the thing itself.
    is_through_pointer: bool,
    ty: Option<Node<'d, 't>>,
    /// How many dimensions of `ty` have their index already.
    dimensions: usize,
    offset: u64,
}

impl<'d, 't> Target<'d, 't> {
    fn variable(node: Node<'d, 't>) -> Option<Self> {
        let ty = node.link("type").and_then(Node::bare_type);
        Some(Self { text: node.text("name")?, is_through_pointer: false, ty, dimensions: 0, offset: 0 })
    }

    fn spelling(&self) -> String {
        if self.is_through_pointer { format!("*{}", self.text) } else { self.text.clone() }
    }

    /// The spelling, for before a `.`, a `->` or a `[`.
    fn prefix(text: &str) -> String {
        if text.starts_with('*') { format!("({text})") } else { text.into() }
    }

    /// The size in bytes of what is left of an array's type after so many indices.
    fn size_after(&self, dimensions: usize) -> Option<u64> {
        let ty = self.ty?;
        if ty.word("tag") != Some("DW_TAG_array_type") {
            return Some(ty.number("size")? / 8);
        }
        let element = ty.link("baseType")?.bare_type()?.number("size")? / 8;
        ty.elements()
            .skip(dimensions)
            .try_fold(element, |size, range| size.checked_mul(range.number("count")?))
    }

    /// The size of its elements, if it is an array.
    fn stride(&self) -> Option<u64> {
        let is_array = self.ty?.word("tag") == Some("DW_TAG_array_type");
        self.size_after(self.dimensions + 1).filter(|&size| is_array && size > 0)
    }

    fn element(&self, index: &str, offset: u64) -> Option<Self> {
        let (ty, text) = (self.ty?, format!("{}[{index}]", Self::prefix(&self.spelling())));
        let (ty, dimensions) = match ty.elements().count() > self.dimensions + 1 {
            true => (Some(ty), self.dimensions + 1),
            false => (ty.link("baseType").and_then(Node::bare_type), 0),
        };
        Some(Self { text, is_through_pointer: false, ty, dimensions, offset })
    }

    /// The element or the field in which the offset is.
    fn part(&self) -> Option<Self> {
        let own_size = self.size_after(self.dimensions).filter(|&size| size > 0);
        if let Some(size) = own_size.filter(|&size| self.is_through_pointer && self.offset >= size) {
            let text = format!("{}[{}]", Self::prefix(&self.text), self.offset as i64 / size as i64);
            return Some(Self {
                text,
                is_through_pointer: false,
                offset: self.offset % size,
                ..self.clone()
            });
        }
        if let Some(stride) = self.stride() {
            return self.element(&(self.offset as i64 / stride as i64).to_string(), self.offset % stride);
        }
        let start = |member: &Node| member.number("offset").unwrap_or(0) / 8;
        let holds = |member: &Node| {
            let within = self.offset.checked_sub(start(member));
            within.is_some_and(|within| member.number("size").is_none_or(|bits| within < bits.div_ceil(8)))
        };
        let is_field =
            |member: &Node| member.word("tag") == Some("DW_TAG_member") && member.number("size").is_some();
        let member = self.ty?.elements().filter(is_field).find(holds)?;
        let (ty, offset) = (member.link("baseType").and_then(Node::bare_type), self.offset - start(&member));
        // The fields of the system's own types, such as a mutex, say nothing to the user.
        let Some(name) = member.text("name").filter(|name| !name.starts_with('_')) else {
            return member.text("name").is_none().then(|| Self { ty, offset, ..self.clone() });
        };
        let text =
            format!("{}{}{name}", Self::prefix(&self.text), if self.is_through_pointer { "->" } else { "." });
        Some(Self { text, is_through_pointer: false, ty, dimensions: 0, offset })
    }

    fn parts(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), Self::part).take(DEEPEST)
    }

    /// Where it points after a move by `index` times `scale` bytes.
    fn indexed(self, index: &str, scale: u64) -> Option<Self> {
        if self.is_through_pointer
            && self.size_after(self.dimensions) == Some(scale)
            && self.stride() != Some(scale)
        {
            let text = format!("{}[{index}]", Self::prefix(&self.text));
            return Some(Self { text, is_through_pointer: false, ..self });
        }
        let array = self.parts().find(|part| part.stride() == Some(scale))?;
        array.element(index, array.offset)
    }
}

/// The names within one function.
pub struct Names<'d, 't> {
    module: &'d Module<'t>,
    targets: AHashMap<&'t str, Target<'d, 't>>,
    /// The locals that hold the value of something that has a name.
    values: AHashMap<&'t str, String>,
}

impl<'d, 't> Names<'d, 't> {
    pub fn new(module: &'d Module<'t>, body: &[Instruction<'t>]) -> Self {
        let declared = body.iter().filter_map(|instruction| match instruction.kind {
            Kind::Declare(local, node) => Some((local, Target::variable(module.debug.node(node)?)?)),
            _ => None,
        });
        let mut names = Self { module, targets: declared.collect(), values: AHashMap::new() };
        body.iter().for_each(|instruction| _ = names.follow(instruction));
        names
    }

    /// The smallest thing with a name at `address`.
    pub fn at(&self, address: &Typed<'t>) -> Option<String> {
        Some(self.target(address)?.parts().last()?.spelling())
    }

    /// The largest such thing, for what works on a whole structure.
    pub fn whole(&self, address: &Typed<'t>) -> Option<String> {
        Some(self.target(address)?.parts().find(|part| part.offset == 0)?.spelling())
    }

    fn target(&self, address: &Typed<'t>) -> Option<Target<'d, 't>> {
        let Some(address) = address.number() else { return self.targets.get(local(&address.term)?).cloned() };
        let object = Object::at(address)?;
        let (index, offset) = (object.as_global()?, address.wrapping_sub(object.start()));
        let node =
            self.module.global_nodes.get(index)?.and_then(|node| self.module.debug.node(node)?.link("var"));
        let text = self.module.globals[index].name.clone();
        let plain = Target { text, is_through_pointer: false, ty: None, dimensions: 0, offset };
        Some(Target { offset, ..node.and_then(Target::variable).unwrap_or(plain) })
    }

    /// Notes what the result of `instruction` is, or points to.
    fn follow(&mut self, instruction: &Instruction<'t>) -> Option<()> {
        let (result, first) = (instruction.result?, instruction.operands.first()?);
        let target = match &instruction.kind {
            Kind::Load(..) => {
                let loaded = self.target(first)?.parts().last()?;
                self.values.insert(result, loaded.spelling());
                let pointer = loaded.ty.filter(|ty| {
                    matches!(ty.word("tag"), Some("DW_TAG_pointer_type" | "DW_TAG_reference_type"))
                })?;
                let ty = pointer.link("baseType").and_then(Node::bare_type);
                Target { text: loaded.spelling(), is_through_pointer: true, ty, dimensions: 0, offset: 0 }
            }
            Kind::Same | Kind::Compute(crate::Operator::SignExtend(_)) => {
                let value = local(&first.term).and_then(|from| self.values.get(from)).cloned();
                self.values.extend(value.map(|value| (result, value)));
                self.target(first)?
            }
            Kind::Call(..) => {
                let callee = &self.module.functions[Object::at(first.number()?)?.as_function()?];
                self.target(
                    instruction.operands.get(1).filter(|_| callee.name.starts_with("llvm.threadlocal"))?,
                )?
            }
            Kind::Element(layout) => {
                let (mut target, mut layout) = (self.target(first)?, layout);
                for (position, index) in instruction.operands[1..].iter().enumerate() {
                    let constant = index.index();
                    let mut bytes = constant.unwrap_or(0).wrapping_mul(layout.size);
                    if position > 0 {
                        (bytes, layout) = layout.part(constant.unwrap_or(0))?;
                    }
                    target.offset = target.offset.wrapping_add(bytes);
                    if constant.is_none() {
                        let text = local(&index.term).and_then(|index| self.values.get(index));
                        target = target.indexed(text.map_or("...", String::as_str), layout.size)?;
                    }
                }
                target
            }
            _ => return None,
        };
        if target.text.len() <= LONGEST {
            self.targets.entry(result).or_insert(target);
        }
        Some(())
    }
}
