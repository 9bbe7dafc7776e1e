//! Each limit can be reached, and cannot be passed.

use crate::{parse, refused};
use overtake_litmus::limits::{ARRAY_LENGTH, DECLARATIONS, NESTING, STATEMENTS, TEST_BYTES, THREADS};

/// A test of size `limit` reads, prints and reads back. Larger ones are refused.
#[track_caller]
fn holds(limit: usize, what: &str, test: impl Fn(usize) -> String) {
    let largest = parse(&test(limit));
    assert_eq!(parse(&largest.to_string()), largest);
    refused(&test(limit + 1), &[what]);
    refused(&test(limit + 20_000), &[what]);
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn sizes() {
    holds(THREADS, "threads", |n| format!("PPC t {{}} {};", joined(n, "|", |i| format!("P{i}"))));
    holds(THREADS, "threads", |n| format!("ML t {{}} {}", joined(n, " ", |i| format!("P{i} {{}}"))));
    holds(STATEMENTS, "statements", |n| format!("PPC t {{}} P0; {}", "sync;".repeat(n)));
    holds(STATEMENTS, "statements", |n| format!("ML t {{}} P0 {{ {} }}", "sync;".repeat(n)));
    holds(DECLARATIONS, "declarations", |n| {
        format!("PPC t {{ {} }} P0;", joined(n, ";", |i| format!("x{i}")))
    });
    holds(ARRAY_LENGTH, "elements", |n| format!("PPC t {{ int v[{n}]; }} P0;"));
    refused(&" ".repeat(TEST_BYTES as usize + 1), &["too large", "1 MiB"]);
}

/// Tests run on a stack of 2 MiB.
#[test]
fn nesting_of_expressions() {
    let shapes = [
        ("let x = 1 in ", ""),
        ("let x = (", ") in x"),
        ("let rec f x = ", " in f"),
        ("fun x -> ", ""),
        ("if a then ", ""),
        ("if a then b else (", ")"),
        ("while a do (", ") done"),
        ("lock m in ", ""),
        ("!", ""),
        ("- ", ""),
        ("not (", ")"),
        ("f (", ")"),
        ("a := ", ""),
        ("a && ", ""),
        ("(a; ", ")"),
        ("(", "; a)"),
        ("", " + 1"),
        ("", " a"),
    ];
    let nested =
        |open: &str, close: &str, n| format!("ML t {{}} P0 {{ {}x{} }}", open.repeat(n), close.repeat(n));
    for (open, close) in shapes {
        holds(NESTING - 1, "nesting", |n| nested(open, close, n));
    }
    holds(NESTING, "nesting", |n| nested("(", ")", n));
    holds(NESTING - 1, "nesting", |n| format!("ML t {{}} P0 {{ fun {}-> x }}", "x ".repeat(n)));
}

#[test]
fn nesting_of_propositions() {
    let nested = |open: &str, close: &str, n| {
        format!("PPC t {{}} P0; exists {}x=1{}", open.repeat(n), close.repeat(n))
    };
    for (open, close) in [("~", ""), ("not (", ")"), ("x=1 => ", ""), ("(", " => x=1)")] {
        holds(NESTING - 1, "nesting", |n| nested(open, close, n));
    }
    holds(NESTING, "nesting", |n| nested("(", ")", n));
    holds(NESTING / 2 - 1, "nesting", |n| nested(r"x=1 /\ (x=1 \/ ", ")", n));
}

#[test]
fn flat_chains_and_comments_are_not_nesting() {
    let chain = r"x=1 /\ ".repeat(50_000);
    let comment = "(*".repeat(50_000) + &"*)".repeat(50_000);
    assert!(parse(&format!("PPC t {{}} P0; exists {chain} {comment} x=1")).condition.is_some());
}
