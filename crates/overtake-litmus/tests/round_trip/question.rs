//! Random places, constants and conditions, for a test of two threads or more with an array `v` of two.

use crate::{NOWHERE, integer, machine, name};
use overtake_litmus::condition::{Condition, Prop, Quantifier};
use overtake_litmus::{Arch, Literal, Place, Type};
use proptest::prelude::*;
use proptest::{collection::vec, option, sample::select};

pub fn memory() -> impl Strategy<Value = Place> {
    name(&["x", "y_1", "P0", "int", "not", "notes"]).prop_map(Place::Memory)
}

pub fn register(arch: Arch) -> impl Strategy<Value = Place> {
    (0..2u32, machine::register(arch)).prop_map(|(thread, register)| Place::Register(thread, register.name))
}

fn place(arch: Arch) -> BoxedStrategy<Place> {
    if arch == Arch::Ml {
        return memory().boxed();
    }
    prop_oneof![memory(), register(arch), (0..2u32).prop_map(|index| Place::Element("v".into(), index))]
        .boxed()
}

pub fn literal(arch: Arch) -> BoxedStrategy<Literal> {
    let others = match arch {
        Arch::Ml => vec![Literal::Unit, Literal::Bool(true), Literal::Bool(false)],
        _ => vec![Literal::Address("v".into(), 4), Literal::Address("tt".into(), 0)],
    };
    let address = name(&["x", "P1"]).prop_map(|name| Literal::Address(name, 0));
    prop_oneof![integer().prop_map(Literal::Int), address, select(others)].boxed()
}

pub fn ty() -> impl Strategy<Value = Type> {
    let integer = (select(&[1, 2, 4, 8][..]), any::<bool>())
        .prop_map(|(bytes, signed)| Type::Integer { bytes, signed });
    prop_oneof![integer, Just(Type::Pointer)]
}

/// A chain never holds another of its own kind: the reader splices that in.
fn prop(arch: Arch) -> impl Strategy<Value = Prop> {
    let atom = prop_oneof![
        (place(arch), literal(arch)).prop_map(|(place, value)| Prop::Is(place, value, NOWHERE)),
        (place(arch), place(arch)).prop_map(|(left, right)| Prop::Same(left, right, NOWHERE)),
        select(vec![Prop::And(vec![]), Prop::Or(vec![])]),
    ];
    atom.prop_recursive(4, 24, 3, |part| {
        let chain = |join: fn(Vec<Prop>) -> Prop| {
            let is_other =
                move |part: &Prop| std::mem::discriminant(part) != std::mem::discriminant(&join(vec![]));
            let apart = move |part| if is_other(&part) { part } else { Prop::Not(Box::new(part)) };
            vec(part.clone().prop_map(apart), 2..4).prop_map(join)
        };
        prop_oneof![
            chain(Prop::And),
            chain(Prop::Or),
            part.clone().prop_map(|inner| Prop::Not(Box::new(inner))),
            (part.clone(), part.clone())
                .prop_map(|(left, right)| Prop::Implies(Box::new(left), Box::new(right))),
        ]
    })
}

type Question = (Vec<(Place, Option<Type>)>, Option<Prop>, Option<Condition>);

pub fn question(arch: Arch) -> impl Strategy<Value = Question> {
    let ty = option::of(ty()).prop_map(move |ty| ty.filter(|_| arch != Arch::Ml));
    let quantifier = select(&[Quantifier::Exists, Quantifier::NotExists, Quantifier::Forall][..]);
    let condition = (quantifier, prop(arch)).prop_map(|(quantifier, prop)| Condition { quantifier, prop });
    (vec((place(arch), ty), 0..3), option::of(prop(arch)), option::of(condition))
}
