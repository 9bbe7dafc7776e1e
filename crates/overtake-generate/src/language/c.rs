//! C11 code for a scenario. Every access is atomic, and one with no annotation is relaxed.

use super::{Draft, Spelling, final_memory};
use crate::direction::Direction;
use crate::link::Link::{self, *};
use crate::mark::{Annotation, Atomic, Mark};
use crate::scenario::{Access, Location, Scenario};
use overtake_litmus::c::{Binary, Expr, ExprKind, Function, Statement, StatementKind, Unary, Variable};
use overtake_litmus::{Code, Error, Literal, Name, Place, Position};

pub(super) struct C;

impl Spelling for C {
    fn links(&self) -> &'static [Link] {
        &[Po, Addr, Data, Ctrl, FenceAcq, FenceRel, FenceAr, FenceSc]
    }

    fn atomics(&self) -> &'static [Atomic] {
        &[Atomic::Swap]
    }

    fn other_atomics(&self) -> &'static [Atomic] {
        &[Atomic::Exclusive]
    }

    fn marks(&self) -> &'static [Mark] {
        &[Mark::Acq, Mark::Rel, Mark::Sc]
    }

    fn annotations(&self, direction: Direction, _: Option<Atomic>) -> &'static [Annotation] {
        match direction {
            Direction::Read => &[Annotation::Acquire, Annotation::Sequential],
            Direction::Write => &[Annotation::Release, Annotation::Sequential],
        }
    }

    fn draft(&self, scenario: &Scenario) -> Result<Draft, Error> {
        let mut witness = final_memory(scenario);
        for (thread, accesses) in (0..).zip(&scenario.threads) {
            let reads = accesses.iter().enumerate().filter(|(_, access)| access.direction == Direction::Read);
            witness.extend(reads.map(|(place, read)| {
                (Place::Register(thread, register(accesses, place)), Literal::Int(read.value))
            }));
        }
        let threads =
            scenario.threads.iter().map(|accesses| function(accesses, scenario.locations)).collect();
        Ok(Draft { init: Vec::new(), code: Code::C(threads), witness, successes: Vec::new() })
    }
}

fn function(accesses: &[Access], locations: usize) -> Function {
    let used = (0..locations)
        .map(Location)
        .filter(|&location| accesses.iter().any(|access| access.location == location));
    let parameters = used.map(|location| variable("atomic_int*", location.name())).collect();
    Function { parameters, body: statements(accesses, 0), braces: [Position::default(); 2] }
}

/// The code of the accesses from the one at `place` on. A control dependency ends with its `if`, so that holds all the rest.
fn statements(accesses: &[Access], place: usize) -> Vec<Statement> {
    let Some(access) = accesses.get(place) else { return Vec::new() };
    let fence = |link| evaluate(Expr::call("atomic_thread_fence", vec![order(order_of_fence(link))]));
    let next = place + if access.atomic.is_some() { 2 } else { 1 };
    let rest = access.barriers().map(fence).chain(code_of(accesses, place)).chain(statements(accesses, next));
    access.sources(Ctrl).fold(rest.collect(), |body, read| {
        vec![StatementKind::If(with_itself(Binary::Equal, accesses, read), body, Vec::new()).into()]
    })
}

fn code_of(accesses: &[Access], place: usize) -> Vec<Statement> {
    let (access, result) = (&accesses[place], register(accesses, place));
    let depending = |access: &Access, link, on_nothing: Expr| {
        access
            .sources(link)
            .fold(on_nothing, |sum, read| binary(Binary::Add, sum, with_itself(Binary::Xor, accesses, read)))
    };
    let address = depending(access, Addr, Expr::name(&access.location.name()));
    let write = if access.atomic.is_some() { &accesses[place + 1] } else { access };
    let value = depending(write, Data, ExprKind::Int(write.value).into());
    let own_order = order(order_of(access.annotation, write.annotation));
    let declare = |value| StatementKind::Declare(variable("int", result.clone()), Some(value)).into();
    match (access.direction, access.atomic) {
        (Direction::Write, _) => {
            vec![evaluate(Expr::call("atomic_store_explicit", vec![address, value, own_order]))]
        }
        (_, None) => vec![declare(Expr::call("atomic_load_explicit", vec![address, own_order]))],
        (_, Some(Atomic::Swap)) => {
            vec![declare(Expr::call("atomic_exchange_explicit", vec![address, value, own_order]))]
        }
        // It expects the value of the cycle. So the variable keeps that just if it succeeds.
        (_, Some(Atomic::Exclusive)) => {
            let expected = ExprKind::Unary(Unary::Address, Expr::name(&result).into()).into();
            let arguments = vec![address, expected, value, own_order, order("relaxed")];
            vec![
                declare(ExprKind::Int(access.value).into()),
                evaluate(Expr::call("atomic_compare_exchange_strong_explicit", arguments)),
            ]
        }
    }
}

/// The weakest order that has both annotations.
fn order_of(one: Option<Annotation>, other: Option<Annotation>) -> &'static str {
    let has = |annotation| [one, other].contains(&Some(annotation));
    match (has(Annotation::Acquire), has(Annotation::Release)) {
        _ if has(Annotation::Sequential) => "seq_cst",
        (true, true) => "acq_rel",
        (true, false) => "acquire",
        (false, true) => "release",
        (false, false) => "relaxed",
    }
}

fn order_of_fence(link: Link) -> &'static str {
    match link {
        FenceAcq => "acquire",
        FenceRel => "release",
        FenceAr => "acq_rel",
        _ => "seq_cst",
    }
}

fn order(word: &str) -> Expr {
    Expr::name(&format!("memory_order_{word}"))
}

/// The variable that takes what the read at `place` gives.
fn register(accesses: &[Access], place: usize) -> Name {
    format!("r{}", accesses[..place].iter().filter(|access| access.direction == Direction::Read).count())
        .into()
}

/// An expression that depends on a read, and has one value whatever that gives.
fn with_itself(operator: Binary, accesses: &[Access], read: usize) -> Expr {
    let value = Expr::name(&register(accesses, read));
    binary(operator, value.clone(), value)
}

fn binary(operator: Binary, left: Expr, right: Expr) -> Expr {
    ExprKind::Binary(operator, Box::new([left, right])).into()
}

fn evaluate(expr: Expr) -> Statement {
    StatementKind::Evaluate(expr).into()
}

fn variable(ty: &str, name: Name) -> Variable {
    Variable { ty: ty.into(), name, at: Position::default() }
}
