//! The condition language.

use crate::{assert_error, parse, refused};
use overtake_litmus::condition::Prop;
use overtake_litmus::{Place, Type};

const START: &str = "PPC t { int v[2]; %a=x; } P0 | P1; | lwz r1,0(%a);\n";

fn logged(condition: &str) -> String {
    parse(&format!("{START}{condition}")).condition.unwrap().to_string()
}

#[test]
fn conditions_print_as_in_herd7s_log() {
    let cases = [
        (r"exists x=2/\P0:r2=y/\true", r"exists ([x]=2 /\ 0:r2=y /\ true)"),
        (r"~ exists ((x=1 /\ y=1) /\ (z=1 \/ false))", r"~exists ([x]=1 /\ [y]=1 /\ ([z]=1 \/ false))"),
        (r"forall x=1 \/ y=1 /\ z=0x10", r"forall ([x]=1 \/ [y]=1 /\ [z]=16)"),
        (r"exists x=1 /\ y=1 => z=1", r"exists ([x]=1 /\ ([y]=1 => [z]=1))"),
        (r"exists ~x=1 => y=1 => z=1", r"exists (not ([x]=1) => [y]=1 => [z]=1)"),
        (r"exists (x=1 => y=1) => z=1", r"exists (([x]=1 => [y]=1) => [z]=1)"),
        (r"exists x!=1 \/ note<>-1", r"exists (not ([x]=1) \/ not ([note]=-1))"),
        (r"exists x=[y] /\ 0:r1=*y /\ [x]=1:r2", r"exists ([x]=[y] /\ 0:r1=[y] /\ [x]=1:r2)"),
        (r"exists v[1]=1 /\ 0:r1=v[4]", r"exists (v[1]=1 /\ 0:r1=v[4])"),
        (r"exists %a=x", r"exists (1:%a=x)"),
        (r"observed x=1; y=1; and x=2;", r"exists ([x]=1 /\ [y]=1 \/ [x]=2)"),
    ];
    for (written, printed) in cases {
        assert_eq!(logged(written), printed);
        assert_eq!(logged(printed), printed);
    }
}

#[test]
fn locations_and_a_filter_need_no_condition() {
    let test = parse(&format!("{START}locations [p*; 0:r9 uint8_t; v; v[1]] filter x=1"));
    let expected = [
        (Place::Memory("p".into()), Some(Type::Pointer)),
        (Place::Register(0, "r9".into()), Some(Type::Integer { bytes: 1, signed: false })),
        (Place::Memory("v".into()), None),
        (Place::Element("v".into(), 1), None),
    ];
    assert_eq!(test.locations, expected);
    assert_eq!(test.filter.unwrap().to_string(), "[x]=1");
    assert_eq!(test.condition, None);
}

#[test]
fn a_proposition_can_stand_alone() {
    let test = parse(START);
    for text in [r"0:r1=1 /\ x=2", "exists\u{a0}(0:r1=1 /\\ x=2)", "0:r1=1; [x]=2;"] {
        assert_eq!(Prop::parse(text, &test).unwrap().to_string(), r"0:r1=1 /\ [x]=2");
    }
    assert_error(Prop::parse("2:r1=1", &test), &["1:1: there is no thread 2"]);
    assert_error(Prop::parse("x=1 y=1", &test), &["1:5: expected", "found `y`"]);
    assert_error(Prop::parse("", &test), &["the text ends"]);
}

#[test]
fn every_place_is_visited() {
    let prop = Prop::parse(r"~x=1 => (0:r1=[y] \/ v[0]=z)", &parse(START)).unwrap();
    let mut places = Vec::new();
    prop.for_each_place(&mut |place| places.push(place.to_string()));
    assert_eq!(places, ["[x]", "0:r1", "[y]", "v[0]"]);
}

#[test]
fn faults_in_conditions() {
    let cases: [(&str, &[&str]); 12] = [
        ("exists 2:r1=0", &["2:8: there is no thread 2"]),
        ("locations [5:r1;]", &["2:12: there is no thread 5"]),
        ("exists 0:r32=0", &["2:10: `r32` is not a register of PPC", "did you mean"]),
        ("exists v[2]=0", &["2:8: index 2 is out of the bounds of `v`"]),
        ("exists x[0]=0", &["`x` is not an array"]),
        ("exists v=0", &["can be compared only with a list of values"]),
        ("exists %b=0", &["no thread uses the register `%b`"]),
        ("exists (x=1\n\n", &["2:12:", "the text ends"]),
        ("exists x=1 && y=1", &["2:12:", "found `&`"]),
        ("exists nto (x=1)", &["2:8:", "did you mean `not`?"]),
        ("exists x=1 locations [x;]", &["2:12:", "in that order"]),
        ("<< a >> exists x=1", &["2:9:", "found `exists`"]),
    ];
    for (condition, parts) in cases {
        refused(&format!("{START}{condition}"), parts);
    }
}
