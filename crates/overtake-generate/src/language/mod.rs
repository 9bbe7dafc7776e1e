//! From an execution to a test, in each language.

mod load_store;
mod ml;
mod ppc;
mod x86;

use crate::cycle::Cycle;
use crate::direction::Direction;
use crate::link::Link;
use crate::refusal;
use crate::scenario::{Annotation, Atomic, Location, Scenario};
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

    /// Whether it can make any access depend on any earlier reads, whatever the values.
    fn has_free_dependencies(&self) -> bool {
        true
    }

    /// The atomic pairs that it has.
    fn atomics(&self) -> &'static [Atomic] {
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
        Arch::Ml | Arch::AArch64 | Arch::RiscV | Arch::Arm => &ml::Ml,
    }
}

/// The links that a language has.
pub(crate) fn links(arch: Arch) -> &'static [Link] {
    spelling(arch).links()
}

/// Refuses a link that the language lacks.
pub(crate) fn check_link(arch: Arch, link: Link) -> Result<(), Error> {
    if links(arch).contains(&link) {
        return Ok(());
    }
    let known: Vec<&str> = links(arch).iter().map(|link| link.word()).collect();
    Err(refusal(format!("{arch} has no `{}`", link.word())).with_help(format!("it has {}", known.join(", "))))
}

/// The test whose condition witnesses a cycle.
pub(crate) fn build(arch: Arch, cycle: &Cycle, name: &str) -> Result<Test, Error> {
    cycle.edges().iter().filter_map(|edge| edge.link()).try_for_each(|link| check_link(arch, link))?;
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
}

impl Vocabulary {
    /// The annotations that an access can have, alone or as a half of an atomic pair. Weaker ones come first.
    pub fn annotations(&self, direction: Direction, atomic: Option<Atomic>) -> &'static [Annotation] {
        spelling(self.arch).annotations(direction, atomic)
    }
}

/// What the language has.
pub fn vocabulary(arch: Arch) -> Vocabulary {
    let spelling = spelling(arch);
    let simple = spelling.links().iter().copied().filter(|&link| link.parts().eq([link]));
    let (mut dependencies, barriers): (Vec<_>, _) = simple.partition(|link| link.is_dependency());
    dependencies.retain(|_| spelling.has_free_dependencies());
    Vocabulary { arch, barriers, dependencies, atomics: spelling.atomics().to_vec() }
}

/// What memory must hold at the end, where values are integers.
fn final_memory(scenario: &Scenario) -> Vec<(Place, Literal)> {
    let holds = |&(location, value): &(Location, i64)| (Place::Memory(location.name()), Literal::Int(value));
    scenario.finals.iter().map(holds).collect()
}

fn initial(place: Place, value: Literal) -> Init {
    Init { place, ty: None, length: None, values: [value].into(), at: Position::default() }
}

fn address(location: Name) -> Literal {
    Literal::Address(location, 0)
}

fn instruction(mnemonic: &str, operands: impl IntoIterator<Item = Operand>) -> Statement {
    Statement::Instruction(Instruction::new(mnemonic, operands, Position::default()))
}

fn out_of_registers(arch: Arch, thread: u32, registers: usize) -> Error {
    refusal(format!("the cycle is too long: P{thread} needs more than the {registers} registers of {arch}"))
}
