//! Random programs in the paper's language.

use crate::{NOWHERE, integer, machine, name, question};
use overtake_litmus::ml::{Expr, ExprKind, Operator};
use overtake_litmus::{Arch, Code, Init};
use proptest::prelude::*;
use proptest::{collection::vec, option, sample::select};

type Unary = fn(Box<Expr>) -> ExprKind;
type Binary = fn(Box<Expr>, Box<Expr>) -> ExprKind;

const UNARY: [Unary; 5] = [ExprKind::Ref, ExprKind::Read, ExprKind::Not, ExprKind::Spawn, ExprKind::Join];
const BINARY: [Binary; 4] = [ExprKind::Apply, ExprKind::While, ExprKind::Write, ExprKind::Lock];
const OPERATORS: [Operator; 11] = {
    use Operator::*;
    [Add, Sub, Mul, Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual, And, Or]
};

fn expr() -> impl Strategy<Value = Expr> {
    let located = |form| Expr { kind: form, at: NOWHERE };
    let leaf = prop_oneof![
        any::<bool>().prop_map(ExprKind::Bool),
        integer().prop_map(ExprKind::Int),
        Just(ExprKind::Unit),
        name(&["x", "f'", "lwsync", "a_rather_long_reference"]).prop_map(ExprKind::Name),
    ];
    leaf.prop_map(located).prop_recursive(6, 64, 2, move |inner| {
        let part = || inner.clone().prop_map(Box::new);
        let binder = || name(&["x", "f'", "_"]);
        let forms = prop_oneof![
            (select(&UNARY[..]), part()).prop_map(|(form, operand)| form(operand)),
            (select(&BINARY[..]), part(), part()).prop_map(|(form, left, right)| form(left, right)),
            (select(&OPERATORS[..]), part(), part())
                .prop_map(|(sign, left, right)| ExprKind::Binary(sign, left, right)),
            (binder(), part()).prop_map(|(name, body)| ExprKind::Fun(name, body)),
            (binder(), part(), part()).prop_map(|(name, value, rest)| ExprKind::Let(name, value, rest)),
            (binder(), part(), part()).prop_map(|(name, body, rest)| ExprKind::LetRec(
                "g".into(),
                name,
                body,
                rest
            )),
            (part(), part(), option::of(part())).prop_map(|(test, yes, no)| ExprKind::If(test, yes, no)),
            vec(inner.clone(), 2..4).prop_map(ExprKind::Sequence),
        ];
        forms.prop_map(located)
    })
}

pub fn program() -> impl Strategy<Value = (Vec<Init>, Code)> {
    let init = (question::memory(), vec(question::literal(Arch::Ml), 0..2))
        .prop_map(|(place, values)| Init { values: values.into(), ..Init::of(place, NOWHERE) });
    (vec(init, 0..4).prop_map(machine::distinct), vec(expr(), 2..5).prop_map(Code::Ml))
}
