//! What each form of the language means.

use crate::support::*;

/// Two expressions are equal in every execution of `SB`, and the first is not always empty.
#[track_caller]
fn assert_same(left: &str, right: &str) {
    let text = format!(
        "include \"cos.cat\" let left = {left} let right = {right}
         flag ~empty (left \\ right) | (right \\ left) as differ flag ~empty left as some"
    );
    assert_eq!(answer(SB, &model(&text)).flags, ["some"], "{left} against {right}");
}

/// The statements forbid just what sequential consistency does of `SB`.
#[track_caller]
fn assert_is_sc(statements: &str) {
    let text = format!("include \"cos.cat\" let com = rf | co | fr\n{statements}");
    assert_eq!(states(SB, &model(&text)), ["0 1", "1 0", "1 1"], "{statements}");
}

#[test]
fn operators_bind_as_in_herd7() {
    assert_same("po | rf ; rf^-1", "po | (rf ; (rf^-1))");
    assert_same("po ; fr \\ po", "po ; (fr \\ po)");
    assert_same("loc \\ rf \\ loc | po", "((loc \\ rf) \\ loc) | po");
    assert_same("loc \\ rf & po", "loc");
    assert_same("loc & W * R", "loc & (W * R)");
    assert_same("~po & int", "int \\ po");
    assert_same("(po | fr)* ; po", "((po | fr)+ | id) ; po");
    assert_is_sc("let r = po* ~empty r acyclic po | com");
}

#[test]
fn the_empty_set_and_the_universe_take_any_type() {
    assert_same("_ & po | {}", "po");
    assert_same("_ \\ W | {}", "R");
    assert_same("~{} & rf", "rf");
    assert_same("[_]", "0?");
    assert_same("_ * _", "~0");
}

#[test]
fn functions_take_tuples_and_give_functions() {
    assert_same("let (a, b) = (po, fr) in a ; b", "po ; fr");
    assert_same("let then-do a = fun b -> a ; b in then-do po fr", "po ; fr");
    assert_same("let po = rf and other = po in other", "po");
    assert_same("let first(a, _) = a in first(begin rf end, po)", "rf");
}

#[test]
fn let_rec_is_a_least_fixed_point() {
    assert_same("let rec r = po | fr | r ; r in r", "(po | fr)+");
    assert_same("let rec odd = po | even ; po and even = odd ; fr in even", "(po ; fr)+");
    assert_same("let rec seen = IW | range([seen] ; (co | po)) in seen", "M");
    assert_same("let rec r = po | twice(r) and twice(s) = s ; fr ; s in r", "po ; (fr ; po)*");
    assert_same("let rec (a, b) = (po, a ; fr) in b", "po ; fr");
    assert_is_sc("let rec r = po | com | r ; r when irreflexive r as sc");
}

#[test]
fn sets_are_taken_apart_and_put_together() {
    let copy = "let rec copy(s) = match s with || {} -> {} || e ++ rest -> e ++ copy(rest) end in copy";
    assert_same(&format!("{copy}(rf)"), "rf");
    assert_same(&format!("{copy}(W)"), "W");
    assert_same("let rec f(s) = match s with a | e ++ b -> f(a) | {e} | f(b) || {} -> {} end in f(M)", "M");
    assert_same("map (fun (from-event, to-event) -> (to-event, from-event)) rf", "rf^-1");
    assert_same(
        "let rec all(s) = match s with {} -> 0 || c ++ r -> c * c | all(r) end in all(classes-loc(M))",
        "loc",
    );
}

#[test]
fn conditions_compare_values() {
    assert_same("if rf subset loc then po else 0", "po");
    assert_same("if po = po+ then po else 0", "po");
    assert_same("if po = {} then 0 else po", "po");
    assert_same("if W in {R, W} then po else 0", "po");
    assert_same("if \"nothing\" || not \"other\" then po else 0", "po");
}

#[test]
fn what_is_not_used_may_be_undefined() {
    assert_same("try NO-SUCH-SET with po", "po");
    assert_same("try po | W with rf", "rf");
    assert_is_sc(
        "let unused = nothing-at-all show nothing, po show po ; nothing as x unshow po acyclic po | com",
    );
}

#[test]
fn the_standard_library_has_the_functions_of_herd7() {
    assert_same("singlestep((co | po)+)", "co | po");
    assert_same("ctrlcfence(po^-1, W) | ctrlcfence(ISYNC)", "[R]");
    assert_same("udr(po)", "M \\ IW");
    assert_same("different-values(loc & W * W)", "co | co^-1");
    assert_same("lift(classes-loc(M), po)", "M * M \\ loc");
    assert_same("bisimulation(po, int | ext)", "((W \\ IW) * (W \\ IW) | (R | IW) * (R | IW)) \\ IW * IW");
}

#[test]
fn procedures_loops_and_tags_run_checks() {
    assert_is_sc("procedure ordered(a, b) = let com = a | b acyclic com end call ordered(po, com) as sc");
    assert_is_sc("forall r in {rf, po} do acyclic r | com end");
    assert_is_sc("forall pair in po do irreflexive [domain({pair})] ; (po | com)+ end");
    assert_is_sc(
        "enum strength = 'weak || 'strong
         let kept(s) = match s with || 'strong -> po || _ -> 0 end
         forall s in ~{'weak} do match s with 'weak -> empty po || 'strong -> acyclic kept(s) | com end end",
    );
}

#[test]
fn with_allows_what_any_choice_allows() {
    assert_is_sc("with order from linearisations(M, po) empty com \\ order");
    assert_is_sc("with r from {po, po | po^-1} acyclic r | com");
    assert_is_sc("with threads from linearisations(classes(int), 0) acyclic threads | po acyclic po | com");
    assert!(states(SB, &model("with r from {}")).is_empty());
}

#[test]
fn only_allowed_executions_that_pass_the_filter_raise_flags() {
    let flags = |test: &str, checks: &str| {
        let flagging = "flag ~acyclic po | rf | co | fr as weak undefined_unless empty rfe";
        answer(test, &model(&format!("include \"cos.cat\" {flagging} {checks}"))).flags
    };
    assert_eq!(flags(SB, ""), ["*undef*", "weak"]);
    assert_eq!(flags(SB, "acyclic po | rf | co | fr"), ["*undef*"]);
    assert_eq!(flags(&SB.replace("exists", "filter (0:EAX=1) exists"), ""), ["*undef*"]);
    // No final state shows the reads, so the first allowed execution is not enough.
    assert_eq!(flags(&SB.replace("0:EAX=0 /\\ 1:EAX=0", "x=1"), ""), ["*undef*", "weak"]);
}
