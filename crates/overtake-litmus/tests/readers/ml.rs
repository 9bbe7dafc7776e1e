//! The paper's language.

use crate::{parse, refused};
use overtake_litmus::ml::{Expr, ExprKind};
use overtake_litmus::{Code, Literal};

fn thread(text: &str) -> String {
    format!("ML t {{}} P0 {{\n{text}\n}}")
}

fn expr(text: &str) -> Expr {
    let Code::Ml(mut threads) = parse(&thread(text)).code else { unreachable!() };
    threads.remove(0)
}

#[test]
fn precedence_is_ocamls() {
    let cases = [
        ("a := b := c || d && e = f + g * h", "a := (b := (c || (d && (e = (f + (g * h))))))"),
        ("a - b - c < d < e", "(((a - b) - c) < d) < e"),
        ("a || b || c && d && e", "a || (b || (c && (d && e)))"),
        ("f !x y + 1", "((f (!x)) y) + 1"),
        ("!f x", "(!f) x"),
        ("not !a && b", "(not (!a)) && b"),
        ("f -1", "f - 1"),
        ("-f x * 2", "(0 - (f x)) * 2"),
        ("if a then b := c; d", "(if a then (b := c)); d"),
        ("if a then if b then c else d", "if a then (if b then c else d)"),
        ("if a then let x = b in c; d", "if a then (let x = b in (c; d))"),
        ("a; lock m in b; c", "a; (lock m in (b; c))"),
        ("a := fun x -> b; c", "a := (fun x -> (b; c))"),
        ("while a do b; c done; d", "(while a do (b; c) done); d"),
    ];
    for (bare, explicit) in cases {
        assert_eq!(expr(bare), expr(explicit), "{bare}");
    }
    assert_ne!(expr("a - b - c"), expr("a - (b - c)"));
}

#[test]
fn shorthands() {
    let cases = [
        ("fun x () _ -> x", "fun x -> fun _ -> fun _ -> x"),
        ("let f x y = x in f", "let f = fun x -> fun y -> x in f"),
        ("let rec f x y = x in f", "let rec f = fun x -> fun y -> x in f"),
        ("let () = a in b", "let _ = a in b"),
        ("begin a; b; end; (* } *) c;", "(a; b); c"),
        ("true; false; begin end; 0x10", "tt; ff; (); 16"),
        ("", "()"),
    ];
    for (short, long) in cases {
        assert_eq!(expr(short), expr(long), "{short}");
    }
    assert_eq!(expr("-9223372036854775808").kind, ExprKind::Int(i64::MIN));
    assert_eq!(expr("lwsync").kind, ExprKind::Name("lwsync".into()));
}

#[test]
fn only_needed_parentheses_print() {
    for text in [
        "(let x = a in x); f (g x) (-1) !(h y)",
        "if a then (if b then c) else d := 1 - (2 - 3) * -4",
        "(if a then b else c) + 1",
        "let rec f x y = (x; y); x in spawn (f 1)",
    ] {
        assert_eq!(expr(text).to_string(), text);
    }
}

#[test]
fn a_long_thread_has_a_statement_on_each_line() {
    let text = r"ML Flag
{ p = ff; n = -3; a = p; u = (); }
P0 { data := 1; ww; p := tt }
P1 {
  let seen = ref ff in
  while not !seen do seen := !p done;
  if !seen then (
    first_of_the_results := !data;
    second_of_the_results := !data + 1;
    lwsync
  )
  else
    r0' := ()
}
exists (r0'=() /\ a=p \/ p=tt)
";
    let test = parse(text);
    assert_eq!(test.to_string(), text);
    assert_eq!(test.init[0].values[0], Literal::Bool(false));
    assert_eq!(test.init[2].values[0], Literal::Address("p".into(), 0));
    assert_eq!(test.condition.unwrap().to_string(), r"exists ([r0']=() /\ [a]=p \/ [p]=tt)");
}

#[test]
fn a_misspelt_keyword_is_named() {
    let cases = [
        ("whlie !p do () done", "2:1:", "while"),
        ("if !p thne a := 1 else ()", "2:7:", "then"),
        ("if !p then () esle a := 1", "2:15:", "else"),
        ("while !p do () doen; a := 1", "2:16:", "done"),
        ("lte x = 1 in x", "2:1:", "let"),
        ("let x = 1 ni x", "2:11:", "in"),
        ("let f = fnu x -> x in f", "2:9:", "fun"),
        ("let t = spwan (a := 1) in join t", "2:9:", "spawn"),
        ("If a then b", "2:1:", "if"),
    ];
    for (text, at, keyword) in cases {
        refused(&thread(text), &[at, &format!("did you mean `{keyword}`?")]);
    }
    refused("ML t {} P0 { () } exsits (p = tt)", &["1:19:", "did you mean `exists`?"]);
}

#[test]
fn a_bound_name_may_be_like_a_keyword() {
    assert!(matches!(expr("let note x = x in note 1").kind, ExprKind::Let(..)));
}

#[test]
fn faults_in_programs() {
    refused(&thread("let ten = 1 in (ten"), &["3:1: expected `)`, found `}`"]);
    refused(&thread("a := "), &["expected an expression"]);
    refused(&thread("a != b"), &["2:3:", "did you mean `<>`?"]);
    refused(&thread("a # b"), &["2:3:", "found `#`"]);
    refused(&thread("let rec f = 1 in f"), &["must define a function"]);
    refused(&thread("9223372036854775808"), &["does not fit"]);
    refused("ML t {} P0 { () P1 { () }", &["cannot hold `{`"]);
    refused("ML t {} P1 { () }", &["out of order"]);
    refused("ML t {} P0 { () } exists 0:r0=tt", &["`ML` has no registers"]);
    refused("ML t { int x; } P0 { () }", &["`ML` has no types"]);
}
