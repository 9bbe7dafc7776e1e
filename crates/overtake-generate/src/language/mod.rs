//! From an execution to a test, in each language.

mod aarch64;
mod arm;
mod c;
mod load_store;
mod ml;
mod ppc;
mod riscv;
mod x86;

use crate::cycle::Cycle;
use crate::direction::Direction;
use crate::edge::Edge;
use crate::link::Link;
use crate::mark::{Annotation, Atomic, Mark};
use crate::refusal;
use crate::scenario::{Location, Scenario};
use overtake_litmus::condition::{Condition, Prop, Quantifier};
use overtake_litmus::machine::{Instruction, Operand, Statement};
use overtake_litmus::{Arch, Code, Error, Init, Literal, Name, Place, Position, Test};

/// The parts of a test that depend on its language.
struct Draft {
    init: Vec<Init>,
    code: Code,
    /// What the final state holds when the execution has happened.
    witness: Vec<(Place, Literal)>,
    /// What it holds when each conditional write has succeeded.
    successes: Vec<(Place, Literal)>,
}

/// How one language spells the edges of a cycle.
trait Spelling {
    /// The links that it has. The last is its strongest barrier.
    fn links(&self) -> &'static [Link];

    /// Those that it has only when they are asked for, since they order the same as others.
    fn other_links(&self) -> &'static [Link] {
        &[]
    }

    /// How its edges spell annotations.
    fn marks(&self) -> &'static [Mark] {
        &[]
    }

    /// Whether it can make any access depend on any earlier reads, whatever the values.
    fn has_free_dependencies(&self) -> bool {
        true
    }

    /// The atomic pairs that it has.
    fn atomics(&self) -> &'static [Atomic] {
        &[]
    }

    /// Those that it has only when they are asked for, since their code suits just one execution.
    fn other_atomics(&self) -> &'static [Atomic] {
        &[]
    }

    /// The annotations that an access can have, alone or as a half of an atomic pair. Weaker ones come first.
    fn annotations(&self, _: Direction, _: Option<Atomic>) -> &'static [Annotation] {
        &[]
    }

    /// The code that plays a scenario out.
    fn draft(&self, scenario: &Scenario) -> Result<Draft, Error>;
}

/// The one place that tells the languages apart.
fn spelling(arch: Arch) -> &'static dyn Spelling {
    match arch {
        Arch::Ppc => &ppc::PowerPc,
        Arch::X86 => &x86::INTEL,
        Arch::X86_64 => &x86::ATT,
        Arch::C => &c::C,
        Arch::Ml => &ml::Ml,
        Arch::AArch64 => &aarch64::AArch64,
        Arch::RiscV => &riscv::RiscV,
        Arch::Arm => &arm::Arm,
    }
}

/// The links that a language has.
pub(crate) fn links(arch: Arch) -> &'static [Link] {
    spelling(arch).links()
}

/// Refuses a link that the language lacks.
fn check_link(arch: Arch, link: Link) -> Result<(), Error> {
    let known = links(arch).iter().chain(spelling(arch).other_links());
    check_among(arch, link.word(), known.map(|link| link.word()).collect())
}

/// The marks that a language has, other than that of a plain access.
pub(crate) fn marks(arch: Arch) -> &'static [Mark] {
    spelling(arch).marks()
}

fn check_among(arch: Arch, word: &str, known: Vec<&str>) -> Result<(), Error> {
    if known.contains(&word) {
        return Ok(());
    }
    let error = refusal(format!("{arch} has no `{word}`"));
    Err(if known.is_empty() { error } else { error.with_help(format!("it has {}", known.join(", "))) })
}

/// Refuses an edge that the language cannot write.
pub(crate) fn check_edge(arch: Arch, edge: Edge) -> Result<(), Error> {
    let spelling = spelling(arch);
    edge.link().map_or(Ok(()), |link| check_link(arch, link))?;
    if let Some(atomic) = edge.atomic() {
        check_among(
            arch,
            atomic.edge(),
            spelling.atomics().iter().chain(spelling.other_atomics()).map(|known| known.edge()).collect(),
        )?;
    }
    for (mark, direction) in edge.marks.into_iter().zip([edge.from, edge.to]) {
        let Some(annotation) = mark.annotation() else { continue };
        check_among(arch, mark.letters(), spelling.marks().iter().map(|known| known.letters()).collect())?;
        if !spelling.annotations(direction, edge.atomic()).contains(&annotation) {
            return Err(refusal(format!(
                "in {arch}, the {} of `{edge}` cannot be `{}`",
                direction.noun(),
                mark.letters()
            )));
        }
    }
    Ok(())
}

/// The test whose condition witnesses a cycle.
pub(crate) fn build(arch: Arch, cycle: &Cycle, name: &str) -> Result<Test, Error> {
    cycle.edges().iter().try_for_each(|&edge| check_edge(arch, edge))?;
    let scenario = Scenario::of(cycle, links(arch).last().copied().unwrap_or(Link::Po));
    Ok(Test { title: Some(cycle.to_string()), ..play(arch, &scenario, name)? })
}

/// The test that plays a scenario out. Its condition has the final values, and then each read, thread by thread.
pub fn play(arch: Arch, scenario: &Scenario, name: &str) -> Result<Test, Error> {
    let Draft { init, code, witness, successes } = spelling(arch).draft(scenario)?;
    Ok(Test {
        arch,
        name: name.into(),
        title: None,
        info: Vec::new(),
        unroll: None,
        init,
        code,
        locations: Vec::new(),
        filter: (!successes.is_empty()).then(|| all_hold(successes)),
        condition: Some(Condition { quantifier: Quantifier::Exists, prop: all_hold(witness) }),
    })
}

fn all_hold(values: Vec<(Place, Literal)>) -> Prop {
    let mut parts: Vec<Prop> =
        values.into_iter().map(|(place, value)| Prop::Is(place, value, Position::default())).collect();
    if parts.len() == 1 { parts.remove(0) } else { Prop::And(parts) }
}

/// All that a language can put into a [`Scenario`], in any combination.
#[derive(Clone)]
pub struct Vocabulary {
    /// The language.
    pub arch: Arch,
    /// Its barriers.
    pub barriers: Vec<Link>,
    /// Those that it has of `addr`, `data` and `ctrl`.
    pub dependencies: Vec<Link>,
    /// Its atomic pairs.
    pub atomics: Vec<Atomic>,
    /// Whether to use the acquires and releases that it has.
    pub has_annotations: bool,
}

impl Vocabulary {
    /// The annotations that an access can have, alone or as a half of an atomic pair. Weaker ones come first.
    pub fn annotations(&self, direction: Direction, atomic: Option<Atomic>) -> &'static [Annotation] {
        if self.has_annotations { spelling(self.arch).annotations(direction, atomic) } else { &[] }
    }
}

/// What the language has.
pub fn vocabulary(arch: Arch) -> Vocabulary {
    let spelling = spelling(arch);
    let simple = spelling.links().iter().copied().filter(|&link| link.parts().eq([link]));
    let (mut dependencies, barriers): (Vec<_>, _) = simple.partition(|link| link.is_dependency());
    dependencies.retain(|_| spelling.has_free_dependencies());
    Vocabulary { arch, barriers, dependencies, atomics: spelling.atomics().to_vec(), has_annotations: true }
}

/// What memory must hold at the end, where values are integers.
fn final_memory(scenario: &Scenario) -> Vec<(Place, Literal)> {
    let holds = |&(location, value): &(Location, i64)| (Place::Memory(location.name()), Literal::Int(value));
    scenario.finals.iter().map(holds).collect()
}

fn initial(place: Place, value: Literal) -> Init {
    Init { values: [value].into(), ..Init::of(place, Position::default()) }
}

fn address(location: Name) -> Literal {
    Literal::Address(location, 0)
}

fn instruction(mnemonic: &str, operands: impl IntoIterator<Item = Operand>) -> Statement {
    Statement::Instruction(Instruction::new(mnemonic, operands, Position::default()))
}

/// `DMB ST` for the link `dmb.st`.
fn dotted_barrier(link: Link) -> Statement {
    let mut parts = link.word().split('.');
    instruction(
        parts.next().unwrap_or_default(),
        parts.map(|option| Operand::Word(option.to_uppercase().into())),
    )
}

fn out_of_registers(arch: Arch, thread: u32, registers: usize) -> Error {
    refusal(format!("the cycle is too long: P{thread} needs more than the {registers} registers of {arch}"))
}
