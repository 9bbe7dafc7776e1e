//! A `;` or a comma that is missing.

use crate::{described, parse, refused};
use overtake_litmus::Test;

/// In these, each `;` and comma that `^` follows is needed.
const TESTS: [&str; 8] = [
    "PPC t\n{ 0:r2=x;^ 1:r2=x;^\n int v[2]={1,^2}; }\n P0 | P1 ;^\n li r1,^1 | lwsync ;^\n stw r1,^0(r2) | ;^ (* é *)\n
     (* alone *)\n sync | L: ;^\n lwz r3,^(r2) | beq cr0,^L ;^\nlocations [0:r1;^ 0:r3]\nexists (x=1)",
    "X86 t\n{ }\n P0 | P1 ;^\n MOV [x],^$1 | MFENCE ;^\n MOV EAX,^[y] | MOV EAX,^EBX ;^\nexists (x=1)",
    "X86_64 t\n{ }\n P0 ;^\n movl $1,^(x) ;^\n mfence ;^\n movl (y),^%eax ;^\n movl 4(%rax,^%rbx),^%eax ;^\n",
    "AArch64 t\n{ }\n P0 | P1 ;^\n MOV W0,^#1 | ISB ;^\n DMB SY | LDR W0,^[X1,^X2] ;^\n ADD W0,^W0,^W1,^LSL #2 | ;^\n",
    "RISCV t\n{ }\n P0 | P1 ;^\n addi x5,^x5,^-1 | fence rw,^w ;^\n sw x5,^0(x6) | L: bne x5,^x0,^L ;^\nexists (x=1)",
    "ARM t\n{ }\n P0 | P1 ;^\n MOV R0,^#1 | DMB ;^\n STR R0,^[R1] | PUSH {R4,^R5} ;^\nexists (x=1)",
    "ML t\n{ x = 0;^ y = 0;^\n a[2]; }\nP0 {\n x := 1;^\n r0 := !y;^\n a[0] := 1;^\n lwsync;^\n y := 2;^\n sync\n}",
    "ML t\n{ }\nP0 { x := tt;^ while !x do\n  y := !x;^\n  if !y then y := ff\n done;^\n x := ff }",
];

#[test]
fn each_mark_that_is_left_out_is_named_where_it_belongs() {
    for test in TESTS {
        parse(&test.replace('^', ""));
        for (caret, _) in test.match_indices('^') {
            let before = test[..caret - 1].replace('^', "");
            let text = format!("{before} {}", test[caret..].replace('^', ""));
            let before = before.trim_end();
            let (line, column) = (before.lines().count(), before.lines().last().unwrap().chars().count() + 1);
            let name = if test[..caret].ends_with(',') { "a comma" } else { "a `;`" };
            let said = described(Test::parse(&text).expect_err(&text));
            assert!(
                said.starts_with(&format!("{line}:{column}: {name} is missing after")),
                "{said} in\n{text}"
            );
        }
    }
}

#[test]
fn the_first_of_many_is_named() {
    let rows = " li r1,1 | li r1,1\n".repeat(9);
    refused(&format!("PPC t {{}}\nP0 | P1;\n{rows}"), &["3:19: a `;` is missing after `r1,1`"]);
    refused("PPC t {}\nP0 | P1;\naddi r1 r1 1 | li r1 1;", &["3:8: a comma is missing after `r1`"]);
    refused("PPC t {}\nP0;\nli r1,1\nli r1 1;\nb nowhere;", &["3:8: a `;` is missing"]);
}

#[test]
fn other_mistakes_are_not_put_down_to_a_mark() {
    refused("PPC t {}\nP0;\nb nowhere;", &["no label `nowhere`"]);
    refused("PPC t {}\nP0 | P1;\nli r1,1  lwz r3,0(r4);", &["expected `|`, found `lwz`"]);
    refused("ML t {}\nP0 {\n let a = 1\n while tt do () done\n}", &["expected `in`"]);
    refused("ML t {}\nP0 {\n while tt do x := 1\n if tt then ()\n}", &["expected `done`"]);
    parse("ML t {}\nP0 { let f a b = a in f\n x\n y }");
}
