//! Faults in a test, and how they are shown.

use crate::{MP, refused};
use overtake_litmus::{Error, Position, Test};

#[test]
fn each_fault_has_its_place_and_cause() {
    let cases: [(&str, &str, &[&str]); 27] = [
        (MP, " \n", &["1:1: the file is empty"]),
        ("PPC", "MIPS", &["1:1: the architecture `MIPS` is not supported"]),
        ("PPC", "PCP", &["unknown architecture `PCP`", "did you mean `PPC`?"]),
        ("PPC MP", "PPC", &["1:1: this test has no name"]),
        ("{", "", &["no initial state"]),
        ("{", "Unroll=many\n{", &["3:1: `Unroll` must be a whole number"]),
        ("0:r4=y", "0:R2=y", &["4:9: `0:r2` is given a value twice", "line 4"]),
        ("0:r4=y", "2:r4=y", &["4:9: there is no thread 2"]),
        ("0:r4=y;", "0:r4=y", &["4:15: a `;` is missing after `0:r4=y`"]),
        ("0:r4=y", "unit8_t z", &["4:9: unknown type `unit8_t`", "did you mean `uint8_t`?"]),
        ("0:r4=y", "int v[2]={1}", &["4:18: the number of values is 1, and must be 2"]),
        ("0:r4=y", "v[0]=1", &["an array needs a type"]),
        ("0:r4=y", "z=18446744073709551616", &["4:11:", "fits in 64 bits"]),
        ("| P1", "| P2", &["7:17: thread `P2` is out of order"]),
        ("li r1,1 ", "li r1,1@", &["8:9: expected `|`, found `@`"]),
        ("li r1,1 ", "li r1,−1", &["8:8:", "U+2212"]),
        ("li r1,1 ", "li r1,1x", &["8:8: `1x` is not a number"]),
        ("li r1,1 ", "li r32,1", &["8:2: `r32` is neither a register nor a label of P0"]),
        ("r1,0(r2) ;", "r1,0(x) ;", &["8:26: `x` is not a register of PPC"]),
        ("lwsync       |", "", &["10:16: this row ends after column 1, but there are 2 threads"]),
        ("lwsync ", "lwsync |", &["10:16: this row has more columns"]),
        ("r1,r1   ;", "r1,r1", &["9:27: a `;` is missing after `r1,r1`"]),
        ("lwz r3,0(r4) ;", "sync", &["12:21: a `;` is missing after `sync`"]),
        ("beq L ", "beq L1", &["10:17: P1 has no label `L1`", "did you mean `L`?"]),
        ("cmpw r1,r1", "L:", &["11:17: P1 has the label `L` twice", "line 9"]),
        ("lwsync", "(* (* *)", &["10:2: this comment is never closed"]),
        ("exists", "exsits", &["13:1:", "did you mean `exists`?"]),
    ];
    for (from, to, parts) in cases {
        assert!(MP.contains(from), "{from}");
        refused(&MP.replacen(from, to, 1), parts);
    }
}

#[test]
fn a_label_belongs_to_its_thread() {
    refused("PPC t {} P0 | P1; b L | L:;", &["P0 has no label `L`"]);
    assert!(Test::parse("PPC t {} P0 | P1; L: b L | L: b L;").is_ok());
}

#[test]
fn faults_in_x86_registers() {
    refused("X86_64 t {} P0; exists 0:eax=1", &["`eax` is only a part", "did you mean `rax`?"]);
    refused("X86_64 t { %rax=1; } P0;", &["needs its thread"]);
    refused("X86_64 t {} P0; movq $1,rax;", &["`%rax`"]);
    refused("X86_64 t {} P0; movq %xmm0,%rax;", &["not supported"]);
    refused("X86 t {} P0; mov %eax,1;", &["has no `%`"]);
    refused("X86 t {} P0; exists 0:EXA=1", &["did you mean `EAX`?"]);
}

#[test]
fn an_error_quotes_its_line() {
    let error = Error::new(Position { line: 2, column: 4 }, "wrong").with_help("mend it");
    let expected = "a.litmus:2:4: error: wrong\n 2 |  é\u{fffd}x\n   |    ^\n   = help: mend it";
    assert_eq!(error.render("a.litmus", "first\n\té\u{1b}x\n"), expected);
    assert_eq!(Error::new(Position::default(), "gone").render("a", ""), "a: error: gone");
}

#[test]
fn a_long_line_is_cut_round_the_column() {
    let line = format!("{}@{}", "a".repeat(5000), "b".repeat(5000));
    let shown = Error::new(Position { line: 1, column: 5001 }, "wrong").render("f", &line);
    let lines: Vec<&str> = shown.lines().collect();
    assert!(lines[1].len() < 120 && lines[1].starts_with(" 1 | ...a") && lines[1].ends_with("b..."));
    assert_eq!(lines[1].find('@'), lines[2].find('^'));
}
