//! The code and the condition that a cycle gives, in each language.

use overtake_generate::test;
use overtake_litmus::machine::Statement;
use overtake_litmus::{Arch, Code, Test};

/// Checks all but the name and the title.
#[track_caller]
fn assert_gives(arch: Arch, words: &str, body: &str) {
    let made = Test { title: None, ..test(arch, &[words], Some("T")).unwrap() };
    assert_eq!(made, Test::parse(&format!("{arch} T\n{body}")).unwrap(), "\n{made}");
}

fn condition(words: &str) -> String {
    let text = test(Arch::Ppc, &[words], None).unwrap().to_string();
    text.lines().last().unwrap().to_owned()
}

#[test]
fn powerpc_has_each_kind_of_dependency() {
    assert_gives(
        Arch::Ppc,
        "3.LB+ctrlisync+data+addr",
        r"{ 0:r2=x; 0:r4=y; 1:r2=y; 1:r4=z; 2:r2=z; 2:r5=x; }
         P0           | P1           | P2            ;
         lwz r1,0(r2) | lwz r1,0(r2) | lwz r1,0(r2)  ;
         cmpw r1,r1   | xor r3,r1,r1 | xor r3,r1,r1  ;
         beq L0_1     | addi r3,r3,1 | li r4,1       ;
         L0_1:        | stw r3,0(r4) | stwx r4,r3,r5 ;
         isync        |              |               ;
         li r3,1      |              |               ;
         stw r3,0(r4) |              |               ;
        exists (0:r1=1 /\ 1:r1=1 /\ 2:r1=1)",
    );
}

#[test]
fn x86_has_both_syntaxes() {
    assert_gives(
        Arch::X86,
        "R+po+mfence",
        r"{ }
         P0         | P1          ;
         MOV [x],$1 | MOV [y],$2  ;
         MOV [y],$1 | MFENCE      ;
                    | MOV EAX,[x] ;
        exists (y=2 /\ 1:EAX=0)",
    );
    assert_gives(
        Arch::X86_64,
        "MP",
        r"{ }
         P0          | P1            ;
         movl $1,(x) | movl (y),%eax ;
         movl $1,(y) | movl (x),%ebx ;
        exists (1:rax=1 /\ 1:rbx=0)",
    );
}

#[test]
fn values_follow_the_order_of_the_writes() {
    assert_eq!(condition("2+2W"), r"exists (x=2 /\ y=2)");
    assert_eq!(condition("WWC"), r"exists (x=2 /\ 1:r1=2 /\ 2:r1=1)");
    assert_eq!(condition("SB+rfi-pos"), r"exists (0:r3=1 /\ 0:r4=0 /\ 1:r3=1 /\ 1:r4=0)");
    assert_eq!(condition("Rfe PosRR Fre"), r"exists (1:r1=1 /\ 1:r3=0)");
}

#[test]
fn an_observer_is_added_only_where_the_order_of_writes_would_not_show() {
    assert_eq!(condition("Wse PodWW Wse PodWW Wse"), r"exists (x=3 /\ y=2 /\ 3:r1=1 /\ 3:r3=2)");
    assert_eq!(condition("2+2W+po+poW-pos"), r"exists (x=3 /\ y=2)");
}

#[test]
fn ml_dependencies_use_the_value_read() {
    assert_gives(
        Arch::Ml,
        "LB+ctrl+data",
        r"{ x = 0; y = 0; }
        P0 { let v0 = !x in (if v0 = v0 then () else ()); y := 1; r0 := v0 }
        P1 { let v1 = !y in x := v1 - v1 + 1; r1 := v1 }
        exists (r0 = 1 /\ r1 = 1)",
    );
}

#[test]
fn an_ml_address_dependency_follows_a_pointer() {
    assert_gives(
        Arch::Ml,
        "MP+lwsync+addr",
        r"{ x = 0; y = y_0; y_0 = 0; }
        P0 { x := 1; lwsync; y := x }
        P1 { let v0 = !y in r1 := !v0; r0 := v0 }
        exists (r0 = x /\ r1 = 0)",
    );
}

#[test]
fn an_ml_data_dependency_passes_a_pointer_on() {
    assert_gives(
        Arch::Ml,
        "ISA2+sync+data+addr",
        r"{ x = 0; y = y_0; z = z_0; y_0 = 0; z_0 = 0; }
        P0 { x := 1; sync; y := x }
        P1 { let v0 = !y in z := v0; r0 := v0 }
        P2 { let v1 = !z in r2 := !v1; r1 := v1 }
        exists (r0 = x /\ r1 = x /\ r2 = 0)",
    );
}

#[test]
fn an_ml_barrier_on_writes_does_not_wait_for_a_result() {
    assert_gives(
        Arch::Ml,
        "LB+ww+rw",
        r"{ x = 0; y = 0; }
        P0 { let v0 = !x in ww; y := 1; r0 := v0 }
        P1 { r1 := !y; rw; x := 1 }
        exists (r0 = 1 /\ r1 = 1)",
    );
}

#[test]
fn aarch64_has_acquires_releases_and_atomics() {
    let code = |words| test(Arch::AArch64, &[words], None).unwrap().to_string();
    let message_passing = code("PodWWPL RfeLA PodRRAP Fre");
    assert!(message_passing.starts_with("AArch64 MP+popl+poap\n"), "{message_passing}");
    assert_eq!(message_passing, code("MP+popl+poap"));
    assert_eq!(mnemonics(Arch::AArch64, "MP+popl+poqp"), ["mov str mov stlr", "ldapr ldr"]);
    assert_eq!(mnemonics(Arch::AArch64, "MP+dmb.st+ctrlisb"), ["mov str dmb mov str", "ldr cbnz isb ldr"]);
    assert_eq!(mnemonics(Arch::AArch64, "PodWW Rfe Amo.SwpAL PodWRLP Fre")[1], "mov swpal ldr");
    assert_eq!(mnemonics(Arch::AArch64, "PodWW Rfe RmwAP PodWR Fre")[1], "mov ldaxr stxr ldr");
}

#[test]
fn riscv_and_arm_have_their_own_barriers_and_atomics() {
    assert_eq!(mnemonics(Arch::RiscV, "MP+fence.w.w+addr"), ["li sw fence li sw", "lw xor add lw"]);
    assert_eq!(mnemonics(Arch::RiscV, "PodWW Rfe Amo.SwpAqRl PodWRRlP Fre")[1], "li amoswap.w.aqrl lw");
    assert_eq!(mnemonics(Arch::Arm, "MP+dmb.st+ctrlisb"), ["mov str dmb mov str", "ldr cmp bne isb ldr"]);
    assert_eq!(mnemonics(Arch::Arm, "PodWW Rfe Rmw PodWR Fre")[1], "mov ldrex strex ldr");
    assert!(test(Arch::Arm, &["MP+popl+poap"], None).is_err());
    assert!(test(Arch::RiscV, &["MP+dmb.sys"], None).is_err());
}

/// The mnemonics of each thread, once the test has been printed and read back.
fn mnemonics(arch: Arch, words: &str) -> Vec<String> {
    let text = test(arch, &[words], None).unwrap().to_string();
    let Code::Machine(threads) = Test::parse(&text).unwrap().code else { panic!("{text}") };
    let mnemonic = |statement: &Statement| match statement {
        Statement::Instruction(instruction) => Some(instruction.mnemonic.to_string()),
        Statement::Label(..) => None,
    };
    threads.iter().map(|code| code.iter().filter_map(mnemonic).collect::<Vec<_>>().join(" ")).collect()
}
