//! From an execution to a test, in each language.

mod ml;
mod ppc;
mod x86;

use crate::cycle::Cycle;
use crate::link::Link;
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
}

/// How one language spells the edges of a cycle.
trait Spelling {
    /// The links that it has. The last is its strongest barrier.
    fn links(&self) -> &'static [Link];

    /// The code that plays a scenario out.
    fn draft(&self, scenario: &Scenario) -> Result<Draft, Error>;
}

/// The one place that tells the languages apart.
fn spelling(arch: Arch) -> &'static dyn Spelling {
    match arch {
        Arch::Ppc => &ppc::PowerPc,
        Arch::X86 => &x86::INTEL,
        Arch::X86_64 => &x86::ATT,
        Arch::Ml => &ml::Ml,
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
    let Draft { init, code, witness } = spelling(arch).draft(&scenario)?;
    let mut parts: Vec<Prop> =
        witness.into_iter().map(|(place, value)| Prop::Is(place, value, Position::default())).collect();
    let prop = if parts.len() == 1 { parts.remove(0) } else { Prop::And(parts) };
    Ok(Test {
        arch,
        name: name.into(),
        title: Some(cycle.to_string()),
        info: Vec::new(),
        unroll: None,
        init,
        code,
        locations: Vec::new(),
        filter: None,
        condition: Some(Condition { quantifier: Quantifier::Exists, prop }),
    })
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
