//! Random machine code.

use crate::{NOWHERE, integer, name, question};
use overtake_litmus::machine::{Address, Constant, Instruction, Operand, Part, Register, Statement};
use overtake_litmus::{Arch, Code, Init, Place};
use proptest::prelude::*;
use proptest::{collection::vec, option, sample::select};

const LABELS: [&str; 2] = [".L0", "final"];

pub fn register(arch: Arch) -> impl Strategy<Value = Register> {
    let names: &[&str] = match arch {
        Arch::X86 => &["EAX", "ESI", "%x0"],
        Arch::X86_64 => &["rax", "rdx", "%x0"],
        _ => &["r0", "r31", "cr1", "LR", "%x0"],
    };
    let parts = select(&[Part::Whole, Part::Low32, Part::Low16, Part::Low8, Part::High8][..]);
    (name(names), parts).prop_map(move |(name, part)| {
        let has_parts = arch == Arch::X86_64 && !name.starts_with('%');
        Register { name, part: if has_parts { part } else { Part::Whole } }
    })
}

fn operand(arch: Arch) -> BoxedStrategy<Operand> {
    let common = prop_oneof![
        register(arch).prop_map(Operand::Register),
        integer().prop_map(Operand::Immediate),
        name(&LABELS).prop_map(Operand::Label),
        (register(arch), integer()).prop_map(|(base, offset)| Operand::Indirect(base, offset)),
    ];
    let location = name(&["x", "y_1"]).prop_map(Operand::Location);
    let parts =
        (option::of(name(&["x", "y_1"])), integer(), option::of(register(arch)), register(arch), 0..9u8);
    let indexed = parts.prop_map(|(symbol, offset, base, index, scale)| {
        let displacement = Constant { symbol, offset, ..Constant::default() };
        Operand::Address(Box::new(Address { displacement, base, index: Some((index, scale)) }))
    });
    match arch {
        Arch::X86 => prop_oneof![4 => common, 1 => location].boxed(),
        Arch::X86_64 => prop_oneof![4 => common, 1 => location, 1 => indexed].boxed(),
        _ => common.boxed(),
    }
}

fn thread(arch: Arch) -> impl Strategy<Value = Vec<Statement>> {
    let parts = (name(&["mov", "stwcx.", "sync"]), any::<bool>(), vec(operand(arch), 0..5));
    let instruction = parts.prop_map(move |(mnemonic, locked, operands)| {
        // On x86 only a jump takes a label. To any other instruction, a bare name is a location.
        let label = operands.iter().find(|operand| arch != Arch::Ppc && matches!(operand, Operand::Label(_)));
        if let Some(label) = label {
            return Statement::Instruction(Instruction::new("jne", [label.clone()], NOWHERE));
        }
        let locked = locked && arch != Arch::Ppc;
        Statement::Instruction(Instruction { mnemonic, locked, operands: operands.into(), at: NOWHERE })
    });
    let with_labels = |mut code: Vec<Statement>| {
        code.extend(LABELS.map(|label| Statement::Label(label.into(), NOWHERE)));
        code
    };
    vec(instruction, 0..5).prop_map(with_labels).prop_shuffle()
}

fn declarations(arch: Arch) -> impl Strategy<Value = Vec<Init>> {
    let place =
        prop_oneof![question::memory(), question::register(arch), Just(Place::Symbolic("%x0".into()))];
    let scalar = (place, option::of(question::ty()), vec(question::literal(arch), 0..2))
        .prop_map(|(place, ty, values)| Init { ty, values: values.into(), ..Init::of(place, NOWHERE) });
    let array = (question::ty(), option::of(vec(question::literal(arch), 2))).prop_map(|(ty, values)| Init {
        fields: Box::default(),
        place: Place::Memory("v".into()),
        ty: Some(ty),
        length: Some(2),
        values: values.unwrap_or_default().into(),
        at: NOWHERE,
    });
    (vec(scalar, 0..5), array).prop_map(|(scalars, array)| distinct(scalars.into_iter().chain([array])))
}

/// The first declaration of each place.
pub fn distinct(all: impl IntoIterator<Item = Init>) -> Vec<Init> {
    let mut seen = std::collections::HashSet::new();
    all.into_iter().filter(|init| seen.insert(init.place.clone())).collect()
}

pub fn program(arch: Arch) -> impl Strategy<Value = (Vec<Init>, Code)> {
    (declarations(arch), vec(thread(arch), 2..4).prop_map(Code::Machine))
}
