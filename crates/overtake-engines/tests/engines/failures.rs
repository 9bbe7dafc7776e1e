//! Calls that fail and traps, and the ways in which compilers name a global.

use crate::support::*;
use overtake_engines::*;
use overtake_litmus::Test;
use overtake_litmus::log::Observation::*;

/// The message and the line of the fault.
fn fault(text: &str, model: &str) -> Option<(String, u32)> {
    let found = answer(text, model, &Settings::default()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(found.status, Completion::Complete, "{text}");
    found.fault.map(|fault| (fault.error.message, fault.error.at.line))
}

/// Of each instruction set: the header, its own model, a register that points to `x`, code that sets `x`, code that calls
/// `FAIL` if it sees that, and a call of another function.
const SETS: [[&str; 6]; 6] = [
    [
        "PPC",
        "power",
        "r2",
        "li r1,1; stw r1,0(r2)",
        "lwz r3,0(r2); cmpwi r3,0; beq L; addi 4,4,.LC0@toc@l; bl FAIL; L:",
        "bl f",
    ],
    [
        "X86_64",
        "tso",
        "rdi",
        "movl $1,(%rdi)",
        "cmpl $0,(%rdi); je L; leaq .L.str(%rip),%rsi; pushq %rax; call FAIL@PLT; L:",
        "call f",
    ],
    ["X86", "tso", "EBX", "MOV [EBX],$1", "MOV EAX,[EBX]; CMP EAX,$0; JE L; CALL FAIL; L:", "CALL f"],
    [
        "AArch64",
        "aarch64",
        "X1",
        "MOV W0,#1; STR W0,[X1]",
        "LDR W0,[X1]; CBZ W0,L; adrp x2,.LC0; BL FAIL; L:",
        "BL f",
    ],
    [
        "RISCV",
        "riscv",
        "a1",
        "li a0,1; sw a0,0(a1)",
        "lw a0,0(a1); beqz a0,L; addi a2,a2,%lo(.LC0); call FAIL; L:",
        "jal ra,L; L:",
    ],
    ["ARM", "arm", "R1", "MOV R0,#1; STR R0,[R1]", "LDR R0,[R1]; CMP R0,#0; BLNE FAIL", "BL f"],
];

#[test]
fn a_call_that_fails_is_a_fault_only_if_a_run_reaches_it() {
    for [header, own_model, register, writer, reader, _] in SETS {
        for (function, message) in [("abort", "calls `abort`"), ("__assert_fail", "assertion fails")] {
            let reader = reader.replace("FAIL", function);
            let test = |writer| {
                machine(
                    header,
                    &format!("0:{register}=x; 1:{register}=x;"),
                    &[writer, &reader],
                    "exists (x=1)",
                )
            };
            let (text, quiet) = (test(writer), test("nop"));
            let line = text.lines().position(|line| line.contains(function)).unwrap() as u32 + 1;
            assert_eq!(parse(&parse(&text).to_string()), parse(&text));
            for model in [own_model, "sc", "\"sc\"\ninclude \"cos.cat\"\nacyclic po | rf | co | fr"] {
                let found = fault(&text, model).unwrap_or_else(|| panic!("{model}\n{text}"));
                assert!(found.0.contains(message) && found.1 == line, "{found:?} in {model}\n{text}");
                assert_eq!(fault(&quiet, model), None, "{model}\n{quiet}");
            }
        }
    }
}

#[test]
fn any_other_call_is_refused_with_a_hint() {
    for [header, model, .., call] in SETS {
        let found = Test::parse(&machine(header, "", &[call], ""))
            .and_then(|test| run(|limits| self::model(model).check(&test, &Settings::default(), limits)));
        assert!(found.unwrap_err().to_string().contains("`overtake check FILE.c`"), "{call}");
    }
}

#[test]
fn the_model_decides_whether_an_assertion_fails() {
    let fails = |barrier: &str| {
        let writer = format!("stw %one,0(%x); {barrier}; stw %one,0(%y)");
        let reader = "lwz r3,0(%y); cmpwi r3,0; beq L; isync; lwz r4,0(%x); cmpwi r4,1; beq L; bl abort; L:";
        fault(&ppc(&[&writer, reader], ""), "power").is_some()
    };
    assert_eq!([fails("nop"), fails("lwsync")], [true, false]);
}

#[test]
fn a_compilers_own_symbol_is_a_fault_once_it_is_used() {
    let text = machine("X86_64", "", &["movl .LC0(%rip),%eax; ret; call abort"], "");
    assert!(fault(&text, "tso").unwrap().0.contains("own symbol"));
}

#[test]
fn a_trap_is_taken_as_the_manual_says() {
    let traps = |code: String| fault(&ppc(&[&code], ""), "power").is_some();
    for (left, right) in [(-1i64, 1i64), (1, -1), (2, 2), (1, 2), (2, 1)] {
        let (below, above) = ((left as u64) < right as u64, left as u64 > right as u64);
        let results = [above, below, left == right, left > right, left < right];
        let wanted = |test: usize| (0..5).any(|bit| test >> bit & 1 == 1 && results[bit]);
        let start = format!("li r3,{left}; li r4,{right}");
        for test in 0..32 {
            assert_eq!(traps(format!("{start}; tw {test},r3,r4")), wanted(test), "{test} {left} {right}");
        }
        let names = "eq 4 ne 24 lt 16 gt 8 le 20 ng 20 ge 12 nl 12 llt 2 lgt 1 lle 6 lng 6 lge 5 lnl 5 u 31";
        for pair in names.split(' ').collect::<Vec<_>>().chunks(2) {
            assert_eq!(
                traps(format!("{start}; td{}i r3,{right}", pair[0])),
                wanted(pair[1].parse().unwrap()),
                "{pair:?}"
            );
        }
    }
    assert_eq!(
        ["tweqi", "tdeqi"].map(|trap| traps(format!("li r3,1; sldi r3,r3,32; {trap} r3,0"))),
        [true, false]
    );
    assert_eq!(
        ["tdeq %x,%y", "tdeqi %x,0", "tdne %x,%y"].map(|code| traps(code.into())),
        [false, false, true]
    );
}

#[test]
fn a_trap_that_may_be_taken_orders_as_a_branch() {
    let verdict_with = |trap: &str| {
        let reader = format!("lwz r3,0(%y); {trap}; isync; lwz r4,0(%x)");
        verdict(
            &ppc(&["stw %one,0(%x); lwsync; stw %one,0(%y)", &reader], "exists (1:r3=1 /\\ 1:r4=0)"),
            "power",
        )
    };
    assert_eq!([verdict_with("tweqi r3,7"), verdict_with("twi 0,r3,7")], [Never, Sometimes]);
}

#[test]
fn an_entry_of_the_table_of_contents_holds_an_address() {
    let load = "addis 9,2,.LC0@toc@ha; ld 9,.LC0@toc@l(9)";
    let threads = [
        format!(".LC0:; .quad lock+4; {load}; li 3,7; stw 3,0(9)"),
        format!("{load}; lwz 3,0(9); ld 9,.LC1@toc(2); lwz 4,0(9); blr; .LC1:; .tc lock[TC],lock"),
    ];
    let text = machine(
        "PPC",
        "int lock[2]={5,6};",
        &threads.each_ref().map(String::as_str),
        "locations [1:r3; 1:r4;]",
    );
    assert_eq!(states(&agreed(&text, "power")), ["6 5", "7 5"]);
    assert_eq!(parse(&parse(&text).to_string()), parse(&text));
}

#[test]
fn a_bare_name_on_x86_is_a_location_unless_it_is_like_a_register() {
    let att = machine(
        "X86_64",
        "int x=3; int a[2]={5,6};",
        &["movl x,%eax; addl a+4,%eax; movl %eax,x; lock incl x"],
        "locations [x;]",
    );
    assert_eq!(states(&agreed(&att, "tso")), ["10"]);
    assert_eq!(parse(&parse(&att).to_string()), parse(&att));
    assert_eq!(
        states(&agreed(&machine("X86", "x=3;", &["mov eax, x; mov y, eax"], "locations [y;]"), "tso")),
        ["3"]
    );
    for (header, code) in [("X86_64", "movl eax,(x)"), ("X86", "MOV EXA,$1")] {
        assert!(
            Test::parse(&machine(header, "", &[code], ""))
                .unwrap_err()
                .message
                .contains("neither a register"),
            "{code}"
        );
    }
}

#[test]
fn abs_keeps_the_least_number() {
    let code = "MOV W0,#-5; ABS W1,W0; ABS X2,X0; MOV W3,#0x80000000; ABS W3,W3; MOV X4,#-7; ABS X4,X4";
    let question = "forall (0:X1=5 /\\ 0:X2=4294967291 /\\ 0:X3=2147483648 /\\ 0:X4=7)";
    assert_eq!(verdict(&machine("AArch64", "", &[code], question), "aarch64"), Always);
}
