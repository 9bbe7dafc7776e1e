//! Random programs in the paper's language.

use crate::{NOWHERE, integer, machine, name, question};
use overtake_litmus::ml::{Expr, Form, Operator};
use overtake_litmus::{Arch, Code, Init};
use proptest::prelude::*;
use proptest::{collection::vec, option, sample::select};

type Unary = fn(Box<Expr>) -> Form;
type Binary = fn(Box<Expr>, Box<Expr>) -> Form;

const UNARY: [Unary; 5] = [Form::Ref, Form::Read, Form::Not, Form::Spawn, Form::Join];
const BINARY: [Binary; 4] = [Form::Apply, Form::While, Form::Write, Form::Lock];
const OPERATORS: [Operator; 11] = {
    use Operator::*;
    [Add, Sub, Mul, Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual, And, Or]
};

fn expr() -> impl Strategy<Value = Expr> {
    let located = |form| Expr { form, at: NOWHERE };
    let leaf = prop_oneof![
        any::<bool>().prop_map(Form::Bool),
        integer().prop_map(Form::Int),
        Just(Form::Unit),
        name(&["x", "f'", "lwsync", "a_rather_long_reference"]).prop_map(Form::Name),
    ];
    leaf.prop_map(located).prop_recursive(6, 64, 2, move |inner| {
        let part = || inner.clone().prop_map(Box::new);
        let binder = || name(&["x", "f'", "_"]);
        let forms = prop_oneof![
            (select(&UNARY[..]), part()).prop_map(|(form, operand)| form(operand)),
            (select(&BINARY[..]), part(), part()).prop_map(|(form, left, right)| form(left, right)),
            (select(&OPERATORS[..]), part(), part())
                .prop_map(|(sign, left, right)| Form::Binary(sign, left, right)),
            (binder(), part()).prop_map(|(name, body)| Form::Fun(name, body)),
            (binder(), part(), part()).prop_map(|(name, value, rest)| Form::Let(name, value, rest)),
            (binder(), part(), part()).prop_map(|(name, body, rest)| Form::LetRec(
                "g".into(),
                name,
                body,
                rest
            )),
            (part(), part(), option::of(part())).prop_map(|(test, yes, no)| Form::If(test, yes, no)),
            vec(inner.clone(), 2..4).prop_map(Form::Sequence),
        ];
        forms.prop_map(located)
    })
}

pub fn program() -> impl Strategy<Value = (Vec<Init>, Code)> {
    let init = (question::memory(), vec(question::literal(Arch::Ml), 0..2)).prop_map(|(place, values)| {
        Init { place, ty: None, length: None, values: values.into(), at: NOWHERE }
    });
    (vec(init, 0..4).prop_map(machine::distinct), vec(expr(), 2..5).prop_map(Code::Ml))
}
